#pragma once

// Step 7, last part: mending what rounding did.

#include "mortise/boolean/assemble.h"

namespace mortise::kernel {

enum class Precision : std::uint8_t { full, single };

/// Collapses slivers thinner than `size`. Where that or rounding has made triangles cross, cuts
/// them by each other exactly and keeps the outside, and so on until none does.
Boundary settle(Boundary boundary, std::vector<std::uint8_t> doubtful, double size,
                Precision precision, const Progress& progress);

} // namespace mortise::kernel
