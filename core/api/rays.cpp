#include "mortise/api/rays.h"

#include "mortise/api/content.h"
#include "mortise/raytrace/tracer.h"

#include <list>
#include <mutex>

namespace mortise::api {

/// The scene, and the working memory of as many shots as were ever under way together.
class RayTracer::State {
public:
    explicit State(RayScene scene) : scene_(std::move(scene)) {}

    const Scene& scene() const { return scene_.scene(); }

    std::vector<Partition> shoot(const Ray& ray) {
        std::list<Worker> borrowed;
        if (const std::scoped_lock lock(mutex_); !idle_.empty())
            borrowed.splice(borrowed.end(), idle_, idle_.begin());
        if (borrowed.empty()) borrowed.push_back({Tracer(scene_)});
        auto& [tracer, shotline] = borrowed.front();

        tracer.shoot(ray, shotline);
        std::vector<Partition> partitions;
        for (const mortise::Partition& found : shotline)
            partitions.push_back(described(ray, found));

        const std::scoped_lock lock(mutex_);
        idle_.splice(idle_.begin(), borrowed);
        return partitions;
    }

private:
    struct Worker {
        Tracer tracer;
        Shotline shotline = {};
    };

    Partition described(const Ray& ray, const mortise::Partition& found) const {
        const auto normal = [&](const Hit& hit) {
            return std::isfinite(hit.distance) ? to_public(scene_.normal(ray, hit)) : Vector{};
        };
        Partition partition{
            found.in.distance, found.out.distance, normal(found.in), normal(found.out), {}};
        for (const Index region : found.regions)
            partition.regions.push_back(scene().regions[region].path);
        return partition;
    }

    RayScene scene_;
    std::mutex mutex_;
    std::list<Worker> idle_;
};

RayTracer::RayTracer(const Model& model, const std::vector<std::string>& objects,
                     const RayOptions& options)
    : state_(publicly([&] {
          const mortise::Tolerance tolerance = checked({.distance = options.distance});
          return std::make_shared<State>(RayScene(
              scene_of(model, objects, {.tolerance = tolerance, .include_air = options.air}),
              tolerance));
      })) {}

std::vector<Partition> RayTracer::shoot(const Vector& origin, const Vector& direction) const {
    return publicly(
        [&] { return state_->shoot(checked_ray(Vec3(origin.data()), Vec3(direction.data()))); });
}

std::vector<std::string> RayTracer::warnings() const {
    return warnings_of(state_->scene());
}

} // namespace mortise::api
