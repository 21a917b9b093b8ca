#pragma once

// A way into each of Mortise's own parsers, for libFuzzer and for the tests alike.

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise::fuzz {

using Inputs = std::vector<std::string>;

struct Target {
    std::string_view name;
    /// Reads the input, and puts what it gives to use. Throws Error if the input is refused;
    /// anything else that it throws is a fault.
    void (*run)(std::string_view input);
    /// Inputs that are not refused, to start from.
    Inputs (*seeds)();
};

std::span<const Target> targets();

} // namespace mortise::fuzz
