#pragma once

#include "mortise/raytrace/term_tracer.h"
#include "mortise/raytrace/weaver.h"

namespace mortise {

inline bool is_skipped(SkippedRegions skipped, Index region) {
    return !skipped.empty() && skipped[region] != 0;
}

/// Tracer's queries, a ray at a time. The rays have been through the sidestep.
class SingleTracer {
public:
    explicit SingleTracer(const PreparedScene& scene)
        : scene_(scene), terms_(scene.tolerance), weaver_(scene) {}

    void shoot(const Ray& ray, Shotline& shotline, std::size_t count, SkippedRegions skipped);
    Hit first_hit(const Ray& ray, double reach, SkippedRegions skipped);
    Index blocker(const Ray& ray, double reach, SkippedRegions skipped);

    /// Weaves the claims that lie ahead of the origin. If that is inside one, it looks back too.
    void finish(const Ray& ray, std::vector<Claim>& claims, Shotline& shotline, std::size_t count,
                SkippedRegions skipped);

    TermTracer& terms() { return terms_; }

private:
    std::span<const Span> trace(const PreparedScene::Item& item, const Ray& ray, double from,
                                double to);
    const Span* first_ahead(const PreparedScene::Item& item, const Ray& ray, double reach);
    void add_claims(Index item, const Ray& ray, double from, SkippedRegions skipped);
    void find_all_claims(const Ray& ray, double from, SkippedRegions skipped);
    void find_first_claims(const Ray& ray, std::size_t count, SkippedRegions skipped);

    const PreparedScene& scene_;
    TermTracer terms_;
    Weaver weaver_;
    std::vector<Index> items_;
    std::vector<Claim> claims_;
    Shotline so_far_;
    Shotline inside_;
};

} // namespace mortise
