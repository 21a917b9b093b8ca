#include "mortise/jobs/time_limit.h"

#include <chrono>
#include <condition_variable>
#include <mutex>

namespace mortise {

TimeLimit::TimeLimit(const Progress& outer, double seconds) {
    using Clock = std::chrono::steady_clock;
    const auto is_over = [&outer, seconds, start = Clock::now()] {
        return outer.cancelled() ||
               std::chrono::duration<double>(Clock::now() - start).count() >= seconds;
    };
    if (is_over()) inner_.cancel();
    watch_ = std::jthread([this, is_over](const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any alarm;
        while (!stop.stop_requested() && !inner_.cancelled())
            if (alarm.wait_for(lock, stop, std::chrono::milliseconds(10), is_over)) inner_.cancel();
    });
}

} // namespace mortise
