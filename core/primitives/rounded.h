#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// An ellipsoid made squarer or more pinched by two exponents, each of which is 1 for an ellipsoid.
class Superellipsoid final : public Parametric<Superellipsoid> {
public:
    static const PrimitiveType descriptor;

    Superellipsoid() = default;
    Superellipsoid(const Vec3& centre, const Vec3& a, const Vec3& b, const Vec3& c,
                   double north_south, double east_west)
        : centre(centre), a(a), b(b), c(c), north_south(north_south), east_west(east_west) {}

    Vec3 centre = Vec3::Zero();
    Vec3 a = Vec3::Zero();
    Vec3 b = Vec3::Zero();
    Vec3 c = Vec3::Zero();
    double north_south = 0;
    double east_west = 0;

    static auto members(auto& self) {
        return std::tie(self.centre, self.a, self.b, self.c, self.north_south, self.east_west);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// The solid (x² + 9y²/4 + z² − 1)³ ≤ z³(x² + 9y²/80), on three perpendicular axes.
class Heart final : public Parametric<Heart> {
public:
    static const PrimitiveType descriptor;

    Heart() = default;
    Heart(const Vec3& centre, const Vec3& x, const Vec3& y, const Vec3& z, double to_cusps)
        : centre(centre), x(x), y(y), z(z), to_cusps(to_cusps) {}

    Vec3 centre = Vec3::Zero();
    Vec3 x = Vec3::Zero();
    Vec3 y = Vec3::Zero();
    Vec3 z = Vec3::Zero();
    double to_cusps = 0; ///< kept for files; it changes no shape

    static auto members(auto& self) {
        return std::tie(self.centre, self.x, self.y, self.z, self.to_cusps);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
