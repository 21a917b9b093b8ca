#include "mortise/raytrace/lit_scene.h"

#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/resolver.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

namespace mortise {
namespace {

void load_texels(Bitmap& bitmap, const Database& database) {
    if (bitmap.source.empty()) throw Error("it names neither a file nor an object");
    const DatabaseResolver resolver(database);
    bitmap.texels = bitmap.in_database ? resolver.object_data(bitmap.source)
                                       : resolver.file_data(bitmap.source, bitmap.byte_count());
    if (bitmap.texels.starts_with("\x89PNG") || bitmap.texels.starts_with("\xFF\xD8\xFF\xE0"))
        throw Error(bitmap.source + " is compressed, and must be bare pixels as in a .pix file");
    if (bitmap.texels.size() < bitmap.byte_count())
        throw Error(fmt::format("{} has {} bytes, but {} by {} pixels need {}", bitmap.source,
                                bitmap.texels.size(), bitmap.width, bitmap.height,
                                bitmap.byte_count()));
}

Shader load_shader(std::string_view text, const Database& database,
                   std::vector<std::string>& problems) {
    Shader shader = parse_shader(text, problems);
    try {
        for (Pattern& pattern : shader.patterns)
            if (auto* bitmap = std::get_if<Bitmap>(&pattern)) load_texels(*bitmap, database);
    } catch (const Error& error) {
        problems.push_back(
            fmt::format("the texture cannot be had, so it is drawn as plastic: {}", error.what()));
        shader.patterns.clear();
        if (!shader.finish) shader.finish.emplace();
    }
    return shader;
}

Material material_of(const Shader& shader, const Properties& properties) {
    Material material{.colour = to_rgb(properties.colour.value_or(Colour{255, 255, 255})),
                      .shader = &shader,
                      .patterned = !shader.patterns.empty(),
                      .blocks_light = !shader.finish || shader.finish->transmit == 0};
    for (const Pattern& pattern : shader.patterns)
        if (const auto* bitmap = std::get_if<Bitmap>(&pattern)) {
            material.has_bitmap = true;
            material.blocks_light = material.blocks_light && !bitmap->clear;
        }
    // A checker of one colour is how models ask for a plain, unlit sky.
    const auto* checker =
        shader.patterns.size() == 1 ? std::get_if<Checker>(shader.patterns.data()) : nullptr;
    if (checker && (checker->even == checker->odd).head<3>().all()) {
        material.colour = checker->even;
        material.patterned = false;
    }
    return material;
}

/// Down the Z axis of the lamp's first primitive, as the matrices above it leave that.
Vec3 own_aim(const RegionInstance& region, const Database& database) {
    const std::string path = leaf_path(region, region.tree->leaves.front());
    try {
        return transform_vector(resolve_path(database, path).world_from_last(), -Vec3::UnitZ());
    } catch (const Error&) {
        // The leaf is missing, or has a slash in its name.
        return transform_vector(region.world_from_region, -Vec3::UnitZ());
    }
}

Light light_of(const Lamp& lamp, const RegionInstance& region, const Database& database) {
    Light light{.position = region.bounds.centre(),
                .half_size = (region.bounds.max - region.bounds.min) / 2,
                .shadow_rays = lamp.shadow_rays,
                .infinite = lamp.infinite};
    if (lamp.half_angle < 180) {
        light.least_cosine = std::cos(lamp.half_angle * std::numbers::pi / 180);
        light.aim = (lamp.target ? Vec3(*lamp.target - light.position) : own_aim(region, database))
                        .normalized();
    }
    if (lamp.infinite) {
        light.position = light.position.norm() > 0 ? light.position.normalized() : Vec3::UnitZ();
        light.half_size.setZero();
    }
    return light;
}

/// It keeps its place in the scene, so that the regions' numbers hold.
void make_empty(RegionInstance& region) {
    region.tree = std::make_shared<const CsgTree>();
    region.bounds = {};
}

} // namespace

LitScene::LitScene(Scene scene, const Database& database, const Tolerance& tolerance,
                   std::span<const Index> backdrops, const Progress& progress) {
    read_materials(scene, database);
    for (const RegionInstance& region : scene.regions)
        if (region.bounds.finite()) bounds_.add(region.bounds);
    find_lamps(scene, database);
    if (!backdrops.empty()) {
        backdrops_.resize(scene.regions.size(), 0);
        all_but_backdrops_.resize(scene.regions.size(), 1);
        for (const Index region : backdrops)
            std::swap(backdrops_[region], all_but_backdrops_[region]);
    }
    geometry_.emplace(std::move(scene), tolerance, progress);
}

void LitScene::read_materials(Scene& scene, const Database& database) {
    std::map<std::string_view, const Shader*> known;
    materials_.reserve(scene.regions.size());
    for (RegionInstance& region : scene.regions) {
        const Shader*& shader = known[region.properties.shader];
        if (!shader) {
            std::vector<std::string> problems;
            shader =
                &shaders_.emplace_back(load_shader(region.properties.shader, database, problems));
            for (std::string& problem : problems)
                scene.warnings.push_back({region.path,
                                          region.path.substr(region.path.rfind('/') + 1),
                                          std::move(problem)});
        }
        materials_.push_back(material_of(*shader, region.properties));
        if (!shader->environment) continue;
        if (!environment_) environment_ = &materials_.back();
        make_empty(region);
    }
}

void LitScene::find_lamps(Scene& scene, const Database& database) {
    for (Index i = 0; i < scene.regions.size(); ++i) {
        RegionInstance& region = scene.regions[i];
        const std::optional<Lamp>& lamp = materials_[i].shader->lamp;
        if (!lamp || !region.bounds.finite()) continue;
        materials_[i].light = static_cast<Index>(lamps_.size());
        Light& light = lamps_.emplace_back(light_of(*lamp, region, database));
        light.colour = materials_[i].colour;
        light.region = i;
        if (!lamp->visible) {
            make_empty(region);
            continue;
        }
        visible_lamps_.resize(scene.regions.size());
        visible_lamps_[i] = 1;
        // A lamp may be sunk in a ceiling, which then lies between its middle and its surface.
        for (Index other = 0; other < scene.regions.size(); ++other)
            if (scene.regions[other].bounds.overlaps(region.bounds))
                materials_[other].blocks_light = false;
    }
}

std::vector<Light> LitScene::lights(const Viewpoint& viewpoint,
                                    const PictureOptions& options) const {
    // More ambient light leaves less for the lamps.
    const float full = 1 / (1 + options.ambient / 2);
    const auto in_view = [&](double x, double y, double z) -> Vec3 {
        return viewpoint.view_from_world.transpose() * Vec3(x, y, z);
    };
    if (lamps_.empty() && !options.studio)
        return {
            {.position = viewpoint.eye + in_view(-1, 0, 1) * viewpoint.size / 2, .share = full}};
    if (lamps_.empty())
        return {{.position = in_view(-0.6, 0.75, 0.65).normalized(),
                 .half_size = Vec3::Constant(0.07),
                 .colour = Rgb(1, 0.97F, 0.92F, 0),
                 .share = full,
                 .shadow_rays = 1,
                 .infinite = true},
                {.position = in_view(0.8, 0.1, 0.5).normalized(),
                 .colour = Rgb(0.85F, 0.92F, 1, 0),
                 .share = 0.45F * full,
                 .infinite = true}};

    const auto lamp_of = [&](const Light& light) { return *materials_[light.region].shader->lamp; };
    float brightest = 0;
    for (const Light& light : lamps_) brightest = std::max(brightest, lamp_of(light).brightness);
    std::vector<Light> lights = lamps_;
    for (Light& light : lights) {
        const Lamp lamp = lamp_of(light);
        light.share = lamp.share > 0  ? lamp.share
                      : brightest > 0 ? full * lamp.brightness / brightest
                                      : 0;
    }
    return lights;
}

} // namespace mortise
