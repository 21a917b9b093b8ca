#pragma once

// Step 4, in space: which faces touch which.

#include "mortise/boolean/solids.h"
#include "mortise/math/buckets.h"

namespace mortise::kernel {

/// The candidate faces that something touches, gathered into sheets: faces of one plane that
/// overlap or abut, and so must be cut up together.
struct Contacts {
    Buckets<Index> members; ///< of each sheet, in increasing order
    /// Every face that touches a member, perhaps with some that nearly do, and with repeats.
    Buckets<Index> cutters;
    std::vector<Index> sheet_of; ///< for each face; no_index if it is in none
    /// In meshes that may cross themselves: the pairs of faces that have an edge to themselves.
    std::vector<std::vector<std::array<Index, 2>>> seams;
};

Contacts find_contacts(const Solids& solids, const Progress& progress);

} // namespace mortise::kernel
