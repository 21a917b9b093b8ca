#include "terminal.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <mutex>

namespace mortise {
namespace {

constexpr const char* clear_line = "\r\033[K";

void print(std::string_view kind, std::string_view message) {
    // Names come from files, and must not be able to drive the terminal.
    std::string line = fmt::format("mortise: {}: {}", kind, message);
    std::ranges::replace_if(line, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
    std::fputs((line + '\n').c_str(), stderr);
}

void paint(const std::stop_token& stop, const std::string& label, const Progress& progress) {
    constexpr std::uint64_t width = 30;
    constexpr std::chrono::milliseconds interval(100);
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any stopped;
    while (!stopped.wait_for(lock, stop, interval, [&] { return stop.stop_requested(); })) {
        const std::uint64_t total = progress.total();
        const std::uint64_t steps = std::min(progress.done(), total);
        const std::string bar(total > 0 ? width * steps / total : 0, '#');
        std::fputs(
            fmt::format("{}{} [{:<{}}] {} of {}", clear_line, label, bar, width, steps, total)
                .c_str(),
            stderr);
    }
    std::fputs(clear_line, stderr);
}

} // namespace

void print_warning(std::string_view message) {
    print("warning", message);
}

void print_warnings(std::span<const std::string> messages) {
    for (const std::string& message : messages) print_warning(message);
}

void print_error(std::string_view message) {
    print("error", message);
}

ProgressBar::ProgressBar(std::string label, const Progress& progress) {
    if (isatty(STDERR_FILENO))
        painter_ = std::jthread(paint, std::move(label), std::cref(progress));
}

} // namespace mortise
