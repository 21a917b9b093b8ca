#pragma once

#include "mortise/nmg/model.h"

#include <array>
#include <vector>

// Simpler forms of a face, for programs that cannot take holes. None adds a vertex, all run
// counter-clockwise seen from the front, and all keep cracks and vertex loops as edges and corners.
// They throw Error, naming the face, if its loops cross or enclose nothing.

namespace mortise::nmg {

/// The constrained Delaunay triangles, whose least angle is as large as it can be.
std::vector<std::array<VertexId, 3>> triangles(const Model& model, FaceId face);

/// A few polygons that have no holes and repeat no vertex. They need not be convex.
std::vector<std::vector<VertexId>> polygons(const Model& model, FaceId face);

/// The triangles of all faces, with one face number for each. Wires are left out.
Boundary to_boundary(const Model& model);

} // namespace mortise::nmg
