#include "mortise/primitives/faceting.h"

#include "mortise/math/error.h"

#include <algorithm>

namespace mortise {
namespace {

constexpr double infinity = Bounds::infinity;

/// The fraction of a step over which a tangent is taken.
constexpr double nudge = 1e-4;

[[noreturn]] void refuse_fineness() {
    throw Error("the tolerance asks for more facets than can be made");
}

/// 180 / 5 must come to 36 even after a trip through radians.
double round_up(double steps) {
    return std::ceil(steps * (1 - 1e-12));
}

double distance_to_segment(const Vec3& point, const Vec3& start, const Vec3& along) {
    const double length2 = along.squaredNorm();
    const double t = length2 > 0 ? std::clamp((point - start).dot(along) / length2, 0.0, 1.0) : 0;
    return (point - start - t * along).norm();
}

/// How far the curve strays from its chord: the best of a few samples, climbed to its peak.
double sag(const SpaceCurve& curve, double from, double to) {
    const Vec3 start = curve(from);
    const Vec3 chord = curve(to) - start;
    double highest = 0;
    double peak = 0.5;
    const auto probe = [&](double t) {
        const double height = distance_to_segment(curve(std::lerp(from, to, t)), start, chord);
        if (height <= highest) return;
        highest = height;
        peak = t;
    };
    for (int i = 1; i < 8; ++i) probe(i / 8.0);
    for (int fraction = 16; fraction <= 1024; fraction *= 2) {
        const double centre = peak;
        probe(centre - 1.0 / fraction);
        probe(centre + 1.0 / fraction);
    }
    return highest;
}

/// The greatest angle between the chord and the curve.
double swerve(const SpaceCurve& curve, double from, double to, const Fineness& fineness,
              double narrowest) {
    const auto tangent = [&](double t) -> Vec3 {
        return curve(std::lerp(from, to, t + nudge)) - curve(std::lerp(from, to, t));
    };
    const Vec3 chord = curve(to) - curve(from);
    const std::array<Vec3, 3> tangents{tangent(0), tangent(0.5), tangent(1 - nudge)};
    const int squeezes = std::min(24, static_cast<int>(std::ceil(-5 * std::log(narrowest))));
    double worst = 0;
    for (int i = 0; i <= squeezes; ++i) {
        const Vec3 scale(i == 0 ? 1 : std::pow(narrowest, 1.0 * i / squeezes), 1, 1);
        const Vec3 squeezed = chord.cwiseProduct(scale);
        if (squeezed.norm() < 2 * fineness.shortest) break;
        for (const Vec3& along : tangents)
            worst = std::max(worst, angle_between(squeezed, along.cwiseProduct(scale)));
    }
    return worst;
}

} // namespace

Fineness::Fineness(const Tolerance& tolerance, double diameter)
    : diameter(diameter),
      distance(std::min(tolerance.absolute > 0 ? tolerance.absolute : infinity,
                        tolerance.relative > 0 ? tolerance.relative * diameter : infinity)),
      normal(tolerance.normal > 0 ? tolerance.normal * full_turn / 360 : infinity),
      shortest(std::max(4 * tolerance.distance, 1e-9 * diameter)) {}

Fineness Fineness::halved() const {
    Fineness half = *this;
    half.distance /= 2;
    return half;
}

Fineness Fineness::left_by(double radius, double steps) const {
    Fineness rest = *this;
    const double sine = std::sin(full_turn / 4 / steps);
    rest.distance -= 2 * radius * sine * sine;
    return rest;
}

double Fineness::circle_steps(double radius) const {
    return arc_steps(radius, full_turn);
}

double Fineness::arc_steps(double radius, double angle) const {
    // The sag r·(1 − cos x) is 2r·sin²(x/2), which keeps its precision when it is tiny.
    const double by_distance =
        distance < radius ? 2 * std::asin(std::sqrt(distance / (2 * radius))) : infinity;
    return std::max(1.0, round_up(angle / 2 / std::min({by_distance, normal, full_turn / 12})));
}

double Fineness::ellipse_estimate(double a, double b) const {
    const double steps = circle_steps(std::max(a, b));
    if (is_circle(a, b)) return steps;
    const double flatness = 1 - std::sqrt(std::min(a, b) / std::max(a, b));
    return steps + 2 + flatness * full_turn / 2 / normal;
}

bool Fineness::is_circle(double a, double b) const {
    return std::abs(a - b) <= std::max(shortest / 4, 1e-5 * a);
}

Index to_count(double steps) {
    if (!(steps < 1e9)) refuse_fineness();
    return static_cast<Index>(steps);
}

double angle_between(const Vec3& a, const Vec3& b) {
    return std::atan2(a.cross(b).norm(), a.dot(b));
}

std::vector<double> subdivide(double from, double to, double fewest, const Excess& excess) {
    // Each step is an equal share of what remains, so that no stub is left at the end.
    const double longest = std::abs(to - from) / to_count(fewest);
    constexpr double most_shares = 1e12;
    std::vector<double> cuts{from};
    for (double guess = longest; from != to; cuts.push_back(from)) {
        double shares = std::max(1.0, std::ceil(std::abs(to - from) / guess - 1e-6));
        const auto next = [&] { return shares == 1 ? to : from + (to - from) / shares; };
        while (shares < most_shares) {
            const double over = excess(from, next());
            if (!(over > 1)) break;
            shares = std::ceil(shares * std::clamp(over, 1.01, 1.5));
        }
        const double reached = next() == from ? to : next();
        guess = std::min(longest, 2 * std::abs(reached - from));
        from = reached;
    }
    return cuts;
}

Turns even_turns(double steps) {
    Turns turns(to_count(steps));
    for (std::size_t k = 0; k < turns.size(); ++k) turns[k] = k / steps;
    return turns;
}

Turns mirrored_turns(double fewest, bool sharper_at_quarter, const Excess& excess) {
    const double sharp = sharper_at_quarter ? 0.25 : 0;
    Turns turns = subdivide(sharp, 0.25 - sharp, std::ceil(fewest / 4), excess);
    if (sharper_at_quarter) std::ranges::reverse(turns);
    for (const double end : {0.5, 1.0})
        for (std::size_t k = turns.size() - 1; k-- > 0;) turns.push_back(end - turns[k]);
    turns.pop_back();
    return turns;
}

Turns ellipse_turns(double a, double b, const Fineness& fineness, bool domed) {
    const double steps = fineness.circle_steps(std::max(a, b));
    if (fineness.is_circle(a, b)) return even_turns(steps);
    // The steps of the circle around the ellipse already keep the distance.
    Fineness bends = fineness;
    bends.distance = infinity;
    const auto ellipse = [&](double turn) -> Vec2 {
        return unit_circle(turn).cwiseProduct(Vec2(a, b));
    };
    return mirrored_turns(steps, b > a,
                          domed ? dome_excess(ellipse, bends) : chord_excess(ellipse, bends));
}

Excess chord_excess(Curve curve, const Fineness& fineness, double narrowest) {
    const auto in_space = [curve = std::move(curve)](double t) {
        const Vec2 point = curve(t);
        return Vec3(point.x(), point.y(), 0);
    };
    return space_chord_excess(in_space, fineness, narrowest);
}

Excess space_chord_excess(SpaceCurve curve, const Fineness& fineness, double narrowest) {
    // Rounding would drown the sag, and no chord would ever be good enough.
    if (fineness.distance < 1e-13 * fineness.diameter) refuse_fineness();
    return [curve = std::move(curve), fineness, narrowest](double from, double to) {
        double excess = 0;
        if (fineness.distance < infinity)
            excess = std::sqrt(sag(curve, from, to) / fineness.distance);
        if (fineness.normal < infinity)
            excess =
                std::max(excess, swerve(curve, from, to, fineness, narrowest) / fineness.normal);
        return excess;
    };
}

Excess dome_excess(Curve section, const Fineness& fineness) {
    return [section = std::move(section), fineness](double from, double to) {
        const auto at = [&](double t) {
            const Vec2 point = section(std::lerp(from, to, t));
            return Vec3(point.x(), point.y(), 0);
        };
        const Vec3 chord = at(1) - at(0);
        if (fineness.normal == infinity || chord.norm() < 2 * fineness.shortest) return 0.0;
        double worst = 0;
        for (const double end : {0.0, 1 - nudge}) {
            const Vec3 tangent = at(end + nudge) - at(end);
            const double turning = angle_between(chord, tangent) / fineness.normal;
            // The body's slope goes inversely with the distance from its axis to the tangent.
            const Vec3 middle = at(0.5).cross((at(0.5 + nudge) - at(0.5)).normalized());
            const double steepening =
                std::abs(std::log(at(end).cross(tangent.normalized()).norm() / middle.norm())) /
                fineness.normal;
            for (const double sine : {0.7, 0.87, 0.97, 1.0}) {
                const double tilting = steepening * sine * std::sqrt(1 - sine * sine);
                worst = std::max(worst, std::pow(turning * sine, 2) + tilting * (2 + tilting));
            }
        }
        return std::sqrt(worst);
    };
}

std::vector<Vec2> trace(const Curve& curve, double from, double to, double fewest,
                        const Fineness& fineness, double narrowest) {
    std::vector<Vec2> points;
    for (const double t : subdivide(from, to, fewest, chord_excess(curve, fineness, narrowest)))
        points.push_back(curve(t));
    return points;
}

Lathe lathe_about(const Vec3& origin, const Vec3& axis) {
    // Starting from the nearest coordinate axis keeps upright solids square to the world.
    const Vec3 along = axis.normalized();
    Eigen::Index least = 0;
    along.cwiseAbs().minCoeff(&least);
    const Vec3 b = along.cross(Vec3::Unit(least)).normalized();
    return lathe_about(origin, along, b.cross(along), b);
}

Lathe lathe_about(const Vec3& origin, const Vec3& axis, const Vec3& a, const Vec3& b) {
    const double longer = std::max(a.norm(), b.norm());
    Lathe lathe;
    lathe.origin = origin;
    lathe.axis = axis.normalized();
    lathe.a = a / longer;
    lathe.b = b / (a.cross(b).dot(axis) < 0 ? -longer : longer);
    return lathe;
}

PolygonProfile smooth_profile(std::vector<Vec2> meridian) {
    meridian.front().x() = 0;
    meridian.back().x() = 0;
    std::vector<Index> surfaces(meridian.size(), 0);
    return {std::move(meridian), std::move(surfaces)};
}

void begin_face(Mesh& mesh, Index surface, bool flat) {
    const bool last_is_unused =
        !mesh.faces.empty() &&
        (mesh.face_of.empty() || mesh.face_of.back() + 1 < mesh.faces.size());
    if (last_is_unused) mesh.faces.pop_back();
    mesh.faces.push_back({surface, flat});
}

void add_triangle(Mesh& mesh, Index a, Index b, Index c) {
    if (a == b || b == c || c == a) return;
    mesh.triangles.push_back({a, b, c});
    mesh.face_of.push_back(static_cast<Index>(mesh.faces.size() - 1));
}

void add_quad(Mesh& mesh, Index a, Index b, Index c, Index d) {
    add_triangle(mesh, a, b, c);
    add_triangle(mesh, a, c, d);
}

void turn_inside_out(Mesh& mesh) {
    for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
}

Bounds bounds_of(std::span<const Vec3> points) {
    Bounds box;
    for (const Vec3& each : points) box.add(each);
    return box;
}

Bounds ellipse_bounds(const Vec3& centre, const Vec3& a, const Vec3& b) {
    const Vec3 reach = (a.cwiseAbs2() + b.cwiseAbs2()).cwiseSqrt();
    return {centre - reach, centre + reach};
}

std::vector<Vec3> ellipse_line(const Vec3& centre, const Vec3& a, const Vec3& b, double from,
                               double to) {
    constexpr double steps_per_turn = 48;
    const int steps = std::max(1, static_cast<int>(round_up(std::abs(to - from) * steps_per_turn)));
    std::vector<Vec3> line;
    line.reserve(steps + 1);
    for (int i = 0; i <= steps; ++i) {
        const Vec2 unit = unit_circle(std::lerp(from, to, 1.0 * i / steps));
        line.emplace_back(centre + a * unit.x() + b * unit.y());
    }
    return line;
}

} // namespace mortise
