#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

namespace mortise::kernel {

/// The triangles whose boxes meet `box`.
std::vector<Index> triangles_near(const Boundary& boundary, const Bounds& box);

/// For each triangle, exactly: whether it has no area, or meets another anywhere but in shared
/// corners or a shared edge. Empty if none does. Only triangles whose corners are all `doubtful`
/// are tested, each against all others.
std::vector<std::uint8_t> find_crossings(const Boundary& boundary,
                                         const std::vector<std::uint8_t>& doubtful,
                                         const Progress& progress);

} // namespace mortise::kernel
