#pragma once

#include "mortise/nmg/boundary.h"

#include <vector>

namespace mortise::nmg {

/// Where a solid touches itself.
struct NonManifold {
    struct Edge {
        Index index = no_index; ///< a Model's EdgeId; none for a Boundary
        Vec3 from;
        Vec3 to;
        Index faces = 0; ///< more than two; a face that the edge runs through counts twice
    };
    struct Vertex {
        Index index = no_index; ///< a Model's VertexId, or a Boundary's point
        Vec3 position;
    };

    std::vector<Edge> edges;
    /// Points where parts meet that share no edge there. So the ends of `edges` are not repeated
    /// here, unless something else touches them too.
    std::vector<Vertex> vertices;

    bool empty() const { return edges.empty() && vertices.empty(); }
};

/// Needs no Model, and a fraction of its time and memory. Throws Error if the boundary is
/// malformed.
NonManifold non_manifold(const Boundary& boundary);

} // namespace mortise::nmg
