#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

namespace mortise {

/// Collapses edges shorter than `size` and triangles thinner than that, keeping the boundary
/// closed. No point moves by more than twice `size`. Returns whether there were any.
bool remove_slivers(Boundary& boundary, double size,
                    const Progress& progress = Progress::unwatched());

void drop_unused_points(Boundary& boundary);
void drop_unused_faces(Boundary& boundary);

} // namespace mortise
