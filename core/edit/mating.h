#pragma once

// Refining the meshes of breps where they stand proud of their true surfaces and into a neighbour.

#include "mortise/boolean/evaluator.h"

#include <span>

namespace mortise {

/// For each evaluated region, those whose boxes overlap its own, in increasing order.
using Neighbours = std::vector<std::vector<Index>>;

Neighbours neighbours_of(const Scene& scene, std::span<const RegionResult> results);

/// A hole or a countersink takes over the straight lines of what sits in it, and so clears it
/// altogether. Other faces are refined until they stray by at most `depth`, or if that is 0 by the
/// finer of the two parts' tolerances. Throws Error past the facet limit, or Cancelled; each
/// boundary is valid even then.
void mate_meshes(const Scene& scene, std::span<RegionResult> results, const Neighbours& neighbours,
                 const EvaluateOptions& options, double depth, const Progress& progress);

} // namespace mortise
