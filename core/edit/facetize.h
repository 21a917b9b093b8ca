#pragma once

#include "mortise/boolean/evaluate.h"
#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"
#include "mortise/model/scene.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

namespace nmg {
class Model;
}

/// The nmg of a model's faces. Its vertices and faces are in the model's order.
PrimitivePtr stored_form(const nmg::Model& model);

/// All regions of a scene as one tree, with its leaves placed in the world.
CsgTree union_in_world(const Scene& scene);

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
                const EvaluateOptions& options, const Progress& progress);

} // namespace mortise
