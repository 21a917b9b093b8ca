#pragma once

// Edits that take a closed surface to another, made of the operators. One that throws Error may
// have changed the model, and none looks for faces that come to pass through each other. `slack` is
// how far a corner may be off its face.

#include "mortise/nmg/model.h"

#include <span>

namespace mortise::nmg {

/// A front use of the edge between two vertices, running from the first; or none.
EdgeUseId edge_between(const Model& model, VertexId from, VertexId to);

/// Lifts a face along its normal on new walls, or sinks it if `distance` is negative. A wall that
/// sinks along a neighbour cuts that back instead. If it reaches a face that looks the other way,
/// it stops there and leaves a hole right through; then the face is gone.
void extrude_face(Model& model, FaceId face, double distance, double slack);
/// Shrinks a face within a border of new faces that is `width` wide.
void inset_face(Model& model, FaceId face, double width);

/// Cuts a face of one loop into a fan of triangles about a new vertex at its middle.
VertexId poke_face(Model& model, FaceId face);
/// Cuts the face that both vertices are corners of, along a new edge between them.
void cut_between(Model& model, VertexId from, VertexId to);

/// Makes one face of the two at an edge, which must lie in one plane. The edge's ends go too, if
/// they are left in the middle of a straight edge.
FaceId dissolve_edge(Model& model, EdgeUseId use, double slack);
/// Moves the use's start onto its end, and makes one vertex of them. Faces that this bends are
/// folded, and those that it flattens go.
void collapse_edge(Model& model, EdgeUseId use, double slack);
/// Takes a vertex out of its faces, and closes the gap between its neighbours.
void remove_vertex(Model& model, VertexId vertex, double slack);
/// Removes faces and closes the solid again: a pocket, boss or hole leaves the faces that it was
/// in whole, the neighbours of one face grow until they meet, or a flat gap is capped.
void remove_faces(Model& model, std::span<const FaceId> faces, double slack);

} // namespace mortise::nmg
