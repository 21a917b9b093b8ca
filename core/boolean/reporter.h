#pragma once

#include "mortise/boolean/observer.h"
#include "mortise/boolean/probe.h"

#include <map>

namespace mortise::kernel {

/// Puts what classification does into the observer's terms. There is none without an observer.
class Reporter {
public:
    Reporter(const Solids& solids, Observer& observer) : solids_(solids), observer_(observer) {}

    Observer& observer() const { return observer_; }

    /// The loop of a sheet that the probe stands beside. It has been placed there, or has just come
    /// across the half-edge `start`. `faces` are those of the sheet that hold it, the least first.
    void report_loop(const Arrangement& arrangement, const View& view, Index start,
                     bool has_crossed, const Probe& probe, std::span<const Index> faces);
    /// A whole face on which the probe has been placed.
    void report_leader(Index face, const View& view, const Probe& probe);
    /// One that takes the label of such a face.
    void report_follower(Index face, Index leader);
    /// One that is no candidate.
    void report_boxed(Index face);

private:
    struct Leader {
        Index piece;
        std::vector<std::pair<Index, Place>> places;
        Fate fate;
    };

    /// Takes the places and the fate from the probe, and returns whether the face looks up.
    bool read(const Probe& probe, const View& view, Index face);
    void send_whole(Index face);

    const Solids& solids_;
    Observer& observer_;
    Observer::Piece piece_; // used again and again, for the sake of its arrays
    Index pieces_ = 0;
    std::vector<Index> piece_of_half_edge_;
    std::map<Index, Leader> leaders_;
};

} // namespace mortise::kernel
