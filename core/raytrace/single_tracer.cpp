#include "mortise/raytrace/single_tracer.h"

namespace mortise {

inline std::span<const Span> SingleTracer::trace(const PreparedScene::Item& item, const Ray& ray,
                                                 double from, double to) {
    if (!item.frame) return terms_.trace(*item.term, ray, from, to);
    return terms_.trace(*item.term, item.frame->ray(ray), from, to);
}

inline const Span* SingleTracer::first_ahead(const PreparedScene::Item& item, const Ray& ray,
                                             double reach) {
    if (!item.frame) return terms_.first_ahead(*item.term, ray, reach);
    return terms_.first_ahead(*item.term, item.frame->ray(ray), reach);
}

inline void SingleTracer::add_claims(Index index, const Ray& ray, double from,
                                     SkippedRegions skipped) {
    const PreparedScene::Item& item = scene_.items[index];
    if (is_skipped(skipped, item.region)) return;
    for (const Span& span : trace(item, ray, from, unreached))
        if (span.out.distance >= from) claims_.push_back({span, item.region});
}

[[gnu::flatten]] void SingleTracer::find_all_claims(const Ray& ray, double from,
                                                    SkippedRegions skipped) {
    claims_.clear();
    items_.clear();
    scene_.items_by_place.collect(ray, from, unreached, items_);
    for (const Index item : items_) add_claims(item, ray, from, skipped);
}

/// Enough of them for the first `count` partitions.
void SingleTracer::find_first_claims(const Ray& ray, std::size_t count, SkippedRegions skipped) {
    // Weaving again after each claim takes quadratic time, so it stops paying at some point.
    constexpr std::size_t most_claims = 32;
    claims_.clear();
    const double from = scene_.just_behind();
    Walk walk(scene_.items_by_place, ray, from);
    double needed = unreached;
    for (Index item = walk.next(needed); item != no_index; item = walk.next(needed)) {
        const std::size_t before = claims_.size();
        add_claims(item, ray, from, skipped);
        if (claims_.size() == before) continue;
        if (claims_.size() > most_claims) return find_all_claims(ray, from, skipped);
        weaver_.weave(claims_, count, so_far_);
        const double searched = needed;
        needed = so_far_.size() < count ? unreached
                                        : so_far_[count - 1].out.distance + 2 * scene_.tolerance;
        // If a later claim lengthens the last partition, what continues it may have been passed by.
        if (needed > searched) return find_all_claims(ray, from, skipped);
    }
}

void SingleTracer::finish(const Ray& ray, std::vector<Claim>& claims, Shotline& shotline,
                          std::size_t count, SkippedRegions skipped) {
    weaver_.weave(claims, count, shotline);
    if (shotline.empty() || shotline[0].in.distance >= 0) return;
    find_all_claims(ray, -unreached, skipped);
    weaver_.weave(claims_, count, shotline);
}

void SingleTracer::shoot(const Ray& ray, Shotline& shotline, std::size_t count,
                         SkippedRegions skipped) {
    if (count == all_partitions || count == 0)
        find_all_claims(ray, scene_.just_behind(), skipped);
    else
        find_first_claims(ray, count, skipped);
    finish(ray, claims_, shotline, count, skipped);
}

Hit SingleTracer::first_hit(const Ray& ray, double reach, SkippedRegions skipped) {
    const double tolerance = scene_.tolerance;
    Hit best;
    Walk walk(scene_.items_by_place, ray, 0);
    for (Index index = walk.next(reach); index != no_index; index = walk.next(reach)) {
        const PreparedScene::Item& item = scene_.items[index];
        if (is_skipped(skipped, item.region)) continue;
        const Span* const span = first_ahead(item, ray, reach);
        if (!span) continue;
        if (span->in.distance <= tolerance) {
            shoot(ray, inside_, 1, skipped);
            return inside_.empty() ? Hit{} : inside_[0].in;
        }
        if (span->in.distance >= best.distance - tolerance &&
            scene_.regions[item.region].rank >= scene_.regions[best.region].rank)
            continue;
        best = hit_at(span->in, item.region, false);
        reach = std::min(reach, best.distance + tolerance);
    }
    return best;
}

Index SingleTracer::blocker(const Ray& ray, double reach, SkippedRegions skipped) {
    Walk walk(scene_.items_by_place, ray, 0);
    for (Index index = walk.next(reach); index != no_index; index = walk.next(reach)) {
        const PreparedScene::Item& item = scene_.items[index];
        if (!is_skipped(skipped, item.region) && first_ahead(item, ray, reach)) return item.region;
    }
    return no_index;
}

} // namespace mortise
