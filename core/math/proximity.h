#pragma once

// Nearest points of segments and triangles, in floating point: for deciding what coincides.

#include "mortise/math/types.h"

#include <optional>

namespace mortise {

struct LineSegment {
    Vec3 from, to;

    Vec3 at(double part) const { return from + part * (to - from); }
    double length() const { return (to - from).norm(); }
    /// How far along, from 0 to 1, it is nearest to the point.
    double part_nearest(const Vec3& point) const;
    Vec3 nearest(const Vec3& point) const { return at(part_nearest(point)); }
    double distance(const Vec3& point) const { return (nearest(point) - point).norm(); }
};

/// How far along `segment` it passes within `distance` of `other`, where they are nearest. Nothing
/// if they stay further apart, or are parallel, or are nearest at an end of either.
std::optional<double> passing(const LineSegment& segment, const LineSegment& other,
                              double distance);

using TriangleCorners = std::array<Vec3, 3>;

inline LineSegment side_of(const TriangleCorners& triangle, int k) {
    return {triangle[k], triangle[(k + 1) % 3]};
}

/// The triangle may have no area.
Vec3 nearest_point(const TriangleCorners& triangle, const Vec3& point);

inline double distance_to(const TriangleCorners& triangle, const Vec3& point) {
    return (nearest_point(triangle, point) - point).norm();
}

} // namespace mortise
