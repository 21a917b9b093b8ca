#include "mortise/raytrace/tracer.h"

#include "mortise/raytrace/packet_tracer.h"

namespace mortise {

/// Aligned, so that those of two threads share no cache line.
struct alignas(64) Tracer::Workspace {
    explicit Workspace(const PreparedScene& scene) : scene(scene), single(scene) {}

    /// Calls `together(first, count)` for each packet that is worth tracing as one, once it is
    /// loaded, and `alone(index)` for the other rays.
    template <class Together, class Alone>
    void for_each_packet(std::span<const Ray> rays, const Together& together, const Alone& alone) {
        if (!packets) packets = std::make_unique<PacketTracer>(scene, single);
        for (std::size_t first = 0; first < rays.size(); first += packet_size) {
            const std::size_t count = std::min(packet_size, rays.size() - first);
            if (packets->load(rays.subspan(first, count)))
                together(first, count);
            else
                for (std::size_t index = first; index < first + count; ++index) alone(index);
        }
    }

    const PreparedScene& scene;
    SingleTracer single;
    std::unique_ptr<PacketTracer> packets; ///< large, so made when it is first needed
};

Tracer::Tracer(const RayScene& scene) : workspace_(std::make_unique<Workspace>(*scene.prepared_)) {}

Tracer::Tracer(Tracer&&) noexcept = default;
Tracer& Tracer::operator=(Tracer&&) noexcept = default;
Tracer::~Tracer() = default;

void Tracer::shoot(const Ray& ray, Shotline& shotline, std::size_t count, SkippedRegions skipped) {
    workspace_->single.shoot(workspace_->scene.sidestep(ray), shotline, count, skipped);
}

Hit Tracer::first_hit(const Ray& ray, double reach, SkippedRegions skipped) {
    return workspace_->single.first_hit(workspace_->scene.sidestep(ray), reach, skipped);
}

Index Tracer::blocker(const Ray& ray, double reach, SkippedRegions skipped) {
    return workspace_->single.blocker(workspace_->scene.sidestep(ray), reach, skipped);
}

void Tracer::shoot(std::span<const Ray> rays, std::span<Shotline> shotlines,
                   SkippedRegions skipped) {
    workspace_->for_each_packet(
        rays,
        [&](std::size_t first, std::size_t count) {
            workspace_->packets->shoot(shotlines.subspan(first, count), skipped);
        },
        [&](std::size_t index) { shoot(rays[index], shotlines[index], all_partitions, skipped); });
}

void Tracer::first_hits(std::span<const Ray> rays, std::span<Hit> hits, SkippedRegions skipped) {
    workspace_->for_each_packet(
        rays,
        [&](std::size_t first, std::size_t count) {
            workspace_->packets->first_hits(hits.subspan(first, count), skipped);
        },
        [&](std::size_t index) { hits[index] = first_hit(rays[index], unreached, skipped); });
}

void Tracer::blockers(std::span<const Ray> rays, std::span<const double> reaches,
                      std::span<Index> regions, SkippedRegions skipped) {
    workspace_->for_each_packet(
        rays,
        [&](std::size_t first, std::size_t count) {
            workspace_->packets->blockers(reaches.subspan(first, count),
                                          regions.subspan(first, count), skipped);
        },
        [&](std::size_t index) { regions[index] = blocker(rays[index], reaches[index], skipped); });
}

std::vector<LeafInterval> Tracer::leaf_intervals(const Ray& ray, Index region, Index leaf) {
    const PreparedScene::Region& prepared = workspace_->scene.regions[region];
    const RayShape* const shape = prepared.tree->shapes[leaf].get();
    if (!shape) return {};
    const Ray moved = workspace_->scene.sidestep(ray);
    std::vector<LeafInterval> intervals;
    for (const Span& span : workspace_->single.terms().trace(
             {shape, leaf}, prepared.frame ? prepared.frame->ray(moved) : moved))
        intervals.push_back({hit_at(span.in, region, false), hit_at(span.out, region, true)});
    return intervals;
}

} // namespace mortise
