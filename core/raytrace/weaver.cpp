#include "mortise/raytrace/weaver.h"

namespace mortise {

// Inlined, its hits go straight from registers into the partition.
[[gnu::always_inline]] inline void Weaver::add(const Hit& in, const Hit& out,
                                               std::span<const Claim* const> claims,
                                               Shotline& shotline) const {
    if (out.distance <= tolerance_) return;
    // Until the list of regions has stopped growing, only the length of its part is kept.
    const std::size_t first = shotline.regions_.size();
    for (const Claim* claim : claims) shotline.regions_.push_back(claim->region);
    Partition& partition = shotline.partitions_.emplace_back();
    partition.in = in;
    partition.out = out;
    partition.regions = {shotline.regions_.data() + first, claims.size()};
    if (std::abs(in.distance) <= tolerance_) partition.in.distance = 0;
}

/// Joins the claims of one region that touch, and drops thin ones that do not stand clear.
void Weaver::merge_by_region(std::vector<Claim>& claims) {
    open_.clear();
    std::size_t kept = 0;
    for (std::size_t next = 0; next < claims.size(); ++next) {
        const Claim& claim = claims[next];
        const double reach = claim.span.in.distance - tolerance_;
        std::erase_if(open_, [&](const Claim* open) { return open->span.out.distance < reach; });
        const auto same = std::ranges::find(open_, claim.region, &Claim::region);
        if (same != open_.end()) {
            Crossing& out = (*same)->span.out;
            if (claim.span.out.distance > out.distance) out = claim.span.out;
            continue;
        }
        const bool crowded = !open_.empty() ||
                             (next + 1 < claims.size() && claims[next + 1].span.in.distance <=
                                                              claim.span.out.distance + tolerance_);
        if (crowded && claim.span.length() <= tolerance_) continue;
        claims[kept] = claim;
        open_.push_back(&claims[kept++]);
    }
    claims.erase(claims.begin() + kept, claims.end());
}

void Weaver::admit(const Claim& claim) {
    const auto rank = [&](const Claim* each) { return scene_.regions[each->region].rank; };
    active_.push_back(&claim);
    sort_few(active_.begin(), active_.end(), rank);
}

/// Adds the partitions up to the next gap, and gives the first claim after that.
std::size_t Weaver::weave_run(std::span<const Claim> claims, std::size_t next, Shotline& shotline) {
    active_.clear();
    Hit in = hit_at(claims[next].span.in, claims[next].region, false);
    while (true) {
        const double start = in.distance;
        const Claim* const first_new = claims.data() + next;
        for (; next < claims.size() && claims[next].span.in.distance <= start + tolerance_; ++next)
            if (claims[next].span.out.distance > start) admit(claims[next]);
        if (active_.empty()) return next;
        // Of the surfaces that fuse at a boundary, that of the best claim stands for them all.
        const auto entering =
            std::ranges::find_if(active_, [&](auto* c) { return c >= first_new; });
        if (entering != active_.end())
            in = hit_at((*entering)->span.in, (*entering)->region, false);
        in.distance = start;

        double end = unreached;
        for (const Claim* claim : active_) end = std::min(end, claim->span.out.distance);
        const auto ends = [&](const Claim* claim) {
            return claim->span.out.distance <= end + tolerance_;
        };
        const bool interrupted =
            next < claims.size() && claims[next].span.in.distance < end - tolerance_;
        const Claim& cause = interrupted ? claims[next] : **std::ranges::find_if(active_, ends);
        const Hit out = hit_at(interrupted ? cause.span.in : cause.span.out, cause.region, true);
        add(in, out, active_, shotline);
        end = out.distance;
        if (!interrupted) std::erase_if(active_, ends);
        in = out;
        in.leaving = false;
    }
}

[[gnu::flatten]] void Weaver::weave(std::vector<Claim>& claims, std::size_t count,
                                    Shotline& shotline) {
    shotline.partitions_.clear();
    shotline.regions_.clear();
    if (claims.size() > 1) {
        sort_few(claims.begin(), claims.end(), [](const Claim& c) { return c.span.in.distance; });
        merge_by_region(claims);
    }
    for (std::size_t next = 0; next < claims.size() && shotline.size() < count;) {
        const Claim* const claim = &claims[next];
        if (next + 1 < claims.size() &&
            claims[next + 1].span.in.distance <= claim->span.out.distance + tolerance_) {
            next = weave_run(claims, next, shotline);
            continue;
        }
        add(hit_at(claim->span.in, claim->region, false),
            hit_at(claim->span.out, claim->region, true), {&claim, 1}, shotline);
        ++next;
    }
    if (shotline.size() > count) shotline.partitions_.resize(count);
    const Index* regions = shotline.regions_.data();
    for (Partition& partition : shotline.partitions_) {
        partition.regions = {regions, partition.regions.size()};
        regions += partition.regions.size();
    }
}

} // namespace mortise
