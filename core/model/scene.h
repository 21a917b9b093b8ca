#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/model/attributes.h"
#include "mortise/model/csg_tree.h"

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace mortise {

class Database;

/// One path to a region, or to a primitive that has no region above it.
struct RegionInstance {
    std::string path; ///< such as /all/cab/door.r or /all/bolt.r@1; see path_steps.h
    /// In the region's own frame, with the booleans above it pushed down. Instances that differ
    /// only in where they stand share one tree. `world_from_region` places each of its leaves.
    std::shared_ptr<const CsgTree> tree;
    /// Rigid, perhaps with a mirror; any scale is already in the tree.
    Mat4 world_from_region = Mat4::Identity();
    /// In the world. Empty if the region certainly is; infinite if it may be.
    Bounds bounds = {};
    /// The region's own codes, with the colour and shader that it ends up with after inheritance
    /// and the colour table. `region` is false for a bare primitive.
    Properties properties = {};
};

/// The whole path of one of the region's leaves, such as /all/cab/door.r/panel.s.
std::string leaf_path(const RegionInstance& region, const CsgTree::Leaf& leaf);

/// A fault that did not stop the expansion. One that recurs is given once, with its first path.
struct SceneWarning {
    std::string path;    ///< ends in the member at fault
    std::string object;  ///< the object to mend: the primitive, or the combination with the arc
    std::string message; ///< the cause, to follow the path and a colon
};

/// Some objects of a database with their instances expanded: what is evaluated, drawn or traced.
struct Scene {
    std::vector<RegionInstance> regions; ///< in the order of the trees
    std::vector<SceneWarning> warnings = {};
    Bounds bounds = {}; ///< around the regions that are finite
};

struct ExpandOptions {
    Tolerance tolerance = {}; ///< by which primitives are accepted or rejected
    bool include_air = true;
    std::size_t leaf_limit = 20'000'000;
    std::size_t nesting_limit = 1'000;
    /// For what the command line reads and prints: the scene's paths have no instance numbers, and
    /// a step without one stands for every use of its name.
    bool merge_repeats = false;
};

/// Expands names and paths. A path gives the regions that it would give as a part of its first
/// object, with the same matrices, colours and booleans; one that goes on below a region, or into
/// something subtracted, gives just what it ends in, in its place.
///
/// Throws Error if one of `objects` does not exist or a limit is exceeded, or Cancelled.
Scene expand(const Database& database, std::span<const std::string> objects,
             const ExpandOptions& options = {}, const Progress& progress = Progress::unwatched());

} // namespace mortise
