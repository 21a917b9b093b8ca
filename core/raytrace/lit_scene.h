#pragma once

#include "mortise/raytrace/picture_options.h"
#include "mortise/raytrace/shader.h"
#include "mortise/raytrace/tracer.h"

#include <deque>
#include <optional>
#include <vector>

namespace mortise {

class Database;

/// What a region looks like.
struct Material {
    Rgb colour = Rgb::Ones();
    const Shader* shader = nullptr;
    Index light = no_index; ///< if it is a lamp
    /// Its colour varies, so the place on the surface is needed.
    bool patterned = false;
    bool has_bitmap = false;
    /// A shadow ray that meets it is lost, wherever that is.
    bool blocks_light = true;
};

struct Light {
    Vec3 position = Vec3::Zero(); ///< of its middle; for an infinite one, the direction towards it
    Vec3 half_size = Vec3::Zero();
    Rgb colour = Rgb::Ones();
    float share = 1;
    Vec3 aim = -Vec3::UnitZ();
    double least_cosine = -2; ///< between the aim and the light that it gives
    int shadow_rays = 0;
    bool infinite = false;
    Index region = no_index;
};

/// A scene made ready for pictures: its geometry, materials and lamps. It never changes, so any
/// number of threads and pictures may share it.
class LitScene {
public:
    /// The database is where textures are looked for. `backdrops` are regions such as a sky, which
    /// the eye sees only where it sees nothing else. Faults in shaders join the scene's warnings.
    /// Throws Cancelled.
    LitScene(Scene scene, const Database& database, const Tolerance& tolerance = {},
             std::span<const Index> backdrops = {},
             const Progress& progress = Progress::unwatched());

    const RayScene& geometry() const { return *geometry_; }
    const std::vector<SceneWarning>& warnings() const { return geometry_->scene().warnings; }
    /// Around the finite regions, but for environment maps.
    const Bounds& bounds() const { return bounds_; }

    const Material& material(Index region) const { return materials_[region]; }
    /// What is seen where there is nothing. Null for the plain background.
    const Material* environment() const { return environment_; }
    /// The lamps in the order of their regions, or if there are none the lights that go with the
    /// eye.
    std::vector<Light> lights(const Viewpoint& viewpoint, const PictureOptions& options) const;
    bool has_lamps() const { return !lamps_.empty(); }

    /// The lamps that are there to be seen, which cast no shadows.
    SkippedRegions visible_lamps() const { return visible_lamps_; }
    SkippedRegions backdrops() const { return backdrops_; }
    SkippedRegions all_but_backdrops() const { return all_but_backdrops_; }

private:
    void read_materials(Scene& scene, const Database& database);
    void find_lamps(Scene& scene, const Database& database);

    std::deque<Shader> shaders_;
    std::vector<Material> materials_;
    const Material* environment_ = nullptr;
    std::vector<Light> lamps_;
    Bounds bounds_;
    std::vector<std::uint8_t> visible_lamps_;
    std::vector<std::uint8_t> backdrops_;
    std::vector<std::uint8_t> all_but_backdrops_;
    std::optional<RayScene> geometry_;
};

} // namespace mortise
