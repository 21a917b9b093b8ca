#pragma once

#include "mortise/raytrace/shapes/ray_shape.h"

namespace mortise {

// polytope.cpp
RayShapePtr ray_shape(const class Arb8& solid, double tolerance);
RayShapePtr ray_shape(const class Arbn& solid, double tolerance);
RayShapePtr ray_shape(const class HalfSpace& solid, double tolerance);

// quadrics.cpp
RayShapePtr ray_shape(const class Ellipsoid& solid, double tolerance);
RayShapePtr ray_shape(const class Tgc& solid, double tolerance);
RayShapePtr ray_shape(const class Paraboloid& solid, double tolerance);
RayShapePtr ray_shape(const class Hyperboloid& solid, double tolerance);
RayShapePtr ray_shape(const class Hourglass& solid, double tolerance);
RayShapePtr ray_shape(const class ParabolicCylinder& solid, double tolerance);
RayShapePtr ray_shape(const class HyperbolicCylinder& solid, double tolerance);

// quartics.cpp
RayShapePtr ray_shape(const class Torus& solid, double tolerance);
RayShapePtr ray_shape(const class EllipticalTorus& solid, double tolerance);

// rods.cpp
RayShapePtr ray_shape(const class Pipe& solid, double tolerance);
RayShapePtr ray_shape(const class Particle& solid, double tolerance);
RayShapePtr ray_shape(const class Cline& solid, double tolerance);

// fields.cpp
RayShapePtr ray_shape(const class Superellipsoid& solid, double tolerance);
RayShapePtr ray_shape(const class Heart& solid, double tolerance);
RayShapePtr ray_shape(const class Metaball& solid, double tolerance);

// sweeps.cpp
RayShapePtr ray_shape(const class Extrusion& solid, double tolerance);
RayShapePtr ray_shape(const class Revolution& solid, double tolerance);

// traced_brep.cpp
RayShapePtr ray_shape(const class BrepSolid& solid, double tolerance);

// mesh.cpp
RayShapePtr ray_shape(const class Bot& solid, double tolerance);
RayShapePtr ray_shape(const class Terrain& solid, double tolerance);
/// For a type whose shape() is a mesh.
RayShapePtr ray_shape_of_facets(const Primitive& solid, double tolerance);

} // namespace mortise
