#pragma once

#include "mortise/edit/overlap_free.h"
#include "mortise/model/database.h"

namespace mortise {

struct FacetedParts {
    /// For each region instance a bot in its place and a region of it; the group comes last.
    std::vector<ObjectPtr> objects;
    std::vector<std::string> warnings;
};

/// The regions of the objects as meshes that overlap only where the regions do, under a new group
/// called `name`. Throws Error if a region cannot be evaluated or all are empty, or Cancelled.
FacetedParts facetize_parts(const Database& database, std::span<const std::string> objects,
                            const std::string& name, const EvaluateOptions& evaluation,
                            const PartingOptions& options, Progress& progress);

} // namespace mortise
