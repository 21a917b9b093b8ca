#pragma once

// Rays at the true surfaces of one solid, whatever else is there.

#include "mortise/raytrace/tracer.h"

namespace mortise {

/// The tree as the only region of a scene.
RayScene ray_scene_of(std::shared_ptr<const CsgTree> tree, const Tolerance& tolerance,
                      const Progress& progress);

/// A stretch of a ray, with the outward normals at its ends.
struct Passage {
    double in = 0, out = 0;
    Vec3 in_normal = Vec3::Zero(), out_normal = Vec3::Zero();

    double length() const { return out - in; }
};

/// One thread's means of shooting at a placed solid.
class SolidRays {
public:
    SolidRays(const RayScene& scene, const Mat4& solid_from_here);

    /// The passages that begin within `reach` of the ray's origin, good until the next shot.
    std::span<const Passage> shoot(const Ray& ray, double reach = unreached);

private:
    const RayScene& scene_;
    Mat4 solid_from_here_;
    Tracer tracer_;
    Shotline shotline_;
    std::vector<Passage> passages_;
};

} // namespace mortise
