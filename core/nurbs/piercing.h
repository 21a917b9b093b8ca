#pragma once

// Where lines pass through surfaces, before any trimming.

#include "mortise/nurbs/surface.h"

namespace mortise::nurbs {

/// A whole line, which is also where two perpendicular planes meet.
struct Line {
    Line(const Vec3& origin_, const Vec3& direction_)
        : origin(origin_), direction(direction_), x(direction_.unitOrthogonal()),
          y(direction_.cross(x)) {}

    Vec3 origin;
    Vec3 direction; ///< of unit length
    Vec3 x, y;      ///< the normals of the planes
};

struct Piercing {
    double distance;
    Vec2 uv;
    bool forwards; ///< the line goes the way of du × dv
};

using Piercings = std::vector<Piercing>;

} // namespace mortise::nurbs
