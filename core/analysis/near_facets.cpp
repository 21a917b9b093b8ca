#include "mortise/analysis/near_facets.h"

#include "mortise/analysis/solved_scene.h"

#include <algorithm>

namespace mortise {
namespace {

using Span = std::pair<double, double>;

[[gnu::always_inline]] inline Span span_along(const Vec3& axis, const TriangleCorners& triangle) {
    const double a = axis.dot(triangle[0]), b = axis.dot(triangle[1]), c = axis.dot(triangle[2]);
    return {std::min(std::min(a, b), c), std::max(std::max(a, b), c)};
}

/// Whether the other triangle is wholly beyond a point, by more than `reach`. The direction may
/// have any length.
[[gnu::always_inline]] inline bool is_beyond(const TriangleCorners& other, const Vec3& point,
                                             const Vec3& direction, double reach) {
    const double gap = span_along(direction, other).first - direction.dot(point);
    return gap > 0 && gap * gap > reach * reach * direction.squaredNorm();
}

std::optional<Vec3> piercing(const TriangleCorners& sides, const TriangleCorners& triangle) {
    const Vec3 normal = area_normal(triangle);
    for (int k = 0; k < 3; ++k) {
        const LineSegment side = side_of(sides, k);
        const double from = normal.dot(side.from - triangle[0]);
        const double to = normal.dot(side.to - triangle[0]);
        if (from * to >= 0) continue;
        Vec3 point = side.at(from / (from - to));
        const auto is_left_of = [&](int j) {
            return area_normal({triangle[j], triangle[(j + 1) % 3], point}).dot(normal) >= 0;
        };
        if (is_left_of(0) && is_left_of(1) && is_left_of(2)) return point;
    }
    return std::nullopt;
}

} // namespace

LineSegment nearest_points(const TriangleCorners& from, const TriangleCorners& to) {
    if (const auto point = piercing(from, to)) return {*point, *point};
    if (const auto point = piercing(to, from)) return {*point, *point};
    LineSegment best{from[0], to[0]};
    const auto consider = [&](const Vec3& p, const Vec3& q) {
        if ((q - p).squaredNorm() < (best.to - best.from).squaredNorm()) best = {p, q};
    };
    for (int k = 0; k < 3; ++k) {
        consider(from[k], nearest_point(to, from[k]));
        consider(nearest_point(from, to[k]), to[k]);
        const LineSegment side = side_of(from, k);
        for (int j = 0; j < 3; ++j)
            if (const auto part = passing(side, side_of(to, j), Bounds::infinity))
                consider(side.at(*part), side_of(to, j).nearest(side.at(*part)));
    }
    return best;
}

bool are_clearly_apart(const TriangleCorners& a, const TriangleCorners& b, double reach) {
    const Vec3 a_normal = area_normal(a), b_normal = area_normal(b);
    if (is_beyond(b, a[0], a_normal, reach) || is_beyond(a, b[0], b_normal, reach) ||
        is_beyond(b, a[0], -a_normal, reach) || is_beyond(a, b[0], -b_normal, reach))
        return true;
    for (int k = 0; k < 3; ++k)
        if (is_beyond(b, a[k], (a[(k + 1) % 3] - a[k]).cross(a_normal), reach) ||
            is_beyond(a, b[k], (b[(k + 1) % 3] - b[k]).cross(b_normal), reach))
            return true;
    return false;
}

TriangleFence::TriangleFence(const TriangleCorners& triangle) {
    const Vec3 normal = area_normal(triangle).normalized();
    for (int k = 0; k < 4; ++k) {
        const Vec3& corner = triangle[k % 3];
        const Vec3 way =
            k == 3 ? normal : (triangle[(k + 1) % 3] - corner).cross(normal).normalized();
        x_[k] = way.x();
        y_[k] = way.y();
        z_[k] = way.z();
        offsets_[k] = way.dot(corner);
    }
}

std::vector<Vec3> resting_points(const TriangleCorners& a, const TriangleCorners& b,
                                 double distance) {
    std::vector<Vec3> points;
    for (int k = 0; k < 3; ++k) {
        if (distance_to(b, a[k]) <= distance) points.push_back(a[k]);
        if (distance_to(a, b[k]) <= distance) points.push_back(b[k]);
        for (int j = 0; j < 3; ++j)
            if (const auto part = passing(side_of(a, k), side_of(b, j), distance))
                points.push_back(side_of(a, k).at(*part));
    }
    return points;
}

void cut_away(std::vector<Vec3>& polygon, const Vec3& point, const Vec3& normal) {
    std::vector<Vec3> kept;
    kept.reserve(polygon.size() + 1);
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vec3 &from = polygon[i], &to = polygon[(i + 1) % polygon.size()];
        const double before = normal.dot(from - point), after = normal.dot(to - point);
        if (before <= 0) kept.push_back(from);
        if (before * after < 0) kept.emplace_back(from + before / (before - after) * (to - from));
    }
    polygon = std::move(kept);
}

bool meets(const TriangleCorners& triangle, const Bounds& box) {
    if (!box_around(triangle).overlaps(box)) return false;
    const Vec3 centre = box.centre(), half = box.max - centre;
    const TriangleCorners seen{triangle[0] - centre, triangle[1] - centre, triangle[2] - centre};
    const auto separates = [&](const Vec3& axis) {
        const auto [low, high] = span_along(axis, seen);
        return std::max(low, -high) > axis.cwiseAbs().dot(half);
    };
    if (separates(area_normal(seen))) return false;
    for (int k = 0; k < 3; ++k)
        for (int axis = 0; axis < 3; ++axis)
            if (separates((seen[(k + 1) % 3] - seen[k]).cross(Vec3::Unit(axis)))) return false;
    return true;
}

} // namespace mortise
