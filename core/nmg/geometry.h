#pragma once

#include "mortise/math/bounds.h"
#include "mortise/nmg/model.h"

#include <vector>

namespace mortise::nmg {

// These are worked out on request (the paper's nmg_loop_g, nmg_face_bb, nmg_shell_a and
// nmg_region_a store them), so no edit can leave one stale.
Bounds bounds(const Model& model, LoopId loop);
Bounds bounds(const Model& model, FaceId face);
Bounds bounds(const Model& model, ShellId shell);
Bounds bounds(const Model& model, RegionId region);

/// Normal to the loop's front by the right-hand rule, and as long as its area.
Vec3 vector_area(const Model& model, LoopId loop);
/// Of a loop in a face: positive if it runs counter-clockwise seen from the front.
double signed_area(const Model& model, LoopId loop);
double area(const Model& model, FaceId face);
/// Of a shell that is closed, lone faces aside; negative for the wall of a void.
double volume(const Model& model, ShellId shell);

Vec3 midpoint(const Model& model, EdgeUseId use);
/// A point of the loop away from its corners, where other loops may touch it.
Vec3 point_on(const Model& model, LoopId loop);

/// The plane that best holds the face's corners, oriented by its loops.
Plane fitted_plane(const Model& model, FaceId face);

/// A corner of the face no further than `distance` from the point, the nearest; or none
/// (nmg_find_vu_in_face).
VertexUseId find_corner(const Model& model, FaceId face, const Vec3& point, double distance);

/// Maps a plane to two dimensions by dropping a coordinate, which rounds nothing. What is
/// counter-clockwise about the normal stays so.
class Projection {
public:
    explicit Projection(const Vec3& normal);

    Vec2 operator()(const Vec3& point) const { return {point[across_], point[up_]}; }

private:
    int across_;
    int up_;
};

/// A segment's share of its loop's winding number about the origin: 1 if it goes up across the
/// positive x axis, -1 if down. So only segments that span y = 0 need be asked.
int winding(const Vec2& from, const Vec2& to);

/// Whether `inner` lies within `outline`, and not merely along it on the far side of a crack.
bool encloses(const Model& model, LoopId outline, LoopId inner);

/// A connected part of a face.
struct Piece {
    LoopId outline;
    std::vector<LoopId> holes;
};

/// One piece for each outline of the face.
std::vector<Piece> pieces(const Model& model, FaceId face);

/// A face as seen along one of its edges.
struct Fin {
    EdgeUseId use;
    double angle = 0; ///< about the edge by the right-hand rule, in [-π, π], from an arbitrary zero
};

/// The edge's cross-section: those of its radial_uses() that are in faces, in that order. The
/// wedge after a fin is outside the solid if its use is on the front.
std::vector<Fin> fins(const Model& model, EdgeId edge);

} // namespace mortise::nmg
