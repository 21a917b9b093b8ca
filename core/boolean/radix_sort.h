#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

namespace mortise::kernel {

/// Sorts words whose upper half is a key of at most 30 bits, and whose lower half is a position:
/// they must come in increasing order of that.
inline void sort_by_upper_half(std::vector<std::uint64_t>& words) {
    if (words.size() < 400) {
        std::ranges::sort(words);
        return;
    }
    std::vector<std::uint64_t> sorted(words.size());
    for (unsigned shift = 32; shift < 62; shift += 10) {
        std::array<std::uint32_t, 1025> starts{};
        for (const std::uint64_t word : words) ++starts[((word >> shift) & 1023U) + 1];
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        for (const std::uint64_t word : words) sorted[starts[(word >> shift) & 1023U]++] = word;
        words.swap(sorted);
    }
}

} // namespace mortise::kernel
