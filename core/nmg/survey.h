#pragma once

#include "mortise/nmg/model.h"
#include "mortise/nmg/non_manifold.h"

#include <optional>
#include <vector>

namespace mortise::nmg {

/// The elements of a model as they are stored: an edge or vertex counts once, however much meets
/// there.
struct Counts {
    Index vertices = 0;
    Index edges = 0;
    Index faces = 0;
    Index holes = 0; ///< loops of faces other than outlines, cracks and vertex loops included
    Index shells = 0;
    Index wire_loops = 0;
    Index wire_edges = 0;
    Index lone_vertices = 0;

    bool operator==(const Counts&) const = default;
};

Counts count(const Model& model);

/// The terms of V - E + F - H = 2(C - G). The formula is about manifolds, so the surface is first
/// taken apart wherever it touches itself: two cubes on a common edge count as two cubes. Where
/// nothing touches, the terms are the model's own counts.
struct Euler {
    int vertices = 0;   ///< one for each fan of faces around a vertex
    int edges = 0;      ///< one for each wedge of material at an edge
    int faces = 0;      ///< one for each outline
    int holes = 0;      ///< in faces
    int components = 0; ///< closed surfaces, the walls of voids included
    int genus = 0;      ///< their handles in all

    bool operator==(const Euler&) const = default;
};

/// Nothing unless the model is closed. Wires take no part.
std::optional<Euler> euler(const Model& model);

/// Whether the faces bound a volume: about every edge, each front faces a front and each back a
/// back (nmg_ck_closed_surf), and no face is lone. Wires take no part.
bool is_closed(const Model& model);
/// The same, of one shell's faces alone.
bool is_closed(const Model& model, ShellId shell);
/// The edges that keep the model from being closed.
std::vector<EdgeId> open_edges(const Model& model);

/// By index, whether each face is part of a closed surface (nmg_manifold_face): what is left when
/// lone faces and those with a free edge are peeled away until there are none.
std::vector<bool> enclosing_faces(const Model& model);

/// How many times faces use the edge.
Index face_count(const Model& model, EdgeId edge);
std::vector<VertexId> lone_vertices(const Model& model, ShellId shell);

/// Wires count too: a vertex where one meets a face, or where three meet, is listed.
NonManifold non_manifold(const Model& model);

} // namespace mortise::nmg
