#pragma once

// Other people's booleans, run on the meshes that Mortise makes of the same leaves.

#include "measure.h"
#include "mortise/model/csg_tree.h"
#include "mortise/nmg/boundary.h"

namespace mortise::bench {

struct MeshTree {
    std::vector<Boundary> leaves;
    std::vector<Token> tokens;
};

/// Folds a tree that only unites, intersects and subtracts.
template <class Solid, class Apply>
Solid fold(const MeshTree& tree, std::vector<Solid> leaves, const Apply& apply) {
    std::vector<Solid> stack;
    auto leaf = leaves.begin();
    for (const Token token : tree.tokens) {
        if (token == Token::leaf) {
            stack.push_back(std::move(*leaf++));
            continue;
        }
        Solid right = std::move(stack.back());
        stack.pop_back();
        stack.back() = apply(std::move(stack.back()), token, std::move(right));
    }
    return stack.empty() ? Solid() : std::move(stack.back());
}

// The work evaluates the trees in parallel, and returns the sum of their volumes.

/// With `import_is_timed`, the work starts from plain arrays, as a user's program would; without,
/// the leaves' half-edges and hierarchies are built beforehand.
Work manifold_work(std::vector<MeshTree> trees, bool import_is_timed);
Work cgal_work(std::vector<MeshTree> trees);

} // namespace mortise::bench
