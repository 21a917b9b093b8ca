#include "mortise/raytrace/shading.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace mortise {
namespace {

/// A quarter of a step of an 8-bit colour.
constexpr float faintest = 1.0F / 1024;
/// Occlusion costs many rays, and does not show in a faint reflection.
constexpr float faintest_occluded = 0.1F;
/// With fewer shadow rays to a pixel, a penumbra is only noise.
constexpr int fewest_for_a_penumbra = 4;
/// Of a generation, so that they stay in the cache.
constexpr std::size_t most_waiting_rays = 8 * packet_size;
constexpr double occlusion_share_of_view = 0.12;

float strength(const Rgb& colour) {
    return std::max({colour[0], colour[1], colour[2]});
}

Vec3 mirrored(const Vec3& direction, const Vec3& normal) {
    return direction - 2 * direction.dot(normal) * normal;
}

/// Maps the unit square evenly to the unit disc about `axis`.
Vec3 on_disc(const Vec3& axis, const Vec2& point) {
    const Vec3 first = axis.unitOrthogonal();
    const auto angle = static_cast<float>(2 * std::numbers::pi * point.y());
    return std::sqrt(point.x()) * (std::cos(angle) * first + std::sin(angle) * axis.cross(first));
}

/// Schlick's rational stand-in for the power of a cosine, which gives rt's highlights their shape.
float highlight(float cosine, float shine) {
    return cosine > 0 ? cosine / (shine - (shine - 1) * std::min(cosine, 1.0F)) : 0;
}

} // namespace

Vec2 scattered_point(Pixel pixel, unsigned stream, unsigned index) {
    // Neighbouring pixels get points far apart, which leaves a finer grain than chance would.
    const std::uint32_t u =
        pixel.x * 3'242'174'889U + pixel.y * 2'447'445'414U + stream * 1'779'033'703U;
    const std::uint32_t v =
        pixel.x * 2'654'435'769U + pixel.y * 1'013'904'242U + stream * 3'144'134'277U;
    // Steps of 1/p and 1/p², p being the plastic number, in units of 2⁻³².
    const std::uint32_t x = u + index * 3'242'174'889U;
    const std::uint32_t y = v + index * 2'447'445'414U;
    return Vec2(x, y) * 0x1p-32;
}

std::optional<Vec3> refracted(const Vec3& direction, const Vec3& normal, double ratio) {
    const double cosine = -direction.dot(normal);
    const double after_squared = 1 - ratio * ratio * (1 - cosine * cosine);
    if (after_squared < 0) return std::nullopt;
    return (ratio * direction + (ratio * cosine - std::sqrt(after_squared)) * normal).normalized();
}

void Shading::Generation::add(const Ray& ray, const Path& path) {
    if (strength(path.weight) < faintest) return;
    rays.push_back(ray);
    paths.push_back(path);
}

Shading::Shading(const LitScene& scene, Visibility& visibility, const Viewpoint& viewpoint,
                 const PictureOptions& options, const Beam& beam)
    : scene_(scene), visibility_(visibility), options_(options), beam_(beam),
      lights_(scene.lights(viewpoint, options)), in_studio_(options.studio && !scene.has_lamps()),
      lift_(scene.geometry().tolerance()),
      occlusion_radius_(options.occlusion_radius > 0 ? options.occlusion_radius
                                                     : occlusion_share_of_view * viewpoint.size),
      background_(to_rgb(options.background)),
      background_rise_((to_rgb(options.background_top.value_or(options.background)) - background_) /
                       static_cast<float>(options.height)),
      generations_(options.bounces + 2), shadows_(lights_.size()) {
    for (std::size_t i = 0; i < lights_.size(); ++i) shadows_[i].lamp = lights_[i].region;
}

void Shading::shade(std::span<Ray> rays, std::span<const Pixel> pixels, unsigned sample,
                    std::span<Rgb> colours, const Progress& progress) {
    pixels_ = pixels;
    colours_ = colours;
    sample_ = sample;
    hits_.resize(rays.size());
    visibility_.first_hits_from_eye(rays, hits_);
    while (from_eye_.size() < rays.size())
        from_eye_.push_back({.colour = static_cast<std::uint32_t>(from_eye_.size())});
    if (options_.lighting == LightingModel::full) examine(rays, from_eye_);
    for (std::size_t i = 0; i < rays.size(); ++i) {
        if (!hits_[i]) {
            colours[i] = background(rays[i], from_eye_[i]);
        } else if (options_.lighting != LightingModel::full) {
            colours[i] = diagnostic_colour(rays[i], hits_[i]);
        } else {
            colours[i] = Rgb::Zero();
            shade_hit(rays[i], hits_[i], findings_[i], from_eye_[i]);
        }
    }
    follow_reflections(1, progress);
}

void Shading::follow_reflections(int depth, const Progress& progress) {
    for (Probes& probes : shadows_) settle(probes);
    settle(surroundings_);
    if (reflected_.rays.empty() && transmitted_.rays.empty()) return;

    Generation& generation = generations_[depth];
    std::swap(generation, reflected_);
    generation.rays.insert(generation.rays.end(), transmitted_.rays.begin(),
                           transmitted_.rays.end());
    generation.paths.insert(generation.paths.end(), transmitted_.paths.begin(),
                            transmitted_.paths.end());
    reflected_.rays.clear();
    reflected_.paths.clear();
    transmitted_.rays.clear();
    transmitted_.paths.clear();

    // Glass doubles the rays at each depth, so a part of them is followed to its end at a time.
    for (std::size_t first = 0; first < generation.rays.size(); first += most_waiting_rays) {
        progress.check();
        hits_.resize(std::min(most_waiting_rays, generation.rays.size() - first));
        visibility_.first_hits({&generation.rays[first], hits_.size()}, hits_);
        if (depth <= options_.bounces)
            examine({&generation.rays[first], hits_.size()},
                    {&generation.paths[first], hits_.size()});
        for (std::size_t i = 0; i < hits_.size(); ++i) {
            const Ray& ray = generation.rays[first + i];
            const Path& path = generation.paths[first + i];
            if (!hits_[i])
                colours_[path.colour] += path.weight * background(ray, path);
            else if (depth > options_.bounces)
                colours_[path.colour] += path.weight * scene_.material(hits_[i].region).colour;
            else
                shade_hit(ray, hits_[i], findings_[i], path);
        }
        follow_reflections(depth + 1, progress);
    }
}

Rgb Shading::background(const Ray& ray, const Path& path) const {
    const Material* sky = scene_.environment();
    if (!sky) return background_ + background_rise_ * static_cast<float>(pixels_[path.colour].y);
    Paint paint{sky->colour, -ray.direction};
    const TexturePoint place{.uv = sky_place(ray.direction)};
    for (const Pattern& pattern : sky->shader->patterns) apply_pattern(pattern, place, paint);
    return paint.colour;
}

Rgb Shading::diagnostic_colour(const Ray& ray, const Hit& hit) const {
    const Spot spot = visibility_.spot(ray, hit);
    Paint paint{Rgb::Zero(), spot.normal};
    if (options_.lighting == LightingModel::diffuse)
        paint.colour += options_.ambient -
                        (1 - options_.ambient) * static_cast<float>(spot.normal.dot(ray.direction));
    else if (options_.lighting == LightingModel::normals)
        paint.colour.head<3>() = 0.5F - 0.5F * spot.normal.cast<float>().array();
    else if (!spot.cut)
        apply_pattern(UvColours{}, scene_.geometry().texture_point(ray, hit), paint);
    return paint.colour;
}

// Each step is a long chain of roots, divisions or sines. In a short loop of its own, the processor
// overlaps the chains of several hits.
void Shading::examine(std::span<const Ray> rays, std::span<const Path> paths) {
    if (findings_.size() < rays.size()) findings_.resize(rays.size());
    patterned_.clear();
    for (std::size_t i = 0; i < rays.size(); ++i) {
        if (!hits_[i]) continue;
        const Material& material = scene_.material(hits_[i].region);
        Finding& finding = findings_[i];
        // A sky needs no normal.
        if (material.shader->finish || material.has_bitmap || material.light != no_index ||
            hits_[i].distance < 0)
            finding.spot = visibility_.spot(rays[i], hits_[i]);
        else
            finding.spot.cut = false;
        finding.colour = material.colour;
        finding.clear = false;
        if (material.patterned && !finding.spot.cut) patterned_.push_back(i);
    }
    for (const std::size_t i : patterned_) {
        const Beam beam{beam_.radius + beam_.divergence * paths[i].travelled, beam_.divergence};
        findings_[i].place = scene_.geometry().texture_point(
            rays[i], hits_[i], scene_.material(hits_[i].region).has_bitmap ? beam : Beam{});
    }
    for (const std::size_t i : patterned_) {
        Finding& finding = findings_[i];
        Paint paint{finding.colour, finding.spot.normal};
        for (const Pattern& pattern : scene_.material(hits_[i].region).shader->patterns)
            apply_pattern(pattern, finding.place, paint);
        finding.colour = paint.colour;
        finding.spot.normal = paint.normal;
        finding.clear = paint.clear;
    }
}

void Shading::shade_hit(const Ray& ray, const Hit& hit, const Finding& finding, const Path& path) {
    const Material& material = scene_.material(hit.region);
    const std::optional<Finish>& finish = material.shader->finish;
    const Spot& spot = finding.spot;
    Rgb colour = finding.colour;
    const float travelled = path.travelled + (spot.cut ? 0 : static_cast<float>(hit.distance));
    const auto onward = [&](const Rgb& share) {
        return Path{path.weight * share, path.colour, path.medium, travelled};
    };
    if (finding.clear) return transmit(ray, spot, hit.region, {}, onward(Rgb::Ones()));
    if (material.light != no_index) {
        const Light& light = lights_[material.light];
        const bool shines = light.aim.dot(spot.normal) >= light.least_cosine;
        const auto facing = static_cast<float>(-spot.normal.dot(ray.direction));
        colour *= light.share * (shines ? 1 + facing : facing) / 2;
    }
    if (!finish || material.light != no_index) {
        colours_[path.colour] += path.weight * colour;
        return;
    }

    if (const float own = 1 - finish->reflect - finish->transmit; own > 0)
        illuminate(ray, spot, *finish, colour, onward(Rgb::Constant(own)));
    if (finish->reflect > 0)
        reflected_.add({spot.point + lift_ * spot.normal, mirrored(ray.direction, spot.normal)},
                       onward(Rgb::Constant(finish->reflect)));
    if (finish->transmit > 0)
        transmit(ray, spot, hit.region, *finish, onward(finish->transmit * colour));
}

void Shading::illuminate(const Ray& ray, const Spot& spot, const Finish& finish, const Rgb& colour,
                         const Path& path) {
    // rt's plastic is dark but for a broad glare, which suits its light at the eye and no other.
    const float diffuse = in_studio_ ? std::min(2.4F * finish.diffuse, 0.8F) : finish.diffuse;
    const float specular = in_studio_ ? 0.3F * finish.specular : finish.specular;
    const double facing = -spot.normal.dot(ray.direction);
    const Vec3 mirror = ray.direction + 2 * facing * spot.normal;

    const Rgb ambient = colour * options_.ambient;
    Rgb unshadowed = ambient * static_cast<float>(std::max(facing, 0.0));
    for (std::size_t i = 0; i < lights_.size(); ++i) {
        const Light& light = lights_[i];
        Vec3 towards = light.infinite ? light.position : Vec3(light.position - spot.point);
        if (!(spot.normal.dot(towards) > 0)) continue;
        const double distance = towards.norm();
        towards *= 1 / distance;
        if (-towards.dot(light.aim) < light.least_cosine) continue;
        const Rgb gain =
            light.colour * light.share *
            (colour * (diffuse * static_cast<float>(spot.normal.dot(towards))) +
             specular * highlight(static_cast<float>(mirror.dot(towards)), finish.shine));
        if (light.shadow_rays == 0)
            unshadowed += gain;
        else if (light.shadow_rays * options_.samples < fewest_for_a_penumbra)
            add_probe(shadows_[i], {spot.point + lift_ * spot.normal, towards},
                      light.infinite ? unreached : distance, path.weight * gain, path);
        else
            probe_penumbra(i, spot, towards, distance, path.weight * gain, path);
    }

    Rgb& total = colours_[path.colour];
    // A studio's walls send some light back into every corner.
    total += path.weight * (finish.emission + (in_studio_ ? 0.45F : 0) * ambient);
    if (options_.occlusion_rays > 0 && strength(path.weight) >= faintest_occluded)
        probe_surroundings(spot, path.weight * unshadowed, path);
    else
        total += path.weight * unshadowed;
}

void Shading::probe_penumbra(std::size_t index, const Spot& spot, const Vec3& towards,
                             double distance, const Rgb& gain, const Path& path) {
    const Light& light = lights_[index];
    const Vec3 origin = spot.point + lift_ * spot.normal;
    const int count = light.shadow_rays;
    for (int k = 0; k < count; ++k) {
        const Vec2 point = scattered_point(pixels_[path.colour], static_cast<unsigned>(index) + 2,
                                           sample_ * count + k);
        const Vec3 way = distance * towards + on_disc(towards, point).cwiseProduct(light.half_size);
        add_probe(shadows_[index], {origin, way.normalized()},
                  light.infinite ? unreached : way.norm(), gain / static_cast<float>(count), path);
    }
}

void Shading::probe_surroundings(const Spot& spot, const Rgb& gain, const Path& path) {
    const int count = options_.occlusion_rays;
    for (int k = 0; k < count; ++k) {
        // Raised from the disc to the hemisphere, directions are weighted by their cosine.
        const Vec2 point = scattered_point(pixels_[path.colour], 1, sample_ * count + k);
        const Vec3 direction = on_disc(spot.normal, point) + std::sqrt(1 - point.x()) * spot.normal;
        add_probe(surroundings_, {spot.point + lift_ * spot.normal, direction.normalized()},
                  occlusion_radius_, gain / static_cast<float>(count), path);
    }
}

inline void Shading::add_probe(Probes& probes, const Ray& ray, double reach, const Rgb& gain,
                               const Path& path) {
    const std::size_t slot = probes.count++;
    probes.rays[slot] = ray;
    probes.reaches[slot] = reach;
    probes.gains[slot] = gain;
    probes.colours[slot] = path.colour;
    if (probes.count == Probes::capacity) settle(probes);
}

void Shading::settle(Probes& probes) {
    const std::size_t count = std::exchange(probes.count, 0);
    if (count == 0) return;
    visibility_.transmissions({probes.rays.data(), count}, {probes.reaches.data(), count},
                              probes.lamp, {shares_.data(), count});
    for (std::size_t i = 0; i < count; ++i)
        colours_[probes.colours[i]] += shares_[i] * probes.gains[i];
}

void Shading::transmit(const Ray& ray, const Spot& spot, Index region, const Finish& finish,
                       Path path) {
    if (strength(path.weight) < faintest) return;
    const float index = finish.refractive_index;
    const std::optional<Vec3> entering = refracted(ray.direction, spot.normal, path.medium / index);
    if (!entering)
        return reflected_.add(
            {spot.point + lift_ * spot.normal, mirrored(ray.direction, spot.normal)}, path);

    Ray within{spot.point, *entering};
    for (int reflections = 0;; ++reflections) {
        const std::optional<Visibility::Exit> exit = visibility_.exit(within, region);
        if (!exit) {
            // A sheet bends a ray back as much as it has bent it.
            const Vec3& direction = reflections == 0 ? ray.direction : within.direction;
            return transmitted_.add({within.origin + 2 * lift_ * direction, direction}, path);
        }
        if (exit->distance == unreached) {
            if (finish.extinction == 0)
                colours_[path.colour] += path.weight * background(within, path);
            return;
        }
        within.origin = within.at(exit->distance);
        path.travelled += static_cast<float>(exit->distance);
        if (finish.extinction > 0)
            path.weight *=
                std::pow(10.0F, -finish.extinction * static_cast<float>(exit->distance / 1000));

        // Into a solid that touches it, the ray is bent once: when it meets that one.
        path.medium = exit->touching ? index : 1;
        const std::optional<Vec3> leaving =
            refracted(within.direction, -exit->normal, index / path.medium);
        if (leaving || reflections == options_.internal_reflections) {
            const Vec3 lifted = within.origin + (exit->touching ? 0 : lift_) * exit->normal;
            return transmitted_.add({lifted, leaving.value_or(within.direction)}, path);
        }
        within.direction = mirrored(within.direction, exit->normal);
    }
}

} // namespace mortise
