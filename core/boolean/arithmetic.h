#pragma once

#include "mortise/boolean/geometry.h"
#include "mortise/math/dyadic.h"

#include <type_traits>

namespace mortise::kernel {

/// Follows the recipes of a Geometry in one kind of number: Ball, FineBall or Dyadic.
template <class Number> class Arithmetic {
public:
    using Vector = std::array<Number, 3>;
    /// The point xyz / w with w > 0. Only exact numbers, which cannot divide, have a w.
    struct Location {
        Vector xyz;
        std::optional<Number> w = std::nullopt;
    };
    /// The points p with normal·p + constant = 0.
    struct Equation {
        Vector normal;
        Number constant;
    };

    explicit Arithmetic(const Geometry& geometry) : geometry_(geometry) {}

    static Number dot(const Vector& a, const Vector& b) {
        return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    }
    static Vector cross(const Vector& a, const Vector& b) {
        return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
    }
    /// A positive multiple of b − a.
    static Vector between(const Location& a, const Location& b) {
        if constexpr (exact)
            if (a.w || b.w)
                return minus(a.w ? times(b.xyz, *a.w) : b.xyz, b.w ? times(a.xyz, *b.w) : a.xyz);
        return minus(b.xyz, a.xyz);
    }
    static Number value(const Equation& plane, const Location& point) {
        if constexpr (exact)
            if (point.w) return dot(plane.normal, point.xyz) + plane.constant * *point.w;
        return dot(plane.normal, point.xyz) + plane.constant;
    }

    Location locate(const Point& point) const {
        if constexpr (rough)
            return {{Ball(point.at.x(), point.error), Ball(point.at.y(), point.error),
                     Ball(point.at.z(), point.error)}};
        else
            return point.error == 0 ? Location{vector(point.at.data())} : construct(point);
    }

    Location construct(const Point& point) const {
        const auto& [kind, axis, of] = point.recipe;
        switch (kind) {
        case Recipe::Kind::meet:
            return meet(of[0], of[1], of[2]);
        case Recipe::Kind::lifted:
            return pierce({vector(point.at.data())}, unit(axis), plane(of[0]));
        case Recipe::Kind::slid:
            return meet(plane(of[0]), plane(of[1]), {unit(axis), Number(-point.at[axis])});
        case Recipe::Kind::pierce: {
            const Location a = vertex(of[0]);
            return pierce(a, between(a, vertex(of[1])), plane(of[2]));
        }
        case Recipe::Kind::overlap: {
            const Location a = vertex(of[0]), c = vertex(of[2]);
            return pierce(a, between(a, vertex(of[1])),
                          through(c, between(c, vertex(of[3])), unit(axis)));
        }
        case Recipe::Kind::given:
            break;
        }
        return {vector(point.at.data())};
    }

    Equation plane(PlaneId id) const {
        if (id >= triangle_plane) {
            const Index* corners = &geometry_.corners[id - triangle_plane];
            const Location a = vertex(corners[0]);
            return through(a, between(a, vertex(corners[1])), between(a, vertex(corners[2])));
        }
        const Geometry::TablePlane& entry = geometry_.planes_[id];
        const auto& [x, y, z, constant] = entry.coefficients;
        if constexpr (rough) {
            return {{x, y, z}, constant};
        } else {
            if (entry.apex != no_index) return pyramid_side(entry);
            return {{Number(x.value), Number(y.value), Number(z.value)}, Number(constant.value)};
        }
    }

    Equation pyramid_side(const Geometry::TablePlane& side) const {
        const Location from = anchor(side.from);
        return through(from, between(from, anchor(side.to)), towards(side.apex, from));
    }

private:
    static constexpr bool exact = std::is_same_v<Number, Dyadic>;
    static constexpr bool rough = std::is_same_v<Number, Ball>;

    static Vector vector(const double* xyz) {
        return {Number(xyz[0]), Number(xyz[1]), Number(xyz[2])};
    }
    static Vector unit(int axis) {
        Vector result;
        result[axis] = Number(1.0);
        return result;
    }
    static Vector minus(const Vector& a, const Vector& b) {
        return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    }
    static Vector times(const Vector& a, const Number& factor) {
        return {a[0] * factor, a[1] * factor, a[2] * factor};
    }
    static Location divided(const Vector& xyz, const Number& w) {
        if constexpr (exact)
            return w.sign() > 0 ? Location{xyz, w} : Location{{-xyz[0], -xyz[1], -xyz[2]}, -w};
        else
            return {{xyz[0] / w, xyz[1] / w, xyz[2] / w}};
    }

    static Equation through(const Location& point, const Vector& u, const Vector& v) {
        Equation result{cross(u, v), Number()};
        result.constant = -dot(result.normal, point.xyz);
        if constexpr (exact)
            if (point.w) result.normal = times(result.normal, *point.w);
        return result;
    }

    static Location pierce(const Location& start, const Vector& direction, const Equation& plane) {
        const Number height = value(plane, start), rate = dot(plane.normal, direction);
        if constexpr (exact)
            return divided(minus(times(start.xyz, rate), times(direction, height)),
                           start.w ? rate * *start.w : rate);
        else
            return {minus(start.xyz, times(direction, height / rate))};
    }

    static Location meet(const Equation& p, const Equation& q, const Equation& r) {
        const Vector line = cross(q.normal, r.normal);
        const Vector moment = minus(times(r.normal, q.constant), times(q.normal, r.constant));
        return divided(minus(cross(p.normal, moment), times(line, p.constant)),
                       dot(p.normal, line));
    }

    /// Neighbouring sides of a pyramid meet at a shallow angle, but their line is known outright.
    Location meet(PlaneId p, PlaneId q, PlaneId r) const {
        for (const auto& [first, second, other] : {std::array{p, q, r}, std::array{q, r, p}}) {
            if (second >= triangle_plane) continue;
            const Geometry::TablePlane &a = geometry_.planes_[first],
                                       &b = geometry_.planes_[second];
            if (a.apex == no_index || (a.to != b.from && a.from != b.to)) continue;
            const Location start = anchor(a.to == b.from ? a.to : a.from);
            return pierce(start, towards(a.apex, start), plane(other));
        }
        return meet(plane(p), plane(q), plane(r));
    }

    Location vertex(Index index) const { return locate(geometry_.vertex(index)); }
    Location anchor(Index index) const { return {vector(geometry_.anchors_[index].data())}; }
    Vector towards(Index apex, const Location& from) const {
        const std::array<double, 4>& to = geometry_.anchors_[apex];
        if (to[3] == 0) return vector(to.data());
        return minus(vector(to.data()), times(from.xyz, Number(to[3])));
    }

    const Geometry& geometry_;
};

} // namespace mortise::kernel
