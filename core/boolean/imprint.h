#pragma once

#include "mortise/boolean/evaluate.h"
#include "mortise/boolean/policy.h"

namespace mortise {

/// The boundaries of two solids, cut by each other, with nothing killed yet.
struct Imprint {
    /// The faces of both; what they have in common stands once. Wherever the two meet or touch,
    /// they share points and edges. A face looks out of A if it is on A, and otherwise out of B.
    /// Leaves are numbered through A, then B.
    Boundary boundary;
    /// For each face: where it lies with respect to A and to B. At least one is "on".
    std::vector<std::array<Place, 2>> places;
};

/// All leaves of both trees are welded and cut in one pass. Throws as evaluate() does.
Imprint imprint(const CsgTree& a, const CsgTree& b, const EvaluateOptions& options = {},
                const Progress& progress = Progress::unwatched());

} // namespace mortise
