#include "mortise/raytrace/prepared_scene.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <unordered_map>

namespace mortise {
namespace {

/// One distinct tree, and the regions that have it.
struct TreeUse {
    const RegionInstance* first;
    std::size_t instances = 0;
    std::vector<SceneWarning> warnings = {};
};

PreparedTree prepare(TreeUse& use, double tolerance, const Progress& progress) {
    const CsgTree& tree = *use.first->tree;
    PreparedTree prepared;
    prepared.shapes.reserve(tree.leaves.size());
    for (const CsgTree::Leaf& leaf : tree.leaves) {
        progress.check();
        RayShapePtr& shape = prepared.shapes.emplace_back();
        try {
            if (leaf.primitive) shape = make_ray_shape(*leaf.primitive, tolerance);
        } catch (const Error& error) {
            const std::string path = leaf_path(*use.first, leaf);
            use.warnings.push_back({path, path.substr(path.rfind('/') + 1), error.what()});
        }
    }
    // Each term of each instance is an item of the scene's hierarchy. Where that would be too
    // many, the instances share the hierarchy within one term instead.
    constexpr std::size_t most_repeated_items = 100'000;
    const bool may_split =
        tree.leaves.size() <= 8 || (use.instances - 1) * tree.leaves.size() <= most_repeated_items;
    prepared.terms = terms_of(tree.tokens, prepared.shapes, may_split, tolerance, progress);
    return prepared;
}

Frame frame_of(const Mat4& world_from_region) {
    return {transform_point(world_from_region, Vec3::Zero()),
            transform_vector(world_from_region, Vec3::UnitX()),
            transform_vector(world_from_region, Vec3::UnitY()),
            transform_vector(world_from_region, Vec3::UnitZ())};
}

} // namespace

PreparedScene::PreparedScene(Scene expanded, double distance_tolerance, const Progress& progress)
    : scene(std::move(expanded)), tolerance(std::max(distance_tolerance, 1e-9)) {
    std::unordered_map<const CsgTree*, Index> tree_indices;
    std::vector<TreeUse> uses;
    for (const RegionInstance& region : scene.regions) {
        const auto [entry, is_new] = tree_indices.try_emplace(region.tree.get(), uses.size());
        if (is_new) uses.push_back({&region});
        ++uses[entry->second].instances;
    }
    trees.resize(uses.size());
    for_each_index(uses.size(), 128, [&](std::size_t index) {
        trees[index] = prepare(uses[index], tolerance, progress);
    });
    for (const TreeUse& use : uses)
        scene.warnings.insert(scene.warnings.end(), use.warnings.begin(), use.warnings.end());

    const auto is_moved = [](const RegionInstance& region) {
        return region.world_from_region != Mat4::Identity();
    };
    frames.reserve(std::ranges::count_if(scene.regions, is_moved));
    regions.reserve(scene.regions.size());
    std::vector<Bounds> boxes;
    for (const RegionInstance& region : scene.regions) {
        progress.check();
        const Index index = regions.size();
        const PreparedTree& tree = trees[tree_indices[region.tree.get()]];
        const Frame* frame =
            is_moved(region) ? &frames.emplace_back(frame_of(region.world_from_region)) : nullptr;
        const Index air_rank = region.properties.air_code != 0 ? scene.regions.size() : 0;
        regions.push_back({&tree, frame, index + air_rank});
        for (const Term& term : tree.terms) {
            items.push_back({&term, frame, index});
            const Bounds& box = boxes.emplace_back(
                frame ? transform_bounds(region.world_from_region, term.box) : term.box);
            if (box.finite())
                sidestep.scene_size =
                    std::max(sidestep.scene_size,
                             box.min.cwiseAbs().cwiseMax(box.max.cwiseAbs()).maxCoeff());
        }
    }
    items_by_place = Hierarchy(boxes, tolerance);
    if (boxes.empty()) return;
    const auto median = boxes.begin() + boxes.size() / 2;
    std::ranges::nth_element(boxes, median, {}, &Bounds::diagonal);
    median_item_size = median->diagonal();
}

} // namespace mortise
