#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// A disc swept about an axis. If it reaches across the axis, the solid is an apple.
class Torus final : public Parametric<Torus> {
public:
    static const PrimitiveType descriptor;

    Torus() = default;
    Torus(const Vec3& centre, const Vec3& normal, double ring_radius, double tube_radius)
        : centre(centre), normal(normal), ring_radius(ring_radius), tube_radius(tube_radius) {}

    Vec3 centre = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    double ring_radius = 0;
    double tube_radius = 0;

    static auto members(auto& self) {
        return std::tie(self.centre, self.normal, self.ring_radius, self.tube_radius);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// An ellipse, which may be tilted, swept about an axis.
class EllipticalTorus final : public Parametric<EllipticalTorus> {
public:
    static const PrimitiveType descriptor;

    EllipticalTorus() = default;
    EllipticalTorus(const Vec3& centre, const Vec3& normal, const Vec3& major, double ring_radius,
                    double minor)
        : centre(centre), normal(normal), major(major), ring_radius(ring_radius), minor(minor) {}

    Vec3 centre = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    Vec3 major = Vec3::Zero(); ///< of the section; only its length and its tilt matter
    double ring_radius = 0;
    double minor = 0;

    static auto members(auto& self) {
        return std::tie(self.centre, self.normal, self.major, self.ring_radius, self.minor);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
