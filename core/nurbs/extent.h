#pragma once

// Where a brep is, found without meshing it.

#include "mortise/nurbs/brep.h"

namespace mortise::nurbs {

/// The loops of a face as polygons in (u, v), good to about a thousandth of its patch.
class Outline {
public:
    explicit Outline(const Face& face);

    /// The stretches inside the face of the line that runs along u (0) or v (1), with the other
    /// parameter at `level`.
    std::vector<Interval> stretches(int direction, double level) const;
    bool contains(const Vec2& uv) const;
    /// False only if no part of the face is in the patch.
    bool may_touch(const Patch& patch) const;

private:
    std::vector<std::array<Vec2, 2>> sides_;
};

/// Holds every face and edge.
Bounds bounds(const Brep& brep);

/// The distance between two of its points that are about as far apart as any. Turning the brep
/// does not change it.
double diameter(const Brep& brep);

/// The edges, and a few lines of constant u or v across each curved face.
std::vector<std::vector<Vec3>> wireframe(const Brep& brep);

} // namespace mortise::nurbs
