#pragma once

#include "mortise/math/ball.h"
#include "mortise/math/types.h"

namespace mortise {

/// 1 if c is left of the line from a to b, -1 if right, when doubles can tell. Each coordinate
/// may be off by `error`.
[[gnu::always_inline]] inline std::optional<int> filtered_orientation(const Vec2& a, const Vec2& b,
                                                                      const Vec2& c, double error) {
    const Vec2 ab = b - a, ac = c - a;
    const double left = ab.x() * ac.y(), right = ab.y() * ac.x();
    return certain_sign(left - right,
                        5 * roundoff * (std::abs(left) + std::abs(right)) +
                            2 * error * (ab.lpNorm<1>() + ac.lpNorm<1>() + 4 * error));
}

/// 1 if c is left of the line from a to b, -1 if it is right, and 0 if it is exactly on it.
int orientation(const Vec2& a, const Vec2& b, const Vec2& c);

/// 1 if d is on the side from which a, b, c run counter-clockwise, -1 if it is on the other, and 0
/// if it is exactly in their plane.
int orientation(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d);

} // namespace mortise
