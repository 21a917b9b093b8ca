#pragma once

// Breps in the forms that the boolean kernel takes. `weld` is the distance tolerance.

#include "mortise/nurbs/mesher.h"
#include "mortise/primitives/shape.h"

namespace mortise {

/// The shape of a closed brep that is a sphere, a torus, or a polygon turned about an axis, such
/// as a cylinder or a shaft. It then welds like the primitive that it equals. Otherwise nothing.
std::optional<Shape> turned_shape(const nurbs::Brep& brep, const Tolerance& tolerance);

/// The mesh of a closed brep, turned outwards. Face i is surface i.
Mesh solid_shape(const nurbs::Brep& brep, const nurbs::BrepMesh& mesh, double weld);

/// A slab centred on the mesh of an open brep. One with no thickness is a foil that can be seen.
Mesh plate_shape(const nurbs::BrepMesh& mesh, double thickness, double weld);

/// How far the slab can reach from the faces.
double plate_reach(double thickness);

} // namespace mortise
