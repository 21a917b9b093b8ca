#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

#include <span>

namespace mortise {

/// How thin a triangle must be to count as a sliver.
struct SliverLimits {
    double size = 0;
    /// Applies instead at the points that `guarded` marks. That may be empty.
    double guarded_size = 0;
    std::span<const std::uint8_t> guarded = {};
    /// Of each face, or empty. Back-to-back triangles cancel only if they are of one kind.
    std::span<const std::uint8_t> kinds = {};
};

/// The triangles thinner than `size`.
std::vector<Index> find_slivers(const Boundary& boundary, double size);

/// Collapses those of `slivers` that are within the limits, and any that this makes, keeping the
/// boundary closed. No point moves by more than twice the size; but nothing stops it from passing
/// through another triangle. Sets `disturbed`, which has an entry for each point, for the corners
/// of every triangle that it changed or had to leave too thin.
void remove_slivers(Boundary& boundary, std::span<const Index> slivers, const SliverLimits& limits,
                    std::vector<std::uint8_t>& disturbed,
                    const Progress& progress = Progress::unwatched());

void drop_unused_points(Boundary& boundary);
void drop_unused_faces(Boundary& boundary);

} // namespace mortise
