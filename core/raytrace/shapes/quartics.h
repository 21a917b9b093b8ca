#pragma once

#include "mortise/raytrace/shapes/frame.h"
#include "mortise/raytrace/shapes/ray_shape.h"

namespace mortise {

/// Ruled between ellipses at z = -1 and z = 1, with these semi-axes along x and y.
RayShapePtr twisted_cone(const Frame& frame, const Vec2& lower, const Vec2& upper,
                         const Bounds& bounds);

/// Part of a torus about the z axis of an orthonormal frame, from the x axis through less than
/// half a turn. It has three faces.
RayShapePtr bend(const Frame& frame, double ring_radius, double tube_radius, double angle,
                 const Bounds& bounds);

} // namespace mortise
