#pragma once

// Short cuts for the usual ways in which regions touch: on flat faces alone, or because one has
// had the primitives of the other subtracted.

#include "mortise/analysis/contacts.h"

#include <functional>
#include <optional>

namespace mortise {

/// A triangle of each of two solids, in one frame, whose true surfaces may touch.
struct FacetPair {
    Index a, b;
    TriangleCorners a_corners, b_corners;
    double sag;           ///< the sum of theirs
    bool on_one_surface;  ///< of a primitive that both solids have, in one place
    bool may_meet = true; ///< false if the triangles themselves are clearly apart
};

/// Says whether the true surfaces lie together where this triangle is, or within `sag` of it.
using SeatJudge = std::function<bool(const TriangleCorners& piece, double sag)>;

struct Seating {
    Meeting faces;
    std::vector<Plane> planes; ///< of those faces, looking out of the first solid
};

/// The faces on which two solids lie back to back, if at each of `pairs` one of those faces' planes
/// has the solids on either side of it, so that their surfaces cross nowhere. `pairs` must be all
/// that are near.
std::optional<Seating> flat_seating(std::span<const FacetPair> pairs, double distance,
                                    const SeatJudge& is_real);

/// The faces on which two solids lie back to back, if `pairs` leave no doubt that there are some.
std::optional<Meeting> common_faces(std::span<const FacetPair> pairs, double distance,
                                    const SeatJudge& is_real);

/// True only if no point can be in both, whatever the shapes of their leaves, just because some of
/// those are the same.
bool exclude_each_other(const CsgTree& a, const CsgTree& b);

} // namespace mortise
