#pragma once

#include "mortise/model/scene.h"
#include "mortise/raytrace/ray.h"

#include <functional>
#include <span>
#include <string>

namespace mortise::bench {

/// Shoots the rays, and gives a sum to compare: of the partitions' lengths for all hits, or of the
/// distances for first hits. Distances count up to `farthest_counted`.
using Shooter = std::function<double(std::span<const Ray>)>;

inline constexpr double farthest_counted = 1e6;

inline double counted(double distance) {
    return std::clamp(distance, 0.0, farthest_counted);
}

/// Both are empty if the peer is not there.
struct RayPeer {
    Shooter all_hits = {};
    Shooter first_hits = {};
};

RayPeer librt_peer(const std::string& file, std::span<const std::string> objects);
/// On the evaluated triangles, with instances written out. Its sums are not comparable.
RayPeer embree_peer(const Scene& scene);

} // namespace mortise::bench
