#pragma once

#include "mortise/primitives/primitive.h"

#include <cstdint>
#include <string>
#include <vector>

namespace mortise {

/// One step of a postfix expression. `leaf` pushes the next leaf; the others combine the two
/// values on top of the stack, the topmost being the right operand, or for `complement` just one.
enum class Token : std::uint8_t { leaf = 1, unite, intersect, subtract, exclusive_or, complement };

/// A boolean expression over placed primitives, with no names to look up and no matrices left.
/// It is postfix so that nothing recurses on its depth. Without tokens it is the empty set.
struct CsgTree {
    struct Leaf {
        PrimitivePtr primitive; ///< null for the empty set; otherwise without a problem()
        std::string path;       ///< from the region down, for messages and picking
    };
    std::vector<Leaf> leaves;
    std::vector<Token> tokens;

    static CsgTree of(PrimitivePtr primitive, std::string path = {});
};

/// `left op right`. Takes time in proportion to `right` alone if `left` is moved in.
CsgTree combine(CsgTree left, Token op, const CsgTree& right);

/// Of the geometry alone, not of the paths.
Hash content_hash(const CsgTree& tree);

/// A box around the solid, from the leaves' boxes; subtraction does not shrink it.
Bounds bounds(const CsgTree& tree);

/// For each leaf, whether it is taken away an odd number of times.
std::vector<bool> subtracted_leaves(const CsgTree& tree);

} // namespace mortise
