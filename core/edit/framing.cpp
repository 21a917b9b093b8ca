#include "mortise/edit/framing.h"

#include <algorithm>

namespace mortise {
namespace {

// A housing with a screw in it is not a sky, nor is a plate with a bolt on it a floor. So a stage
// has few pieces, is far larger than the model, and leaves a model of several parts.
constexpr std::size_t most_stage_pieces = 4;
constexpr std::size_t fewest_subject_parts = 4;
constexpr double stage_size_ratio = 8;

bool is_light(const RegionInstance& region) {
    const std::string_view shader = region.properties.shader;
    return shader.substr(0, shader.find(' ')) == "light";
}

/// Takes the sky and the floor out of `candidates`, which are finite.
void find_stage(const Scene& scene, std::vector<std::size_t>& candidates,
                std::vector<Role>& roles) {
    if (candidates.size() <= fewest_subject_parts) return;
    const auto box = [&](std::size_t rank) { return scene.regions[candidates[rank]].bounds; };
    const std::size_t most = std::min(most_stage_pieces, candidates.size() - fewest_subject_parts);
    std::ranges::partial_sort(
        candidates, candidates.begin() + static_cast<std::ptrdiff_t>(most), std::greater{},
        [&](std::size_t region) { return scene.regions[region].bounds.diagonal(); });

    Bounds rest;
    for (std::size_t rank = most; rank < candidates.size(); ++rank) rest.add(box(rank));
    std::size_t pieces = most;
    while (pieces > 0 && box(pieces - 1).diagonal() < stage_size_ratio * rest.diagonal())
        rest.add(box(--pieces));

    const Bounds clearance = rest.grown(rest.diagonal());
    for (std::size_t rank = 0; rank < pieces; ++rank) {
        const bool surrounds =
            box(rank).contains(clearance.min) && box(rank).contains(clearance.max);
        roles[candidates[rank]] = surrounds ? Role::backdrop : Role::prop;
    }
}

} // namespace

Scene expand_shown(const Database& database, const DisplayList& list, const Tolerance& tolerance,
                   const Progress& progress) {
    Scene scene = expand(database, list.roots(), {.tolerance = tolerance}, progress);
    std::erase_if(scene.regions,
                  [&](const RegionInstance& region) { return !list.style_of(region.path); });
    return scene;
}

std::vector<Role> roles_in(const Scene& scene) {
    std::vector<Role> roles(scene.regions.size(), Role::subject);
    std::vector<std::size_t> candidates;
    for (std::size_t i = 0; i < roles.size(); ++i) {
        const RegionInstance& region = scene.regions[i];
        if (region.bounds.empty()) continue;
        if (!region.bounds.finite())
            roles[i] = Role::backdrop;
        else if (is_light(region))
            roles[i] = Role::prop;
        else
            candidates.push_back(i);
    }
    if (candidates.empty()) std::ranges::fill(roles, Role::subject);
    find_stage(scene, candidates, roles);
    return roles;
}

std::vector<Bounds> subject_boxes(const Scene& scene, std::span<const Role> roles) {
    std::vector<Bounds> boxes;
    for (std::size_t i = 0; i < roles.size(); ++i)
        if (roles[i] == Role::subject && scene.regions[i].bounds.finite())
            boxes.push_back(scene.regions[i].bounds);
    return boxes;
}

} // namespace mortise
