#include "mortise/nmg/survey.h"

#include "mortise/math/disjoint_sets.h"
#include "mortise/nmg/geometry.h"

#include <algorithm>

namespace mortise::nmg {
namespace {

/// Whether the face of a use meets a like side on its own side, among the faces that count.
template <class Counted> bool is_sealed(const Model& model, EdgeUseId use, Counted counted) {
    if (model.is_lone(model.face_of(use))) return false;
    EdgeUseId other = model.radial_in_face(use);
    while (!counted(model.face_of(other))) other = model.radial_in_face(mate(other));
    return model.on_front(other) == model.on_front(use);
}

bool is_open(const Model& model, EdgeId edge) {
    return std::ranges::any_of(model.radial_uses(edge), [&](EdgeUseId use) {
        return model.face_of(use) && !is_sealed(model, use, [](FaceId) { return true; });
    });
}

} // namespace

Counts count(const Model& model) {
    Counts counts{.vertices = model.vertices().size(),
                  .edges = model.edges().size(),
                  .faces = model.faces().size(),
                  .shells = model.shells().size()};
    for (const LoopId loop : model.loops()) {
        if (model.face_of(loop))
            counts.holes += model.role(loop) == LoopRole::hole;
        else
            ++(model.is_vertex_loop(loop) ? counts.lone_vertices : counts.wire_loops);
    }
    for (const ShellId shell : model.shells()) counts.wire_edges += model.wire_edges(shell).count();
    return counts;
}

std::optional<Euler> euler(const Model& model) {
    if (!is_closed(model)) return std::nullopt;
    Euler terms;
    DisjointSets surfaces(model.loops().slots());
    for (const FaceId face : model.faces())
        for (const Piece& piece : pieces(model, face))
            for (const LoopId hole : piece.holes) surfaces.join(piece.outline.index, hole.index);

    // The backs of faces look at the material, so walking on them never crosses a contact.
    std::vector<bool> in_fan(model.tables().edge_uses.slots());
    int sides = 0;
    for (const LoopId loop : model.loops()) {
        if (!model.face_of(loop)) continue;
        ++(model.role(loop) == LoopRole::outline ? terms.faces : terms.holes);
        terms.vertices += model.is_vertex_loop(loop);
        for (const EdgeUseId use : model.edge_uses(mate(front(loop)))) {
            ++sides;
            surfaces.join(loop.index, model.loop_of(model.radial_in_face(use)).index);
            terms.vertices += !in_fan[use.index];
            for (EdgeUseId at = use; !in_fan[at.index]; at = model.next(model.radial_in_face(at)))
                in_fan[at.index] = true;
        }
    }
    terms.edges = sides / 2;
    for (const LoopId loop : model.loops())
        terms.components += model.face_of(loop) && surfaces.find(loop.index) == loop.index;
    terms.genus = terms.components - (terms.vertices - terms.edges + terms.faces - terms.holes) / 2;
    return terms;
}

bool is_closed(const Model& model) {
    return std::ranges::none_of(model.edges(), [&](EdgeId edge) { return is_open(model, edge); });
}

bool is_closed(const Model& model, ShellId shell) {
    const auto in_shell = [&](FaceId face) { return model.shell_of(face) == shell; };
    for (const FaceId face : model.faces(shell))
        for (const LoopId loop : model.loops(face))
            for (const EdgeUseId use : model.edge_uses(loop))
                if (!is_sealed(model, use, in_shell) || !is_sealed(model, mate(use), in_shell))
                    return false;
    return true;
}

std::vector<EdgeId> open_edges(const Model& model) {
    std::vector<EdgeId> open;
    for (const EdgeId edge : model.edges())
        if (is_open(model, edge)) open.push_back(edge);
    return open;
}

std::vector<bool> enclosing_faces(const Model& model) {
    std::vector<bool> encloses(model.faces().slots());
    for (const FaceId face : model.faces()) encloses[face.index] = true;
    std::vector<Index> faces_left(model.edges().slots());
    std::vector<EdgeId> free_edges;
    for (const EdgeId edge : model.edges()) {
        faces_left[edge.index] = face_count(model, edge);
        if (faces_left[edge.index] == 1) free_edges.push_back(edge);
    }
    const auto peel = [&](FaceId face) {
        encloses[face.index] = false;
        for (const LoopId loop : model.loops(face))
            for (const EdgeUseId use : model.edge_uses(loop))
                if (--faces_left[model.edge_of(use).index] == 1)
                    free_edges.push_back(model.edge_of(use));
    };
    for (const FaceId face : model.faces())
        if (model.is_lone(face)) peel(face);
    while (!free_edges.empty()) {
        const EdgeId edge = free_edges.back();
        free_edges.pop_back();
        for (const EdgeUseId use : model.radial_uses(edge))
            if (const FaceId face = model.face_of(use); face && encloses[face.index]) peel(face);
    }
    return encloses;
}

Index face_count(const Model& model, EdgeId edge) {
    Index faces = 0;
    for (const EdgeUseId use : model.radial_uses(edge))
        if (model.face_of(use)) ++faces;
    return faces;
}

std::vector<VertexId> lone_vertices(const Model& model, ShellId shell) {
    std::vector<VertexId> lone;
    for (const LoopId loop : model.wire_loops(shell))
        if (model.is_vertex_loop(loop)) lone.push_back(model.vertex_of(*model.vertex_uses(loop)));
    return lone;
}

NonManifold non_manifold(const Model& model) {
    NonManifold found;
    // The uses of a vertex fall into fans: they hang together along edges and at corners of faces.
    DisjointSets fans(model.tables().vertex_uses.slots());
    for (const EdgeId edge : model.edges()) {
        const EdgeUseId first = model.first_use(edge);
        for (const EdgeUseId use : model.radial_uses(edge)) {
            fans.join(first.index, use.index);
            fans.join(mate(first).index, mate(use).index);
        }
        if (const Index faces = face_count(model, edge); faces > 2)
            found.edges.push_back({edge.index, model.position(model.start(first)),
                                   model.position(model.end(first)), faces});
    }
    for (const EdgeUseId use : model.tables().edge_uses)
        if (model.face_of(use)) fans.join(mate(use).index, model.next(use).index);

    for (const VertexId vertex : model.vertices()) {
        Index count = 0;
        bool has_face = false;
        for (const VertexUseId use : model.vertex_uses(vertex)) {
            const bool in_face = bool(model.face_of(use));
            has_face |= in_face;
            if (in_face || model.edge_use_of(use)) count += fans.find(use.index) == use.index;
        }
        if (count > (has_face ? 1U : 2U))
            found.vertices.push_back({vertex.index, model.position(vertex)});
    }
    return found;
}

} // namespace mortise::nmg
