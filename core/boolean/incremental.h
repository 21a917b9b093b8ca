#pragma once

#include "mortise/boolean/evaluate.h"

#include <optional>

namespace mortise {

/// A result, with what it takes to bring it up to date after an edit.
struct Evaluation {
    Boundary boundary;
    /// For each leaf, a digest of what welding made of it; zero if it was left out.
    std::vector<std::uint64_t> leaf_forms;
    /// Where slivers or crossings were mended. How that went depends on the triangles around.
    std::vector<Bounds> mended;
};

/// As evaluate().
Evaluation evaluate_for_editing(const CsgTree& tree, const EvaluateOptions& options = {},
                                const Progress& progress = Progress::unwatched());

/// The evaluation of `after`, from that of `before` under the same options, by evaluating only the
/// leaves near those that were moved, changed, added or removed. It has the points and faces that
/// evaluate() gives, though perhaps other triangles within a face.
///
/// Nothing if that would take more than `greatest_share` of the facets, if the change is near
/// something mended, or if it reaches further than it seemed to, as through a weld.
std::optional<Evaluation> reevaluate(const CsgTree& before, const Evaluation& known,
                                     const CsgTree& after, const EvaluateOptions& options = {},
                                     const Progress& progress = Progress::unwatched(),
                                     double greatest_share = 0.3);

} // namespace mortise
