#pragma once

#include "mortise/io/mesh/loose_model.h"

namespace mortise {

struct Mending {
    std::string repairs; ///< in words
    std::string problem; ///< why it is still no solid
};

/// Closes each mesh and turns it outwards, if that can be done. With `may_join`, meshes that are
/// open become one if together they are closed. Returns one for each mesh that is then left.
std::vector<Mending> mend(std::vector<LooseMesh>& meshes, bool may_join);

} // namespace mortise
