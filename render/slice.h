#pragma once

// Where a plane passes through an evaluated solid.

#include "mortise/nmg/boundary.h"

#include <array>
#include <vector>

namespace mortise {

struct Slice {
    std::vector<std::array<Vec3, 2>> outline;
    std::vector<Vec3> points;
    /// They fill the outline, face as the plane does, and meet only in whole edges.
    std::vector<Triangle> triangles;
};

/// A point that is exactly in the plane counts as behind it.
Slice slice(const Boundary& boundary, const Plane& plane);

} // namespace mortise
