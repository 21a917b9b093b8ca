#include "mortise/math/predicates.h"

#include "mortise/math/dyadic.h"

namespace mortise {
namespace {

template <class Number> auto area_sign(const Vec2& a, const Vec2& b, const Vec2& c) {
    const Number x(a.x()), y(a.y());
    return ((Number(b.x()) - x) * (Number(c.y()) - y) - (Number(b.y()) - y) * (Number(c.x()) - x))
        .sign();
}

} // namespace

int orientation(const Vec2& a, const Vec2& b, const Vec2& c) {
    if (const auto sign = filtered_orientation(a, b, c, 0)) return *sign;
    if (const auto sign = area_sign<FineBall>(a, b, c)) return *sign;
    return area_sign<Dyadic>(a, b, c);
}

} // namespace mortise
