#pragma once

// What the command line says on standard error.

#include "mortise/jobs/progress.h"

#include <span>
#include <string>
#include <string_view>
#include <thread>

namespace mortise {

enum ExitStatus : std::uint8_t { done = 0, failed = 1, wrong_usage = 2 };

void print_warning(std::string_view message);
void print_warnings(std::span<const std::string> messages);
void print_error(std::string_view message);

/// Shows `progress` for as long as it lives, if standard error is a terminal.
class ProgressBar {
public:
    ProgressBar(std::string label, const Progress& progress);

private:
    std::jthread painter_;
};

} // namespace mortise
