#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// An ellipsoid on three perpendicular semi-axes.
class Ellipsoid final : public Parametric<Ellipsoid> {
public:
    static const PrimitiveType descriptor;
    static const PrimitiveType sphere_descriptor;

    Ellipsoid() = default;
    Ellipsoid(const Vec3& centre, const Vec3& a, const Vec3& b, const Vec3& c)
        : centre(centre), a(a), b(b), c(c) {}
    /// A sphere.
    Ellipsoid(const Vec3& centre, double radius)
        : Ellipsoid(centre, {radius, 0, 0}, {0, radius, 0}, {0, 0, radius}) {}

    Vec3 centre = Vec3::Zero();
    Vec3 a = Vec3::Zero();
    Vec3 b = Vec3::Zero();
    Vec3 c = Vec3::Zero();

    static auto members(auto& self) { return std::tie(self.centre, self.a, self.b, self.c); }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
