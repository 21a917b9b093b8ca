#pragma once

#include "mortise/raytrace/prepared_scene.h"
#include "mortise/raytrace/tracer.h"

namespace mortise {

/// A stretch of a ray inside one term of a region.
struct Claim {
    Span span;
    Index region;
};

inline Hit hit_at(const Crossing& crossing, Index region, bool leaving) {
    return {crossing.distance, region, crossing.leaf, crossing.face, leaving};
}

/// Turns claims into partitions.
class Weaver {
public:
    explicit Weaver(const PreparedScene& scene) : scene_(scene), tolerance_(scene.tolerance) {}

    /// Keeps the first `count` that end ahead of the origin. The claims may be in any order, and
    /// are left sorted and merged.
    void weave(std::vector<Claim>& claims, std::size_t count, Shotline& shotline);

private:
    void merge_by_region(std::vector<Claim>& claims);
    std::size_t weave_run(std::span<const Claim> claims, std::size_t next, Shotline& shotline);
    void admit(const Claim& claim);
    void add(const Hit& in, const Hit& out, std::span<const Claim* const> claims,
             Shotline& shotline) const;

    const PreparedScene& scene_;
    double tolerance_;
    std::vector<Claim*> open_;
    std::vector<const Claim*> active_; ///< the winner first
};

} // namespace mortise
