#include "mortise/primitives/tgc.h"

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr Parameter parameters[] = {
    {"V", "centre of the base", point},
    {"H", "height", vector},
    {"A", "first semi-axis of the base", vector},
    {"B", "second semi-axis of the base", vector},
    {.key = "C", .label = "first semi-axis of the top", .kind = vector, .drawn_from = "H"},
    {.key = "D", .label = "second semi-axis of the top", .kind = vector, .drawn_from = "H"},
};

/// The same solid in a right-handed frame with its larger end as the base. Its side is
/// at(turn, t), with t from 0 at the base to 1 at the top.
struct Cone {
    explicit Cone(const Tgc& tgc)
        : base(tgc.base), height(tgc.height), lower(tgc.a.norm(), tgc.b.norm()),
          upper(tgc.c.norm(), tgc.d.norm()) {
        std::tie(u, v) = tgc.axes();
        if (upper.sum() > lower.sum()) {
            base += height;
            height = -height;
            std::swap(lower, upper);
        }
        if (u.cross(v).dot(height) < 0) v = -v;
    }

    /// Makes an end that is all but a point or a line exactly that.
    void sharpen(double tolerance) {
        for (int axis = 0; axis < 2; ++axis) {
            if (upper[axis] < tolerance && lower[axis] >= tolerance) upper[axis] = 0;
            if (lower[axis] < tolerance && upper[axis] >= tolerance) lower[axis] = 0;
        }
    }

    double top_scale() const { return upper.sum() / lower.sum(); }
    bool has_similar_ends(double tolerance) const {
        return (upper - top_scale() * lower).cwiseAbs().maxCoeff() <= tolerance / 2;
    }
    double longest() const { return std::max(lower.maxCoeff(), upper.maxCoeff()); }
    double diameter() const {
        return std::max(2 * longest(), std::hypot(height.norm(), (lower + upper).maxCoeff()));
    }

    Vec2 radii(double t) const { return (1 - t) * lower + t * upper; }
    Vec3 in_plane(const Vec2& p) const { return u * p.x() + v * p.y(); }
    Vec3 at(const Vec2& unit, double t) const {
        return base + t * height + in_plane(radii(t).cwiseProduct(unit));
    }
    Vec3 normal(const Vec2& unit, double t) const {
        return in_plane(radii(t).cwiseProduct(Vec2(-unit.y(), unit.x())))
            .cross(height + in_plane((upper - lower).cwiseProduct(unit)));
    }

    /// The t of the section whose normal turns fastest at this place in the first quadrant.
    double sharpest_section(const Vec2& unit) const {
        const Vec2 weights(unit.y(), -unit.x());
        const double span = weights.dot(lower - upper);
        return span == 0 ? 0 : std::clamp(weights.dot(lower) / span, 0.0, 1.0);
    }

    Vec3 base, height, u, v;
    Vec2 lower, upper;
};

/// The greatest angle between the normal of a chord, at section t, and those at its ends.
double swerve(const Cone& cone, const std::array<Vec2, 3>& units, double t, double shortest) {
    if (cone.radii(t).cwiseProduct(units[2] - units[0]).norm() < 2 * shortest) return 0;
    // A cone that leans is not symmetric, and all four quadrants share their steps.
    double worst = 0;
    for (const Vec2& mirror : {Vec2(1, 1), Vec2(-1, 1), Vec2(1, -1), Vec2(-1, -1)}) {
        const Vec3 middle = cone.normal(units[1].cwiseProduct(mirror), t);
        for (const int end : {0, 2})
            worst = std::max(
                worst, angle_between(middle, cone.normal(units[end].cwiseProduct(mirror), t)));
    }
    return worst;
}

Turns turns_of(const Cone& cone, bool similar, const Fineness& fineness) {
    const double steps = fineness.circle_steps(cone.longest());
    const bool by_normal = fineness.normal < Bounds::infinity;
    const bool upright =
        nearly_perpendicular(cone.height, cone.u) && nearly_perpendicular(cone.height, cone.v);
    if (similar && (upright || !by_normal) && fineness.is_circle(cone.lower.x(), cone.lower.y()))
        return even_turns(steps);
    return mirrored_turns(steps, cone.lower.y() > cone.lower.x(), [&](double from, double to) {
        if (!by_normal) return 0.0;
        const std::array units{unit_circle(from), unit_circle((from + to) / 2), unit_circle(to)};
        double worst = swerve(cone, units, 0, fineness.shortest);
        if (!similar)
            for (const double t : {1.0, cone.sharpest_section(units[1])})
                worst = std::max(worst, swerve(cone, units, t, fineness.shortest));
        // A cylinder that leans by rounding alone gets no more steps than an upright one.
        return worst / fineness.normal / (1 + 1e-4);
    });
}

/// Where to cut the side into rows, so that no quadrilateral is too warped.
std::vector<double> rows_of(const Cone& cone, std::span<const Vec2> units,
                            const Fineness& fineness) {
    return subdivide(0, 1, 1, [&](double from, double to) {
        double excess = 0;
        for (std::size_t k = 0; k < units.size(); ++k) {
            const Vec2& left = units[k];
            const Vec2& right = units[(k + 1) % units.size()];
            const Vec3 rising = cone.at(right, to) - cone.at(left, from);
            const Vec3 falling = cone.at(left, to) - cone.at(right, from);
            const Vec3 chord = cone.at(right, from) - cone.at(left, from);
            // The ruled surface runs half way between the two diagonals.
            const double gap = std::abs(rising.cross(falling).normalized().dot(chord));
            excess = std::max(excess, gap / 2 / fineness.distance);
            if (gap < fineness.shortest / 4 || fineness.normal == Bounds::infinity) continue;
            const Vec2 middle = (left + right).normalized();
            const double twist = angle_between(cone.normal(middle, from), cone.normal(middle, to));
            excess = std::max(excess, twist / fineness.normal);
        }
        return excess;
    });
}

/// Adds the points of one section. Where that is a line, its two sides share them.
std::vector<Index> add_ring(Mesh& mesh, const Cone& cone, std::span<const Vec2> units, double t) {
    const Vec2 radii = cone.radii(t);
    const std::size_t count = units.size();
    std::vector<Index> ring(count);
    for (std::size_t k = 0; k < count; ++k) {
        std::size_t twin = k;
        if (radii.y() == 0) twin = (count - k) % count;
        if (radii.x() == 0) twin = (count + count / 2 - k) % count;
        ring[k] = twin < k ? ring[twin] : static_cast<Index>(mesh.points.size());
        if (twin >= k) mesh.points.push_back(cone.at(units[k], t));
    }
    return ring;
}

Mesh twisted_mesh(const Cone& cone, const Fineness& fineness) {
    std::vector<Vec2> units;
    for (const double turn : turns_of(cone, false, fineness)) units.push_back(unit_circle(turn));
    const std::size_t count = units.size();
    const bool top_is_flatter = cone.upper.y() * cone.lower.x() < cone.upper.x() * cone.lower.y();

    Mesh mesh;
    const std::vector<Index> bottom = add_ring(mesh, cone, units, 0);
    std::vector<Index> below = bottom;
    const std::vector<double> rows = rows_of(cone, units, fineness);
    for (const double t : std::span(rows).subspan(1)) {
        const std::vector<Index> above = add_ring(mesh, cone, units, t);
        for (std::size_t k = 0; k < count; ++k) {
            // The outer diagonal: it errs outwards where chords err inwards, so the two errors
            // never add up, and it leaves no fin at the end of a chisel.
            const std::size_t next = (k + 1) % count;
            std::array quad{below[k], below[next], above[next], above[k]};
            if (top_is_flatter == (4 * k / count % 2 == 0)) std::ranges::rotate(quad, &quad[1]);
            for (const int half : {1, 2}) {
                begin_face(mesh, 0, false);
                add_triangle(mesh, quad[0], quad[half], quad[half + 1]);
            }
        }
        below = above;
    }
    if (cone.lower.minCoeff() > 0) {
        begin_face(mesh, 1, true);
        for (std::size_t k = 2; k < count; ++k)
            add_triangle(mesh, bottom[0], bottom[k], bottom[k - 1]);
    }
    if (cone.upper.minCoeff() > 0) {
        begin_face(mesh, 2, true);
        for (std::size_t k = 2; k < count; ++k)
            add_triangle(mesh, below[0], below[k - 1], below[k]);
    }
    return mesh;
}

} // namespace

const PrimitiveType Tgc::descriptor{"tgc", "truncated general cone", 2, parameters, construct};
const PrimitiveType Tgc::cylinder_descriptor{"rec", "right elliptical cylinder", 7, parameters,
                                             construct};

Tgc::Tgc(const Vec3& base, const Vec3& height, double base_radius, double top_radius)
    : base(base), height(height) {
    // The same choice as MGED's, which decides where a texture's seam is.
    Eigen::Index least = 0;
    height.cwiseAbs().minCoeff(&least);
    Vec3 u = Vec3::Zero();
    u[(least + 1) % 3] = 0 - height[(least + 2) % 3];
    u[(least + 2) % 3] = height[(least + 1) % 3];
    u.normalize();
    const Vec3 v = height.cross(u).normalized();
    a = base_radius * u;
    b = base_radius * v;
    c = top_radius * u;
    d = top_radius * v;
}

std::pair<Vec3, Vec3> Tgc::axes() const {
    // The base sets the directions, unless it is too small to have any worth the name.
    const auto pick = [](const Vec3& low, const Vec3& high) {
        return (low.norm() < 0.01 * high.norm() ? high : low).normalized();
    };
    return {pick(a, c), pick(b, d)};
}

std::string Tgc::flaw(const Tolerance& tolerance) const {
    const Cone cone(*this);
    if (height.norm() < zero_length) return "its height H is zero";
    if (cone.lower.minCoeff() < zero_length && cone.upper.minCoeff() < zero_length)
        return "neither of its ends has an area";
    // The direction of a vector that is all but zero is noise.
    const double least = std::max(tolerance.distance, zero_length);
    const auto along = [&](const Vec3& p, const Vec3& q) {
        return std::min(p.norm(), q.norm()) < least || p.dot(q) >= 0.999 * p.norm() * q.norm();
    };
    if (!nearly_perpendicular(cone.u, cone.v)) return "its axes A and B are not perpendicular";
    if (!along(a, c) || !along(b, d)) return "C must point the way of A, and D the way of B";
    if (std::abs(cone.u.cross(cone.v).dot(height)) < std::max(zero_length, 1e-6 * height.norm()))
        return "its height H lies in the plane of its base";
    return {};
}

Bounds Tgc::bounds() const {
    const Cone cone(*this);
    Bounds box = ellipse_bounds(cone.base, cone.u * cone.lower.x(), cone.v * cone.lower.y());
    box.add(
        ellipse_bounds(cone.base + cone.height, cone.u * cone.upper.x(), cone.v * cone.upper.y()));
    return box;
}

Wireframe Tgc::wireframe() const {
    const Cone cone(*this);
    Wireframe lines;
    for (const double t : {0, 1})
        if (const Vec2 radii = cone.radii(t); radii.maxCoeff() > zero_length)
            lines.push_back(
                ellipse_line(cone.base + t * cone.height, cone.u * radii.x(), cone.v * radii.y()));
    for (const double turn : even_turns(4))
        lines.push_back({cone.at(unit_circle(turn), 0), cone.at(unit_circle(turn), 1)});
    return lines;
}

double Tgc::facet_estimate(const Tolerance& tolerance) const {
    Cone cone(*this);
    cone.sharpen(tolerance.distance);
    const Fineness fineness(tolerance, cone.diameter());
    if (cone.has_similar_ends(tolerance.distance))
        return fineness.ellipse_estimate(cone.lower.x(), cone.lower.y()) + 2;
    // The normal along a ruling turns by at most half the logarithm of the change in proportion.
    const auto proportion = [&](const Vec2& radii) {
        return std::log((radii.x() + fineness.shortest) / (radii.y() + fineness.shortest));
    };
    const double twist = std::abs(proportion(cone.lower) - proportion(cone.upper)) / 2;
    const double steps = fineness.circle_steps(cone.longest()) + twist / fineness.normal;
    const double warp = (cone.upper - cone.top_scale() * cone.lower).norm() * full_turn / steps;
    return 2 * steps * std::max({1.0, twist / fineness.normal, warp / 4 / fineness.distance}) + 2;
}

Shape Tgc::shape(const Tolerance& tolerance) const {
    Cone cone(*this);
    cone.sharpen(tolerance.distance);
    const Fineness fineness(tolerance, cone.diameter());
    if (!cone.has_similar_ends(tolerance.distance) || cone.lower.minCoeff() == 0)
        return twisted_mesh(cone, fineness);
    return Frustum{cone.base,
                   cone.height,
                   cone.u * cone.lower.x(),
                   cone.v * cone.lower.y(),
                   std::min(cone.top_scale(), 1.0),
                   turns_of(cone, true, fineness)};
}

} // namespace mortise
