#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

namespace mortise {

/// The same solid, as closed as it was, in triangles that have no side longer than `longest`.
Boundary with_short_edges(const Boundary& solid, double longest, const Progress& progress);

/// About how many triangles that makes, and rather more than fewer.
double short_edge_estimate(const Boundary& solid, double longest);

} // namespace mortise
