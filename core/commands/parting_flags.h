#pragma once

#include "mortise/commands/command.h"
#include "mortise/edit/overlap_free.h"

namespace mortise {

/// Takes `-B`, `-t DEPTH` and `--max-time SECONDS`. Nothing without -B.
inline std::optional<PartingOptions> take_parting_flags(Call& call) {
    const std::vector<double> depth = call.take_numbers("-t", 1);
    const std::vector<double> seconds = call.take_numbers("--max-time", 1);
    if (!call.take_flag("-B")) {
        if (!depth.empty() || !seconds.empty()) throw UsageError("-t and --max-time go with -B");
        return std::nullopt;
    }
    if (!depth.empty() && depth[0] <= 0) throw UsageError("the depth must be more than zero");
    if (!seconds.empty() && seconds[0] < 0) throw UsageError("the time cannot be negative");
    return PartingOptions{depth.empty() ? 0 : depth[0] * call.unit(),
                          seconds.empty() ? Bounds::infinity : seconds[0]};
}

} // namespace mortise
