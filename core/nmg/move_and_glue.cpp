#include "mortise/math/disjoint_sets.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/preconditions.h"
#include "mortise/nmg/surgery.h"

#include <cmath>

namespace mortise::nmg {
namespace {

/// Merges each edge of the face with those between the same vertices that have a use to match.
template <class Match> void glue_matching(Model& model, FaceId face, Match matches) {
    Surgery surgery(model);
    for (const LoopId loop : model.loops(face))
        for (const EdgeUseId use : model.edge_uses(loop)) {
            for (const VertexUseId corner : model.vertex_uses(model.end(use))) {
                const EdgeUseId other = model.edge_use_of(corner);
                if (!other || model.end(other) != model.start(use) ||
                    model.edge_of(other) == model.edge_of(use) || !matches(other))
                    continue;
                for (const EdgeUseId moved : collect(model.radial_uses(use)))
                    surgery.share_edge(other, moved);
            }
            surgery.sort_radially(model.edge_of(use));
        }
}

} // namespace

void move_vertex(Model& model, VertexId vertex, const Vec3& position) {
    require_live(model.vertices(), vertex);
    require_usable(model, position);
    Surgery(model).tables().vertices[vertex].position = position;
}

void set_plane(Model& model, FaceId face, const Plane& plane) {
    require_live(model.faces(), face);
    const double length = plane.normal.norm();
    require(std::isnormal(length) && std::isfinite(plane.offset / length), face,
            "needs a finite plane with a normal");
    Surgery(model).set_plane(face, {plane.normal / length, plane.offset / length});
}

void set_lone(Model& model, FaceId face, bool lone) {
    require_live(model.faces(), face);
    Surgery(model).tables().faces[face].lone = lone;
}

void flip_face(Model& model, FaceId face) {
    require_live(model.faces(), face);
    Surgery surgery(model);
    for (const LoopId loop : model.loops(face))
        surgery.set_circuit(loop, mate(model.tables().loops[loop].first_use));
    const Plane plane = model.plane(face);
    surgery.set_plane(face, {-plane.normal, -plane.offset});
}

VertexId move_vertex_use(Model& model, VertexUseId use, const Place& place) {
    require_live(model, use);
    require_usable(model, place);
    Surgery surgery(model);
    const VertexId vertex = surgery.vertex_at(place);
    if (vertex == model.vertex_of(use)) return vertex;
    std::vector<EdgeUseId> leaving{{use.index}};
    if (model.loop_of(use)) leaving.push_back(mate(model.previous(leaving.front())));
    for (const EdgeUseId side : leaving) {
        if (model.edge_of(side)) unglue_edge(model, side);
        surgery.set_vertex(Model::vertex_use(side), vertex);
    }
    return vertex;
}

void move_face(Model& model, FaceId face, ShellId shell) {
    require_live(model.faces(), face);
    require_live(model.shells(), shell);
    Surgery(model).move_face(face, shell);
}

std::vector<FaceId> split_into_pieces(Model& model, FaceId face) {
    require_live(model.faces(), face);
    Surgery surgery(model);
    const std::vector<Piece> all = pieces(model, face);
    std::vector<FaceId> parts;
    for (std::size_t i = 1; i < all.size(); ++i) {
        parts.push_back(surgery.add_face_like(face));
        surgery.move_loop(all[i].outline, parts.back());
        for (const LoopId hole : all[i].holes) surgery.move_loop(hole, parts.back());
    }
    return parts;
}

void split_shell(Model& model, ShellId shell) {
    require_live(model.shells(), shell);
    const auto corner = [&](LoopId loop) { return model.vertex_of(*model.vertex_uses(loop)); };
    DisjointSets parts(model.vertices().slots());
    const auto join_corners = [&](LoopId loop, VertexId to) {
        for (const VertexUseId use : model.vertex_uses(loop))
            parts.join(model.vertex_of(use).index, to.index);
    };
    for (const FaceId face : model.faces(shell))
        for (const LoopId loop : model.loops(face)) join_corners(loop, corner(*model.loops(face)));
    for (const LoopId loop : model.wire_loops(shell)) join_corners(loop, corner(loop));
    for (const EdgeUseId use : model.wire_edges(shell))
        parts.join(model.start(use).index, model.end(use).index);

    Surgery surgery(model);
    std::vector<ShellId> shells(model.vertices().slots());
    bool is_first = true;
    const auto shell_at = [&](VertexId vertex) {
        ShellId& found = shells[parts.find(vertex.index)];
        if (!found) found = is_first ? shell : surgery.add_shell(model.region_of(shell));
        is_first = false;
        return found;
    };
    for (const FaceId face : collect(model.faces(shell)))
        surgery.move_face(face, shell_at(corner(*model.loops(face))));
    for (const LoopId loop : collect(model.wire_loops(shell)))
        surgery.move_loop(loop, shell_at(corner(loop)));
    for (const EdgeUseId use : collect(model.wire_edges(shell))) {
        surgery.unchain(use);
        surgery.add_wire(shell_at(model.start(use)), use);
    }
}

EdgeId unglue_edge(Model& model, EdgeUseId use) {
    require_live(model, use);
    if (model.radial(use) != mate(use)) Surgery(model).give_own_edge(use);
    return model.edge_of(use);
}

void glue_edge(Model& model, EdgeUseId target, EdgeUseId use) {
    require_live(model, target);
    require_live(model, use);
    require(use != target && use != mate(target), use, "cannot be glued to itself");
    const auto opposes = [&](EdgeUseId side) {
        return model.start(side) == model.end(target) && model.end(side) == model.start(target);
    };
    require(opposes(use) || opposes(mate(use)), use,
            "has other ends than the edge it is to be glued to");
    Surgery(model).share_edge(target, opposes(use) ? use : mate(use));
}

void glue_edges(Model& model, EdgeId kept, EdgeId gone) {
    require_live(model.edges(), kept);
    require_live(model.edges(), gone);
    require(kept != gone, gone, "cannot be glued to itself");
    for (const EdgeUseId use : collect(model.radial_uses(gone)))
        glue_edge(model, model.first_use(kept), use);
    sort_radially(model, kept);
}

void sort_radially(Model& model, EdgeId edge) {
    require_live(model.edges(), edge);
    Surgery(model).sort_radially(edge);
}

void glue_faces(Model& model, FaceId one, FaceId other) {
    require_live(model.faces(), one);
    require_live(model.faces(), other);
    glue_matching(model, one, [&](EdgeUseId use) { return model.face_of(use) == other; });
}

void glue_face(Model& model, FaceId face) {
    require_live(model.faces(), face);
    const ShellId shell = model.shell_of(face);
    glue_matching(model, face, [&](EdgeUseId use) { return model.shell_of(use) == shell; });
}

} // namespace mortise::nmg
