#include "measure.h"

#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>

namespace mortise::bench {
namespace {

double status_megabytes(const std::string& key) {
    std::ifstream status("/proc/self/status");
    for (std::string line; std::getline(status, line);)
        if (line.starts_with(key)) return std::stod(line.substr(key.size())) / 1024;
    return 0;
}

Measurement run(const Work& work) {
    using Clock = std::chrono::steady_clock;
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5"; // resets the peak
    const double before = status_megabytes("VmRSS:");
    Measurement best;
    double total = 0;
    for (int round = 0; round < 200 && total < (round < 3 ? 1.5 : 0.3); ++round) {
        const Clock::time_point start = Clock::now();
        best.result = work();
        const double seconds = std::chrono::duration<double>(Clock::now() - start).count();
        total += seconds;
        best.seconds = round == 0 ? seconds : std::min(best.seconds, seconds);
        if (round == 0) best.process_megabytes = status_megabytes("VmHWM:");
    }
    best.megabytes = best.process_megabytes - before;
    return best;
}

} // namespace

std::optional<Measurement> measure(const std::function<Work()>& prepare, unsigned time_limit) {
    std::array<int, 2> ends{};
    std::fflush(stdout);
    if (pipe(ends.data()) != 0) return std::nullopt;
    const pid_t child = fork();
    Measurement measured;
    if (child == 0) {
        alarm(time_limit);
        try {
            measured = run(prepare());
            _exit(write(ends[1], &measured, sizeof measured) < 0 ? 1 : 0);
        } catch (const std::exception& error) {
            std::fprintf(stderr, "%.200s\n", error.what());
            _exit(1);
        }
    }
    close(ends[1]);
    const bool complete = read(ends[0], &measured, sizeof measured) == sizeof measured;
    close(ends[0]);
    waitpid(child, nullptr, 0);
    return complete ? std::optional(measured) : std::nullopt;
}

} // namespace mortise::bench
