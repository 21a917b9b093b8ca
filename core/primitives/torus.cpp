#include "mortise/primitives/torus.h"

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr Parameter torus_parameters[] = {
    {"V", "centre", point},
    {"H", "axis", direction},
    {"r_a", "radius of the ring", length},
    {"r_h", "radius of the tube", length},
};
constexpr Parameter elliptical_parameters[] = {
    {"V", "centre", point},
    {"N", "axis", direction},
    {"C", "major semi-axis of the section", vector},
    {"r", "radius of the ring", length},
    {"r_d", "minor semi-axis of the section", length},
};

/// An ellipse swept about an axis, which both kinds of torus are.
class Ring {
public:
    explicit Ring(const Torus& torus)
        : frame_(lathe_about(torus.centre, torus.normal)), radius_(torus.ring_radius),
          u_(-torus.tube_radius, 0), v_(0, -torus.tube_radius) {}

    explicit Ring(const EllipticalTorus& torus)
        : frame_(lathe_about(torus.centre, torus.normal)), radius_(torus.ring_radius),
          u_(torus.major.cross(frame_.axis).norm(), std::abs(torus.major.dot(frame_.axis))),
          v_(torus.minor * Vec2(-u_.y(), u_.x()).normalized()) {}

    Bounds bounds() const {
        const auto reach = [&](int k, double sign) {
            const Vec2 towards(std::hypot(frame_.a[k], frame_.b[k]), sign * frame_.axis[k]);
            return radius_ * towards.x() + std::hypot(towards.dot(u_), towards.dot(v_));
        };
        return {frame_.origin - Vec3(reach(0, -1), reach(1, -1), reach(2, -1)),
                frame_.origin + Vec3(reach(0, 1), reach(1, 1), reach(2, 1))};
    }

    Wireframe wireframe() const {
        Wireframe lines;
        for (const double turn : even_turns(4))
            if (const Vec2 p = at(turn); p.x() > 0)
                lines.push_back(ellipse_line(frame_.origin + p.y() * frame_.axis, p.x() * frame_.a,
                                             p.x() * frame_.b));
        const auto [from, to] = arc();
        for (const double turn : even_turns(8)) {
            const Vec2 unit = unit_circle(turn);
            const Vec3 spoke = frame_.a * unit.x() + frame_.b * unit.y();
            lines.push_back(ellipse_line(frame_.origin + radius_ * spoke,
                                         u_.x() * spoke + u_.y() * frame_.axis,
                                         v_.x() * spoke + v_.y() * frame_.axis, from, to));
        }
        return lines;
    }

    double facet_estimate(const Tolerance& tolerance) const {
        const auto [across, around] = shares(tolerance);
        return across.ellipse_estimate(u_.norm(), v_.norm()) * around.circle_steps(outermost());
    }

    Lathe shape(const Tolerance& tolerance) const {
        const auto [across, around] = shares(tolerance);
        Lathe lathe = frame_;
        lathe.turns = even_turns(around.circle_steps(outermost()));
        const double hole = radius_ - half_width();
        const bool touches = std::abs(hole) <= tolerance.distance / 2;
        if (touches && v_.x() == 0 && u_.x() < 0) {
            // The first point of a round section is its innermost, and goes exactly on the axis.
            const Vec2 u(-radius_, 0);
            lathe.profile = EllipticProfile{{radius_, 0}, u, {0, -radius_}, section_turns(across)};
        } else if (hole > 0 && !touches) {
            lathe.profile = EllipticProfile{{radius_, 0}, u_, v_, section_turns(across)};
        } else {
            lathe.profile = clipped_section(across, touches);
        }
        return lathe;
    }

private:
    Vec2 at(double turn) const {
        const Vec2 unit = unit_circle(turn);
        return Vec2(radius_, 0) + u_ * unit.x() + v_ * unit.y();
    }
    double half_width() const { return std::hypot(u_.x(), v_.x()); }
    double outermost() const { return radius_ + half_width(); }
    double longest() const { return std::max(u_.norm(), v_.norm()); }

    /// The turns between which the section is on its own side of the axis.
    std::pair<double, double> arc(bool whole = false) const {
        const double middle = std::atan2(v_.x(), u_.x()) / full_turn;
        const double half =
            whole ? 0.5 : std::acos(std::max(-1.0, -radius_ / half_width())) / full_turn;
        return {middle - half, middle + half};
    }

    /// Where the distance decides, a multiple of four puts rings on the top, the bottom and the
    /// sides, which is where a fillet meets its neighbours.
    double section_steps(const Fineness& across) const {
        const double steps = across.circle_steps(longest());
        return steps > across.circle_steps(0) ? 4 * std::ceil(steps / 4) : steps;
    }

    Turns section_turns(const Fineness& across) const {
        return across.is_circle(u_.norm(), v_.norm()) ? even_turns(section_steps(across))
                                                      : ellipse_turns(u_.norm(), v_.norm(), across);
    }

    /// The tolerances for the section, and what those leave for the way around the axis.
    std::pair<Fineness, Fineness> shares(const Tolerance& tolerance) const {
        const Fineness fineness(tolerance, 2 * std::max(outermost(), longest()));
        const Fineness across = fineness.halved();
        const bool even = across.is_circle(u_.norm(), v_.norm());
        return {across, even ? fineness.left_by(longest(), section_steps(across)) : across};
    }

    PolygonProfile clipped_section(const Fineness& across, bool touches) const {
        const auto [from, to] = arc(touches);
        PolygonProfile profile =
            smooth_profile(trace([&](double turn) { return at(turn); }, from, to,
                                 std::ceil(section_steps(across) * (to - from)), across));
        for (Vec2& each : profile.points) each.x() = std::max(each.x(), 0.0);
        if (touches) {
            profile.points.pop_back();
            profile.surfaces.pop_back();
        }
        return profile;
    }

    Lathe frame_;
    double radius_;
    Vec2 u_, v_;
};

} // namespace

const PrimitiveType Torus::descriptor{"tor", "torus", 1, torus_parameters, construct};

std::string Torus::flaw(const Tolerance& /*tolerance*/) const {
    if (normal.norm() < zero_length) return "its axis H is zero";
    if (std::min(ring_radius, tube_radius) < zero_length) return "both its radii must be positive";
    return {};
}

Bounds Torus::bounds() const {
    return Ring(*this).bounds();
}

Wireframe Torus::wireframe() const {
    return Ring(*this).wireframe();
}

double Torus::facet_estimate(const Tolerance& tolerance) const {
    return Ring(*this).facet_estimate(tolerance);
}

Shape Torus::shape(const Tolerance& tolerance) const {
    return Ring(*this).shape(tolerance);
}

const PrimitiveType EllipticalTorus::descriptor{"eto", "elliptical torus", 21,
                                                elliptical_parameters, construct};

std::string EllipticalTorus::flaw(const Tolerance& tolerance) const {
    if (normal.norm() < zero_length) return "its axis N is zero";
    if (std::min({major.norm(), ring_radius, minor}) < zero_length)
        return "C, r and r_d must all be more than zero";
    if (minor > major.norm() * (1 + 1e-6) + tolerance.distance)
        return "its minor semi-axis r_d is longer than the major one, C";
    const Vec3 axis = normal.normalized();
    if (std::max(major.cross(axis).norm(), minor * std::abs(major.normalized().dot(axis))) >
        ring_radius + tolerance.distance)
        return "its section reaches across its axis";
    return {};
}

Bounds EllipticalTorus::bounds() const {
    return Ring(*this).bounds();
}

Wireframe EllipticalTorus::wireframe() const {
    return Ring(*this).wireframe();
}

double EllipticalTorus::facet_estimate(const Tolerance& tolerance) const {
    return Ring(*this).facet_estimate(tolerance);
}

Shape EllipticalTorus::shape(const Tolerance& tolerance) const {
    return Ring(*this).shape(tolerance);
}

} // namespace mortise
