#pragma once

#include "mortise/model/scene.h"
#include "mortise/raytrace/ray.h"

#include <memory>
#include <vector>

namespace mortise {

struct PreparedScene;

/// A scene made ready for rays. It never changes, so any number of threads may share it, each with
/// a Tracer of its own. Air is traced if the scene holds it: see ExpandOptions::include_air.
class RayScene {
public:
    /// Only the distance tolerance matters. Throws Cancelled.
    explicit RayScene(Scene scene, const Tolerance& tolerance = {},
                      const Progress& progress = Progress::unwatched());
    RayScene(RayScene&&) noexcept;
    RayScene& operator=(RayScene&&) noexcept;
    ~RayScene();

    /// Its warnings now include the primitives that cannot be traced, which count as empty.
    const Scene& scene() const;
    double tolerance() const;

    const RegionInstance& region(const Hit& hit) const { return scene().regions[hit.region]; }
    const CsgTree::Leaf& leaf(const Hit& hit) const { return region(hit).tree->leaves[hit.leaf]; }

    // Each of these takes a hit with the ray that made it.

    /// Of unit length, out of the partition: against the ray where it enters.
    Vec3 normal(const Ray& ray, const Hit& hit) const;
    /// The same, but smoothed where a mesh has normals at its corners.
    Vec3 shading_normal(const Ray& ray, const Hit& hit) const;
    Curvature curvature(const Ray& ray, const Hit& hit) const;
    /// The footprint costs nothing for a beam without thickness.
    TexturePoint texture_point(const Ray& ray, const Hit& hit, const Beam& beam = {}) const;

private:
    friend class Tracer;
    std::unique_ptr<const PreparedScene> prepared_;
};

} // namespace mortise
