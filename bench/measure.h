#pragma once

#include <functional>
#include <optional>

namespace mortise::bench {

struct Measurement {
    double seconds = 0;           ///< the least of several runs
    double megabytes = 0;         ///< by which the first run raised the peak of resident memory
    double process_megabytes = 0; ///< that peak itself
    double result = 0;            ///< whatever the work returned, to compare
};

using Work = std::function<double()>;

/// Runs `prepare`, then times the work that it returns, all in a child process: memory is then
/// the work's own, and a peer that crashes or runs past `time_limit` seconds just gives nothing.
/// The caller must not have started any threads.
std::optional<Measurement> measure(const std::function<Work()>& prepare, unsigned time_limit = 120);

} // namespace mortise::bench
