#pragma once

#include "mortise/nmg/boundary.h"
#include "mortise/nmg/tables.h"

#include <vector>

namespace mortise::nmg {

class Model;

/// The other side of the same face or loop; for an edge use, the same stretch run backwards there.
inline FaceUseId mate(FaceUseId use) {
    return {use.index ^ 1U};
}
inline LoopUseId mate(LoopUseId use) {
    return {use.index ^ 1U};
}
inline EdgeUseId mate(EdgeUseId use) {
    return {use.index ^ 1U};
}

/// The front is the side that the normal points to: on a solid, the outside.
inline FaceUseId front(FaceId face) {
    return {2 * face.index};
}
inline LoopUseId front(LoopId loop) {
    return {2 * loop.index};
}
inline bool is_front(FaceUseId use) {
    return use.index % 2 == 0;
}
inline bool is_front(LoopUseId use) {
    return use.index % 2 == 0;
}

/// The handles that `step` leads through from a first one back to it. Editing the model ends its
/// use; collect() it first.
template <class Handle, Handle (Model::*step)(Handle) const> class Cycle {
public:
    using value_type = Handle;
    using difference_type = std::ptrdiff_t;

    Cycle() = default;
    Cycle(const Model& model, Handle first) : model_(&model), first_(first), at_(first) {}

    Cycle begin() const { return *this; }
    Cycle end() const { return {}; }
    bool empty() const { return !at_; }
    /// Walks the whole cycle.
    Index count() const {
        Index total = 0;
        for (Cycle rest = *this; !rest.empty(); ++rest) ++total;
        return total;
    }

    Handle operator*() const { return at_; }
    Cycle& operator++() {
        at_ = (model_->*step)(at_);
        if (at_ == first_) at_ = {};
        return *this;
    }
    Cycle operator++(int) {
        const Cycle before = *this;
        ++*this;
        return before;
    }
    bool operator==(const Cycle& other) const { return at_ == other.at_; }

private:
    const Model* model_ = nullptr;
    Handle first_;
    Handle at_;
};

/// A copy of a range of handles, to walk while the model changes.
template <class Range> auto collect(const Range& range) {
    std::vector<decltype(*range.begin())> handles;
    for (const auto id : range) handles.push_back(id);
    return handles;
}

/// A radial-edge model, after Weiler and after Muuss and Butler (1991). It is a value: a copy is
/// independent, and the same handles work in it. The functions of operators.h change it.
///
/// Seen from the side that an edge use is on, its face lies to its left. Queries take live handles
/// on trust, and return the empty handle where there is no such element.
class Model {
public:
    Model() = default;

    /// One region, with a shell for each connected part of the surface. Triangles that share edges
    /// and a face number become one face. Points inside a face vanish, unless something else
    /// touches it there: then it keeps a vertex loop or, along a line, a crack whose edges it uses
    /// twice. A crack right across a face leaves it two outlines. Open surfaces are accepted.
    /// Throws Error if the boundary is malformed. `face_of_triangle`, if given, is filled in.
    explicit Model(const Boundary& boundary, std::vector<FaceId>* face_of_triangle = nullptr);

    bool operator==(const Model&) const = default;

    // Every element of a kind, as ranges that also have size(), slots() and contains().
    const auto& regions() const { return tables_.regions; }
    const auto& shells() const { return tables_.shells; }
    const auto& faces() const { return tables_.faces; }
    const auto& loops() const { return tables_.loops; }
    const auto& edges() const { return tables_.edges; }
    const auto& vertices() const { return tables_.vertices; }
    const Tables& tables() const { return tables_; }

    // Sideways, to the next element with the same owner. All these lists are circular.
    ShellId next(ShellId shell) const { return tables_.shells[shell].links.next; }
    FaceId next(FaceId face) const { return tables_.faces[face].links.next; }
    LoopId next(LoopId loop) const { return tables_.loops[loop].links.next; }
    LoopUseId next(LoopUseId use) const { return {2 * next(loop_of(use)).index + use.index % 2}; }
    EdgeUseId next(EdgeUseId use) const { return tables_.edge_uses[use].next; }
    EdgeUseId previous(EdgeUseId use) const { return mate(next(mate(use))); }
    VertexUseId next(VertexUseId use) const { return tables_.vertex_uses[use].links.next; }

    /// The use that faces this one across a wedge of space. It runs the opposite way.
    EdgeUseId radial(EdgeUseId use) const { return tables_.edge_uses[use].radial; }
    /// The next use that runs the same way, turning about it by the right-hand rule.
    EdgeUseId next_radial(EdgeUseId use) const { return mate(radial(use)); }
    /// As radial(), for a use in a face, passing over wires that share the edge.
    EdgeUseId radial_in_face(EdgeUseId use) const {
        EdgeUseId other = radial(use);
        while (!face_of(other)) other = radial(mate(other));
        return other;
    }

    /// The list that `first` is in, starting there.
    template <class Handle> auto list(Handle first) const {
        return Cycle<Handle, &Model::next>(*this, first);
    }

    // Downwards.
    auto shells(RegionId region) const { return list(tables_.regions[region].first_shell); }
    auto faces(ShellId shell) const { return list(tables_.shells[shell].first_face); }
    /// The loops that are in no face. Its lone vertices are among them, as vertex loops.
    auto wire_loops(ShellId shell) const { return list(tables_.shells[shell].first_wire_loop); }
    /// One use of each edge that is in no loop.
    auto wire_edges(ShellId shell) const { return list(tables_.shells[shell].first_wire_edge); }
    auto loops(FaceId face) const { return list(tables_.faces[face].first_loop); }
    auto loop_uses(FaceUseId use) const {
        return list(LoopUseId{2 * tables_.faces[face_of(use)].first_loop.index + use.index % 2});
    }
    /// In order around the loop; empty for a vertex loop.
    auto edge_uses(LoopUseId use) const {
        const EdgeUseId first = tables_.loops[loop_of(use)].first_use;
        return list(!edge_of(first) ? EdgeUseId{} : is_front(use) ? first : mate(first));
    }
    auto edge_uses(LoopId loop) const { return edge_uses(front(loop)); }
    /// The corners of the loop's front, in order; a vertex loop has one.
    auto vertex_uses(LoopId loop) const {
        return Cycle<VertexUseId, &Model::next_corner>(*this,
                                                       vertex_use(tables_.loops[loop].first_use));
    }
    EdgeUseId first_use(EdgeId edge) const { return tables_.edges[edge].first_use; }
    /// One of each pair of mates, all running the same way, in radial order.
    auto radial_uses(EdgeUseId first) const {
        return Cycle<EdgeUseId, &Model::next_radial>(*this, first);
    }
    auto radial_uses(EdgeId edge) const { return radial_uses(first_use(edge)); }
    /// Two for each corner of a loop, one on either side, and one for each end of a wire edge.
    auto vertex_uses(VertexId vertex) const { return list(tables_.vertices[vertex].first_use); }
    static VertexUseId vertex_use(EdgeUseId use) { return {use.index}; }
    VertexId start(EdgeUseId use) const { return vertex_of(vertex_use(use)); }
    VertexId end(EdgeUseId use) const { return start(mate(use)); }

    // From a use to what it uses.
    static FaceId face_of(FaceUseId use) { return use ? FaceId{use.index / 2} : FaceId{}; }
    static LoopId loop_of(LoopUseId use) { return use ? LoopId{use.index / 2} : LoopId{}; }
    EdgeId edge_of(EdgeUseId use) const { return tables_.edge_uses[use].edge; }
    VertexId vertex_of(VertexUseId use) const { return tables_.vertex_uses[use].vertex; }

    // Upwards.
    EdgeUseId edge_use_of(VertexUseId use) const {
        return edge_of({use.index}) ? EdgeUseId{use.index} : EdgeUseId{};
    }
    LoopUseId loop_use_of(VertexUseId use) const { return loop_use_of(EdgeUseId{use.index}); }
    LoopUseId loop_use_of(EdgeUseId use) const { return tables_.edge_uses[use].loop_use; }
    FaceUseId face_use_of(LoopUseId use) const {
        const FaceId face = face_of(loop_of(use));
        return face ? FaceUseId{2 * face.index + use.index % 2} : FaceUseId{};
    }
    FaceUseId face_use_of(EdgeUseId use) const { return face_use_of(loop_use_of(use)); }
    LoopId loop_of(VertexUseId use) const { return loop_of(loop_use_of(use)); }
    LoopId loop_of(EdgeUseId use) const { return loop_of(loop_use_of(use)); }
    FaceId face_of(VertexUseId use) const { return face_of(loop_of(use)); }
    FaceId face_of(EdgeUseId use) const { return face_of(loop_of(use)); }
    FaceId face_of(LoopId loop) const { return loop ? tables_.loops[loop].face : FaceId{}; }
    ShellId shell_of(VertexUseId use) const { return shell_of(EdgeUseId{use.index}); }
    ShellId shell_of(EdgeUseId use) const {
        return loop_of(use) ? shell_of(loop_of(use)) : tables_.edge_uses[use].shell;
    }
    ShellId shell_of(LoopId loop) const {
        return face_of(loop) ? shell_of(face_of(loop)) : tables_.loops[loop].shell;
    }
    ShellId shell_of(FaceId face) const { return tables_.faces[face].shell; }
    RegionId region_of(ShellId shell) const { return tables_.shells[shell].region; }

    /// Whether the use is on the front of its loop. Both uses of a wire edge are on the back.
    bool on_front(EdgeUseId use) const { return is_front(loop_use_of(use)); }
    bool is_vertex_loop(LoopId loop) const { return edge_uses(loop).empty(); }
    LoopRole role(LoopId loop) const { return tables_.loops[loop].role; }
    /// Whether the face is known to have no material on either side, even if it closes a surface.
    bool is_lone(FaceId face) const { return tables_.faces[face].lone; }
    const FaceOrigin& origin(FaceId face) const { return tables_.faces[face].origin; }

    // Geometry.
    const Vec3& position(VertexId vertex) const { return tables_.vertices[vertex].position; }
    const Vec3& position(VertexUseId use) const { return position(vertex_of(use)); }
    /// From the use's start to its end.
    Vec3 span(EdgeUseId use) const { return position(end(use)) - position(start(use)); }
    Plane plane(FaceId face) const {
        return {tables_.faces[face].normal, tables_.faces[face].offset};
    }
    Vec3 normal(FaceUseId use) const {
        return tables_.faces[face_of(use)].normal * (is_front(use) ? 1.0 : -1.0);
    }

private:
    friend class Surgery;

    VertexUseId next_corner(VertexUseId use) const {
        return vertex_use(next(EdgeUseId{use.index}));
    }

    Tables tables_;
};

} // namespace mortise::nmg
