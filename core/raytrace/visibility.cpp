#include "mortise/raytrace/visibility.h"

#include <algorithm>
#include <cmath>

namespace mortise {

Visibility::Visibility(const LitScene& scene, const std::optional<Plane>& section)
    : scene_(scene), geometry_(scene.geometry()), tolerance_(geometry_.tolerance()),
      section_(section), tracer_(geometry_) {}

void Visibility::clip(Ray& ray, double& reach) const {
    const double height = section_->distance(ray.origin);
    const double climb = section_->normal.dot(ray.direction);
    if (height <= 0) {
        if (climb > 0) reach = std::min(reach, -height / climb);
    } else if (climb < -1e-12) {
        reach -= height / -climb;
        ray.origin = ray.at(height / -climb);
    } else {
        reach = -unreached;
    }
}

void Visibility::first_hits(std::span<Ray> rays, std::span<Hit> hits) {
    first_hits(rays, hits, {});
}

void Visibility::first_hits(std::span<Ray> rays, std::span<Hit> hits, SkippedRegions skipped) {
    if (!section_) return tracer_.first_hits(rays, hits, skipped);
    reaches_.assign(rays.size(), unreached);
    for (std::size_t i = 0; i < rays.size(); ++i) clip(rays[i], reaches_[i]);
    tracer_.first_hits(rays, hits, skipped);
    for (std::size_t i = 0; i < rays.size(); ++i)
        if (std::max(hits[i].distance, 0.0) > reaches_[i]) hits[i] = {};
}

void Visibility::first_hits_from_eye(std::span<Ray> rays, std::span<Hit> hits) {
    if (scene_.backdrops().empty()) return first_hits(rays, hits);
    whole_rays_.assign(rays.begin(), rays.end());
    first_hits(rays, hits, scene_.backdrops());

    std::size_t missed = 0;
    for (std::size_t i = 0; i < rays.size(); ++i)
        if (!hits[i]) whole_rays_[missed++] = rays[i] = whole_rays_[i];
    backdrop_hits_.resize(missed);
    tracer_.first_hits({whole_rays_.data(), missed}, backdrop_hits_, scene_.all_but_backdrops());
    auto behind = backdrop_hits_.begin();
    for (Hit& hit : hits)
        if (!hit) hit = *behind++;
}

Spot Visibility::spot(const Ray& ray, const Hit& hit) const {
    if (hit.distance >= -2 * tolerance_)
        return {ray.at(hit.distance), geometry_.shading_normal(ray, hit)};
    const bool on_section = section_ && std::abs(section_->distance(ray.origin)) < tolerance_;
    return {ray.origin, on_section ? section_->normal : Vec3(-ray.direction), true};
}

void Visibility::transmissions(std::span<Ray> rays, std::span<double> reaches, Index lamp,
                               std::span<float> shares) {
    if (section_)
        for (std::size_t i = 0; i < rays.size(); ++i) {
            clip(rays[i], reaches[i]);
            reaches[i] = std::max(reaches[i], 0.0);
        }
    blockers_.resize(rays.size());
    tracer_.blockers(rays, reaches, blockers_, scene_.visible_lamps());
    for (std::size_t i = 0; i < rays.size(); ++i) {
        if (blockers_[i] == no_index || reaches[i] <= 0)
            shares[i] = 1;
        else if (scene_.material(blockers_[i]).blocks_light)
            shares[i] = 0;
        else
            shares[i] = transmission(rays[i], reaches[i], lamp);
    }
}

float Visibility::transmission(const Ray& ray, double reach, Index lamp) {
    tracer_.shoot(ray, shotline_);
    float share = 1;
    const Partition* previous = nullptr;
    for (const Partition& partition : shotline_) {
        if (partition.in.distance > reach || std::ranges::count(partition.regions, lamp) > 0) break;
        // An overlap cuts one solid into several partitions.
        const bool goes_on = previous && previous->region() == partition.region() &&
                             partition.in.distance <= previous->out.distance;
        previous = &partition;
        const Material& material = scene_.material(partition.region());
        if (goes_on || material.light != no_index) continue;

        Paint paint{material.colour, -ray.direction};
        if (material.has_bitmap && partition.in.distance >= 0)
            for (const Pattern& pattern : material.shader->patterns)
                apply_pattern(pattern, geometry_.texture_point(ray, partition.in), paint);
        if (!paint.clear) share *= material.shader->finish ? material.shader->finish->transmit : 0;
        if (share == 0) break;
    }
    return share;
}

std::optional<Visibility::Exit> Visibility::exit(const Ray& ray, Index region) {
    tracer_.shoot(ray, shotline_, 2);
    if (shotline_.empty() || shotline_[0].in.distance > 2 * tolerance_ ||
        std::ranges::count(shotline_[0].regions, region) == 0)
        return std::nullopt;
    const Hit& out = shotline_[0].out;
    if (section_) {
        const double climb = section_->normal.dot(ray.direction);
        const double distance = -section_->distance(ray.origin) / climb;
        if (climb > 0 && distance < out.distance) return Exit{distance, section_->normal};
    }
    if (!std::isfinite(out.distance)) return Exit{unreached, ray.direction};
    return Exit{out.distance, geometry_.shading_normal(ray, out),
                shotline_.size() > 1 && shotline_[1].in.distance <= out.distance + tolerance_};
}

} // namespace mortise
