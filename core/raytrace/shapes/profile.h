#pragma once

#include "mortise/math/bernstein.h"
#include "mortise/primitives/sketch.h"
#include "mortise/raytrace/hierarchy.h"
#include "mortise/raytrace/shapes/ray_shape.h"

namespace mortise {

/// The exact curves of a sketch, as pieces whose ends meet exactly.
class Profile {
public:
    /// Of the distance from a piece, on one side of it.
    struct Derivatives {
        Vec2 gradient;
        Eigen::Matrix2d hessian;
        double parameter;
    };

    /// Ends that are within the tolerance become one.
    Profile(const Sketch& sketch, double tolerance);

    std::span<const RationalBezier> pieces() const { return pieces_; }
    /// Where an odd number of pieces end.
    std::span<const Vec2> loose_ends() const { return loose_ends_; }
    /// Around the curves, with z = 0.
    const Bounds& bounds() const { return bounds_; }

    /// Calls `visit(distance, piece)` where a line crosses the curves; an even number of times for
    /// each closed loop. The direction is of unit length.
    template <class Visit>
    void for_each_crossing(const Vec2& origin, const Vec2& direction, std::vector<Index>& stack,
                           const Visit& visit) const {
        const std::size_t first = stack.size();
        pieces_by_place_.collect({{origin.x(), origin.y(), 0}, {direction.x(), direction.y(), 0}},
                                 -unreached, unreached, stack);
        for (std::size_t item = first; item < stack.size(); ++item) {
            const RationalBezier& piece = pieces_[stack[item]];
            const Vec2 across(-direction.y(), direction.x());
            for (const double t : weighted_offset(piece, origin, across).sign_changes())
                visit((point_at(piece, t) - origin).dot(direction), stack[item]);
        }
        stack.resize(first);
    }

    /// weight × (point − origin)·along
    static Bernstein weighted_offset(const RationalBezier& piece, const Vec2& origin,
                                     const Vec2& along);
    static Bernstein weight(const RationalBezier& piece);
    static Vec2 point_at(const RationalBezier& piece, double t);
    static Bounds bounds_of(const RationalBezier& piece);
    /// At the place of the piece that is nearest to the point.
    static Derivatives derivatives(const RationalBezier& piece, const Vec2& point);

private:
    std::vector<RationalBezier> pieces_;
    std::vector<Vec2> loose_ends_;
    Bounds bounds_;
    Hierarchy pieces_by_place_;
};

} // namespace mortise
