#include "mortise/primitives/ellipsoid.h"

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr Parameter parameters[] = {
    {"V", "centre", point},
    {"A", "first semi-axis", vector},
    {"B", "second semi-axis", vector},
    {"C", "third semi-axis", vector},
};

/// The ellipsoid as a lathe with no steps yet, and how fine they have to be.
struct Layout {
    Layout(const Ellipsoid& solid, const Tolerance& tolerance)
        : fineness(tolerance, 2 * std::max({solid.a.norm(), solid.b.norm(), solid.c.norm()})) {
        // The poles go on the odd axis out, so that the rings of a spheroid are circles.
        std::array axes{solid.a, solid.b, solid.c};
        const auto unevenness = [&](int pole) {
            const double u = axes[(pole + 1) % 3].norm();
            const double v = axes[(pole + 2) % 3].norm();
            return fineness.is_circle(u, v) ? 1 : std::max(u / v, v / u);
        };
        const int pole = std::ranges::min({2, 0, 1}, {}, unevenness);
        std::ranges::rotate(axes, axes.begin() + (pole + 1) % 3);
        lathe = lathe_about(solid.centre, axes[2], axes[0], axes[1]);
        a = axes[0].norm();
        b = axes[1].norm();
        polar = axes[2].norm();
        // A multiple of four puts a ring on the equator.
        meridian_steps = 4 * std::ceil(fineness.halved().circle_steps(longest()) / 4);
    }

    double longest() const { return std::max({a, b, polar}); }
    Fineness around() const { return fineness.left_by(longest(), meridian_steps); }

    Fineness fineness;
    Lathe lathe;
    double a, b, polar;
    double meridian_steps;
};

} // namespace

const PrimitiveType Ellipsoid::descriptor{"ell", "ellipsoid", 3, parameters, construct};
const PrimitiveType Ellipsoid::sphere_descriptor{"sph", "sphere", 10, parameters, construct};

std::string Ellipsoid::flaw(const Tolerance& tolerance) const {
    if (std::min({a.norm(), b.norm(), c.norm()}) < std::max(tolerance.distance, zero_length))
        return "one of its axes A, B and C is shorter than the distance tolerance";
    if (!nearly_perpendicular(a, b) || !nearly_perpendicular(b, c) || !nearly_perpendicular(c, a))
        return "its axes A, B and C are not perpendicular";
    return {};
}

Bounds Ellipsoid::bounds() const {
    const Vec3 reach = (a.cwiseAbs2() + b.cwiseAbs2() + c.cwiseAbs2()).cwiseSqrt();
    return {centre - reach, centre + reach};
}

Wireframe Ellipsoid::wireframe() const {
    return {ellipse_line(centre, a, b), ellipse_line(centre, b, c), ellipse_line(centre, c, a)};
}

double Ellipsoid::facet_estimate(const Tolerance& tolerance) const {
    const Layout layout(*this, tolerance);
    return layout.around().ellipse_estimate(layout.a, layout.b) *
           layout.fineness.halved().ellipse_estimate(layout.a, layout.polar) / 2;
}

Shape Ellipsoid::shape(const Tolerance& tolerance) const {
    Layout layout(*this, tolerance);
    const auto [narrow, wide] = std::minmax(layout.a, layout.b);
    EllipticProfile profile{Vec2::Zero(), {0, -layout.polar}, {wide, 0}, {}};
    if (layout.fineness.is_circle(narrow, layout.longest()) &&
        layout.fineness.is_circle(wide, layout.polar)) {
        profile.turns = even_turns(layout.meridian_steps);
    } else {
        Fineness bends = layout.fineness;
        bends.distance = Bounds::infinity;
        const auto meridian = [&](double turn) -> Vec2 {
            const Vec2 unit = unit_circle(turn);
            return profile.u * unit.x() + profile.v * unit.y();
        };
        profile.turns = mirrored_turns(layout.meridian_steps, wide > layout.polar,
                                       chord_excess(meridian, bends, narrow / wide));
    }
    layout.lathe.profile = std::move(profile);
    layout.lathe.turns = ellipse_turns(layout.a, layout.b, layout.around(), true);
    return std::move(layout.lathe);
}

} // namespace mortise
