#pragma once

// Step 7, last part: mending what rounding did.

#include "mortise/boolean/assemble.h"

namespace mortise::kernel {

/// Collapses slivers thinner than `size`, but not where that would make triangles cross. Where
/// rounding itself has, cuts them by each other exactly and keeps the outside, until none does.
/// Returns a box around each triangle that needed either.
std::vector<Bounds> settle(Boundary& boundary, const std::vector<std::uint8_t>& doubtful,
                           double size, const Progress& progress);

} // namespace mortise::kernel
