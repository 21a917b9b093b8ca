#include "boolean/random_trees.h"
#include "boolean/solids.h"

#include <gtest/gtest.h>

namespace mortise::testing {

TEST(RandomTrees, give_valid_solids) {
    for (const unsigned seed : seeds(400)) {
        RandomTrees random(seed);
        const CsgTree tree = random.tree(random.number(2, 6));
        EXPECT_EQ(flaw(evaluate(tree, random.options())), "") << "seed " << seed;
    }
}

TEST(RandomTrees, union_and_intersection_have_the_volume_of_their_operands) {
    for (const unsigned seed : seeds(200)) {
        RandomTrees random(seed);
        const CsgTree a = random.tree(random.number(1, 3)), b = random.tree(random.number(1, 3));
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

} // namespace mortise::testing
