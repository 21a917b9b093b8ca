#include "mortise/render/quality.h"

#include <algorithm>
#include <cstddef>

namespace mortise {

void Governor::record(double seconds) {
    const auto level = static_cast<std::size_t>(quality_);
    // Measured on the way down alone: the first frame of a better quality compiles its shaders.
    if (last_quality_ > quality_ && seconds > 0)
        step_costs_[level] = std::clamp(last_seconds_ / seconds, 1.0, 16.0);
    last_quality_ = quality_;
    last_seconds_ = seconds;

    constexpr double headroom = 0.8;
    const bool has_room =
        quality_ < Quality::full && seconds * step_costs_[level] < headroom * budget_;
    slow_frames_ = seconds > budget_ && quality_ > Quality::sketch ? slow_frames_ + 1 : 0;
    quick_frames_ = has_room ? quick_frames_ + 1 : 0;
    // One odd frame changes nothing.
    if (slow_frames_ < 2 && quick_frames_ < 3) return;
    quality_ = static_cast<Quality>(slow_frames_ > 0 ? level - 1 : level + 1);
    slow_frames_ = quick_frames_ = 0;
}

} // namespace mortise
