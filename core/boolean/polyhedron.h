#pragma once

// Step 3, for one operand: faces that lie exactly in their welded planes.

#include "mortise/boolean/operands.h"
#include "mortise/math/hash.h"

namespace mortise::kernel {

/// A closed surface of strictly convex faces, numbered on its own.
struct Polyhedron {
    std::vector<Vec3> coordinates;
    std::vector<std::pair<Index, Geometry::VertexRecipe>> recipes;

    // Either polygons or triangles.
    std::vector<Index> corners, ends;
    std::vector<Triangle> triangles;

    /// For each face; missing or `triangle_plane` for one that its corners define.
    std::vector<OrientedPlane> planes;
    /// For each face, which planar facet of the primitive it is part of.
    std::vector<Index> facet_of;
    /// For each facet, a name for its surface that is the same in every evaluation.
    std::vector<Index> surfaces;
    bool convex = false;
    bool may_cross_itself = false;
    std::vector<std::uint8_t> crossing; ///< as in Operand

    std::size_t face_count() const { return facet_of.size(); }
    void add_vertex(const Point& point) {
        if (point.recipe.kind != Recipe::Kind::given)
            recipes.push_back(
                {static_cast<Index>(coordinates.size()), {point.recipe, point.error == 0}});
        coordinates.push_back(point.at);
    }
    /// Of the corners added since the last one.
    void end_polygon(OrientedPlane plane, Index surface) {
        ends.push_back(corners.size());
        planes.push_back(plane);
        facet_of.push_back(surfaces.size());
        surfaces.push_back(surface);
    }
};

inline Index surface_name(const Hash& primitive, Index surface) {
    return static_cast<Index>(primitive.low) + surface;
}

struct Bound {
    OrientedPlane plane;
    Index surface;
};

/// What is within the universe and behind all the planes; it has no faces if that has no volume.
Polyhedron intersect_half_spaces(const Geometry& geometry, std::span<const Bound> half_spaces,
                                 const Progress& progress);

/// The planes of a frustum's side, which all that were welded to it share.
struct Pyramid {
    PlaneId first = 0;
    Index sides = 0;
    Index surface = 0;
    std::vector<Vec3> generators; ///< the direction of each edge
    std::optional<Vec3> apex;     ///< if doubles hold it
};
Pyramid add_pyramid(Geometry& geometry, const Operand& owner);

Polyhedron frustum_polyhedron(const Geometry& geometry, const Operand& operand,
                              const Pyramid& pyramid, const Progress& progress);

/// Takes the mesh out of the operand.
Polyhedron mesh_polyhedron(const Geometry& geometry, Operand& operand, double tolerance);

} // namespace mortise::kernel
