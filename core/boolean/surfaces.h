#pragma once

// How far curved shapes are from each other, in plain doubles.

#include "mortise/primitives/shape.h"

#include <optional>

namespace mortise::kernel {

// Each returns the greatest distance found from `shape` to `onto`, if that is within `tolerance`.

/// Between their sides, that of `onto` extended as far as need be.
std::optional<double> distance_within(const Frustum& shape, const Frustum& onto, double tolerance);
std::optional<double> distance_within(const Lathe& shape, const Lathe& onto, double tolerance);
/// Only for meshes with the same triangles.
std::optional<double> distance_within(const Mesh& shape, const Mesh& onto, double tolerance);

/// The stretch of its axis along which a shape has circular sections.
struct Axle {
    Vec3 start, end; ///< the same for a sphere, which can be turned to any axis
    Vec3 direction;  ///< unit
    Vec3 spoke;      ///< unit, towards its first edge
    double radius;   ///< the greatest
    bool is_sphere = false;
};
std::optional<Axle> axle_of(const Shape& shape, double tolerance);

/// Whether `axle` is on the line of `onto`, and turns about it.
bool coaxial(const Axle& axle, const Axle& onto, double tolerance);

/// Turns a shape within its own surface until its first edge is on the side of `spoke`; a sphere
/// takes that axle's direction too.
void align(Shape& shape, const Axle& own, const Axle& onto);

} // namespace mortise::kernel
