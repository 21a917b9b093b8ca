#pragma once

#include "mortise/raytrace/ray_scene.h"

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace mortise {

/// A stretch of a ray that the same regions claim throughout.
struct Partition {
    Hit in;
    Hit out;
    /// In Scene::regions, the winner first; more than one is an overlap. Where an overlap begins or
    /// ends, the hit may be on any of them, or on one in the neighbouring partition.
    std::span<const Index> regions;

    Index region() const { return regions.front(); }
    double length() const { return out.distance - in.distance; }
};

/// The partitions of one ray, in order. It keeps its memory from shot to shot, and its contents
/// while other shotlines are filled: a recursive caller holds one for each level.
class Shotline {
public:
    Shotline() = default;
    Shotline(Shotline&&) = default;
    Shotline& operator=(Shotline&&) = default;

    auto begin() const { return partitions_.begin(); }
    auto end() const { return partitions_.end(); }
    bool empty() const { return partitions_.empty(); }
    std::size_t size() const { return partitions_.size(); }
    const Partition& operator[](std::size_t index) const { return partitions_[index]; }

private:
    friend class Weaver;
    std::vector<Partition> partitions_;
    std::vector<Index> regions_;
};

/// A stretch of a ray inside one primitive.
struct LeafInterval {
    Hit in;
    Hit out;
};

/// A byte for each region of the scene, not zero if rays pass through it unseen. Empty for none.
using SkippedRegions = std::span<const std::uint8_t>;

inline constexpr std::size_t all_partitions = SIZE_MAX;

/// How many neighbouring rays are traced together. A tile of 8 × 8 pixels is ideal.
inline constexpr std::size_t packet_size = 64;

/// Shoots rays at a scene, which must outlive it. It holds one thread's working memory, so once
/// that has grown no shot allocates.
///
/// A partition that ends within the tolerance of the origin is dropped, so a ray may start right on
/// the surface that it leaves. One that holds the origin keeps its negative entry distance.
class Tracer {
public:
    explicit Tracer(const RayScene& scene);
    Tracer(Tracer&&) noexcept;
    Tracer& operator=(Tracer&&) noexcept;
    ~Tracer();

    /// The first `count` partitions, each of them whole.
    void shoot(const Ray& ray, Shotline& shotline, std::size_t count = all_partitions,
               SkippedRegions skipped = {});

    /// The entry of the first partition, on the region that wins it. False if there is none
    /// within `reach`.
    Hit first_hit(const Ray& ray, double reach = unreached, SkippedRegions skipped = {});

    /// Any one region that the ray meets within `reach`, or no_index.
    Index blocker(const Ray& ray, double reach = unreached, SkippedRegions skipped = {});

    // The same for any number of rays, with an answer for each. They are several times as fast if
    // each run of `packet_size` rays stays close together, and gain nothing if it does not.

    void shoot(std::span<const Ray> rays, std::span<Shotline> shotlines,
               SkippedRegions skipped = {});
    void first_hits(std::span<const Ray> rays, std::span<Hit> hits, SkippedRegions skipped = {});
    void blockers(std::span<const Ray> rays, std::span<const double> reaches,
                  std::span<Index> regions, SkippedRegions skipped = {});

    /// Where the ray's whole line is inside one leaf of a region, before any boolean, in order.
    std::vector<LeafInterval> leaf_intervals(const Ray& ray, Index region, Index leaf);

private:
    struct Workspace;
    std::unique_ptr<Workspace> workspace_;
};

} // namespace mortise
