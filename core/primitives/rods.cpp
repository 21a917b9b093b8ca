#include "mortise/primitives/rods.h"

#include "mortise/primitives/tgc.h"

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr Parameter particle_parameters[] = {
    {"V", "centre of the base", point},
    {"H", "height", vector},
    {"r_v", "radius at the base", length},
    {"r_h", "radius at the top", length},
};
constexpr Parameter cline_parameters[] = {
    {"T", "thickness of the wall", length},
    {"R", "radius", length},
    {"V", "centre of the base", point},
    {"H", "height", vector},
};
constexpr Parameter grip_parameters[] = {
    {"V", "centre", point},
    {"N", "normal", direction},
    {"L", "magnitude", length},
};

Fineness fineness_of(const Capsule& capsule, const Tolerance& tolerance) {
    return Fineness(tolerance, capsule.span + capsule.lower + capsule.upper).halved();
}

std::vector<Vec2> meridian_of(const Capsule& capsule, const Fineness& fine) {
    std::vector<Vec2> points;
    const auto add_arc = [&](double level, double radius, double from, double to) {
        if (radius < fine.shortest / 4 && radius < capsule.largest) {
            points.emplace_back(0, level);
            return;
        }
        const Index steps = to_count(fine.arc_steps(radius, (to - from) * full_turn));
        for (Index k = 0; k <= steps; ++k)
            points.emplace_back(Vec2(0, level) +
                                radius * unit_circle(std::lerp(from, to, 1.0 * k / steps)));
    };
    add_arc(0, capsule.lower, -0.25, capsule.latitude);
    add_arc(capsule.span, capsule.upper, capsule.latitude, 0.25);
    return points;
}

Tgc outside_of(const Cline& cline) {
    return {cline.base, cline.height, cline.radius, cline.radius};
}

double bore_of(const Cline& cline) {
    return cline.thickness > 0 ? std::max(cline.radius - cline.thickness, 0.0) : 0;
}

} // namespace

Capsule::Capsule(const Particle& particle)
    : lower(particle.base_radius), upper(particle.top_radius), largest(std::max(lower, upper)),
      span(particle.height.norm()) {
    // BRL-CAD takes differences of a thousandth for none.
    if (std::abs(lower - upper) < 0.001 * largest) lower = upper = largest;
    if (span < 0.001 * largest || span <= std::abs(lower - upper) * (1 + 1e-9))
        ball = Ellipsoid(upper > lower ? particle.base + particle.height : particle.base, largest);
    else
        latitude = std::asin((lower - upper) / span) / full_turn;
}

const PrimitiveType Particle::descriptor{"part", "particle", 16, particle_parameters, construct};

std::string Particle::flaw(const Tolerance& tolerance) const {
    if (std::min(base_radius, top_radius) < 0) return "one of its radii is negative";
    if (std::max(base_radius, top_radius) < std::max(tolerance.distance, zero_length))
        return "both its radii are less than the distance tolerance";
    return {};
}

Bounds Particle::bounds() const {
    const Capsule capsule(*this);
    Bounds box = Bounds{base, base}.grown(capsule.lower);
    box.add(Bounds{base + height, base + height}.grown(capsule.upper));
    return box;
}

Wireframe Particle::wireframe() const {
    const Capsule capsule(*this);
    if (capsule.ball) return capsule.ball->wireframe();
    const Lathe frame = lathe_about(base, height);
    const Vec3 top = base + height;
    Wireframe lines;
    for (const Vec3& spoke : {frame.a, frame.b, Vec3(-frame.a), Vec3(-frame.b)}) {
        lines.push_back(ellipse_line(base, capsule.lower * spoke, capsule.lower * frame.axis, -0.25,
                                     capsule.latitude));
        for (const Vec3& each : ellipse_line(top, capsule.upper * spoke, capsule.upper * frame.axis,
                                             capsule.latitude, 0.25))
            lines.back().push_back(each);
    }
    for (const auto& [centre, radius] : {std::pair(base, capsule.lower), {top, capsule.upper}}) {
        const Vec2 seam = radius * unit_circle(capsule.latitude);
        if (radius > 0)
            lines.push_back(ellipse_line(centre + seam.y() * frame.axis, seam.x() * frame.a,
                                         seam.x() * frame.b));
    }
    return lines;
}

double Particle::facet_estimate(const Tolerance& tolerance) const {
    const Capsule capsule(*this);
    if (capsule.ball) return capsule.ball->facet_estimate(tolerance);
    const double steps = fineness_of(capsule, tolerance).circle_steps(capsule.largest);
    return steps * (steps / 2 + 1);
}

Shape Particle::shape(const Tolerance& tolerance) const {
    const Capsule capsule(*this);
    if (capsule.ball) return capsule.ball->shape(tolerance);
    const Fineness fine = fineness_of(capsule, tolerance);
    Lathe lathe = lathe_about(base, height);
    lathe.profile = smooth_profile(meridian_of(capsule, fine));
    lathe.turns = even_turns(fine.circle_steps(capsule.largest));
    return lathe;
}

const PrimitiveType Cline::descriptor{"cline", "FASTGEN rod", 29, cline_parameters, construct};

std::string Cline::flaw(const Tolerance& /*tolerance*/) const {
    if (std::min(height.norm(), radius) < zero_length) return "H and R must be more than zero";
    return thickness < 0 ? "its thickness T is negative" : "";
}

Bounds Cline::bounds() const {
    return outside_of(*this).bounds();
}

Wireframe Cline::wireframe() const {
    Wireframe lines = outside_of(*this).wireframe();
    if (const double bore = bore_of(*this); bore > 0)
        for (std::vector<Vec3>& line : Tgc(base, height, bore, bore).wireframe())
            lines.push_back(std::move(line));
    return lines;
}

double Cline::facet_estimate(const Tolerance& tolerance) const {
    return outside_of(*this).facet_estimate(tolerance) * (bore_of(*this) > 0 ? 2 : 1);
}

Shape Cline::shape(const Tolerance& tolerance) const {
    auto rod = std::get<Frustum>(outside_of(*this).shape(tolerance));
    const double bore = bore_of(*this);
    if (bore <= tolerance.distance) return rod;
    const double top = height.norm();
    Lathe tube = lathe_about(base, height, rod.a, rod.b);
    tube.profile =
        PolygonProfile{{{bore, 0}, {radius, 0}, {radius, top}, {bore, top}}, {1, 0, 2, 3}};
    tube.turns = std::move(rod.turns);
    return tube;
}

const PrimitiveType Grip::descriptor{"grip", "grip", 22, grip_parameters, construct};

std::string Grip::flaw(const Tolerance& /*tolerance*/) const {
    return normal.norm() < zero_length ? "its normal N is zero" : "";
}

Bounds Grip::bounds() const {
    return {centre, centre};
}

Wireframe Grip::wireframe() const {
    const Lathe frame = lathe_about(centre, normal);
    const Vec3 u = magnitude / 4 * frame.a;
    const Vec3 v = magnitude / 4 * frame.b;
    const Vec3 tip = centre + magnitude * frame.axis;
    return {{centre + u, centre + v, centre - u, centre - v, centre + u},
            {centre + u, tip, centre - u},
            {centre + v, tip, centre - v}};
}

double Grip::facet_estimate(const Tolerance& /*tolerance*/) const {
    return 0;
}

Shape Grip::shape(const Tolerance& /*tolerance*/) const {
    return Mesh{};
}

} // namespace mortise
