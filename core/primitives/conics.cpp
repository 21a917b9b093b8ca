#include "mortise/primitives/conics.h"

#include "mortise/math/bytes.h"
#include "mortise/primitives/section.h"

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;

// Each parabolic type has the parameters of its hyperbolic kin, less the last.
constexpr Parameter arch_parameters[] = {
    {"V", "middle of one end of the flat face", point},
    {"H", "height", vector},
    {"B", "breadth", vector},
    {"r", "half width", length},
    {"c", "distance from the ridge to the asymptotes", length},
};
constexpr Parameter dome_parameters[] = {
    {"V", "centre of the base", point},
    {"H", "height", vector},
    {"A", "direction of the major axis", direction},
    {"r_1", "major semi-axis", length},
    {"r_2", "minor semi-axis", length},
    {"c", "distance from the tip to the asymptotes", length},
};
constexpr Parameter hourglass_parameters[] = {
    {"V", "centre of the base", point},       {"H", "height", vector},
    {"A", "major semi-axis", vector},         {"b", "minor semi-axis", length},
    {"bnr", "ratio of neck to base", number},
};

/// A parabola or hyperbola from (0, 1) down to (1, 0).
class Conic {
public:
    /// The asymptotes meet at (0, 1 + k); an infinite k makes the parabola.
    explicit Conic(double k) : openness_(1 / k) {}

    double operator()(double x) const {
        // Arranged to lose no digits as the hyperbola nears the parabola.
        const double spread = (openness_ + 2) * x * x;
        return x == 1 ? 0 : 1 - spread / (1 + std::sqrt(1 + openness_ * spread));
    }

    /// The most that across·x + up·y comes to under the curve, for across ≥ 0.
    double reach(double across, double up) const {
        const double widening = openness_ + 2;
        const double room = widening * (up * up * widening - openness_ * across * across);
        if (up <= 0 || room <= across * across) return across;
        const double x = across / std::sqrt(room);
        return across * x + up * (*this)(x);
    }

    /// From the foot up to the crown.
    std::vector<Vec2> points(double width, double rise, const Fineness& fineness,
                             double narrowest = 1) const {
        // By its normals alone, the steep foot would get one long chord and lose much volume.
        const double fewest = std::max(2.0, fineness.arc_steps(0, std::atan2(2 * rise, width)));
        std::vector<Vec2> line = trace([&](double x) { return Vec2(width * x, rise * (*this)(x)); },
                                       0, 1, fewest, fineness, narrowest);
        std::ranges::reverse(line);
        return line;
    }

private:
    double openness_;
};

/// About how many chords a conic that fits this box takes.
double conic_estimate(double width, double rise, const Fineness& fineness) {
    return fineness.arc_steps(std::hypot(width, rise), std::atan2(2 * rise, width));
}

/// `reach` says how far a solid extends from its origin along a unit vector.
template <class Reach> Bounds bounds_by_reach(const Vec3& origin, const Reach& reach) {
    Bounds box;
    for (int k = 0; k < 3; ++k) {
        box.min[k] = origin[k] - reach(-Vec3::Unit(k));
        box.max[k] = origin[k] + reach(Vec3::Unit(k));
    }
    return box;
}

/// A conic arch, drawn out along `height`.
struct Arch {
    template <class Solid>
    Arch(const Solid& solid, double to_asymptotes)
        : base(solid.base), height(solid.height), breadth(solid.breadth),
          across(breadth.cross(height).normalized()), half_width(solid.half_width),
          to_asymptotes(to_asymptotes), conic(to_asymptotes / breadth.norm()) {}
    explicit Arch(const ParabolicCylinder& solid) : Arch(solid, Bounds::infinity) {}
    explicit Arch(const HyperbolicCylinder& solid) : Arch(solid, solid.to_asymptotes) {}

    std::string flaw() const {
        if (std::min({height.norm(), breadth.norm(), half_width}) < zero_length)
            return "H, B and r must all be more than zero";
        if (to_asymptotes < zero_length) return "c must be more than zero";
        return nearly_perpendicular(height, breadth) ? "" : "B is not perpendicular to H";
    }

    Bounds bounds() const {
        return bounds_by_reach(base, [&](const Vec3& way) {
            return conic.reach(std::abs(across.dot(way)) * half_width, breadth.dot(way)) +
                   std::max(0.0, height.dot(way));
        });
    }

    Fineness fineness(const Tolerance& tolerance) const {
        const double widest = std::max(2 * half_width, std::hypot(half_width, breadth.norm()));
        return {tolerance, std::hypot(widest, height.norm())};
    }

    std::vector<Vec2> outline(const Fineness& fine) const {
        std::vector<Vec2> points = conic.points(half_width, breadth.norm(), fine);
        for (std::size_t i = points.size() - 1; i-- > 0;)
            points.emplace_back(points[i].cwiseProduct(Vec2(-1, 1)).eval());
        return points;
    }

    Wireframe wireframe() const {
        Wireframe lines(2);
        for (const Vec2& p : outline(fineness(wireframe_tolerance))) {
            lines[0].emplace_back(base + p.x() * across + p.y() * breadth.normalized());
            lines[1].emplace_back(lines[0].back() + height);
        }
        const std::size_t last = lines[0].size() - 1;
        for (const std::size_t i : {std::size_t{0}, last / 2, last})
            lines.push_back({lines[0][i], lines[1][i]});
        for (const int end : {0, 1}) lines[end].push_back(lines[end].front());
        return lines;
    }

    double facet_estimate(const Tolerance& tolerance) const {
        return 2 * conic_estimate(half_width, breadth.norm(), fineness(tolerance)) + 3;
    }

    Mesh shape(const Tolerance& tolerance) const {
        Section section{outline(fineness(tolerance)), {}, {}};
        const auto last = static_cast<Index>(section.points.size() - 1);
        for (Index i = 0; i < last; ++i) section.sides.push_back({i, i + 1, 2, false});
        section.sides.push_back({last, 0, 3, true});
        for (Index i = 1; i < last; ++i) section.triangles.push_back({0, i, i + 1});
        return prism(section, base, across, breadth.normalized(), height);
    }

    Vec3 base, height, breadth, across;
    double half_width, to_asymptotes;
    Conic conic;
};

/// A solid whose sections across `height` are all like the ellipse of its base.
struct Stack {
    Stack(const Vec3& base, const Vec3& height, const Vec3& toward_a, double a, double b)
        : base(base), height(height), a(a * toward_a.normalized()),
          b(b * height.cross(toward_a).normalized()), wide(std::max(a, b)), narrow(std::min(a, b)) {
    }

    std::string flaw() const {
        if (height.norm() < zero_length) return "its height H is zero";
        if (narrow < zero_length || a.norm() < zero_length)
            return "both semi-axes of its base must be more than zero";
        return nearly_perpendicular(height, a) ? "" : "A is not perpendicular to H";
    }

    /// For either direction on the surface.
    Fineness fineness(const Tolerance& tolerance) const {
        return Fineness(tolerance, std::max(2 * wide, std::hypot(wide, height.norm()))).halved();
    }

    double facet_estimate(const Tolerance& tolerance) const {
        const Fineness fine = fineness(tolerance);
        return fine.ellipse_estimate(wide, narrow) * conic_estimate(wide, height.norm(), fine);
    }

    /// `side` runs up from the rim of the base. It is surface 0, the base 1, and a flat top 2.
    Lathe lathe(const std::vector<Vec2>& side, const Fineness& fine) const {
        PolygonProfile profile{{Vec2::Zero()}, {1}};
        profile.points.insert(profile.points.end(), side.begin(), side.end());
        profile.surfaces.resize(profile.points.size(), 0);
        if (side.back().x() > 0) {
            profile.points.emplace_back(0, side.back().y());
            profile.surfaces.back() = 2;
            profile.surfaces.push_back(0);
        }
        Lathe result = lathe_about(base, height, a, b);
        result.profile = std::move(profile);
        result.turns = ellipse_turns(a.norm(), b.norm(), fine, true);
        return result;
    }

    /// `rings` are each a fraction of the base's size and a fraction of the height.
    Wireframe wireframe(const std::vector<Vec2>& side, std::span<const Vec2> rings) const {
        Wireframe lines;
        for (const Vec2& ring : rings)
            lines.push_back(ellipse_line(base + ring.y() * height, ring.x() * a, ring.x() * b));
        for (const Vec3& spoke : {a, b, Vec3(-a), Vec3(-b)}) {
            std::vector<Vec3>& line = lines.emplace_back();
            for (const Vec2& p : side)
                line.emplace_back(base + p.x() / wide * spoke + p.y() * height.normalized());
        }
        return lines;
    }

    Vec3 base, height, a, b;
    double wide, narrow;
};

struct Dome {
    template <class Solid>
    Dome(const Solid& solid, double to_asymptotes)
        : stack(solid.base, solid.height, solid.major_direction, solid.major, solid.minor),
          to_asymptotes(to_asymptotes), conic(to_asymptotes / solid.height.norm()) {}
    explicit Dome(const Paraboloid& solid) : Dome(solid, Bounds::infinity) {}
    explicit Dome(const Hyperboloid& solid) : Dome(solid, solid.to_asymptotes) {}

    std::string flaw() const {
        return to_asymptotes < zero_length ? "c must be more than zero" : stack.flaw();
    }

    Bounds bounds() const {
        return bounds_by_reach(stack.base, [&](const Vec3& way) {
            return conic.reach(std::hypot(stack.a.dot(way), stack.b.dot(way)),
                               stack.height.dot(way));
        });
    }

    std::vector<Vec2> side(const Fineness& fine) const {
        return conic.points(stack.wide, stack.height.norm(), fine, stack.narrow / stack.wide);
    }

    Wireframe wireframe() const {
        const Vec2 rings[] = {{1, 0}, {0.75, conic(0.75)}, {0.4, conic(0.4)}};
        return stack.wireframe(side(stack.fineness(wireframe_tolerance)), rings);
    }

    Lathe shape(const Tolerance& tolerance) const {
        const Fineness fine = stack.fineness(tolerance);
        return stack.lathe(side(fine), fine);
    }

    Stack stack;
    double to_asymptotes;
    Conic conic;
};

Stack stack_of(const Hourglass& solid) {
    return {solid.base, solid.height, solid.major, solid.major.norm(), solid.minor};
}

std::vector<Vec2> side_of(const Hourglass& solid, const Stack& stack, const Fineness& fine) {
    const double neck = solid.neck_ratio;
    const double middle = solid.height.norm() / 2;
    const auto from_neck = [&](double t) {
        return Vec2(stack.wide * std::sqrt(std::lerp(neck * neck, 1, t * t)), middle * t);
    };
    const std::vector<Vec2> upper = trace(from_neck, 0, 1, 1, fine, stack.narrow / stack.wide);
    std::vector<Vec2> side;
    side.reserve(2 * upper.size());
    for (std::size_t i = upper.size(); i-- > 1;)
        side.emplace_back(upper[i].x(), middle - upper[i].y());
    for (const Vec2& p : upper) side.emplace_back(p.x(), middle + p.y());
    return side;
}

/// The body ends in a number that is not used, and may be anything.
Values read_hourglass(ByteReader& body) {
    Hourglass solid;
    for (Vec3* each : {&solid.base, &solid.height, &solid.major}) *each = body.vec();
    for (double* each : {&solid.minor, &solid.neck_ratio}) *each = body.f64();
    body.f64();
    return solid.values();
}

void write_hourglass(const Primitive& primitive, ByteWriter& body) {
    for (const Value& value : primitive.values())
        for (const double each : value.numbers) body.f64(each);
    body.f64(0);
}

} // namespace

const PrimitiveType ParabolicCylinder::descriptor{"rpc", "right parabolic cylinder", 17,
                                                  std::span(arch_parameters).first(4), construct};

std::string ParabolicCylinder::flaw(const Tolerance& /*tolerance*/) const {
    return Arch(*this).flaw();
}

Bounds ParabolicCylinder::bounds() const {
    return Arch(*this).bounds();
}

Wireframe ParabolicCylinder::wireframe() const {
    return Arch(*this).wireframe();
}

double ParabolicCylinder::facet_estimate(const Tolerance& tolerance) const {
    return Arch(*this).facet_estimate(tolerance);
}

Shape ParabolicCylinder::shape(const Tolerance& tolerance) const {
    return Arch(*this).shape(tolerance);
}

const PrimitiveType HyperbolicCylinder::descriptor{"rhc", "right hyperbolic cylinder", 18,
                                                   arch_parameters, construct};

std::string HyperbolicCylinder::flaw(const Tolerance& /*tolerance*/) const {
    return Arch(*this).flaw();
}

Bounds HyperbolicCylinder::bounds() const {
    return Arch(*this).bounds();
}

Wireframe HyperbolicCylinder::wireframe() const {
    return Arch(*this).wireframe();
}

double HyperbolicCylinder::facet_estimate(const Tolerance& tolerance) const {
    return Arch(*this).facet_estimate(tolerance);
}

Shape HyperbolicCylinder::shape(const Tolerance& tolerance) const {
    return Arch(*this).shape(tolerance);
}

const PrimitiveType Paraboloid::descriptor{"epa", "elliptical paraboloid", 19,
                                           std::span(dome_parameters).first(5), construct};

std::string Paraboloid::flaw(const Tolerance& /*tolerance*/) const {
    return Dome(*this).flaw();
}

Bounds Paraboloid::bounds() const {
    return Dome(*this).bounds();
}

Wireframe Paraboloid::wireframe() const {
    return Dome(*this).wireframe();
}

double Paraboloid::facet_estimate(const Tolerance& tolerance) const {
    return Dome(*this).stack.facet_estimate(tolerance);
}

Shape Paraboloid::shape(const Tolerance& tolerance) const {
    return Dome(*this).shape(tolerance);
}

const PrimitiveType Hyperboloid::descriptor{"ehy", "elliptical hyperboloid", 20, dome_parameters,
                                            construct};

std::string Hyperboloid::flaw(const Tolerance& /*tolerance*/) const {
    return Dome(*this).flaw();
}

Bounds Hyperboloid::bounds() const {
    return Dome(*this).bounds();
}

Wireframe Hyperboloid::wireframe() const {
    return Dome(*this).wireframe();
}

double Hyperboloid::facet_estimate(const Tolerance& tolerance) const {
    return Dome(*this).stack.facet_estimate(tolerance);
}

Shape Hyperboloid::shape(const Tolerance& tolerance) const {
    return Dome(*this).shape(tolerance);
}

const PrimitiveType Hourglass::descriptor{
    "hyp",          "hyperboloid of one sheet", 38, hourglass_parameters, construct, read_hourglass,
    write_hourglass};

std::string Hourglass::flaw(const Tolerance& /*tolerance*/) const {
    if (neck_ratio <= 0 || neck_ratio > 1) return "its neck ratio bnr must be between 0 and 1";
    return stack_of(*this).flaw();
}

Bounds Hourglass::bounds() const {
    const Stack stack = stack_of(*this);
    Bounds box = ellipse_bounds(base, stack.a, stack.b);
    box.add(ellipse_bounds(base + height, stack.a, stack.b));
    return box;
}

Wireframe Hourglass::wireframe() const {
    const Stack stack = stack_of(*this);
    const Vec2 rings[] = {{1, 0}, {neck_ratio, 0.5}, {1, 1}};
    return stack.wireframe(side_of(*this, stack, stack.fineness(wireframe_tolerance)), rings);
}

double Hourglass::facet_estimate(const Tolerance& tolerance) const {
    return stack_of(*this).facet_estimate(tolerance);
}

Shape Hourglass::shape(const Tolerance& tolerance) const {
    const Stack stack = stack_of(*this);
    const Fineness fine = stack.fineness(tolerance);
    return stack.lathe(side_of(*this, stack, fine), fine);
}

} // namespace mortise
