#include "mortise/math/proximity.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/preconditions.h"
#include "mortise/nmg/surgery.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <unordered_map>
#include <utility>

namespace mortise::nmg {
namespace {

template <class Item> void sort_and_drop_repeats(std::vector<Item>& items) {
    std::ranges::sort(items);
    items.erase(std::unique(items.begin(), items.end()), items.end());
}

EdgeUseId split_all_uses(Model& model, EdgeUseId first, const Place& place) {
    require_usable(model, place);
    Surgery surgery(model);
    const VertexId middle = surgery.vertex_at(place);
    EdgeUseId before;
    for (const EdgeUseId use : model.radial_uses(first)) {
        const EdgeUseId rest = surgery.add_uses(middle, model.end(use));
        surgery.insert_after(use, rest);
        surgery.set_vertex(Model::vertex_use(mate(use)), middle);
        if (before)
            surgery.share_edge(before, mate(rest));
        else
            surgery.give_own_edge(rest);
        before = rest;
    }
    return model.next(first);
}

/// A use of each of a vertex's two edges, leaving it.
struct Joint {
    EdgeUseId kept;
    EdgeUseId gone;
};

/// Nothing unless all that comes to the vertex along one edge leaves it along one other.
std::optional<Joint> joint_at(const Model& model, VertexId vertex) {
    Joint joint;
    std::array<std::vector<ShellId>, 2> wires;
    for (const VertexUseId corner : model.vertex_uses(vertex)) {
        const EdgeUseId use = model.edge_use_of(corner);
        if (!use || model.end(use) == vertex) return {};
        const EdgeId edge = model.edge_of(use);
        const bool is_kept = !joint.kept || model.edge_of(joint.kept) == edge;
        EdgeUseId& slot = is_kept ? joint.kept : joint.gone;
        if (slot && model.edge_of(slot) != edge) return {};
        slot = use;
        if (!model.loop_of(use))
            wires[is_kept].push_back(model.shell_of(use));
        else if (model.edge_of(model.previous(use)) == edge)
            return {};
    }
    if (!joint.gone || !std::ranges::is_permutation(wires[0], wires[1])) return {};
    return joint;
}

/// The use on the front of the corner's loop that leaves it.
EdgeUseId leaving(const Model& model, VertexUseId corner) {
    const EdgeUseId use{corner.index};
    return model.on_front(use) ? use : model.next(mate(use));
}

void require_cut(const Model& model, VertexUseId from, VertexUseId to) {
    require_live(model, from);
    require_live(model, to);
    require(bool(model.face_of(from)), from, "is in no face");
    require(model.face_of(to) == model.face_of(from), to,
            "is not in the face where the cut starts");
    require(model.vertex_of(to) != model.vertex_of(from), to, "is where the cut starts");
}

/// Chains in a new edge between two corners, run both ways, and returns the use that leaves `from`.
/// This makes two circuits of one, or one of two.
EdgeUseId cut(Model& model, EdgeUseId from, EdgeUseId to) {
    Surgery surgery(model);
    const EdgeUseId there = surgery.add_edge(model.start(from), model.start(to));
    const EdgeUseId back = surgery.add_uses(model.start(to), model.start(from));
    surgery.share_edge(there, back);
    const EdgeUseId before_from = model.previous(from);
    const EdgeUseId before_to = model.previous(to);
    surgery.chain(before_from, there);
    surgery.chain(there, to);
    surgery.chain(before_to, back);
    surgery.chain(back, from);
    return there;
}

/// The face across the use's edge, if nothing else is there and they turn the same side out.
FaceId neighbour(const Model& model, EdgeUseId use) {
    const EdgeUseId other = model.radial(use);
    const bool two_alone = model.radial(mate(use)) == mate(other);
    return two_alone && model.on_front(other) == model.on_front(use) ? model.face_of(other)
                                                                     : FaceId{};
}

/// Adds one front use of each edge of the loop that has `face` across it.
void find_seams(const Model& model, LoopId loop, FaceId face, std::vector<EdgeUseId>& seams) {
    for (const EdgeUseId use : model.edge_uses(loop))
        if (neighbour(model, use) == face) seams.push_back(std::min(use, model.radial(use)));
}

/// Kills edges that have one face on both sides, and makes loops of the circuits that remain.
/// Doing all at once keeps this linear in the size of the loops.
class Dissolver {
public:
    Dissolver(Model& model, FaceId face) : model_(model), surgery_(model), face_(face) {}

    void dissolve(std::vector<EdgeUseId> seams) {
        if (seams.empty()) return;
        sort_and_drop_repeats(seams);
        std::vector<LoopId> loops;
        std::vector<VertexId> ends;
        for (const EdgeUseId seam : seams)
            for (const EdgeUseId use : {seam, model_.radial(seam)}) {
                loops.push_back(model_.loop_of(use));
                ends.push_back(model_.start(use));
            }
        sort_and_drop_repeats(loops);
        sort_and_drop_repeats(ends);
        std::vector<std::vector<EdgeUseId>> members;
        std::size_t uses = 0;
        for (const LoopId loop : loops) {
            members.push_back(collect(model_.edge_uses(loop)));
            uses += members.back().size();
        }
        // A face that closes on itself is left with a point, as the sphere is in Euler's formula.
        if (uses == 2 * seams.size() && loops.size() == model_.loops(face_).count())
            make_vertex_loop(model_, face_, ends.front());

        for (const EdgeUseId seam : seams) splice_out(seam);
        relink(loops, members);
        for (const VertexId vertex : ends) keep_contact(vertex);
    }

private:
    void splice_out(EdgeUseId use) {
        const EdgeUseId other = model_.radial(use);
        const EdgeUseId after = model_.next(use);
        surgery_.chain(use, model_.next(other));
        surgery_.chain(other, after);
        for (const EdgeUseId gone : {use, other}) {
            surgery_.chain(model_.previous(gone), model_.next(gone));
            surgery_.remove_uses(gone);
        }
    }

    void relink(std::span<const LoopId> loops, std::span<std::vector<EdgeUseId>> members) {
        auto& records = surgery_.tables().edge_uses;
        for (std::vector<EdgeUseId>& uses : members) {
            std::erase_if(uses, [&](EdgeUseId use) { return !records.contains(use); });
            for (const EdgeUseId use : uses) records[use].loop_use = {};
        }
        for (std::size_t i = 0; i < loops.size(); ++i) {
            LoopId spare = loops[i];
            for (const EdgeUseId use : members[i]) {
                if (model_.loop_of(use)) continue;
                if (spare)
                    surgery_.set_circuit(std::exchange(spare, {}), use);
                else
                    surgery_.move_loop(surgery_.add_loop(use, LoopRole::hole), face_);
                assign_role(model_.loop_of(use));
            }
            if (spare) surgery_.remove_loop(spare);
        }
    }

    void assign_role(LoopId loop) {
        // The area of a crack cancels only up to rounding.
        const double noise = 1e-14 * std::pow(bounds(model_, loop).diagonal(), 2);
        surgery_.tables().loops[loop].role =
            signed_area(model_, loop) > noise ? LoopRole::outline : LoopRole::hole;
    }

    /// Whatever touched the face at a vertex that is now inside it must go on touching it.
    void keep_contact(VertexId vertex) {
        if (model_.vertices().contains(vertex) &&
            std::ranges::none_of(model_.vertex_uses(vertex),
                                 [&](VertexUseId use) { return model_.face_of(use) == face_; }))
            make_vertex_loop(model_, face_, vertex);
    }

    Model& model_;
    Surgery surgery_;
    FaceId face_;
};

void absorb(Model& model, FaceId kept, FaceId gone) {
    Surgery surgery(model);
    for (const LoopId loop : collect(model.loops(gone))) surgery.move_loop(loop, kept);
    surgery.remove_face(gone);
}

bool lies_in(const Model& model, FaceId face, const Plane& plane, double distance) {
    for (const LoopId loop : model.loops(face))
        for (const VertexUseId corner : model.vertex_uses(loop))
            if (std::abs(plane.distance(model.position(corner))) > distance) return false;
    // The angle matters for a face narrower than `distance`, which is near many planes.
    return model.plane(face).normal.dot(plane.normal) > 0.99;
}

/// Every face is measured against the plane of the one that absorbs it, so the tolerance cannot
/// add up around a finely faceted curve.
void join_coplanar_faces(Model& model, ShellId shell, double distance) {
    std::vector<std::pair<double, FaceId>> largest_first;
    for (const FaceId face : model.faces(shell))
        largest_first.emplace_back(-area(model, face), face);
    std::ranges::sort(largest_first);
    for (const auto& [size, face] : largest_first) {
        if (!model.faces().contains(face)) continue;
        std::vector<LoopId> frontier = collect(model.loops(face));
        while (!frontier.empty()) {
            const LoopId loop = frontier.back();
            frontier.pop_back();
            for (const EdgeUseId use : model.edge_uses(loop)) {
                const FaceId other = neighbour(model, use);
                if (!other || other == face || model.shell_of(other) != shell ||
                    model.is_lone(other) != model.is_lone(face) ||
                    !lies_in(model, other, model.plane(face), distance))
                    continue;
                for (const LoopId taken : model.loops(other)) frontier.push_back(taken);
                absorb(model, face, other);
            }
        }
    }
}

void kill_covered_wires(Model& model, ShellId shell) {
    for (const EdgeUseId wire : collect(model.wire_edges(shell)))
        if (std::ranges::any_of(model.radial_uses(wire), [&](EdgeUseId use) {
                return use != wire && model.shell_of(use) == shell;
            }))
            kill_edge_use(model, wire);
    for (const LoopId loop : collect(model.wire_loops(shell))) {
        if (!model.is_vertex_loop(loop)) continue;
        const VertexId vertex = model.vertex_of(*model.vertex_uses(loop));
        if (std::ranges::any_of(model.vertex_uses(vertex), [&](VertexUseId use) {
                return model.loop_of(use) != loop && model.shell_of(use) == shell;
            }))
            kill_loop(model, loop);
    }
}

std::vector<VertexId> vertices_of(const Model& model, ShellId shell) {
    std::vector<VertexId> vertices;
    const auto add = [&](LoopId loop) {
        for (const EdgeUseId use : model.edge_uses(loop)) vertices.push_back(model.start(use));
    };
    for (const FaceId face : model.faces(shell)) std::ranges::for_each(model.loops(face), add);
    std::ranges::for_each(model.wire_loops(shell), add);
    for (const EdgeUseId use : model.wire_edges(shell))
        vertices.insert(vertices.end(), {model.start(use), model.end(use)});
    sort_and_drop_repeats(vertices);
    return vertices;
}

/// Whether a loop through the joint would be left with fewer than three edges.
bool flattens_loop(const Model& model, const Joint& joint) {
    return std::ranges::any_of(model.radial_uses(joint.kept), [&](EdgeUseId use) {
        const EdgeUseId third = model.next(model.next(use));
        return model.loop_of(use) && (third == use || model.next(third) == use);
    });
}

void join_straight_edges(Model& model, ShellId shell, double distance) {
    // How far each edge may already be from the ones that it replaced.
    std::unordered_map<Index, double> drift;
    for (const VertexId vertex : vertices_of(model, shell)) {
        const std::optional<Joint> joint = joint_at(model, vertex);
        if (!joint || flattens_loop(model, *joint)) continue;
        const double moved = std::max(drift[model.edge_of(joint->kept).index],
                                      drift[model.edge_of(joint->gone).index]) +
                             LineSegment{model.position(model.end(joint->kept)),
                                         model.position(model.end(joint->gone))}
                                 .distance(model.position(vertex));
        if (moved <= distance) drift[join_edges(model, vertex).index] = moved;
    }
}

} // namespace

EdgeUseId split_edge(Model& model, EdgeId edge, const Place& place) {
    require_live(model.edges(), edge);
    return split_all_uses(model, model.first_use(edge), place);
}

EdgeUseId split_edge_use(Model& model, EdgeUseId use, const Place& place) {
    require_live(model, use);
    require(model.radial(use) == mate(use), use, "shares its edge: split the edge, or unglue it");
    return split_all_uses(model, use, place);
}

EdgeId join_edges(Model& model, VertexId vertex) {
    require_live(model.vertices(), vertex);
    const std::optional<Joint> joint = joint_at(model, vertex);
    require(joint.has_value(), vertex, "does not just lead from one edge to another");
    Surgery surgery(model);
    for (const EdgeUseId use : model.radial_uses(joint->kept))
        surgery.set_vertex(Model::vertex_use(use), model.end(joint->gone));
    for (const EdgeUseId use : collect(model.radial_uses(joint->gone))) {
        surgery.unchain(use);
        surgery.remove_uses(use);
    }
    return model.edge_of(joint->kept);
}

void join_vertices(Model& model, VertexId kept, VertexId gone) {
    require_live(model.vertices(), kept);
    require_live(model.vertices(), gone);
    require(kept != gone, gone, "cannot be joined to itself");
    for (const VertexUseId use : collect(model.vertex_uses(gone)))
        Surgery(model).set_vertex(use, kept);
}

FaceId split_face(Model& model, VertexUseId from, VertexUseId to) {
    require_cut(model, from, to);
    LoopId kept = model.loop_of(from);
    require(model.loop_of(to) == kept, to, "is in another loop: bridge the loops first");
    const EdgeUseId out = leaving(model, from);
    const EdgeUseId in = leaving(model, to);
    require(model.next(out) != in && model.next(in) != out, to,
            "has an edge to where the cut starts already");

    Surgery surgery(model);
    const FaceId face = model.face_of(kept);
    const LoopRole role = model.role(kept);
    const EdgeUseId there = cut(model, out, in);
    surgery.set_circuit(kept, there);
    LoopId cut_off = surgery.add_loop(model.radial(there), role);
    surgery.move_loop(cut_off, face);
    // A cut across a bay of a hole leaves a larger hole and an outline, either way round.
    if (role == LoopRole::hole && signed_area(model, kept) > signed_area(model, cut_off))
        std::swap(kept, cut_off);
    surgery.tables().loops[cut_off].role = LoopRole::outline;

    const FaceId part = surgery.add_face_like(face);
    surgery.move_loop(cut_off, part);
    for (const LoopId loop : collect(model.loops(face)))
        if (loop != kept && encloses(model, cut_off, loop)) surgery.move_loop(loop, part);
    return part;
}

FaceId join_faces(Model& model, EdgeUseId use) {
    require_live(model, use);
    const FaceId kept = model.face_of(use);
    const FaceId gone = neighbour(model, use);
    require(kept && gone && kept != gone, model.edge_of(use),
            "is not between just two faces that turn the same side out");
    std::vector<EdgeUseId> seams;
    for (const LoopId loop : model.loops(gone)) find_seams(model, loop, kept, seams);
    absorb(model, kept, gone);
    Dissolver(model, kept).dissolve(std::move(seams));
    return kept;
}

EdgeId bridge_loops(Model& model, VertexUseId from, VertexUseId to) {
    require_cut(model, from, to);
    const LoopId kept = model.loop_of(from);
    const LoopId gone = model.loop_of(to);
    require(kept != gone, to, "is in the same loop: split the face instead");

    Surgery surgery(model);
    const std::array corners{leaving(model, from), leaving(model, to)};
    const EdgeUseId there = cut(model, corners[0], corners[1]);
    if (model.role(gone) == LoopRole::outline) surgery.tables().loops[kept].role = model.role(gone);
    surgery.remove_loop(gone);
    surgery.set_circuit(kept, there);
    for (const EdgeUseId corner : corners) {
        // What stood for a vertex loop is not needed once edges hold its vertex.
        if (model.edge_of(corner)) continue;
        surgery.unchain(corner);
        surgery.remove_uses(corner);
    }
    return model.edge_of(there);
}

void join_loops(Model& model, EdgeId edge) {
    require_live(model.edges(), edge);
    const EdgeUseId first = model.first_use(edge);
    const EdgeUseId use = model.on_front(first) ? first : mate(first);
    const FaceId face = model.face_of(use);
    require(face && neighbour(model, use) == face &&
                model.loop_of(model.radial(use)) != model.loop_of(use),
            edge, "is not between just two loops of one face");
    Dissolver(model, face).dissolve({use});
}

void join_shells(Model& model, ShellId kept, ShellId gone) {
    require_live(model.shells(), kept);
    require_live(model.shells(), gone);
    require(kept != gone, gone, "cannot be joined to itself");
    Surgery surgery(model);
    for (const FaceId face : collect(model.faces(gone))) surgery.move_face(face, kept);
    for (const LoopId loop : collect(model.wire_loops(gone))) surgery.move_loop(loop, kept);
    for (const EdgeUseId use : collect(model.wire_edges(gone))) {
        surgery.unchain(use);
        surgery.add_wire(kept, use);
    }
    surgery.remove_shell(gone);
}

void simplify_loop(Model& model, LoopId loop) {
    require_live(model.loops(), loop);
    const FaceId face = model.face_of(loop);
    if (!face) return;
    std::vector<EdgeUseId> seams;
    find_seams(model, loop, face, seams);
    Dissolver(model, face).dissolve(std::move(seams));
}

void simplify_face(Model& model, FaceId face) {
    require_live(model.faces(), face);
    std::vector<EdgeUseId> seams;
    for (const LoopId loop : model.loops(face)) find_seams(model, loop, face, seams);
    Dissolver(model, face).dissolve(std::move(seams));
    for (const LoopId loop : collect(model.loops(face)))
        if (model.is_vertex_loop(loop) && model.next(loop) != loop &&
            model.vertex_uses(model.vertex_of(*model.vertex_uses(loop))).count() == 2)
            kill_loop(model, loop);
}

void simplify_shell(Model& model, ShellId shell, double distance) {
    require_live(model.shells(), shell);
    kill_covered_wires(model, shell);
    join_coplanar_faces(model, shell, distance);
    for (const FaceId face : model.faces(shell)) simplify_face(model, face);
    join_straight_edges(model, shell, distance);
}

void simplify(Model& model, double distance) {
    for (const ShellId shell : collect(model.shells())) {
        simplify_shell(model, shell, distance);
        if (model.faces(shell).empty() && model.wire_loops(shell).empty() &&
            model.wire_edges(shell).empty())
            kill_shell(model, shell);
    }
}

} // namespace mortise::nmg
