#pragma once

#include <cstdint>
#include <span>

namespace mortise {

/// Some whole rows of a picture, counted from the top, with red, green and blue for each pixel.
struct ImageRows {
    int first = 0;
    int count = 0;
    std::span<const std::uint8_t> bytes;
};

} // namespace mortise
