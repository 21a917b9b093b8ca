#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

namespace mortise {

/// Collapses edges shorter than `size` and triangles thinner than that, keeping the boundary
/// closed. No point moves by more than twice `size`. Sets `disturbed`, which has an entry for each
/// point, for the corners of every triangle that it changed or had to leave too thin.
void remove_slivers(Boundary& boundary, double size, std::vector<std::uint8_t>& disturbed,
                    const Progress& progress = Progress::unwatched());

void drop_unused_points(Boundary& boundary);
void drop_unused_faces(Boundary& boundary);

} // namespace mortise
