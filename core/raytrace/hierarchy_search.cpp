#include "mortise/raytrace/hierarchy.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mortise/raytrace/hierarchy_search.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, which reads this file again for each instruction set.
#include "mortise/raytrace/simd.h"

HWY_BEFORE_NAMESPACE();
namespace mortise::HWY_NAMESPACE {
namespace {

using Node = Hierarchy::Node;
constexpr std::size_t width = Hierarchy::width;
constexpr Index item_flag = Hierarchy::item_flag;

/// Across the children of a node, and across the rays of a packet.
constexpr hn::CappedTag<float, width> children;
constexpr hn::CappedTag<float, 16> floats;
constexpr hn::Rebind<float, Doubles> narrowed;

HWY_INLINE auto each(float value) {
    return hn::Set(children, value);
}
HWY_INLINE auto sides(const Node& node, int row, std::size_t first) {
    return hn::Load(children, &node.sides[row][first]);
}

/// The children that the ray meets, and where it enters each.
HWY_INLINE Lanes children_met(const Node& node, const ScaledRay& ray, float from, float to,
                              float* entries) {
    Lanes met = 0;
    for (std::size_t first = 0; first < width; first += hn::Lanes(children)) {
        auto in = each(from);
        auto out = each(to);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis) {
            const int flip = ray.inverse[axis] < 0 ? 3 : 0;
            const auto inverse = each(ray.inverse[axis]);
            const auto offset = each(ray.offset[axis]);
            in = hn::Max(in, hn::MulSub(sides(node, axis + flip, first), inverse, offset));
            out = hn::Min(out, hn::MulSub(sides(node, axis + 3 - flip, first), inverse, offset));
        }
        hn::StoreU(in, children, entries + first);
        met |= bits_of(children, in <= out) << first;
    }
    return met;
}

HWY_INLINE Lanes children_overlapping(const Node& node, const float* box) {
    Lanes met = 0;
    for (std::size_t first = 0; first < width; first += hn::Lanes(children)) {
        auto gap = each(-1);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis)
            gap = hn::Max(gap, hn::Max(sides(node, axis, first) - each(box[axis + 3]),
                                       each(box[axis]) - sides(node, axis + 3, first)));
        met |= bits_of(children, gap <= each(0)) << first;
    }
    return met;
}

/// A depth-first search in no order.
class Collector {
public:
    HWY_INLINE Collector(const Node* nodes, std::vector<Index>& items)
        : nodes_(nodes), items_(items) {}

    /// Takes some children of a node, and gives the next node to look at, if there is one.
    HWY_INLINE const Node* take(const Node& node, Lanes places) {
        for (; places != 0; places &= places - 1) {
            const Index child = node.children[std::countr_zero(places)];
            if (child & item_flag)
                items_.push_back(child ^ item_flag);
            else
                pending_[count_++] = child;
        }
        return count_ > 0 ? nodes_ + pending_[--count_] : nullptr;
    }

private:
    const Node* nodes_;
    std::vector<Index>& items_;
    std::size_t count_ = 0;
    std::array<Index, Hierarchy::most_pending> pending_;
};

void collect_along(const Node* nodes, const ScaledRay& given, float from, float to,
                   std::vector<Index>& items) {
    const ScaledRay ray = given;
    Collector collector(nodes, items);
    float entries[width];
    for (const Node* node = nodes; node;)
        node = collector.take(*node, children_met(*node, ray, from, to, entries));
}

void collect_within(const Node* nodes, const float* box, std::vector<Index>& items) {
    Collector collector(nodes, items);
    for (const Node* node = nodes; node;)
        node = collector.take(*node, children_overlapping(*node, box));
}

Index next_item(Walk::State& walk, float to) {
    const ScaledRay ray = walk.ray;
    std::size_t count = walk.pending_count;
    Index found = no_index;
    while (count > 0) {
        const auto [child, distance] = walk.pending[--count];
        if (distance > to) continue;
        if (child & item_flag) {
            found = child ^ item_flag;
            break;
        }
        const Node& node = walk.nodes[child];
        float entries[width];
        const std::size_t bottom = count;
        for (Lanes met = children_met(node, ray, walk.from, to, entries); met; met &= met - 1) {
            const int place = std::countr_zero(met);
            std::size_t slot = count++;
            for (; slot > bottom && walk.pending[slot - 1].distance < entries[place]; --slot)
                walk.pending[slot] = walk.pending[slot - 1];
            walk.pending[slot] = {node.children[place], entries[place]};
        }
    }
    walk.pending_count = count;
    return found;
}

HWY_INLINE void store_narrowed(Reals values, PerLane<float>& to, std::size_t first) {
    hn::Store(hn::DemoteTo(narrowed, values), narrowed, &to[first]);
}

HWY_INLINE void find_range(const PerLane<float>& values, float& lowest, float& highest) {
    auto low = hn::Load(floats, values.data());
    auto high = low;
    for (std::size_t first = 0; first < packet_size; first += hn::Lanes(floats)) {
        low = hn::Min(low, hn::Load(floats, &values[first]));
        high = hn::Max(high, hn::Load(floats, &values[first]));
    }
    lowest = hn::GetLane(hn::MinOfLanes(floats, low));
    highest = hn::GetLane(hn::MaxOfLanes(floats, high));
}

/// Puts on the stack, the nearest on top, the children that any ray within the ranges may meet.
HWY_INLINE void push_children(PacketWalk::State& walk, Index index, Lanes lanes) {
    const Node& node = walk.nodes[index];
    float entries[width];
    Lanes met = 0;
    for (std::size_t first = 0; first < width; first += hn::Lanes(children)) {
        auto in = each(walk.lowest_from);
        auto out = each(std::numeric_limits<float>::infinity());
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis) {
            const auto low = each(walk.lowest_inverse[axis]);
            const auto high = each(walk.highest_inverse[axis]);
            const auto below = sides(node, axis, first) - each(walk.highest_origin[axis]);
            const auto above = sides(node, axis + 3, first) - each(walk.lowest_origin[axis]);
            const bool rises = walk.lowest_inverse[axis] > 0;
            if (!rises && walk.highest_inverse[axis] > 0) continue;
            const auto near = rises ? below : above;
            const auto far = rises ? above : below;
            in = hn::Max(in, hn::Min(near * low, near * high));
            out = hn::Min(out, hn::Max(far * low, far * high));
        }
        hn::StoreU(in, children, entries + first);
        const auto used = sides(node, 0, first) <= sides(node, 3, first);
        met |= bits_of(children, hn::And(used, in <= out)) << first;
    }
    const std::size_t bottom = walk.pending_count;
    for (; met; met &= met - 1) {
        const Index place = std::countr_zero(met);
        std::size_t slot = walk.pending_count++;
        for (; slot > bottom && entries[walk.pending[slot - 1].place] < entries[place]; --slot)
            walk.pending[slot] = walk.pending[slot - 1];
        walk.pending[slot] = {index, place, lanes};
    }
}

void start_packet(PacketWalk::State& walk, const Vec3& centre, const Packet& packet, double from) {
    std::array<PerLane<float>, 3> origins;
    const Reals scale = all(walk.scale);
    for (std::size_t first = 0; first < packet_size; first += hn::Lanes(doubles)) {
        const Points direction = load(packet.direction, first);
        const Points origin = load(packet.origin, first) - all(centre);
        const Reals start = hn::Neg(dot(origin, direction));
        const Points nearest = along(origin, direction, start);
        store(start, walk.start, first);
        store_narrowed((all(from) - start) * scale, walk.from, first);
        store_narrowed(nearest.x * scale, origins[0], first);
        store_narrowed(nearest.y * scale, origins[1], first);
        store_narrowed(nearest.z * scale, origins[2], first);
        store_narrowed(direction.x, walk.inverse[0], first);
        store_narrowed(direction.y, walk.inverse[1], first);
        store_narrowed(direction.z, walk.inverse[2], first);
    }
    const auto tiny = hn::Set(floats, float(ScaledRay::least_component));
    for (int axis = 0; axis < 3; ++axis) {
        for (std::size_t first = 0; first < packet_size; first += hn::Lanes(floats)) {
            const auto component = hn::Load(floats, &walk.inverse[axis][first]);
            const auto inverse =
                hn::Set(floats, 1) / hn::IfThenElse(hn::Abs(component) < tiny, tiny, component);
            hn::Store(inverse, floats, &walk.inverse[axis][first]);
            hn::Store(inverse * hn::Load(floats, &origins[axis][first]), floats,
                      &walk.offset[axis][first]);
        }
        find_range(origins[axis], walk.lowest_origin[axis], walk.highest_origin[axis]);
        find_range(walk.inverse[axis], walk.lowest_inverse[axis], walk.highest_inverse[axis]);
    }
    float highest_from = 0;
    find_range(walk.from, walk.lowest_from, highest_from);
    push_children(walk, 0, ~Lanes{0});
}

HWY_INLINE Lanes rays_meeting(const PacketWalk::State& walk, const Node& node, Index place,
                              Lanes lanes) {
    Lanes met = 0;
    for (const std::size_t first : Vectors(floats, lanes)) {
        auto in = hn::Load(floats, &walk.from[first]);
        auto out = hn::Load(floats, &walk.to[first]);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; ++axis) {
            const auto inverse = hn::Load(floats, &walk.inverse[axis][first]);
            const auto offset = hn::Load(floats, &walk.offset[axis][first]);
            const auto low = hn::MulSub(hn::Set(floats, node.sides[axis][place]), inverse, offset);
            const auto high =
                hn::MulSub(hn::Set(floats, node.sides[axis + 3][place]), inverse, offset);
            in = hn::Max(in, hn::Min(low, high));
            out = hn::Min(out, hn::Max(low, high));
        }
        met |= bits_of(floats, in <= out) << first;
    }
    return met & lanes;
}

PacketWalk::Visit next_visit(PacketWalk::State& walk, Lanes wanted,
                             const PerLane<double>& reaches) {
    for (std::size_t first = 0; first < packet_size; first += hn::Lanes(doubles))
        store_narrowed((load(reaches, first) - load(walk.start, first)) * all(walk.scale), walk.to,
                       first);
    while (walk.pending_count > 0) {
        const auto [index, place, candidates] = walk.pending[--walk.pending_count];
        const Node& node = walk.nodes[index];
        const Lanes lanes = rays_meeting(walk, node, place, candidates & wanted);
        if (lanes == 0) continue;
        const Index child = node.children[place];
        if (child & item_flag) return {child ^ item_flag, lanes};
        push_children(walk, child, lanes);
    }
    return {no_index, 0};
}

} // namespace
} // namespace mortise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mortise {
namespace {

HWY_EXPORT(collect_along);
HWY_EXPORT(collect_within);
HWY_EXPORT(next_item);
HWY_EXPORT(start_packet);
HWY_EXPORT(next_visit);

Index take_first(std::span<const Index>& items) {
    const Index first = items.front();
    items = items.subspan(1);
    return first;
}

} // namespace

ScaledRay::ScaledRay(const Hierarchy& hierarchy, const Ray& ray)
    : start((hierarchy.centre() - ray.origin).dot(ray.direction)), scale(hierarchy.scale()) {
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
        const double component = ray.direction[axis];
        const double place = ray.origin[axis] - hierarchy.centre()[axis] + start * component;
        inverse[axis] =
            1 / float(std::abs(component) < least_component ? least_component : component);
        // Beyond 2 it misses everything; much farther, it could meet the unused places of a node.
        offset[axis] = float(std::max(-4.0, std::min(4.0, place * scale))) * inverse[axis];
    }
}

[[gnu::flatten]] void Hierarchy::collect(const Ray& ray, double from, double to,
                                         std::vector<Index>& items) const {
    for (const Index item : unbounded_) items.push_back(item);
    if (nodes_.empty()) return;
    const ScaledRay scaled(*this, ray);
    HWY_DYNAMIC_DISPATCH(collect_along)
    (nodes_.data(), scaled, scaled.scaled(from), scaled.scaled(to), items);
}

void Hierarchy::collect(const Bounds& box, std::vector<Index>& items) const {
    for (const Index item : unbounded_) items.push_back(item);
    if (nodes_.empty()) return;
    float sides[6];
    for (int axis = 0; axis < 3; ++axis) {
        sides[axis] = std::clamp((box.min[axis] - centre_[axis]) * scale_, -4.0, 4.0);
        sides[axis + 3] = std::clamp((box.max[axis] - centre_[axis]) * scale_, -4.0, 4.0);
    }
    HWY_DYNAMIC_DISPATCH(collect_within)(nodes_.data(), sides, items);
}

[[gnu::flatten]] Walk::Walk(const Hierarchy& hierarchy, const Ray& ray, double from)
    : unbounded_(hierarchy.unbounded()) {
    state_.nodes = hierarchy.nodes().data();
    state_.ray = ScaledRay(hierarchy, ray);
    state_.from = state_.ray.scaled(from);
    state_.pending[0] = {0, state_.from};
    state_.pending_count = hierarchy.nodes().empty() ? 0 : 1;
}

Index Walk::next(double to) {
    if (!unbounded_.empty()) return take_first(unbounded_);
    if (state_.pending_count == 0) return no_index;
    return HWY_DYNAMIC_DISPATCH(next_item)(state_, state_.ray.scaled(to));
}

void PacketWalk::start(const Hierarchy& hierarchy, const Packet& packet, double from) {
    unbounded_ = hierarchy.unbounded();
    state_.nodes = hierarchy.nodes().data();
    state_.scale = hierarchy.scale();
    state_.pending_count = 0;
    if (!hierarchy.nodes().empty())
        HWY_DYNAMIC_DISPATCH(start_packet)(state_, hierarchy.centre(), packet, from);
}

PacketWalk::Visit PacketWalk::next(Lanes wanted, const PerLane<double>& reaches) {
    if (wanted == 0) return {no_index, 0};
    if (!unbounded_.empty()) return {take_first(unbounded_), wanted};
    if (state_.pending_count == 0) return {no_index, 0};
    return HWY_DYNAMIC_DISPATCH(next_visit)(state_, wanted, reaches);
}

} // namespace mortise
#endif
