#include "mortise/edit/framing.h"

#include "mortise/model/expansion_memory.h"

#include <algorithm>

namespace mortise {
namespace {

// A housing with a screw in it is not a sky, nor is a plate with a bolt on it a floor. So a stage
// has few pieces, is far larger than the model, and leaves a model of several parts.
constexpr std::size_t most_stage_pieces = 4;
constexpr std::size_t fewest_subject_parts = 4;
constexpr double stage_size_ratio = 8;

// A plain ball or a hollow one around everything else is a sky even at close quarters.
constexpr double dome_size_ratio = 2;

/// Whether it is there only for what its shader does to a ray-traced picture.
bool is_lighting(const RegionInstance& region) {
    std::string_view shader = region.properties.shader;
    shader = shader.substr(0, shader.find(' '));
    return shader == "light" || shader == "envmap";
}

bool is_ball(const RegionInstance& region) {
    const auto is_round = [](const CsgTree::Leaf& leaf) {
        return leaf.primitive &&
               (leaf.primitive->type().name == "ell" || leaf.primitive->type().name == "sph");
    };
    return region.tree && region.tree->leaves.size() <= 2 &&
           std::ranges::all_of(region.tree->leaves, is_round);
}

bool surrounds(const Bounds& outer, const Bounds& inner) {
    const Bounds clearance = inner.grown(inner.diagonal() / 8);
    return outer.contains(clearance.min) && outer.contains(clearance.max);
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
    const auto dwarfs_the_rest = [&](std::size_t rank) {
        const bool is_dome = is_ball(scene.regions[candidates[rank]]) && surrounds(box(rank), rest);
        return box(rank).diagonal() >=
               (is_dome ? dome_size_ratio : stage_size_ratio) * rest.diagonal();
    };
    while (pieces > 0 && !dwarfs_the_rest(pieces - 1)) rest.add(box(--pieces));
    for (std::size_t rank = 0; rank < pieces; ++rank)
        roles[candidates[rank]] = surrounds(box(rank), rest) ? Role::backdrop : Role::prop;
}

/// The paths below the roots that lead to no region of the scene: to a part of one, or to a cutter.
std::vector<std::string> paths_without_regions(const Scene& scene, std::vector<std::string> paths,
                                               const std::vector<std::string>& roots) {
    std::vector<std::string_view> regions;
    regions.reserve(scene.regions.size());
    for (const RegionInstance& region : scene.regions) regions.emplace_back(region.path);
    std::ranges::sort(regions);
    std::erase_if(paths, [&](const std::string& path) {
        const auto below = std::ranges::lower_bound(regions, std::string_view(path + '/'));
        return std::ranges::binary_search(roots, path) ||
               std::ranges::binary_search(regions, std::string_view(path)) ||
               (below != regions.end() && is_within(*below, path));
    });
    return paths;
}

} // namespace

Scene expand_shown(const Database& database, const DisplayList& list, const Tolerance& tolerance,
                   const Progress& progress) {
    ExpansionMemory memory;
    return expand_shown(database, list, tolerance, progress, memory);
}

Scene expand_shown(const Database& database, const DisplayList& list, const Tolerance& tolerance,
                   const Progress& progress, ExpansionMemory& memory) {
    const std::vector<std::string> roots = list.roots();
    Scene scene = expand(database, roots, {.tolerance = tolerance}, progress, memory);
    if (const std::vector<std::string> shown = list.shown(); shown.size() > roots.size()) {
        const Scene inner = expand(database, paths_without_regions(scene, shown, roots),
                                   {.tolerance = tolerance}, progress, memory);
        scene.regions.insert(scene.regions.end(), inner.regions.begin(), inner.regions.end());
    }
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
        else if (is_lighting(region))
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
