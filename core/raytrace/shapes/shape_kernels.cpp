#include "mortise/raytrace/shapes/shape_kernels.h"

#include "mortise/raytrace/shapes/common.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mortise/raytrace/shapes/shape_kernels.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, which reads this file again for each instruction set.
#include "mortise/raytrace/simd.h"

HWY_BEFORE_NAMESPACE();
namespace mortise::HWY_NAMESPACE {
namespace {

/// Stores one vector of spans, and gives those that count.
HWY_INLINE Lanes finish(const Crossings& in, const Crossings& out, double from, PacketSpans& spans,
                        std::size_t first) {
    store(in, spans.in, first);
    store(out, spans.out, first);
    return bits_of(doubles, hn::Max(in.distance, all(from)) < out.distance) << first;
}

struct Stretches {
    Crossings in, out;
};

/// Keeps the part where rate·distance is less than `room`. The rate must not be -0.
HWY_INLINE void clip(Stretches& range, Reals room, Reals rate, Reals tag) {
    const Crossings here{room / rate, tag};
    const Truths enters = rate < all(0.0);
    range = {choose(hn::And(enters, here.distance > range.in.distance), here, range.in),
             choose(hn::AndNot(enters, here.distance < range.out.distance), here, range.out)};
}

void intersect_planes(std::span<const Plane> planes, const PacketQuery& query, PacketSpans& spans) {
    Lanes met = 0;
    for (const std::size_t first : Vectors(doubles, query.lanes)) {
        const Points origin = load(query.packet.origin, first);
        const Points direction = load(query.packet.direction, first);
        auto tag = hn::Set(tags, surface_tag(query.leaf, 0));
        Stretches range{{all(-unreached), hn::BitCast(doubles, tag)},
                        {all(unreached), hn::BitCast(doubles, tag)}};
        for (const Plane& plane : planes) {
            const Points normal = all(plane.normal);
            clip(range, all(plane.offset) - dot(normal, origin), dot(normal, direction),
                 hn::BitCast(doubles, tag));
            tag = tag + hn::Set(tags, 1);
        }
        met |= finish(range.in, range.out, query.from, spans, first);
    }
    spans.met = met & query.lanes;
    spans.several = 0;
}

/// Frame::Line
struct Lines {
    Points origin, direction;
    Reals offset;
};

HWY_INLINE Lines lines_in(const Frame& frame, const Packet& packet, std::size_t first) {
    const Points start = load(packet.origin, first) - all(frame.origin);
    const Points direction = load(packet.direction, first);
    const Reals offset = hn::Neg(dot(start, direction));
    return {times(frame.local_from_world, along(start, direction, offset)),
            times(frame.local_from_world, direction), offset};
}

/// Between the base and the top.
HWY_INLINE Stretches between_ends(const Lines& line, double reach, Index leaf) {
    const Reals inverse = all(1.0) / line.direction.z;
    const Truths falls = inverse < all(0.0);
    const Crossings base{(all(-reach) - line.origin.z) * inverse, all_tags(leaf, base_face)};
    const Crossings top{(all(reach) - line.origin.z) * inverse, all_tags(leaf, top_face)};
    return {choose(falls, top, base), choose(falls, base, top)};
}

struct RootPairs {
    Reals falling, rising;
};

HWY_INLINE Reals not_zero(Reals leading) {
    const Reals least = all(least_leading_coefficient);
    return hn::IfThenElse(hn::Abs(leading) < least, least, leading);
}

/// quadratic_roots(), for the lanes with a positive discriminant.
HWY_INLINE RootPairs roots_of(Reals a, Reals b, Reals c, Reals discriminant) {
    const Reals q = hn::Neg(b + hn::CopySignToAbs(hn::Sqrt(hn::Abs(discriminant)), b));
    const Reals large = q / a;
    const Reals small = c / q;
    const Truths negative = q < all(0.0);
    return {hn::IfThenElse(negative, large, small), hn::IfThenElse(negative, small, large)};
}

void intersect_quadric(const QuadricForm& form, const PacketQuery& query, PacketSpans& spans) {
    Lanes met = 0;
    for (const std::size_t first : Vectors(doubles, query.lanes)) {
        const Lines line = lines_in(form.frame, query.packet, first);
        const Points& p = line.origin;
        const Points& d = line.direction;
        const Reals slope = hn::MulAdd(all(form.zz), p.z, all(form.z1));
        const Reals a = not_zero(dot(d, {d.x, d.y, all(form.zz) * d.z}));
        const Reals b = dot(d, {p.x, p.y, slope});
        const Reals c = dot(p, {p.x, p.y, slope + all(form.z1)}) + all(form.constant);
        const Truths steep = a < all(0.0);
        Reals discriminant = hn::MulSub(b, b, a * c);
        discriminant = hn::IfThenElse(steep, hn::Max(discriminant, all(least_leading_coefficient)),
                                      discriminant);
        const Lanes real = bits_of(doubles, discriminant > all(0.0)) << first & query.lanes;
        if (real == 0) continue;

        const RootPairs roots = roots_of(a, b, c, discriminant);
        const Truths narrows = d.z * all(form.z1) > all(0.0);
        const Reals side = all_tags(query.leaf, side_face);
        auto [in, out] = between_ends(line, form.reach, query.leaf);
        in = choose(hn::And(steep, narrows), in, later(in, {roots.falling, side}));
        out = choose(hn::AndNot(narrows, steep), out, earlier(out, {roots.rising, side}));
        in.distance = in.distance + line.offset;
        out.distance = out.distance + line.offset;
        met |= finish(in, out, query.from, spans, first) & real;
    }
    spans.met = met;
    spans.several = 0;
}

// The quartics follow quartics.cpp and roots.cpp step by step.

using Linears = std::array<Reals, 2>;
using Quadratics = std::array<Reals, 3>;

HWY_INLINE Quadratics product(const Linears& p, const Linears& q) {
    return {p[0] * q[0], hn::MulAdd(p[0], q[1], p[1] * q[0]), p[1] * q[1]};
}

struct Root {
    Reals place;
    Truths found;
};

class Quartics {
public:
    /// p·q − r·s
    HWY_INLINE Quartics(const Quadratics& p, const Quadratics& q, const Quadratics& r,
                        const Quadratics& s) {
        c_.fill(all(0.0));
#pragma GCC unroll 9
        for (int k = 0; k < 9; ++k) {
            Reals& sum = c_[k / 3 + k % 3];
            sum = hn::NegMulAdd(r[k / 3], s[k % 3], hn::MulAdd(p[k / 3], q[k % 3], sum));
        }
    }

    HWY_INLINE Reals operator()(Reals t) const {
        const Reals square = t * t;
        return hn::MulAdd(square, hn::MulAdd(square, c_[4], hn::MulAdd(c_[3], t, c_[2])),
                          hn::MulAdd(c_[1], t, c_[0]));
    }

    /// Calls `visit(root)` for the sign changes from -1 to 1, in order.
    template <class Visit> HWY_INLINE void for_each_root(Truths wanted, const Visit& visit) const {
        const Reals a = not_zero(all(6.0) * c_[4]);
        const Reals b = all(1.5) * c_[3];
        const Reals discriminant = hn::MulSub(b, b, a * c_[2]);
        const RootPairs turns = roots_of(a, b, c_[2], discriminant);
        const auto knot = [&](Reals t) HWY_ATTR {
            return hn::IfThenElse(discriminant > all(0.0), hn::Clamp(t, all(-1.0), all(1.0)),
                                  all(1.0));
        };
        const Reals ends[] = {knot(hn::Min(turns.falling, turns.rising)),
                              knot(hn::Max(turns.falling, turns.rising)), all(1.0)};
        Reals from = all(-1.0);
        for (const Reals to : ends) {
            const Truths here = hn::And(wanted, from < to);
            if (hn::AllFalse(doubles, here)) continue;
            const Reals middle = all(0.5) * (from + to);
            const Truths convex =
                hn::MulAdd(hn::MulAdd(a, middle, b + b), middle, c_[2]) >= all(0.0);
            const Truths from_above = hn::And(here, hn::Xor((*this)(from) < all(0.0), convex));
            const Truths to_above = hn::And(here, hn::Xor((*this)(to) < all(0.0), convex));
            const Root first = descend(from, to, 1, convex, from_above);
            const Truths second = hn::And(to_above, hn::Or(first.found, hn::Not(from_above)));
            visit(Root{first.place, hn::Or(first.found, hn::AndNot(to_above, from_above))});
            const Reals limit = hn::IfThenElse(from_above, first.place, from);
            visit(Root{descend(to, limit, -1, convex, second).place, second});
            from = to;
        }
    }

private:
    /// Where it finds none, the place is `end`.
    HWY_INLINE Root descend(Reals t, Reals end, double way, Truths convex, Truths wanted) const {
        Truths going = wanted;
        for (int count = 0; count < most_newton_steps && !hn::AllFalse(doubles, going); ++count) {
            const Reals value = (*this)(t);
            const Reals slope = hn::MulAdd(t * t, hn::MulAdd(all(4.0) * c_[4], t, all(3.0) * c_[3]),
                                           hn::MulAdd(c_[2] + c_[2], t, c_[1]));
            const Reals step = value / slope;
            const Reals advance = all(-way) * step;
            going = hn::And(going, hn::IfThenElse(convex, value, hn::Neg(value)) > all(0.0));
            t = hn::IfThenElse(going, t - step, t);
            const Truths sound = hn::And(advance > all(0.0), all(way) * (t - end) <= all(0.0));
            wanted = hn::AndNot(hn::AndNot(sound, going), wanted);
            going = hn::And(hn::And(going, sound), advance >= all(settled_newton_step));
        }
        return {hn::IfThenElse(wanted, t, end), wanted};
    }

    std::array<Reals, 5> c_;
};

/// The parts of lines within ranges, with a parameter from -1 to 1.
struct Chords {
    HWY_INLINE Chords(const Lines& line, const Stretches& range)
        : half(all(0.5) * (range.out.distance - range.in.distance)),
          middle(along(line.origin, line.direction, range.in.distance + half)),
          step{half * line.direction.x, half * line.direction.y, half * line.direction.z},
          in{range.in.distance + line.offset, range.in.tag},
          out{range.out.distance + line.offset, range.out.tag} {}

    /// Adds to `spans` the first stretch of each chord where the quartic is negative.
    HWY_INLINE void find_negative(const Quartics& quartic, Truths wanted, const PacketQuery& query,
                                  PacketSpans& spans, std::size_t first) const {
        Truths inside = hn::And(wanted, quartic(all(-1.0)) < all(0.0));
        Truths met = hn::FirstN(doubles, 0);
        Crossings entry = in;
        Stretches result{in, out};
        const auto cross = [&](const Crossings& here, Truths crosses) HWY_ATTR {
            const Truths ends = hn::And(hn::And(crosses, inside),
                                        hn::Max(entry.distance, all(query.from)) < here.distance);
            spans.several |= bits_of(doubles, hn::And(ends, met)) << first;
            result = {choose(hn::AndNot(met, ends), entry, result.in),
                      choose(hn::AndNot(met, ends), here, result.out)};
            met = hn::Or(met, ends);
            entry = choose(crosses, here, entry);
            inside = hn::Xor(inside, crosses);
        };
        quartic.for_each_root(wanted, [&](const Root& root) HWY_ATTR {
            cross({hn::MulAdd(root.place + all(1.0), half, in.distance),
                   all_tags(query.leaf, side_face)},
                  root.found);
        });
        cross(out, inside);
        store(result.in, spans.in, first);
        store(result.out, spans.out, first);
        spans.met |= bits_of(doubles, met) << first;
    }

    Reals half;
    Points middle, step;
    Crossings in, out; ///< in the world's distances
};

/// The rays that are asked for, and whose range is not empty or behind.
HWY_INLINE Truths worth_solving(const Lines& line, const Stretches& range, const PacketQuery& query,
                                std::size_t first) {
    return hn::And(mask_from(query.lanes, first),
                   hn::Max(range.in.distance, all(query.from) - line.offset) < range.out.distance);
}

void intersect_twisted(const TwistedForm& form, const PacketQuery& query, PacketSpans& spans) {
    spans.met = spans.several = 0;
    for (const std::size_t first : Vectors(doubles, query.lanes)) {
        const Lines line = lines_in(form.frame, query.packet, first);
        Stretches range = between_ends(line, 1, query.leaf);
        const auto semi_axis = [&](int axis, Reals z, Reals rise) HWY_ATTR {
            const Reals slope = all(form.slope[axis]);
            return Linears{hn::MulAdd(slope, z, all(form.middle[axis])), slope * rise};
        };
        const auto keep_within = [&](int axis, Reals start, Reals rate) HWY_ATTR {
            const Linears size = semi_axis(axis, line.origin.z, line.direction.z);
            const Reals side = all_tags(query.leaf, side_face);
            clip(range, size[0] - start, rate - size[1] + all(0.0), side);
            clip(range, size[0] + start, all(0.0) - rate - size[1] + all(0.0), side);
        };
        keep_within(0, line.origin.x, line.direction.x);
        keep_within(1, line.origin.y, line.direction.y);
        const Truths wanted = worth_solving(line, range, query, first);
        if (hn::AllFalse(doubles, wanted)) continue;

        const Chords chord(line, range);
        const Linears a = semi_axis(0, chord.middle.z, chord.step.z);
        const Linears b = semi_axis(1, chord.middle.z, chord.step.z);
        const Quadratics xb = product({chord.middle.x, chord.step.x}, b);
        const Quartics quartic(xb, xb, product(a, {b[0] - chord.middle.y, b[1] - chord.step.y}),
                               product(a, {b[0] + chord.middle.y, b[1] + chord.step.y}));
        chord.find_negative(quartic, wanted, query, spans, first);
    }
}

HWY_INLINE Quadratics squared_radius(const Points& p, const Points& d) {
    return {hn::MulAdd(p.x, p.x, p.y * p.y), all(2.0) * hn::MulAdd(p.x, d.x, p.y * d.y),
            hn::MulAdd(d.x, d.x, d.y * d.y)};
}

/// From infinity to minus infinity for a miss.
HWY_INLINE RootPairs within_cylinder(const Lines& line, double radius) {
    const Quadratics square = squared_radius(line.origin, line.direction);
    const Reals a = not_zero(square[2]);
    const Reals b = all(0.5) * square[1];
    const Reals c = square[0] - all(radius * radius);
    const Reals discriminant = hn::MulSub(b, b, a * c);
    const RootPairs roots = roots_of(a, b, c, discriminant);
    return {hn::IfThenElse(discriminant > all(0.0), roots.falling, all(unreached)),
            hn::IfThenElse(discriminant > all(0.0), roots.rising, all(-unreached))};
}

HWY_INLINE Stretches within_washer(const RingForm& form, const Lines& line, Index leaf) {
    const Stretches layer = between_ends(line, form.reach.y(), leaf);
    const RootPairs rim = within_cylinder(line, form.radius + form.reach.x());
    const RootPairs hole = within_cylinder(line, std::max(0.0, form.radius - form.reach.x()));
    const Reals in = hn::Max(layer.in.distance, rim.falling);
    const Reals out = hn::Min(layer.out.distance, rim.rising);
    const Reals side = all_tags(leaf, side_face);
    return {{hn::IfThenElse(hole.falling < in, hn::Max(in, hole.rising), in), side},
            {hn::IfThenElse(hole.rising > out, hn::Min(out, hole.falling), out), side}};
}

void intersect_ring(const RingForm& form, const PacketQuery& query, PacketSpans& spans) {
    spans.met = spans.several = 0;
    const double across = form.section(0, 0);
    const Reals mixed = all(2 * form.section(0, 1));
    const Reals upright = all(form.section(1, 1));
    for (const std::size_t first : Vectors(doubles, query.lanes)) {
        const Lines line = lines_in(form.frame, query.packet, first);
        const Stretches range = within_washer(form, line, query.leaf);
        const Truths wanted = worth_solving(line, range, query, first);
        if (hn::AllFalse(doubles, wanted)) continue;

        const Chords chord(line, range);
        const Linears z{chord.middle.z, chord.step.z};
        const Quadratics square = squared_radius(chord.middle, chord.step);
        const Linears odd{hn::MulSub(mixed, z[0], all(2 * across * form.radius)), mixed * z[1]};
        Quadratics even =
            product(z, {hn::MulSub(upright, z[0], mixed * all(form.radius)), upright * z[1]});
        even[0] = even[0] + all(across * form.radius * form.radius - 1);
        for (int k = 0; k < 3; ++k) even[k] = hn::MulAdd(all(across), square[k], even[k]);
        chord.find_negative({even, even, square, product(odd, odd)}, wanted, query, spans, first);
    }
}

} // namespace
} // namespace mortise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mortise {

HWY_EXPORT(intersect_planes);
HWY_EXPORT(intersect_quadric);
HWY_EXPORT(intersect_twisted);
HWY_EXPORT(intersect_ring);

void intersect_planes(std::span<const Plane> planes, const PacketQuery& query, PacketSpans& spans) {
    HWY_DYNAMIC_DISPATCH(intersect_planes)(planes, query, spans);
}

void intersect_quadric(const QuadricForm& form, const PacketQuery& query, PacketSpans& spans) {
    HWY_DYNAMIC_DISPATCH(intersect_quadric)(form, query, spans);
}

void intersect_twisted(const TwistedForm& form, const PacketQuery& query, PacketSpans& spans) {
    HWY_DYNAMIC_DISPATCH(intersect_twisted)(form, query, spans);
}

void intersect_ring(const RingForm& form, const PacketQuery& query, PacketSpans& spans) {
    HWY_DYNAMIC_DISPATCH(intersect_ring)(form, query, spans);
}

} // namespace mortise
#endif
