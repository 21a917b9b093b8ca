#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

#include <optional>
#include <span>

namespace mortise::kernel {

struct Spliced {
    std::optional<Boundary> boundary;
    /// If there is none because `whole` lacks edges that `was` has: a box around those.
    Bounds unmatched = {};
    /// Otherwise a box around the triangles that were replaced.
    Bounds replaced = {};
};

/// `whole` − `was` + `is`, for boundaries of which the first two agree within `changed` and the
/// last two outside it. Points are matched by their coordinates, which are correctly rounded, and
/// faces by their planes. What comes out is checked to be closed, and free of new slivers and
/// crossings.
///
/// `new_leaf` renumbers the leaves of `whole` to those of `is`, with no_index for one that is gone.
Spliced splice(const Boundary& whole, const Boundary& was, const Boundary& is,
               const Bounds& changed, std::span<const Index> new_leaf, double sliver_size,
               const Progress& progress);

} // namespace mortise::kernel
