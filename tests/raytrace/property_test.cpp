#include "boolean/random_trees.h"
#include "mortise/math/transform.h"
#include "oracles.h"

#include <gtest/gtest.h>

namespace mortise::testing {
namespace {

Bounds box_of(const RandomTrees& trees) {
    return transform_bounds(trees.options().tree_from_clip,
                            {Vec3::Constant(-2), Vec3::Constant(15)});
}

/// Overlapping regions, with the operators that only the ray tracer's formulas handle too.
RayScene random_scene(RandomTrees& trees) {
    std::vector<CsgTree> regions;
    for (int count = trees.number(1, 4); count > 0; --count) {
        CsgTree tree = trees.tree(trees.number(1, 14));
        if (trees.number(0, 5) == 0)
            tree = combine(trees.tree(3), Token::exclusive_or,
                           combine(tree, Token::exclusive_or, trees.leaf()));
        if (trees.number(0, 9) == 0) tree.tokens.push_back(Token::complement);
        regions.push_back(std::move(tree));
    }
    Scene scene = scene_of(regions);
    scene.regions.push_back(scene.regions[0]);
    scene.regions.back().world_from_region = placement(0.3, Vec3(1, 2, 3).normalized(), {1, 0, 0});
    return RayScene(std::move(scene));
}

TEST(RandomRays, agree_with_the_evaluated_mesh) {
    for (const unsigned seed : seeds(40)) {
        RandomTrees trees(seed);
        std::mt19937 random(seed);
        const CsgTree tree = trees.tree(trees.number(2, 7));
        // Rays see the wall of a FASTGEN rod as thick as it is across, which no solid can match.
        const auto is_rod = [](const CsgTree::Leaf& leaf) {
            return leaf.primitive->type().name == "cline";
        };
        if (std::ranges::any_of(tree.leaves, is_rod)) continue;
        EvaluateOptions options = trees.options();
        options.tolerance = {.absolute = 0.05, .relative = 0};
        std::vector<Ray> rays = random_rays(box_of(trees), 60, random);
        for (Ray& ray : rays) ray.origin = ray.at(-100);
        EXPECT_EQ(mesh_fault(tree, options, 0.052, rays), "") << "seed " << seed;
    }
}

TEST(RandomRays, agree_with_plain_interval_arithmetic) {
    for (const unsigned seed : seeds(60)) {
        RandomTrees trees(seed);
        std::mt19937 random(seed);
        const RayScene scene = random_scene(trees);
        EXPECT_EQ(expression_fault(scene, random_rays(box_of(trees), 100, random)), "")
            << "seed " << seed;
        EXPECT_EQ(expression_fault(scene, awkward_rays(box_of(trees), 5, 100, random)), "")
            << "seed " << seed;
    }
}

TEST(RandomRays, get_the_same_answers_from_every_query_and_instruction_set) {
    for (const unsigned seed : seeds(40)) {
        RandomTrees trees(seed);
        std::mt19937 random(seed);
        EXPECT_EQ(query_fault(random_scene(trees), coherent_rays(box_of(trees), 4, random)), "")
            << "seed " << seed;
    }
}

} // namespace
} // namespace mortise::testing
