#include "mortise/raytrace/packet_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mortise/raytrace/packet_kernels.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, which reads this file again for each instruction set.
#include "mortise/raytrace/simd.h"

HWY_BEFORE_NAMESPACE();
namespace mortise::HWY_NAMESPACE {
namespace {

bool load_packet(std::span<const Ray> rays, const Sidestep& sidestep, Packet& packet) {
    constexpr double least_cosine_of_ends = 0.3;
    if (rays.front().direction.dot(rays.back().direction) < least_cosine_of_ends) return false;
    for (std::size_t lane = 0; lane < packet_size; ++lane) {
        const Ray& ray = rays[std::min(lane, rays.size() - 1)];
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis) {
            packet.origin[axis][lane] = ray.origin[axis];
            packet.direction[axis][lane] = ray.direction[axis];
        }
    }
    const Points way = all(Sidestep::way());
    const Points middle = all(rays[rays.size() / 2].direction);
    Reals agreement = all(0.0);
    for (std::size_t first = 0; first < packet_size; first += hn::Lanes(doubles)) {
        const Points origin = load(packet.origin, first);
        const Points direction = load(packet.direction, first);
        const Reals size =
            all(sidestep.scene_size) + hn::Abs(origin.x) + hn::Abs(origin.y) + hn::Abs(origin.z);
        const Reals length = hn::Min(all(Sidestep::share) * size, all(Sidestep::longest));
        const Points across = along(way, direction, hn::Neg(dot(way, direction)));
        store(along(origin, across, length), packet.origin, first);
        agreement = agreement + dot(direction, middle);
    }
    constexpr double least_mean_cosine = 0.85;
    return hn::GetLane(hn::SumOfLanes(doubles, agreement)) > least_mean_cosine * packet_size;
}

void transform_packet(const Frame& frame, const Packet& packet, Lanes lanes, Packet& local) {
    const Mat3 matrix = frame.local_from_world;
    const Points origin = all(frame.origin);
    for (const std::size_t first : Vectors(doubles, lanes)) {
        store(times(matrix, load(packet.origin, first) - origin), local.origin, first);
        store(times(matrix, load(packet.direction, first)), local.direction, first);
    }
}

void narrow_spans(PacketSpans& spans, const PacketSpans& other) {
    for (const std::size_t first : Vectors(doubles, other.met)) {
        store(later(load(spans.in, first), load(other.in, first)), spans.in, first);
        store(earlier(load(spans.out, first), load(other.out, first)), spans.out, first);
    }
}

SpanLanes classify_spans(const PacketSpans& spans, Lanes lanes, double from,
                         const PerLane<double>& reaches, double tolerance) {
    SpanLanes result{};
    for (const std::size_t first : Vectors(doubles, lanes)) {
        const Reals in = load(spans.in.distance, first);
        const Reals out = load(spans.out.distance, first);
        const Truths in_range = hn::And(out > all(from), in <= load(reaches, first));
        result.in_range |= bits_of(doubles, hn::And(in_range, in <= out)) << first;
        result.thick |= bits_of(doubles, out - in > all(tolerance)) << first;
    }
    return {result.in_range & lanes, result.thick & lanes};
}

HWY_INLINE void widen(Reals& low, Reals& high, Truths mask, Reals values) {
    low = hn::IfThenElse(mask, hn::Min(low, values), low);
    high = hn::IfThenElse(mask, hn::Max(high, values), high);
}

Bounds entry_bounds(const Packet& packet, const PacketSpans& spans, Lanes lanes) {
    Points low{all(unreached), all(unreached), all(unreached)};
    Points high{all(-unreached), all(-unreached), all(-unreached)};
    for (const std::size_t first : Vectors(doubles, lanes)) {
        const Points point = along(load(packet.origin, first), load(packet.direction, first),
                                   hn::Max(load(spans.in.distance, first), all(0.0)));
        const Truths mask = mask_from(lanes, first);
        widen(low.x, high.x, mask, point.x);
        widen(low.y, high.y, mask, point.y);
        widen(low.z, high.z, mask, point.z);
    }
    return {{least(low.x), least(low.y), least(low.z)},
            {greatest(high.x), greatest(high.y), greatest(high.z)}};
}

Lanes pass_cutter(PacketSpans& spans, Lanes lanes, const PacketSpans& cutter, double tolerance) {
    Lanes moved = 0;
    for (const std::size_t first : Vectors(doubles, lanes)) {
        const Crossings entry = load(spans.in, first);
        const Reals probe = hn::Max(entry.distance, all(0.0)) + all(tolerance);
        const Reals in = load(cutter.in.distance, first);
        const Crossings out = load(cutter.out, first);
        const Truths covers = hn::And(in <= probe, out.distance > probe);
        const Truths cuts = hn::And(mask_from(lanes, first), out.distance - in > all(tolerance));
        store(choose(hn::And(covers, cuts), out, entry), spans.in, first);
        moved |= bits_of(doubles, hn::And(covers, cuts)) << first;
    }
    return moved;
}

void keep_best(PacketHits& hits, const PacketCrossings& entries, Lanes lanes, Index rank,
               double tolerance) {
    for (const std::size_t first : Vectors(doubles, lanes)) {
        const Crossings entry = load(entries, first);
        const Crossings best = load(hits.entry, first);
        const Reals best_rank = load(hits.rank, first);
        const Reals reach = load(hits.reach, first);
        const Reals limit = entry.distance + all(tolerance);
        const Truths wins =
            hn::And(mask_from(lanes, first), hn::Or(limit < best.distance, all(rank) < best_rank));
        store(choose(wins, entry, best), hits.entry, first);
        store(hn::IfThenElse(wins, all(rank), best_rank), hits.rank, first);
        store(hn::IfThenElse(wins, hn::Min(limit, reach), reach), hits.reach, first);
    }
}

} // namespace
} // namespace mortise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mortise {

HWY_EXPORT(load_packet);
HWY_EXPORT(transform_packet);
HWY_EXPORT(narrow_spans);
HWY_EXPORT(classify_spans);
HWY_EXPORT(entry_bounds);
HWY_EXPORT(pass_cutter);
HWY_EXPORT(keep_best);

bool load_packet(std::span<const Ray> rays, const Sidestep& sidestep, Packet& packet) {
    return HWY_DYNAMIC_DISPATCH(load_packet)(rays, sidestep, packet);
}

void transform_packet(const Frame& frame, const Packet& packet, Lanes lanes, Packet& local) {
    HWY_DYNAMIC_DISPATCH(transform_packet)(frame, packet, lanes, local);
}

void narrow_spans(PacketSpans& spans, const PacketSpans& other) {
    HWY_DYNAMIC_DISPATCH(narrow_spans)(spans, other);
}

SpanLanes classify_spans(const PacketSpans& spans, Lanes lanes, double from,
                         const PerLane<double>& reaches, double tolerance) {
    return HWY_DYNAMIC_DISPATCH(classify_spans)(spans, lanes, from, reaches, tolerance);
}

Bounds entry_bounds(const Packet& packet, const PacketSpans& spans, Lanes lanes) {
    return HWY_DYNAMIC_DISPATCH(entry_bounds)(packet, spans, lanes);
}

Lanes pass_cutter(PacketSpans& spans, Lanes lanes, const PacketSpans& cutter, double tolerance) {
    return HWY_DYNAMIC_DISPATCH(pass_cutter)(spans, lanes, cutter, tolerance);
}

void keep_best(PacketHits& hits, const PacketCrossings& entries, Lanes lanes, Index rank,
               double tolerance) {
    HWY_DYNAMIC_DISPATCH(keep_best)(hits, entries, lanes, rank, tolerance);
}

} // namespace mortise
#endif
