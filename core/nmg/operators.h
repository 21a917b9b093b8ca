#pragma once

#include "mortise/nmg/model.h"

#include <span>
#include <variant>
#include <vector>

// Each operator takes a model with valid topology to another, or throws Error and changes nothing.
// Whether the geometry still holds (a face may now be bent) is for validate() to say. An edge or
// vertex goes when its last use does, and a face with its last loop; shells and regions may be
// empty. The names in brackets are those of Muuss and Butler (1991). Their nmg_mm and nmg_km are
// Model's constructor and destructor.

namespace mortise::nmg {

/// An existing vertex, or the position for a new one (nmg_mvu, nmg_mvvu).
using Place = std::variant<VertexId, Vec3>;

// Making. A shell's lone vertex is used up by the first edge that is made on it.

/// (nmg_mmr, on a new model)
RegionId make_region(Model& model);
ShellId make_shell(Model& model, RegionId region);
/// A shell of one lone vertex (nmg_msv; after make_region, nmg_mrsv).
ShellId make_shell(Model& model, RegionId region, const Place& place);
/// A vertex loop in no face (nmg_mlv).
LoopId make_lone_vertex(Model& model, ShellId shell, const Place& place);
/// A point inside a face (nmg_mlv).
LoopId make_vertex_loop(Model& model, FaceId face, const Place& place);
/// Returns the use that runs from `from` to `to` (nmg_me).
EdgeUseId make_wire_edge(Model& model, ShellId shell, const Place& from, const Place& to);
/// Gives a vertex loop one edge, from its vertex to its vertex, for split_edge to grow
/// (nmg_meonvu).
EdgeUseId make_edge_on_vertex(Model& model, LoopId vertex_loop);
/// Puts an edge of no length into a loop, just before `use` (nmg_eins).
EdgeUseId insert_edge(Model& model, EdgeUseId use);
/// A wire loop of new edges through three or more corners.
LoopId make_wire_loop(Model& model, ShellId shell, std::span<const Place> corners);
/// Gathers wire edges of one shell, each starting where the last ends, into a wire loop.
LoopId make_wire_loop(Model& model, std::span<const EdgeUseId> circuit);
/// The same, with the longest circuit that a depth-first search of the shell's wire edges meets
/// (nmg_ml). That is the longest that repeats no vertex, unless circuits have edges in common.
LoopId make_wire_loop(Model& model, ShellId shell);
/// Fills a wire loop, which becomes the outline (nmg_mf).
FaceId make_face(Model& model, LoopId wire_loop, const FaceOrigin& origin = {});
/// A face on edges of its own. The corners run counter-clockwise seen from the front (nmg_cface).
FaceId make_loose_face(Model& model, ShellId shell, std::span<const Place> corners,
                       const FaceOrigin& origin = {});
/// make_loose_face, then glue_face (nmg_cmface).
FaceId make_glued_face(Model& model, ShellId shell, std::span<const Place> corners,
                       const FaceOrigin& origin = {});

// Killing: an element goes with all that is in it.

/// (nmg_kr)
void kill_region(Model& model, RegionId region);
/// (nmg_ks)
void kill_shell(Model& model, ShellId shell);
/// (nmg_kfu)
void kill_face(Model& model, FaceId face);
/// (nmg_klu)
void kill_loop(Model& model, LoopId loop);
/// Kills a use and its mate (nmg_keu). A loop stays closed: its next use is unglued and stretched
/// back to where this one started, and if there is none it becomes a vertex loop.
void kill_edge_use(Model& model, EdgeUseId use);
/// Kills a lone vertex or vertex loop; an edge cannot lose its end (nmg_kvu).
void kill_vertex_use(Model& model, VertexUseId use);

// Demoting: an element goes, and what bounded it stays, still sharing its edges and vertices.

/// To wire loops, which keep their handles.
std::vector<LoopId> demote_face(Model& model, FaceId face);
/// To wire edges, which keep their handles (nmg_demote_lu). A face's vertex loop becomes a lone
/// vertex.
std::vector<EdgeUseId> demote_loop(Model& model, LoopId loop);
/// A wire edge to lone vertices; returns those that the shell did not have yet (nmg_demote_eu).
std::vector<LoopId> demote_edge(Model& model, EdgeUseId wire_edge);

// Splitting and joining.

/// Puts a vertex, which need not lie on it, into all uses of an edge (nmg_esplit). The edge keeps
/// the part where first_use() starts; the use that leaves the vertex on the other part is returned.
EdgeUseId split_edge(Model& model, EdgeId edge, const Place& place);
/// The same, for a use that has its edge to itself and keeps the first part (nmg_eusplit).
EdgeUseId split_edge_use(Model& model, EdgeUseId use, const Place& place);
/// Undoes split_edge: kills a vertex that only leads from one edge to another.
EdgeId join_edges(Model& model, VertexId vertex);
/// Moves every use of `gone` to `kept` (nmg_jv).
void join_vertices(Model& model, VertexId kept, VertexId gone);
/// Cuts a face along a new edge between two corners of one loop, and returns the new face. Holes
/// go to the part that they lie in.
FaceId split_face(Model& model, VertexUseId from, VertexUseId to);
/// Gives each outline but the first a face of its own, and returns those.
std::vector<FaceId> split_into_pieces(Model& model, FaceId face);
/// Makes one face of the two at this use's edge, killing every edge that only they share. The
/// use's own face stays, with its plane and origin.
FaceId join_faces(Model& model, EdgeUseId use);
/// Makes one loop of two in a face, by a new edge between a corner of each that it uses twice.
EdgeId bridge_loops(Model& model, VertexUseId from, VertexUseId to);
/// Makes one loop of two in a face, by killing an edge that only they use (nmg_jl).
void join_loops(Model& model, EdgeId edge);
/// Moves all that is in `gone` to `kept`, and kills it.
void join_shells(Model& model, ShellId kept, ShellId gone);
/// Gives each connected part but the first a shell of its own.
void split_shell(Model& model, ShellId shell);

// Moving and gluing.

/// Leaves the planes of its faces as they are (nmg_vertex_gv).
void move_vertex(Model& model, VertexId vertex, const Vec3& position);
/// (nmg_face_g)
void set_plane(Model& model, FaceId face, const Plane& plane);
void set_lone(Model& model, FaceId face, bool lone);
/// Swaps front and back. Edge uses keep their handles and directions, and change sides.
void flip_face(Model& model, FaceId face);
/// Moves one corner of a loop, on both sides, or one end of a wire edge, to another vertex. The
/// edges that end there are unglued (nmg_movevu).
VertexId move_vertex_use(Model& model, VertexUseId use, const Place& place);
void move_face(Model& model, FaceId face, ShellId shell);
/// (nmg_moveltof)
void move_loop_to_face(Model& model, LoopId wire_loop, FaceId face, LoopRole role);
/// Gives a use and its mate an edge of their own, unless they have it already (nmg_unglueedge).
EdgeId unglue_edge(Model& model, EdgeUseId use);
/// Moves a use and its mate to the edge of `target`, between the same vertices. Whichever of them
/// runs opposite to `target` becomes radial to it (nmg_moveeu).
void glue_edge(Model& model, EdgeUseId target, EdgeUseId use);
/// Moves every use of `gone` to `kept`, between the same vertices, and sorts them radially.
void glue_edges(Model& model, EdgeId kept, EdgeId gone);
/// Puts the faces at an edge in the order of their planes.
void sort_radially(Model& model, EdgeId edge);
/// Makes two faces share every edge that both have between the same vertices, in radial order by
/// their planes (nmg_mesh_faces).
void glue_faces(Model& model, FaceId one, FaceId other);
/// The same, between a face and everything in its shell.
void glue_face(Model& model, FaceId face);

// Simplifying. The point set stays the same, within `distance`.

/// Kills the loop's edges that have its face on both sides and no other use (nmg_simplify_loop).
void simplify_loop(Model& model, LoopId loop);
/// The same for all loops; also kills vertex loops that nothing touches (nmg_simplify_face).
void simplify_face(Model& model, FaceId face);
/// Joins neighbouring faces that lie in one plane, keeping the origin of the largest; simplifies
/// each face; kills wire edges and lone vertices that something else in the shell covers; and
/// joins edges that run straight on (nmg_simplify_shell).
void simplify_shell(Model& model, ShellId shell, double distance);
/// Simplifies every shell, and kills the empty ones.
void simplify(Model& model, double distance);

} // namespace mortise::nmg
