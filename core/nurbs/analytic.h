#pragma once

#include "mortise/math/roots.h"
#include "mortise/nurbs/brep.h"
#include "mortise/nurbs/piercing.h"

namespace mortise::nurbs {

/// A plane, cylinder, cone, sphere or torus whose parameters are in proportion to its own lengths
/// and angles. Lines meet it, and points give their parameters, in closed form.
class Analytic {
public:
    /// Nothing unless the face is one. `box` holds it.
    static std::optional<Analytic> of(const Face& face, const Bounds& box);

    /// Appends those within the patch. A place that it covers twice comes twice.
    void pierce(const Line& line, const Patch& patch, Piercings& found) const;

    // For a point on it or close by.

    /// Along du × dv, and not of unit length.
    Vec3 normal(const Vec3& point) const { return sense_ * gradient(point); }
    /// Within half a turn of the face's middle.
    Vec2 parameters(const Vec3& point) const;

private:
    using Kind = Form::Kind;

    Analytic(const Face& face, const Bounds& box);

    bool is_round() const { return form_.kind >= Kind::sphere; }
    Vec3 gradient(const Vec3& point) const;
    /// From the face's middle: lengths on a plane, and otherwise the angle about the axis and the
    /// height or the angle along the meridian.
    Vec2 coordinates(const Vec3& point) const;
    bool agrees_with(const Face& face) const;
    FewNumbers<6> distances(const Line& line) const;
    FewNumbers<6> torus_distances(const Vec3& start, const Vec3& direction) const;

    /// A cone has its `radius` at its origin, which need not be its apex. A sphere is a torus with
    /// a `radius` of 0.
    Form form_;
    Vec3 centre_; // of a ball that holds the face
    double size_; // its radius
    Vec3 x_, y_;  // square to the axis, with x towards the middle
    Vec2 middle_uv_;
    Vec2 middle_meridian_ = Vec2::Zero(); // from the tube's centre, if it has a tube
    Eigen::Matrix2d uv_from_coordinates_;
    double sense_ = 1;
};

} // namespace mortise::nurbs
