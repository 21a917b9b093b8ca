#pragma once

#include "mortise/nurbs/curve.h"

namespace mortise::nurbs {

/// A range of u and a range of v.
using Patch = std::array<Interval, 2>;

/// The points origin + u·du + v·dv.
struct PlaneSurface {
    Vec3 origin = Vec3::Zero();
    Vec3 du = Vec3::UnitX();
    Vec3 dv = Vec3::UnitY();
    Patch domain = {};
};

/// A curve turned about an axis. Cylinders, cones, spheres and tori are lines and arcs so turned.
struct Revolution {
    Curve profile; ///< at the angle 0; its parameter is v
    Vec3 origin = Vec3::Zero();
    Vec3 axis = Vec3::UnitZ(); ///< of unit length
    Interval angles{0, whole_turn};
    Interval domain{0, whole_turn}; ///< of u, with which the angle increases evenly
    bool transposed = false;        ///< u and v have changed places
};

/// The points curves[0](u) + curves[1](v): one curve slid along another, as in an extrusion.
struct SumSurface {
    std::array<Curve, 2> curves;
};

class Surface {
public:
    using Definition = std::variant<PlaneSurface, Revolution, SumSurface, SplineSurface>;

    /// Throws Error if it has no extent, or if its knots or weights are not valid.
    explicit Surface(Definition definition);

    const Definition& definition() const { return definition_; }
    Patch domain() const;
    /// It reaches on beyond its domain.
    SurfacePoint at(const Vec2& uv) const;

    /// As for a curve, along u if `direction` is 0 and along v if it is 1.
    std::vector<double> breaks(int direction, Interval range) const;
    /// The breaks and enough parameters between them to show every bend, but not over `most`.
    std::vector<double> probes(int direction, Interval range, std::size_t most) const;
    /// Holds that part of it, the more tightly the smaller the patch is.
    Bounds bounds(const Patch& patch) const;

    /// The parameters of the nearest point within the patch that is downhill from `guess`.
    Vec2 nearest_from(const Vec3& point, Vec2 guess, const Patch& patch) const;
    /// The parameters of the patch's nearest point.
    Vec2 nearest(const Vec3& point, const Patch& patch) const;

    /// Whether it can be transformed so and keep its parameters. A spline always can.
    bool can_take(const Mat4& matrix) const;
    Surface transformed(const Mat4& matrix) const;

    /// The same points over the same domain. Along arcs they have other parameters.
    SplineSurface spline() const;
    /// Where spline() has the point that this has at `uv`.
    Vec2 spline_parameters(const Vec2& uv) const;

private:
    Definition definition_;
};

} // namespace mortise::nurbs
