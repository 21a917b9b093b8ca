#include "mortise/math/predicates.h"

#include "mortise/math/dyadic.h"

namespace mortise {
namespace {

template <class Number> auto area_sign(const Vec2& a, const Vec2& b, const Vec2& c) {
    const Number x(a.x()), y(a.y());
    return ((Number(b.x()) - x) * (Number(c.y()) - y) - (Number(b.y()) - y) * (Number(c.x()) - x))
        .sign();
}

template <class Number>
auto volume_sign(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
    const auto from_a = [&](const Vec3& point) {
        return std::array{Number(point.x()) - Number(a.x()), Number(point.y()) - Number(a.y()),
                          Number(point.z()) - Number(a.z())};
    };
    const auto u = from_a(b), v = from_a(c), w = from_a(d);
    return ((u[1] * v[2] - u[2] * v[1]) * w[0] + (u[2] * v[0] - u[0] * v[2]) * w[1] +
            (u[0] * v[1] - u[1] * v[0]) * w[2])
        .sign();
}

} // namespace

int orientation(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
    const Vec3 u = b - a, v = c - a, w = d - a;
    const auto size = [&](int i, int j, int k) {
        return (std::abs(u[i] * v[j]) + std::abs(u[j] * v[i])) * std::abs(w[k]);
    };
    const double error = 8 * roundoff * (size(1, 2, 0) + size(2, 0, 1) + size(0, 1, 2));
    if (const auto sign = certain_sign(u.cross(v).dot(w), error)) return *sign;
    if (const auto sign = volume_sign<FineBall>(a, b, c, d)) return *sign;
    return volume_sign<Dyadic>(a, b, c, d);
}

int orientation(const Vec2& a, const Vec2& b, const Vec2& c) {
    if (const auto sign = filtered_orientation(a, b, c, 0)) return *sign;
    if (const auto sign = area_sign<FineBall>(a, b, c)) return *sign;
    return area_sign<Dyadic>(a, b, c);
}

} // namespace mortise
