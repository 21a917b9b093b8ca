#pragma once

// Meshes for an assembly in which parts that only touch have meshes that only touch.

#include "mortise/boolean/evaluator.h"

#include <span>

namespace mortise {

struct PartingOptions {
    /// mm. Facets that cross a neighbour's are refined until they are this close to their true
    /// surface, and what is left is cut away. With 0, the finer tolerance of the two parts.
    double depth = 0;
    /// After this long, the meshes stay as they are.
    double seconds = Bounds::infinity;
};

/// Regions whose true shapes overlap. Their meshes are left to do so too.
struct TrueOverlap {
    std::array<Index, 2> regions; ///< in the scene, the earlier first
    double volume;                ///< that their meshes share
};

struct Parting {
    std::vector<TrueOverlap> overlaps;
    bool timed_out = false;

    std::vector<std::string> warnings(const Scene& scene) const;
};

/// Replaces the boundaries that overlap only because they are faceted. There is a result for each
/// region of the scene, in order. Throws Error, naming the region, or Cancelled.
Parting part_meshes(const Scene& scene, std::span<RegionResult> results,
                    const EvaluateOptions& evaluation, const PartingOptions& options,
                    const Progress& progress);

} // namespace mortise
