#pragma once

#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/parametric.h"

#include <optional>

namespace mortise {

/// The convex hull of two balls.
class Particle final : public Parametric<Particle> {
public:
    static const PrimitiveType descriptor;

    Particle() = default;
    Particle(const Vec3& base, const Vec3& height, double base_radius, double top_radius)
        : base(base), height(height), base_radius(base_radius), top_radius(top_radius) {}

    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();
    double base_radius = 0;
    double top_radius = 0;

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.base_radius, self.top_radius);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// A particle as two balls and the cone that is tangent to both.
struct Capsule {
    explicit Capsule(const Particle& particle);

    double lower, upper, largest, span;
    double latitude = 0;           ///< in turns, where the cone meets the balls
    std::optional<Ellipsoid> ball; ///< if one swallows the other
};

/// FASTGEN's rod; a tube if it has a wall thickness.
class Cline final : public Parametric<Cline> {
public:
    static const PrimitiveType descriptor;

    Cline() = default;
    Cline(double thickness, double radius, const Vec3& base, const Vec3& height)
        : thickness(thickness), radius(radius), base(base), height(height) {}

    double thickness = 0;
    double radius = 0;
    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();

    static auto members(auto& self) {
        return std::tie(self.thickness, self.radius, self.base, self.height);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// A marker with a direction and no volume.
class Grip final : public Parametric<Grip> {
public:
    static const PrimitiveType descriptor;

    Grip() = default;
    Grip(const Vec3& centre, const Vec3& normal, double magnitude)
        : centre(centre), normal(normal), magnitude(magnitude) {}

    Vec3 centre = Vec3::Zero();
    Vec3 normal = Vec3::Zero();
    double magnitude = 0;

    static auto members(auto& self) { return std::tie(self.centre, self.normal, self.magnitude); }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
