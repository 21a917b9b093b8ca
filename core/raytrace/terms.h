#pragma once

// A region's tree, rewritten for rays as a union of terms. Each term has a box of its own in the
// scene's hierarchy, and keeps only the leaves that matter within that box.

#include "mortise/jobs/progress.h"
#include "mortise/model/csg_tree.h"
#include "mortise/raytrace/hierarchy.h"
#include "mortise/raytrace/shapes/ray_shape.h"

namespace mortise {

/// An expression that is kept up to date as a ray enters and leaves its operands, so those that it
/// does not meet cost nothing. Gate 0 is the result.
struct Formula {
    struct Input {
        Index gate = no_index;
        bool negated = false;
    };
    struct Gate {
        Input output;         ///< where its value goes
        bool parity = false;  ///< true for an odd count of false inputs, instead of for none
        int false_inputs = 0; ///< outside all the operands

        bool value(int more_false) const {
            const int count = false_inputs + more_false;
            return parity ? count % 2 != 0 : count == 0;
        }
    };
    std::vector<Gate> gates;
    std::vector<Input> operands; ///< where each of Term::others goes
};

struct Operand {
    const RayShape* shape;
    Index leaf;
};

/// The points that are in all of `required`, and in none of `others` or, if there is a formula,
/// for which that is true.
struct Term {
    Bounds box;
    std::vector<Operand> required;
    std::vector<Operand> others = {};
    Hierarchy others_by_place = {};
    std::unique_ptr<const Formula> formula = {};
};

/// `shapes` has one for each leaf, or null for the empty set. Unless it `may_split`, there is at
/// most one term.
std::vector<Term> terms_of(std::span<const Token> tokens, std::span<const RayShapePtr> shapes,
                           bool may_split, double tolerance, const Progress& progress);

} // namespace mortise
