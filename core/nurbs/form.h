#pragma once

#include "mortise/nurbs/surface.h"

namespace mortise::nurbs {

/// What a surface is, however it was written down: a cylinder may well come as a spline.
struct Form {
    enum class Kind : std::uint8_t { plane, cylinder, cone, sphere, torus, revolution, free };

    Kind kind = Kind::free;
    /// On the plane or on the axis: the centre of a sphere or a torus, and the apex of a cone.
    Vec3 origin = Vec3::Zero();
    /// Of unit length. For a plane it is du × dv, and a cone widens along it.
    Vec3 axis = Vec3::UnitZ();
    double radius = 0;      ///< of a cylinder, a sphere or the core of a torus
    double tube_radius = 0; ///< of a torus
    double slope = 0;       ///< of a cone: its radius for each unit along the axis

    /// Whether a straight line runs through each point, along which the normal stays the same.
    bool is_developable() const { return kind <= Kind::cone; }
    /// The distance from the axis, and the height along it.
    Vec2 meridian(const Vec3& point) const;
};

/// The simplest form that the patch has to within a ten-millionth of its size.
Form recognise(const Surface& surface, const Patch& patch);

} // namespace mortise::nurbs
