#include "boolean/random_trees.h"
#include "boolean/solids.h"
#include "mortise/boolean/incremental.h"
#include "mortise/boolean/observer.h"
#include "mortise/boolean/single_precision.h"

#include <gtest/gtest.h>

namespace mortise::testing {

TEST(RandomTrees, give_valid_solids) {
    for (const unsigned seed : seeds(400)) {
        RandomTrees random(seed);
        const CsgTree tree = random.tree(random.number(2, 6));
        EXPECT_EQ(flaw(evaluate(tree, random.options())), "") << "seed " << seed;
    }
}

TEST(RandomTrees, faces_may_touch_along_an_edge_hardly_longer_than_the_tolerance) {
    RandomTrees random(28029);
    const CsgTree tree = random.tree(random.number(2, 6));
    EXPECT_EQ(flaw(evaluate(tree, random.options())), "");
}

TEST(RandomTrees, stay_valid_in_single_precision) {
    for (const unsigned seed : seeds(200)) {
        RandomTrees random(seed);
        const Boundary exact = evaluate(random.tree(random.number(2, 6)), random.options());
        Boundary rounded = exact;
        EXPECT_EQ(round_to_single_precision(rounded), 0) << "seed " << seed;
        for (const Vec3& point : rounded.points)
            for (const double x : point) ASSERT_EQ(x, static_cast<float>(x)) << "seed " << seed;
        EXPECT_EQ(self_intersection(rounded), "") << "seed " << seed;
        EXPECT_NEAR(volume(rounded), volume(exact), area(exact) * Tolerance().distance)
            << "seed " << seed;
    }
}

TEST(RandomTrees, union_and_intersection_have_the_volume_of_their_operands) {
    for (const unsigned seed : seeds(200)) {
        RandomTrees random(seed);
        const CsgTree a = random.tree(random.number(1, 3)), b = random.tree(random.number(1, 2));
        // Welding looks at all leaves, so each of the four must have them all to be faceted alike.
        const CsgTree nothing = (a - a) + (b - b);
        const auto volume_of = [&](const CsgTree& tree) {
            return volume(evaluate(tree + nothing, random.options()));
        };
        const Boundary both = evaluate(a + b + nothing, random.options());
        EXPECT_NEAR(volume(both) + volume_of(a * b), volume_of(a) + volume_of(b),
                    (area(both) + 1) * Tolerance().distance)
            << "seed " << seed;
    }
}

TEST(RandomTrees, depend_neither_on_the_order_of_operands_nor_on_being_observed) {
    for (const unsigned seed : seeds(100)) {
        RandomTrees random(seed);
        const CsgTree a = random.tree(2), b = random.tree(2), c = random.leaf(), d = random.leaf();
        Observer idle;
        EvaluateOptions observed = random.options();
        observed.observer = &idle;
        const Boundary first = evaluate(a + b - c - d, random.options());
        const Boundary second = evaluate(b + a - d - c, observed);
        EXPECT_TRUE(first.points == second.points && first.triangles == second.triangles &&
                    first.face_of == second.face_of)
            << "seed " << seed;
    }
}

TEST(RandomTrees, an_edit_evaluated_locally_gives_the_faces_of_a_whole_evaluation) {
    std::size_t spliced = 0;
    std::vector<unsigned> all = seeds(200);
    all.push_back(8291); // collapses an edge far from the edit
    for (const unsigned seed : all) {
        RandomTrees random(seed);
        const auto somewhere = [&] {
            return random.along_the_grid(random.leaf(), random.number(0, 8));
        };
        CsgTree before = random.bar(10);
        for (int i = 0; i < 3; ++i)
            before = random.number(0, 1) ? before + somewhere() : before - somewhere();
        CsgTree after = before;
        if (random.number(0, 1))
            after.leaves[random.number(1, 3)] = somewhere().leaves[0];
        else
            after = after - somewhere();
        if (random.number(0, 1)) std::swap(before, after);

        const EvaluateOptions& options = random.options();
        const auto local = reevaluate(before, evaluate_for_editing(before, options), after, options,
                                      Progress::unwatched(), 1);
        if (!local) continue;
        ++spliced;
        EXPECT_EQ(flaw(local->boundary), "") << "seed " << seed;
        EXPECT_TRUE(face_edges(local->boundary) == face_edges(evaluate(after, options)))
            << "seed " << seed;
    }
    // These trees are made to be awkward, so many edits are left to a whole evaluation.
    EXPECT_GE(spliced, all.size() / 5);
    RecordProperty("spliced", static_cast<int>(spliced));
}

} // namespace mortise::testing
