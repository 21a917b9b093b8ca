#pragma once

#include "mortise/boolean/evaluate.h"
#include "mortise/boolean/facet_index.h"

#include <vector>

namespace mortise::kernel {

/// What a solid looks like from very near a point of its boundary: a cone, with flat sides.
struct Neighbourhood {
    Vec3 apex;
    std::vector<Index> sides; ///< the solid's triangles or planes through the apex
};

/// One leaf of a tree, or several equal ones, as something to classify against. It is what its
/// facets enclose or, if it is unbounded, what lies behind all its planes.
struct LeafSolid {
    FacetIndex facets;
    std::vector<Vec3> normals; ///< of each facet or plane; zero for a facet with no area
    std::vector<Plane> planes;
    std::vector<Index> leaves;

    /// The facets or planes within `distance` of a point.
    std::vector<Index> sides_near(const Vec3& point, double distance) const;
    /// How far the point is in front of a side's plane.
    double height(Index side, const Vec3& point) const;
    /// For a point that no side is near.
    bool contains(const Vec3& point) const;

    /// At the corner, or else the edge, or else the face that is within `distance` of the point.
    /// `sides` are those near it, and not none.
    Neighbourhood neighbourhood(const Vec3& point, std::vector<Index> sides, double distance) const;
    /// `direction` must lie in none of the neighbourhood's sides.
    bool has_material(const Neighbourhood& neighbourhood, const Vec3& direction) const;
};

/// The leaves that can affect the tree, welded and faceted by the kernel.
std::vector<LeafSolid> leaf_solids(const CsgTree& tree, EvaluateOptions options,
                                   const Progress& progress);

/// As leaf 0.
LeafSolid leaf_solid(const Boundary& boundary);

/// Of a leaf whose box is infinite.
std::vector<Plane> unbounded_planes(const CsgTree::Leaf& leaf, const Tolerance& tolerance);

} // namespace mortise::kernel
