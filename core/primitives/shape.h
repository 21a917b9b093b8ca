#pragma once

// The few forms in which primitives hand themselves to the boolean kernel. They keep enough of
// the true surfaces for welding, which may then change a form's axis, phase and steps.

#include "mortise/math/types.h"

#include <variant>
#include <vector>

namespace mortise {

/// The points behind all of the planes. It may be unbounded. Plane i is surface i.
struct Polytope {
    std::vector<Plane> planes;
    std::vector<Vec3> corners; ///< approximate; none if it is unbounded
};

/// Where an ellipse is cut into chords: increasing parameters in [0, 1), as fractions of a turn.
/// A circle of n steps has k/n.
using Turns = std::vector<double>;

/// A cylinder or cone with similar ends: the points base + t·height + s·(a cos θ + b sin θ), with
/// t from 0 to 1 and s up to 1 + t·(top_scale − 1). (a × b)·height is positive.
/// Surface 0 is the side, 1 the base and 2 the top.
struct Frustum {
    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::UnitZ();
    Vec3 a = Vec3::UnitX();
    Vec3 b = Vec3::UnitY();
    double top_scale = 1; ///< at most 1; exactly 0 for an apex
    Turns turns;
};

/// A profile that is the ellipse centre + u cos φ + v sin φ in the (radius, height) half-plane,
/// running counter-clockwise. If its centre is on the axis, u points down the axis, `turns` holds
/// ½, and only the half from 0 to ½ is used. It is surface 0.
struct EllipticProfile {
    Vec2 centre = Vec2::Zero();
    Vec2 u = Vec2::UnitX();
    Vec2 v = Vec2::UnitY();
    Turns turns;
};

/// A profile that is a simple counter-clockwise polygon in the (radius, height) half-plane. Points
/// on the axis have a radius of exactly 0. A side at constant height sweeps a flat face.
struct PolygonProfile {
    std::vector<Vec2> points;
    std::vector<Index> surfaces; ///< of the side that starts at each point
};

/// A solid of revolution under an affine map: each profile point (r, h) sweeps the curve
/// origin + r·(a cos θ + b sin θ) + h·axis. (a × b)·axis is positive.
struct Lathe {
    Vec3 origin = Vec3::Zero();
    Vec3 axis = Vec3::UnitZ();
    Vec3 a = Vec3::UnitX();
    Vec3 b = Vec3::UnitY();
    std::variant<EllipticProfile, PolygonProfile> profile;
    Turns turns;
};

/// Any closed mesh, its triangles sharing points by index and facing outwards.
struct Mesh {
    std::vector<Vec3> points;
    std::vector<Triangle> triangles;
    /// For each triangle. Neighbours that are meant as one planar face have the same number.
    std::vector<Index> face_of;

    struct Face {
        Index surface = 0;
        bool flat = false; ///< part of a true plane, which may be welded; not a chord of a curve
    };
    std::vector<Face> faces;
    /// False promises that triangles meet only in shared points and edges. If true, the solid is
    /// whatever the mesh winds around at least once.
    bool may_cross_itself = false;
};

using Shape = std::variant<Polytope, Frustum, Lathe, Mesh>;

/// (cos, sin) of a fraction of a turn; exact at the quarters, and symmetric about them.
Vec2 unit_circle(double turn);

/// The facets of a lathe. The two triangles of each quadrilateral share a face.
Mesh to_mesh(const Lathe& lathe);

} // namespace mortise
