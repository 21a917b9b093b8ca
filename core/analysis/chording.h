#pragma once

// How far the facets of an evaluated solid are from its true surface.

#include "mortise/model/csg_tree.h"
#include "mortise/nmg/boundary.h"

namespace mortise {

/// How a face stands for a part of a true surface.
struct Chording {
    double sag = 0;    ///< the greatest distance between them; zero for a true plane
    double radius = 0; ///< about that of the curve which it is a chord of
    double size = 0;   ///< the diagonal of its leaf's box

    bool is_curved() const { return sag > 0; }
};

/// One for each of `boundary.faces`, which must be `tree` evaluated at this tolerance.
std::vector<Chording> chording_of(const CsgTree& tree, const Boundary& boundary,
                                  const Tolerance& tolerance);

} // namespace mortise
