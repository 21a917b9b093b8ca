#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

namespace mortise {

/// Gives every point coordinates that a float holds, and mends what that does to the boundary: it
/// stays closed, and what is too thin for floats collapses. Returns how many triangles still cross
/// others, which is zero unless the bounded effort to part them has failed.
std::size_t round_to_single_precision(Boundary& boundary,
                                      const Progress& progress = Progress::unwatched());

} // namespace mortise
