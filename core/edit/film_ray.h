#pragma once

// The same boolean in one dimension: intervals along a ray, combined up the tree.

#include "mortise/edit/film.h"

namespace mortise::debugger {

/// Of distances along a ray; an end may be infinite.
struct Interval {
    double in, out;

    bool operator==(const Interval&) const = default;
};
using Intervals = std::vector<Interval>;

/// Regularized: gaps and intervals no longer than `tolerance` close up.
Intervals combine(const Intervals& a, Token op, const Intervals& b, double tolerance);

struct RayStory {
    struct Row {
        Index node; ///< of the film's `tree`, in postfix order
        std::string label;
        Colour colour;
        bool is_leaf;
        Intervals intervals;
    };
    /// Two points of the ray's line. Distances are from the first.
    Vec3 from, to;
    /// Operands before what they make; the last is the root. Of a large tree, only the leaves that
    /// the ray meets and the nodes at which something changes.
    std::vector<Row> rows = {};
    Interval range = {}; ///< holds both points and every finite end

    Vec3 at(double distance) const { return from + distance * (to - from).normalized(); }
};

/// By the true surfaces, not by facets. Throws Error if the points are one.
RayStory tell_ray(const Film& film, const Vec3& from, const Vec3& to);
/// Along a line through the operands.
RayStory tell_ray(const Film& film);

/// Such as "0 to 4, 6 to 10", with `unit` millimetres to the unit.
std::string to_text(const Intervals& intervals, double unit);

} // namespace mortise::debugger
