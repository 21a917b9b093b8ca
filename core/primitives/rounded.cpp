#include "mortise/primitives/rounded.h"

#include "mortise/primitives/ellipsoid.h"

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr Parameter superellipsoid_parameters[] = {
    {"V", "centre", point},
    {"A", "first semi-axis", vector},
    {"B", "second semi-axis", vector},
    {"C", "third semi-axis", vector},
    {.key = "n", .label = "north-south exponent", .kind = number, .initial = "1"},
    {.key = "e", .label = "east-west exponent", .kind = number, .initial = "1"},
};
constexpr Parameter heart_parameters[] = {
    {"V", "centre", point},
    {"X", "width", vector},
    {"Y", "depth", vector},
    {"Z", "height", vector},
    {"d", "distance to the cusps", length},
};

/// A surface like a globe that is symmetric in x and in y, on three axes.
class Globe {
public:
    /// The quarter with x, y ≥ 0. Longitude runs from 0 on the x axis to 1 on the y axis, and
    /// latitude from −1 at one pole to 1 at the other. It may have a crease at any half.
    using Quarter = std::function<Vec3(double longitude, double latitude)>;

    /// If all level sections are alike, `section` is the widest, and the quadrilaterals are flat.
    Globe(const Ellipsoid& frame, Quarter quarter, Curve section = {})
        : centre_(frame.centre), quarter_(std::move(quarter)), section_(std::move(section)) {
        axes_ << frame.a, frame.b, frame.c;
    }

    double facet_estimate(const Tolerance& tolerance) const {
        const double steps = fineness(tolerance).circle_steps(axes_.colwise().norm().maxCoeff());
        return steps * steps * (section_ ? 1 : 6);
    }

    Wireframe wireframe() const {
        const Fineness fine = fineness(wireframe_tolerance);
        Wireframe lines;
        const auto add_mirrored = [&](double from, const SpaceCurve& curve) {
            const std::vector<double> steps = cut(from, {curve}, fine);
            for (const Vec3& mirror :
                 {Vec3(1, 1, 1), Vec3(-1, 1, 1), Vec3(1, -1, 1), Vec3(-1, -1, 1)}) {
                std::vector<Vec3>& line = lines.emplace_back();
                for (const double t : steps)
                    line.emplace_back(centre_ + axes_ * curve(t).cwiseProduct(mirror));
            }
        };
        for (const double longitude : {0.0, 0.5, 1.0}) add_mirrored(-1, meridian(longitude));
        for (const double latitude : {-0.5, 0.0, 0.5}) add_mirrored(0, parallel(latitude));
        return lines;
    }

    Mesh mesh(const Tolerance& tolerance) const {
        const Fineness fine = fineness(tolerance);
        std::vector<SpaceCurve> meridians;
        std::vector<SpaceCurve> parallels;
        for (int i = 0; i <= 8; ++i) meridians.push_back(meridian(i / 8.0));
        for (int i = -7; i <= 7; ++i) parallels.push_back(parallel(i / 8.0));
        const std::vector<double> latitudes = cut(-1, meridians, fine);
        const std::vector<double> longitudes =
            cut(0, parallels, fine, section_ ? dome_excess(section_, fine) : Excess());

        Mesh mesh;
        const auto per_quarter = static_cast<Index>(longitudes.size() - 1);
        const Index around = 4 * per_quarter;
        for (const double latitude : latitudes)
            for (Index k = 0; k < (std::abs(latitude) == 1 ? 1 : around); ++k) {
                const Index quadrant = k / per_quarter;
                const Index step =
                    quadrant % 2 == 0 ? k % per_quarter : per_quarter - k % per_quarter;
                const Vec3 mirror(quadrant == 1 || quadrant == 2 ? -1 : 1, quadrant < 2 ? 1 : -1,
                                  1);
                mesh.points.emplace_back(
                    centre_ + axes_ * quarter_(longitudes[step], latitude).cwiseProduct(mirror));
            }
        const auto last = static_cast<Index>(latitudes.size() - 1);
        const auto at = [&](Index row, Index k) {
            return row == 0 ? 0 : 1 + (row - 1) * around + (row == last ? 0 : k % around);
        };
        for (Index row = 0; row < last; ++row)
            for (Index k = 0; k < around; ++k) {
                std::array quad{at(row, k), at(row, k + 1), at(row + 1, k + 1), at(row + 1, k)};
                if (k / per_quarter % 2 != 0) std::ranges::rotate(quad, &quad[1]);
                for (const int half : {1, 2}) {
                    if (half == 1 || !section_) begin_face(mesh, 0, false);
                    add_triangle(mesh, quad[0], quad[half], quad[half + 1]);
                }
            }
        if (mesh.face_of.back() + 1 < mesh.faces.size()) mesh.faces.pop_back();
        if (axes_.determinant() < 0) turn_inside_out(mesh);
        return mesh;
    }

private:
    /// Warped quadrilaterals add an error of their own to those of the two directions.
    Fineness fineness(const Tolerance& tolerance) const {
        const Fineness half = Fineness(tolerance, 2 * axes_.colwise().norm().maxCoeff()).halved();
        return section_ ? half : half.halved();
    }

    SpaceCurve meridian(double longitude) const {
        return [this, longitude](double latitude) { return quarter_(longitude, latitude); };
    }
    SpaceCurve parallel(double latitude) const {
        return [this, latitude](double longitude) { return quarter_(longitude, latitude); };
    }

    /// Steps from `from` to 1 that suit all of the curves.
    std::vector<double> cut(double from, const std::vector<SpaceCurve>& curves,
                            const Fineness& fine, const Excess& besides = {}) const {
        std::vector<Excess> excesses;
        excesses.reserve(curves.size());
        for (const SpaceCurve& curve : curves)
            excesses.push_back(
                space_chord_excess([&](double t) -> Vec3 { return axes_ * curve(t); }, fine));
        const auto worst = [&](double start, double end) {
            double excess = besides ? besides(start, end) : 0;
            for (const Excess& each : excesses) excess = std::max(excess, each(start, end));
            return excess;
        };
        std::vector<double> steps{from};
        while (steps.back() < 1) {
            const std::vector<double> part = subdivide(steps.back(), steps.back() + 0.5, 1, worst);
            steps.insert(steps.end(), part.begin() + 1, part.end());
        }
        return steps;
    }

    Vec3 centre_;
    Mat3 axes_;
    Quarter quarter_;
    Curve section_;
};

/// The curve x^(2/e) + y^(2/e) = 1, from (1, 0) at t = 0 to (0, 1) at t = 1. Either half is given
/// by the coordinate that moves more evenly along it.
Vec2 superellipse(double exponent, double t) {
    if (t > 0.5) return superellipse(exponent, 1 - t).reverse();
    const double power = 2 / exponent;
    if (power < 1) return {std::pow(1 - t, 1 / power), std::pow(t, 1 / power)};
    return {std::pow(1 - std::pow(2 * t, power) / 2, 1 / power), 2 * t * std::pow(0.5, 1 / power)};
}

/// How far that curve reaches along (x, y), which is the dual norm.
double superellipse_reach(double exponent, double x, double y) {
    const auto [less, more] = std::minmax({std::abs(x), std::abs(y)});
    if (exponent >= 2 || more == 0) return more;
    const double dual = 2 / (2 - exponent);
    return more * std::pow(1 + std::pow(less / more, dual), 1 / dual);
}

Globe globe_of(const Superellipsoid& solid) {
    const auto quarter = [&solid](double longitude, double latitude) {
        const Vec2 meridian = superellipse(solid.north_south, std::abs(latitude));
        const Vec2 across = meridian.x() * superellipse(solid.east_west, longitude);
        return Vec3(across.x(), across.y(), std::copysign(meridian.y(), latitude));
    };
    const auto equator = [&solid](double longitude) -> Vec2 {
        return superellipse(solid.east_west, longitude)
            .cwiseProduct(Vec2(solid.a.norm(), solid.b.norm()));
    };
    return {{solid.centre, solid.a, solid.b, solid.c}, quarter, equator};
}

/// With y stretched by 3/2, the cube root of the heart's equation along a unit vector is
/// r² − 1 = k·r^(5/3), which has one positive root.
Vec3 heart_quarter(double longitude, double latitude) {
    // Squaring spreads out the cusps, where the height goes as the 2/3 power of the radius.
    const double from_pole = 1 - std::abs(latitude);
    const Vec2 tilt = unit_circle(from_pole * from_pole * (2 - from_pole) / 4);
    const Vec2 across = tilt.y() * unit_circle(longitude / 4);
    const double up = std::copysign(tilt.x(), latitude);
    const double k = up * std::cbrt(across.x() * across.x() + across.y() * across.y() / 20);
    double root = 1.2; // of r, and above it, from where Newton's method cannot overshoot
    for (int i = 0; i < 9; ++i) {
        const double fourth = root * root * root * root;
        root -= (fourth * root * (root - k) - 1) / (fourth * (6 * root - 5 * k));
    }
    return root * root * root * Vec3(across.x(), across.y() / 1.5, up);
}

Globe globe_of(const Heart& heart) {
    return {{heart.centre, heart.x, heart.y, heart.z}, heart_quarter};
}

} // namespace

const PrimitiveType Superellipsoid::descriptor{"superell", "superellipsoid", 35,
                                               superellipsoid_parameters, construct};

std::string Superellipsoid::flaw(const Tolerance& tolerance) const {
    if (std::min(north_south, east_west) < 0.001 || std::max(north_south, east_west) > 20)
        return "its exponents n and e must be from 0.001 to 20";
    return Ellipsoid(centre, a, b, c).problem(tolerance);
}

Bounds Superellipsoid::bounds() const {
    Vec3 reach;
    for (int k = 0; k < 3; ++k)
        reach[k] = superellipse_reach(north_south, superellipse_reach(east_west, a[k], b[k]), c[k]);
    return {centre - reach, centre + reach};
}

Wireframe Superellipsoid::wireframe() const {
    return globe_of(*this).wireframe();
}

double Superellipsoid::facet_estimate(const Tolerance& tolerance) const {
    return globe_of(*this).facet_estimate(tolerance);
}

Shape Superellipsoid::shape(const Tolerance& tolerance) const {
    Mesh mesh = globe_of(*this).mesh(tolerance);
    // The two sides of a cusp come closer than rounding can keep apart.
    mesh.may_cross_itself = std::max(north_south, east_west) > 2;
    return mesh;
}

const PrimitiveType Heart::descriptor{"hrt", "heart", 43, heart_parameters, construct};

std::string Heart::flaw(const Tolerance& tolerance) const {
    if (to_cusps <= 0) return "d must be more than zero";
    return Ellipsoid(centre, x, y, z).problem(tolerance).empty()
               ? ""
               : "its axes X, Y and Z must be perpendicular, and none of them zero";
}

Bounds Heart::bounds() const {
    // The extremes of the equation, rounded outwards.
    const Bounds own{{-1.14, -0.68, -1}, {1.14, 0.68, 1.237}};
    Bounds box;
    for (unsigned i = 0; i < 8; ++i) {
        const Vec3 corner = own.corner(i);
        box.add(centre + corner.x() * x + corner.y() * y + corner.z() * z);
    }
    return box;
}

Wireframe Heart::wireframe() const {
    return globe_of(*this).wireframe();
}

double Heart::facet_estimate(const Tolerance& tolerance) const {
    return globe_of(*this).facet_estimate(tolerance);
}

Shape Heart::shape(const Tolerance& tolerance) const {
    return globe_of(*this).mesh(tolerance);
}

} // namespace mortise
