#pragma once

// Moving the corners of a solid so that its faces stay flat. Unlike the operators, a function here
// that throws Error may have changed the model. `slack` is how far a corner may be off its face.

#include "mortise/nmg/model.h"

#include <optional>
#include <span>
#include <vector>

namespace mortise::nmg {

/// The corners of all its loops, each once, in order of index.
std::vector<VertexId> corners_of(const Model& model, FaceId face);
/// Each once, in order of index.
std::vector<FaceId> faces_at(const Model& model, std::span<const VertexId> vertices);
bool is_flat(const Model& model, FaceId face, double slack);
/// Gives the faces at these vertices the planes that their corners now lie in.
void refit_planes(Model& model, std::span<const VertexId> vertices);

/// The point nearest to `near` that is in all the planes, if there is one.
std::optional<Vec3> meeting_point(std::span<const Plane> planes, const Vec3& near, double slack);

/// Moves vertices. A face that this would bend tilts about its far side, and its other corners
/// slide along their edges. Where they cannot, the offset loses its part across that face. Returns
/// the offset that was used, and throws Error if none is left.
Vec3 move_keeping_flat(Model& model, std::span<const VertexId> vertices, const Vec3& offset,
                       double slack);

/// Moves vertices and no others, and folds the faces that this bends into flat pieces.
void move_and_fold(Model& model, std::span<const VertexId> vertices, const Vec3& offset,
                   double slack);
/// Replaces a face by its triangles, and returns those.
std::vector<FaceId> triangulate_face(Model& model, FaceId face);

/// Moves faces along their normals, while their neighbours keep their planes and grow or shrink.
/// Where that cannot be, the corners are moved as by move_keeping_flat(), or move_and_fold().
void push_faces(Model& model, std::span<const FaceId> faces, double distance, bool fold,
                double slack);

} // namespace mortise::nmg
