#pragma once

#include "mortise/nmg/boundary.h"

#include <array>
#include <vector>

namespace mortise {

/// A solid's faces and the edges between them, as outlines, drawings and snapping need them.
struct Adjacency {
    struct Edge {
        std::array<Index, 2> ends;
        std::array<Index, 2> faces;
        bool is_true = false; ///< between two surfaces, rather than two facets of one
    };

    explicit Adjacency(const Boundary& solid);

    std::vector<Vec3> normals; ///< of each face
    std::vector<Edge> edges;
};

} // namespace mortise
