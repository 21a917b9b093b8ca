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

void intersect_planes(std::span<const Plane> planes, const PacketQuery& query, PacketSpans& spans) {
    Lanes met = 0;
    for (const std::size_t first : Vectors(doubles, query.lanes)) {
        const Points origin = load(query.packet.origin, first);
        const Points direction = load(query.packet.direction, first);
        auto tag = hn::Set(tags, surface_tag(query.leaf, 0));
        Crossings in{all(-unreached), hn::BitCast(doubles, tag)};
        Crossings out{all(unreached), in.tag};
        for (const Plane& plane : planes) {
            const Points normal = all(plane.normal);
            const Reals rate = dot(normal, direction);
            const Crossings here{(all(plane.offset) - dot(normal, origin)) / rate,
                                 hn::BitCast(doubles, tag)};
            const Truths enters = rate < all(0.0);
            in = choose(hn::And(enters, here.distance > in.distance), here, in);
            out = choose(hn::AndNot(enters, here.distance < out.distance), here, out);
            tag = tag + hn::Set(tags, 1);
        }
        met |= finish(in, out, query.from, spans, first);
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

struct Stretches {
    Crossings in, out;
};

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

} // namespace
} // namespace mortise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mortise {

HWY_EXPORT(intersect_planes);
HWY_EXPORT(intersect_quadric);

void intersect_planes(std::span<const Plane> planes, const PacketQuery& query, PacketSpans& spans) {
    HWY_DYNAMIC_DISPATCH(intersect_planes)(planes, query, spans);
}

void intersect_quadric(const QuadricForm& form, const PacketQuery& query, PacketSpans& spans) {
    HWY_DYNAMIC_DISPATCH(intersect_quadric)(form, query, spans);
}

} // namespace mortise
#endif
