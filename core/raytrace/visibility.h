#pragma once

#include "mortise/raytrace/lit_scene.h"

#include <optional>
#include <span>
#include <vector>

namespace mortise {

/// A place where a ray meets something to be drawn.
struct Spot {
    Vec3 point = Vec3::Zero();
    Vec3 normal = Vec3::UnitZ(); ///< towards the ray's origin
    /// The ray began within the solid, so this is the face that the section or the eye cuts.
    bool cut = false;
};

/// What rays meet in a picture, where a section plane may have cut some of the model away.
/// It belongs to one thread.
class Visibility {
public:
    Visibility(const LitScene& scene, const std::optional<Plane>& section);

    /// A ray that starts in front of the section is moved up to it, and its hit measured from
    /// there.
    void first_hits(std::span<Ray> rays, std::span<Hit> hits);
    /// The same for rays from the eye, to which backdrops hide nothing.
    void first_hits_from_eye(std::span<Ray> rays, std::span<Hit> hits);
    Spot spot(const Ray& ray, const Hit& hit) const;

    /// The share of light that passes along each ray. One that meets the region `lamp` has arrived.
    /// The rays and reaches are used up.
    void transmissions(std::span<Ray> rays, std::span<double> reaches, Index lamp,
                       std::span<float> shares);

    /// Where a ray that starts within a region leaves it.
    struct Exit {
        double distance = 0;
        Vec3 normal;           ///< outwards
        bool touching = false; ///< it passes straight into another solid
    };
    /// Nothing if the region has no thickness there.
    std::optional<Exit> exit(const Ray& ray, Index region);

private:
    void first_hits(std::span<Ray> rays, std::span<Hit> hits, SkippedRegions skipped);
    void clip(Ray& ray, double& reach) const;
    float transmission(const Ray& ray, double reach, Index lamp);

    const LitScene& scene_;
    const RayScene& geometry_;
    double tolerance_;
    std::optional<Plane> section_;
    Tracer tracer_;
    Shotline shotline_;
    std::vector<double> reaches_;
    std::vector<Index> blockers_;
    std::vector<Ray> whole_rays_;
    std::vector<Hit> backdrop_hits_;
};

} // namespace mortise
