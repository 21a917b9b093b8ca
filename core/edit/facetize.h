#pragma once

#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

enum class FacetForm : std::uint8_t {
    bot, ///< triangles
    nmg, ///< maximal faces, with their holes
};

struct Facets {
    PrimitivePtr primitive;
    std::vector<std::string> warnings;
};

/// The union of the objects, evaluated in one pass. Throws Error if it is empty, or Cancelled.
Facets facetize(const Database& database, std::span<const std::string> objects, FacetForm form,
                const Tolerance& tolerance, const Progress& progress);

} // namespace mortise
