#pragma once

// Non-uniform rational B-splines.

#include "mortise/math/types.h"

#include <algorithm>
#include <vector>

namespace mortise::nurbs {

/// A control point: x, y and z times the weight, then the weight.
using Weighted = Eigen::Vector4d;

inline Weighted weighted(const Vec3& point, double weight = 1) {
    return {point.x() * weight, point.y() * weight, point.z() * weight, weight};
}
inline Vec3 unweighted(const Weighted& point) {
    return point.head<3>() / point.w();
}

struct Interval {
    double from = 0;
    double to = 1;

    double length() const { return to - from; }
    double at(double part) const { return part == 1 ? to : from + part * (to - from); }
    double part_of(double value) const { return (value - from) / (to - from); }
    double clamped(double value) const { return std::max(from, std::min(value, to)); }
    bool operator==(const Interval&) const = default;
};

struct CurvePoint {
    Vec3 point;
    Vec3 tangent; ///< the derivative
};

struct SurfacePoint {
    Vec3 point;
    Vec3 du, dv;

    /// Of unit length, or zero where the derivatives span no plane.
    Vec3 normal() const { return du.cross(dv).normalized(); }
};

inline constexpr int highest_degree = 31;

/// A whole knot vector: it has degree + 1 more values than there are control points.
struct Knots {
    int degree = 1;
    std::vector<double> values = {0, 0, 1, 1};

    std::size_t point_count() const { return values.size() - degree - 1; }
    Interval domain() const { return {values[degree], values[point_count()]}; }
    /// The index of the knot that begins the span of `t`. The outer spans reach on for ever.
    std::size_t span(double t) const;
    /// The different knots within a range, and its two ends.
    std::vector<double> breaks(Interval range) const;
    /// Throws Error unless they suit that many control points.
    void validate(std::size_t points) const;
};

struct Spline {
    Knots knots;
    std::vector<Weighted> points;

    static Spline line(const Vec3& from, const Vec3& to, Interval domain = {});

    CurvePoint at(double t) const;
    /// The same curve over a part of its domain, with end points that are control points.
    Spline part(Interval range) const;
    /// The same, with each inner knot repeated `degree` times: Bézier curves end to end.
    Spline bezier_part(Interval range) const;
};

struct SplineSurface {
    std::array<Knots, 2> knots;
    std::vector<Weighted> points; ///< v varies fastest

    SurfacePoint at(const Vec2& uv) const;
    /// As for a curve. Over ranges with no knot inside, it is one Bézier patch.
    SplineSurface part(Interval u, Interval v) const;
};

} // namespace mortise::nurbs
