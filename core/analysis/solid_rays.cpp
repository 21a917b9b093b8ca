#include "mortise/analysis/solid_rays.h"

#include "mortise/math/transform.h"

namespace mortise {

RayScene ray_scene_of(std::shared_ptr<const CsgTree> tree, const Tolerance& tolerance,
                      const Progress& progress) {
    const Bounds box = bounds(*tree);
    Scene scene{.regions = {{.path = {}, .tree = std::move(tree), .bounds = box}}};
    if (box.finite()) scene.bounds = box;
    return RayScene(std::move(scene), tolerance, progress);
}

SolidRays::SolidRays(const RayScene& scene, const Mat4& solid_from_here)
    : scene_(scene), solid_from_here_(solid_from_here), tracer_(scene) {}

std::span<const Passage> SolidRays::shoot(const Ray& ray, double reach) {
    const Ray own{transform_point(solid_from_here_, ray.origin),
                  transform_vector(solid_from_here_, ray.direction).normalized()};
    const auto outward = [&](const Hit& hit) -> Vec3 {
        if (!std::isfinite(hit.distance)) return Vec3::Zero();
        return solid_from_here_.topLeftCorner<3, 3>().transpose() * scene_.normal(own, hit);
    };
    tracer_.shoot(own, shotline_);
    passages_.clear();
    for (const Partition& partition : shotline_)
        if (partition.in.distance <= reach && partition.length() > 0)
            passages_.push_back({partition.in.distance, partition.out.distance,
                                 outward(partition.in), outward(partition.out)});
    return passages_;
}

} // namespace mortise
