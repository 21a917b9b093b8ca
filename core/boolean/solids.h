#pragma once

// Step 3, for all operands: their faces, numbered through, and indexed by position.

#include "mortise/boolean/box_tree.h"
#include "mortise/boolean/operands.h"

namespace mortise::kernel {

struct Solid {
    Index first_face = 0, end_face = 0;
    Index first_vertex = 0, end_vertex = 0;
    Bounds box;
    bool convex = false;
    bool may_cross_itself = false;
    std::vector<std::uint8_t> crossing; ///< as in Operand
    std::uint64_t form = 0;             ///< a digest of its geometry
    BoxTree faces;                      ///< empty if the solid is near nothing, itself included
};

/// Solid i is operand i.
class Solids {
public:
    /// Fills in the vertices of `geometry`, and uses up the operands' shapes.
    Solids(Operands& operands, Geometry& geometry, const EvaluateOptions& options,
           const Progress& progress);

    const Operands& operands;
    const Geometry& geometry;
    std::vector<Solid> list;
    BoxTree tree; ///< over the solids
    /// The pairs of solids whose boxes meet.
    std::vector<std::array<Index, 2>> neighbours;

    std::size_t face_count() const { return faces_.size() - 1; }
    std::span<const Index> corners(Index face) const {
        return {&geometry.corners[faces_[face].start], faces_[face + 1].start - faces_[face].start};
    }
    OrientedPlane plane(Index face) const { return faces_[face].plane; }
    Index solid_of(Index face) const { return faces_[face].solid; }
    Index facet_of(Index face) const { return faces_[face].facet; }
    std::size_t facet_count() const { return surfaces_.size(); }
    Index surface_of(Index face) const { return surfaces_[faces_[face].facet]; }
    /// False if boxes show that no part of the face is in the result. It may still cut others.
    bool is_candidate(Index face) const { return candidate_[face] != 0; }

    /// A digest that does not depend on what else is being evaluated. Faces of one facet share it.
    std::uint64_t plane_name(Index face, bool reversed) const;

    Box box_of(const Bounds& bounds) const {
        return Box::around(bounds, origin_, 2 * geometry.accuracy());
    }

private:
    struct Face {
        Index start;
        OrientedPlane plane;
        Index solid, facet;
    };

    void gather(std::vector<struct Polyhedron>& parts, Geometry& geometry);
    void index(const Progress& progress);
    void report(Observer& observer) const;

    Vec3 origin_;
    Uninitialized<Face> faces_; // and one more, for where the last ends
    Uninitialized<Index> surfaces_;
    Uninitialized<std::uint8_t> candidate_;
};

} // namespace mortise::kernel
