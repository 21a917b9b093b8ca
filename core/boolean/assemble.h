#pragma once

// Step 7: the kept pieces as maximal faces that share their corners, triangulated.

#include "mortise/boolean/classify.h"
#include "mortise/nmg/boundary.h"

namespace mortise::kernel {

struct Assembly {
    /// Rounded, but with whatever slivers that left.
    Boundary boundary;
    /// For each of its faces, as seen from its front.
    std::vector<Label> labels;
    /// For each of its points. Rounding can only have made a triangle cross another if it is set
    /// for all corners of one of them.
    std::vector<std::uint8_t> doubtful;
};

Assembly assemble(const Solids& solids, Classification classified, const Progress& progress);

} // namespace mortise::kernel
