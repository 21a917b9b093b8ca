#pragma once

#include "mortise/nmg/boundary.h"
#include "mortise/nurbs/mesher.h"

#include <string>

namespace mortise::breps {

struct MeshErrors {
    double distance = 0; ///< mm, beyond the gaps of the brep itself
    double normal = 0;   ///< degrees, in a principal direction
    Index steepest_face = 0;
};

/// The worst that a lattice of points on each triangle has against the true surfaces and edges.
MeshErrors measure_errors(const nurbs::Brep& brep, const nurbs::BrepMesh& mesh);

Boundary as_boundary(const nurbs::BrepMesh& mesh);

/// Why the mesh is not a good one for the brep at that accuracy: a crack, an edge with more than
/// two triangles, a tolerance that is not kept, or a crossing that CGAL finds. Empty if it is good.
std::string mesh_flaw(const nurbs::Brep& brep, const nurbs::BrepMesh& mesh,
                      const nurbs::Accuracy& accuracy);

} // namespace mortise::breps
