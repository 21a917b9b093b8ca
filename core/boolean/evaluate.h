#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/math/tolerance.h"
#include "mortise/model/csg_tree.h"
#include "mortise/nmg/boundary.h"

namespace mortise {

class Observer;

struct EvaluateOptions {
    Tolerance tolerance = {};
    /// An evaluation estimated to need more facets than this is refused.
    double facet_limit = 50'000'000;
    /// What an unbounded solid is cut down to. If empty, a box around the tree's finite leaves.
    Bounds clip = {};
    /// Places `clip` in the frame of the tree; rigid.
    Mat4 tree_from_clip = Mat4::Identity();
    Observer* observer = nullptr;
};

/// The regularized boundary of `tree`. It depends neither on the order of operands nor on the
/// number of threads. Throws Error, naming the leaf if one is at fault, or Cancelled.
Boundary evaluate(const CsgTree& tree, const EvaluateOptions& options = {},
                  const Progress& progress = Progress::unwatched());

} // namespace mortise
