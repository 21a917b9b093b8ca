#include "mortise/raytrace/packet_tracer.h"

namespace mortise {

PacketTracer::PacketTracer(const PreparedScene& scene, SingleTracer& single)
    : scene_(scene), single_(single) {}

bool PacketTracer::load(std::span<const Ray> rays) {
    constexpr std::size_t fewest_rays = 6;
    if (rays.size() < fewest_rays) return false;
    // Neighbours that start farther apart than a typical solid is wide seldom meet the same one.
    const auto is_apart = [&](std::size_t index) {
        const Vec3 gap = rays[index].origin - rays[index - 1].origin;
        return gap.cross(rays[index].direction).norm() > scene_.median_item_size;
    };
    if (is_apart(1) && is_apart(rays.size() / 2 + 1) && is_apart(rays.size() - 1)) return false;
    lanes_ = ~Lanes{0} >> (packet_size - rays.size());
    return load_packet(rays, scene_.sidestep, packet_);
}

/// Calls `visit(item, packet, lanes)` with the packet in the item's frame.
template <class Visit>
void PacketTracer::for_each_item(const Lanes& wanted, double from, SkippedRegions skipped,
                                 const Visit& visit) {
    walk_.start(scene_.items_by_place, packet_, from);
    while (true) {
        const auto [index, lanes] = walk_.next(wanted, hits_.reach);
        if (index == no_index) return;
        const PreparedScene::Item& item = scene_.items[index];
        if (is_skipped(skipped, item.region)) continue;
        if (item.frame) transform_packet(*item.frame, packet_, lanes, local_);
        visit(item, item.frame ? local_ : packet_, lanes);
    }
}

void PacketTracer::intersect(const Operand& operand, const Packet& packet, Lanes lanes, double from,
                             PacketSpans& spans) {
    operand.shape->intersect_packet({packet, lanes, from, operand.leaf}, spans,
                                    single_.terms().work());
}

/// Leaves in `spans_` what the required operands have in common.
PacketTracer::Outcome PacketTracer::meet_required(const Term& term, const Packet& packet,
                                                  Lanes lanes, double from) {
    if (term.required.empty()) return {0, lanes};
    intersect(term.required[0], packet, lanes, from, spans_);
    lanes = spans_.met;
    Lanes hard = 0;
    if (term.required.size() > 1) hard = spans_.several;
    for (const Operand& operand : std::span(term.required).subspan(1)) {
        lanes &= ~hard;
        if (lanes == 0) break;
        PacketSpans& other = cutters_[0];
        intersect(operand, packet, lanes, from, other);
        narrow_spans(spans_, other);
        lanes = other.met;
        hard |= other.several;
    }
    const SpanLanes kinds =
        classify_spans(spans_, lanes & ~hard, from, hits_.reach, scene_.tolerance);
    if (term.formula) return {0, hard | kinds.in_range};
    if (term.required.size() == 1 && term.others.empty()) return {kinds.in_range, 0};
    return {kinds.in_range & kinds.thick, hard | (kinds.in_range & ~kinds.thick)};
}

/// Moves the entries in `spans_` on until no cutter holds them. Only the cutters near those points
/// are looked at, which on most of a surface is none.
PacketTracer::Outcome PacketTracer::pass_cutters(const Term& term, const Packet& packet,
                                                 Lanes lanes) {
    const double tolerance = scene_.tolerance;
    std::array<Index, most_cutters> known;
    std::size_t known_count = 0;
    Outcome outcome;
    while (lanes != 0) {
        nearby_.clear();
        term.others_by_place.collect(entry_bounds(packet, spans_, lanes), nearby_);
        Lanes moved = 0;
        for (const Index other : nearby_) {
            const std::size_t slot =
                std::find(known.data(), known.data() + known_count, other) - known.data();
            if (slot == most_cutters) return {outcome.met, outcome.hard | lanes};
            PacketSpans& cutter = cutters_[slot];
            if (slot == known_count) {
                known[known_count++] = other;
                intersect(term.others[other], packet, lanes, tolerance, cutter);
                outcome.hard |= cutter.several;
                lanes &= ~cutter.several;
            }
            if (const Lanes both = lanes & cutter.met)
                moved |= pass_cutter(spans_, both, cutter, tolerance);
        }
        outcome.met |= lanes & ~moved;
        moved &= lanes;
        if (moved == 0) break;
        const SpanLanes kinds = classify_spans(spans_, moved, tolerance, hits_.reach, tolerance);
        lanes = kinds.in_range & kinds.thick;
        outcome.hard |= moved & ~lanes & spans_.several;
        // Whether a sliver is left can depend on how the cutters fuse with each other.
        const Lanes clear =
            classify_spans(spans_, lanes, tolerance, hits_.reach, 4 * tolerance).thick;
        outcome.hard |= lanes & ~clear;
        lanes = clear;
    }
    return outcome;
}

/// Leaves in `spans_.in` where each ray first enters the term, and gives those that do in reach.
Lanes PacketTracer::find_entries(const Term& term, const Packet& packet, Lanes lanes) {
    const double tolerance = scene_.tolerance;
    Outcome outcome = meet_required(term, packet, lanes, tolerance);
    if (!term.others.empty() && outcome.met != 0) {
        const Outcome cut = pass_cutters(term, packet, outcome.met);
        outcome = {cut.met, outcome.hard | cut.hard};
    }
    for_each_lane(outcome.hard, [&](std::size_t lane) {
        const double reach = hits_.reach[lane];
        if (const Span* span = single_.terms().first_ahead(term, packet.ray(lane), reach)) {
            spans_.in.set(lane, span->in);
            outcome.met |= lane_bit(lane);
        }
    });
    return outcome.met;
}

void PacketTracer::first_hits(std::span<Hit> hits, SkippedRegions skipped) {
    hits_.entry.distance.fill(unreached);
    hits_.reach.fill(unreached);
    for_each_item(lanes_, 0, skipped, [&](auto& item, const Packet& packet, Lanes lanes) {
        if (const Lanes met = find_entries(*item.term, packet, lanes))
            keep_best(hits_, spans_.in, met, scene_.regions[item.region].rank, scene_.tolerance);
    });
    for (std::size_t lane = 0; lane < hits.size(); ++lane) {
        const Crossing entry = hits_.entry[lane];
        if (entry.distance == unreached)
            hits[lane] = {};
        else if (entry.distance <= scene_.tolerance)
            hits[lane] = single_.first_hit(packet_.ray(lane), unreached, skipped);
        else
            hits[lane] = hit_at(entry, scene_.region_of_rank(Index(hits_.rank[lane])), false);
    }
}

void PacketTracer::blockers(std::span<const double> reaches, std::span<Index> regions,
                            SkippedRegions skipped) {
    std::ranges::copy(reaches, hits_.reach.begin());
    std::ranges::fill(regions, no_index);
    Lanes unblocked = lanes_;
    for_each_item(unblocked, 0, skipped, [&](auto& item, const Packet& packet, Lanes lanes) {
        const Lanes met = find_entries(*item.term, packet, lanes);
        for_each_lane(met, [&](std::size_t lane) { regions[lane] = item.region; });
        unblocked &= ~met;
    });
}

void PacketTracer::add_claims(const Term& term, Index region, const Packet& packet, Lanes lanes) {
    const double from = scene_.just_behind();
    auto [met, hard] = meet_required(term, packet, lanes, from);
    hard |= term.others.size() > most_cutters ? met : met & spans_.several;
    met &= ~hard;
    Lanes cut = 0;
    const std::span cutters(cutters_.data(), met != 0 ? term.others.size() : 0);
    for (std::size_t index = 0; index < cutters.size(); ++index) {
        intersect(term.others[index], packet, met, from, cutters[index]);
        cut |= cutters[index].met;
        hard |= cutters[index].several;
        met &= ~hard;
    }
    const auto claim = [&](std::size_t lane, std::span<const Span> spans) {
        for (const Span& span : spans)
            if (span.out.distance >= from) claims_[lane].push_back({span, region});
    };
    for_each_lane(met & ~cut, [&](auto lane) { claims_[lane].push_back({spans_[lane], region}); });
    for_each_lane(met & cut, [&](std::size_t lane) {
        Spans& spans = single_.terms().work().spans;
        spans.clear();
        spans.push_back(spans_[lane]);
        for (const PacketSpans& cutter : cutters)
            if (cutter.met & lane_bit(lane)) spans.push_back(cutter[lane]);
        unite(spans, 1, scene_.tolerance);
        subtract(spans, 0, 1, scene_.tolerance);
        claim(lane, spans);
    });
    for_each_lane(hard, [&](std::size_t lane) {
        claim(lane, single_.terms().trace(term, packet.ray(lane), from, unreached));
    });
}

void PacketTracer::shoot(std::span<Shotline> shotlines, SkippedRegions skipped) {
    hits_.reach.fill(unreached);
    for (std::vector<Claim>& claims : claims_) claims.clear();
    for_each_item(lanes_, scene_.just_behind(), skipped,
                  [&](auto& item, const Packet& packet, Lanes lanes) {
                      add_claims(*item.term, item.region, packet, lanes);
                  });
    for (std::size_t lane = 0; lane < shotlines.size(); ++lane)
        single_.finish(packet_.ray(lane), claims_[lane], shotlines[lane], all_partitions, skipped);
}

} // namespace mortise
