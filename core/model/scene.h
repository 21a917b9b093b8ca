#pragma once

#include "mortise/model/csg_tree.h"

#include <memory>
#include <string>
#include <vector>

namespace mortise {

/// One path to a region, or to a primitive that has no region above it.
struct RegionInstance {
    std::string path; ///< such as /all/cab/door.r
    /// In the region's own frame, with the booleans above it pushed down. Instances that differ
    /// only in where they stand share one tree.
    std::shared_ptr<const CsgTree> tree;
    /// Rigid, perhaps with a mirror; any scale is already in the tree.
    Mat4 world_from_region = Mat4::Identity();
};

/// Some objects of a database with their instances expanded: what is evaluated, drawn or traced.
struct Scene {
    std::vector<RegionInstance> regions;
};

} // namespace mortise
