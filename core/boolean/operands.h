#pragma once

// Step 1: from a tree to the leaves that matter.

#include "mortise/boolean/evaluate.h"
#include "mortise/boolean/expression.h"
#include "mortise/boolean/geometry.h"

#include <numeric>

namespace mortise::kernel {

/// A solid that stands for one or more equal leaves.
struct Operand {
    std::vector<Index> leaves;
    Hash hash;
    Shape shape;
    Bounds box;      ///< finite
    Bounds relevant; ///< outside this it has no effect

    /// For each triangle of a mesh that is the only operand: whether it crosses or touches another.
    /// Empty if that is not known.
    std::vector<std::uint8_t> crossing;

    // What welding decides.
    Index side_owner = no_index; ///< the operand whose side this frustum uses; often itself
    /// For a polytope's planes, a frustum's base and top, or a mesh's faces. A face of a mesh may
    /// have none, and the larger its priority, the more its plane matters.
    struct Flat {
        Index index;
        OrientedPlane plane;
        double priority;
    };
    std::vector<Flat> flats;
};

struct Operands {
    Expression expression;
    /// In an order that depends on their geometry alone.
    std::vector<Operand> list;
    /// Holds all operands with room to spare; unbounded ones end at its walls.
    Bounds universe;
    /// For each leaf of the expression, its number in the tree; no_index for the clip box.
    std::vector<Index> tree_leaf;

    Index tree_leaf_of(Index operand) const { return tree_leaf[list[operand].leaves.front()]; }
};

/// Drops the leaves whose boxes show that they have no effect, and shapes the rest. An unbounded
/// root is intersected with one more leaf, the clip box. `tree` may have several roots.
Operands flatten(const CsgTree& tree, const EvaluateOptions& options, const Progress& progress);

/// Triangles of a result that are thinner than this are collapsed.
inline double sliver_size(const Tolerance& tolerance) {
    return tolerance.distance / 5;
}

/// A universe for what is in `box`.
inline Bounds with_room(const Bounds& box) {
    return box.grown(box.diagonal() / 16 + 1e-9 * box.centre().norm());
}

/// About how many facets the leaves that matter have.
double facet_estimate(const CsgTree& tree, const Tolerance& tolerance);

/// Throws the refusal if `facets` is too many.
void check_facet_limit(double facets, const EvaluateOptions& options);

/// Whether the boxes of the leaves leave it open that the solid is infinite.
bool may_be_unbounded(const CsgTree& tree);

} // namespace mortise::kernel
