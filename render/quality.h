#pragma once

#include <array>
#include <cstdint>

namespace mortise {

/// How much trouble is taken over a frame. Each adds to the one before.
enum class Quality : std::uint8_t {
    sketch, ///< one light, no edges on solids, and a sample for each logical pixel
    draft,  ///< several lights, and edges
    smooth, ///< four samples for each device pixel, and wires in full
    full,   ///< ambient occlusion
};

/// Finds the best quality that keeps frames within a time, from how long they take.
class Governor {
public:
    Governor(Quality first, double seconds) : quality_(first), budget_(seconds) {}

    Quality quality() const { return quality_; }
    /// Of the latest frame; zero before the first.
    double seconds() const { return last_seconds_; }
    /// A frame of the present quality took so long.
    void record(double seconds);

private:
    Quality quality_;
    double budget_;
    /// For each quality, how many times as long the next one takes: a guess, until both were seen.
    std::array<double, 3> step_costs_{2, 3, 2};
    Quality last_quality_ = quality_;
    double last_seconds_ = 0;
    int slow_frames_ = 0; ///< in a row
    int quick_frames_ = 0;
};

} // namespace mortise
