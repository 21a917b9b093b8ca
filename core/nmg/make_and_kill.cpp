#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/preconditions.h"
#include "mortise/nmg/surgery.h"

#include <algorithm>
#include <unordered_map>

namespace mortise::nmg {
namespace {

LoopId lone_vertex_at(const Model& model, ShellId shell, VertexId vertex) {
    for (const VertexUseId use : model.vertex_uses(vertex))
        if (!model.edge_use_of(use) && !model.face_of(use) && model.shell_of(use) == shell)
            return model.loop_of(use);
    return {};
}

void use_up_lone_vertex(Model& model, ShellId shell, VertexId vertex) {
    if (const LoopId lone = lone_vertex_at(model, shell, vertex)) kill_loop(model, lone);
}

/// Gives a loop of one pair of uses another pair instead.
void replace_only_use(Model& model, LoopId loop, EdgeUseId use) {
    Surgery surgery(model);
    const EdgeUseId old = model.tables().loops[loop].first_use;
    surgery.set_circuit(loop, use);
    surgery.remove_uses(old);
}

/// Leaves the loop's uses with no owner, and kills its face if it was the last loop there.
void disband(Model& model, LoopId loop) {
    Surgery surgery(model);
    const FaceId face = model.face_of(loop);
    surgery.remove_loop(loop);
    if (face && model.loops(face).empty()) surgery.remove_face(face);
}

class CircuitSearch {
public:
    CircuitSearch(const Model& model, ShellId shell) : model_(model) {
        for (const EdgeUseId use : model.wire_edges(shell))
            for (const EdgeUseId side : {use, mate(use)})
                stops_[model.start(side).index].untried.push_back(side);
        for (const EdgeUseId use : model.wire_edges(shell))
            if (!stop_at(model.start(use)).reached) explore(model.start(use));
    }

    std::vector<EdgeUseId> longest() {
        if (!closing_) return {};
        std::vector<EdgeUseId> circuit{closing_};
        while (model_.start(circuit.back()) != model_.end(closing_))
            circuit.push_back(stop_at(model_.start(circuit.back())).arrival);
        std::ranges::reverse(circuit);
        return circuit;
    }

private:
    struct Stop {
        std::vector<EdgeUseId> untried;
        EdgeUseId arrival;
        int depth = 0;
        bool reached = false;
    };

    Stop& stop_at(VertexId vertex) { return stops_.at(vertex.index); }

    void explore(VertexId root) {
        stop_at(root).reached = true;
        for (VertexId at = root; at;) {
            Stop& here = stop_at(at);
            if (here.untried.empty()) {
                at = here.arrival ? model_.start(here.arrival) : VertexId{};
                continue;
            }
            const EdgeUseId use = here.untried.back();
            here.untried.pop_back();
            Stop& there = stop_at(model_.end(use));
            if (!there.reached) {
                there.reached = true;
                there.arrival = use;
                there.depth = here.depth + 1;
                at = model_.end(use);
            } else if (mate(use) != here.arrival && here.depth - there.depth + 1 > length_) {
                length_ = here.depth - there.depth + 1;
                closing_ = use;
            }
        }
    }

    const Model& model_;
    std::unordered_map<Index, Stop> stops_;
    EdgeUseId closing_; ///< leads back up the search tree
    int length_ = 0;
};

} // namespace

RegionId make_region(Model& model) {
    return Surgery(model).tables().regions.add();
}

ShellId make_shell(Model& model, RegionId region) {
    require_live(model.regions(), region);
    return Surgery(model).add_shell(region);
}

ShellId make_shell(Model& model, RegionId region, const Place& place) {
    require_usable(model, place);
    const ShellId shell = make_shell(model, region);
    make_lone_vertex(model, shell, place);
    return shell;
}

LoopId make_lone_vertex(Model& model, ShellId shell, const Place& place) {
    require_live(model.shells(), shell);
    require_usable(model, place);
    Surgery surgery(model);
    const LoopId loop = surgery.add_vertex_loop(surgery.vertex_at(place), LoopRole::hole);
    surgery.move_loop(loop, shell);
    return loop;
}

LoopId make_vertex_loop(Model& model, FaceId face, const Place& place) {
    require_live(model.faces(), face);
    const LoopId loop = make_lone_vertex(model, model.shell_of(face), place);
    Surgery(model).move_loop(loop, face);
    return loop;
}

EdgeUseId make_wire_edge(Model& model, ShellId shell, const Place& from, const Place& to) {
    require_live(model.shells(), shell);
    require_usable(model, from);
    require_usable(model, to);
    Surgery surgery(model);
    const VertexId start = surgery.vertex_at(from);
    const EdgeUseId use = surgery.add_edge(start, surgery.vertex_at(to));
    surgery.add_wire(shell, use);
    use_up_lone_vertex(model, shell, start);
    use_up_lone_vertex(model, shell, model.end(use));
    return use;
}

EdgeUseId make_edge_on_vertex(Model& model, LoopId vertex_loop) {
    require_live(model.loops(), vertex_loop);
    require(model.is_vertex_loop(vertex_loop), vertex_loop, "has edges already");
    const VertexId vertex = model.vertex_of(*model.vertex_uses(vertex_loop));
    const EdgeUseId use = Surgery(model).add_edge(vertex, vertex);
    replace_only_use(model, vertex_loop, use);
    return use;
}

EdgeUseId insert_edge(Model& model, EdgeUseId use) {
    require_live(model, use);
    require(bool(model.loop_of(use)), use, "is in no loop");
    Surgery surgery(model);
    const EdgeUseId inserted = surgery.add_edge(model.start(use), model.start(use));
    surgery.insert_after(model.previous(use), inserted);
    return inserted;
}

LoopId make_wire_loop(Model& model, ShellId shell, std::span<const Place> corners) {
    require_live(model.shells(), shell);
    if (corners.size() < 3) throw Error("a polygon needs at least 3 corners");
    for (const Place& corner : corners) require_usable(model, corner);
    std::vector<VertexId> vertices;
    for (const Place& corner : corners) vertices.push_back(Surgery(model).vertex_at(corner));
    std::vector<EdgeUseId> circuit;
    circuit.reserve(vertices.size());
    for (std::size_t i = 0; i < vertices.size(); ++i)
        circuit.push_back(
            make_wire_edge(model, shell, vertices[i], vertices[(i + 1) % vertices.size()]));
    return make_wire_loop(model, circuit);
}

LoopId make_wire_loop(Model& model, std::span<const EdgeUseId> circuit) {
    if (circuit.empty()) throw Error("a circuit needs at least one edge");
    for (const EdgeUseId use : circuit) require_wire_edge(model, use);
    const ShellId shell = model.shell_of(circuit.front());
    std::vector<EdgeUseId> pairs;
    EdgeUseId before = circuit.back();
    for (const EdgeUseId use : circuit) {
        require(model.shell_of(use) == shell, use, "is in another shell than the first");
        require(model.start(use) == model.end(before), use,
                "does not start where the one before it ends");
        pairs.push_back(std::min(use, mate(use)));
        before = use;
    }
    std::ranges::sort(pairs);
    if (const auto twice = std::ranges::adjacent_find(pairs); twice != pairs.end())
        require(false, *twice, "is in the circuit twice");

    Surgery surgery(model);
    for (const EdgeUseId use : circuit) surgery.unchain(use);
    surgery.chain_circuit(circuit);
    const LoopId loop = surgery.add_loop(circuit.front(), LoopRole::outline);
    surgery.move_loop(loop, shell);
    return loop;
}

LoopId make_wire_loop(Model& model, ShellId shell) {
    require_live(model.shells(), shell);
    const std::vector<EdgeUseId> circuit = CircuitSearch(model, shell).longest();
    require(!circuit.empty(), shell, "has no circuit of wire edges");
    return make_wire_loop(model, circuit);
}

FaceId make_face(Model& model, LoopId wire_loop, const FaceOrigin& origin) {
    require_wire_loop(model, wire_loop);
    Surgery surgery(model);
    const FaceId face = surgery.add_face(model.shell_of(wire_loop), origin);
    move_loop_to_face(model, wire_loop, face, LoopRole::outline);
    return face;
}

FaceId make_loose_face(Model& model, ShellId shell, std::span<const Place> corners,
                       const FaceOrigin& origin) {
    return make_face(model, make_wire_loop(model, shell, corners), origin);
}

FaceId make_glued_face(Model& model, ShellId shell, std::span<const Place> corners,
                       const FaceOrigin& origin) {
    const FaceId face = make_loose_face(model, shell, corners, origin);
    glue_face(model, face);
    return face;
}

void move_loop_to_face(Model& model, LoopId wire_loop, FaceId face, LoopRole role) {
    require_wire_loop(model, wire_loop);
    require_live(model.faces(), face);
    Surgery surgery(model);
    const bool is_first = model.loops(face).empty();
    surgery.move_loop(wire_loop, face);
    surgery.tables().loops[wire_loop].role = role;
    if (is_first) surgery.set_plane(face, fitted_plane(model, face));
    // Wires sit anywhere about an edge; a face has its place.
    for (const EdgeUseId use : model.edge_uses(wire_loop))
        surgery.sort_radially(model.edge_of(use));
}

void kill_region(Model& model, RegionId region) {
    require_live(model.regions(), region);
    for (const ShellId shell : collect(model.shells(region))) kill_shell(model, shell);
    Surgery(model).tables().regions.remove(region);
}

void kill_shell(Model& model, ShellId shell) {
    require_live(model.shells(), shell);
    for (const FaceId face : collect(model.faces(shell))) kill_face(model, face);
    for (const LoopId loop : collect(model.wire_loops(shell))) kill_loop(model, loop);
    for (const EdgeUseId use : collect(model.wire_edges(shell))) kill_edge_use(model, use);
    Surgery(model).remove_shell(shell);
}

void kill_face(Model& model, FaceId face) {
    require_live(model.faces(), face);
    for (const LoopId loop : collect(model.loops(face))) kill_loop(model, loop);
}

void kill_loop(Model& model, LoopId loop) {
    require_live(model.loops(), loop);
    for (const EdgeUseId use : collect(model.list(model.tables().loops[loop].first_use)))
        Surgery(model).remove_uses(use);
    disband(model, loop);
}

void kill_edge_use(Model& model, EdgeUseId use) {
    require_live(model, use);
    Surgery surgery(model);
    const VertexId start = model.start(use);
    if (const LoopId loop = model.loop_of(use)) {
        const EdgeUseId next = model.next(use);
        if (next == use) {
            replace_only_use(model, loop, surgery.add_uses(start, start));
            return;
        }
        if (model.start(next) != start) {
            unglue_edge(model, next);
            surgery.set_vertex(Model::vertex_use(next), start);
        }
    }
    surgery.unchain(use);
    surgery.remove_uses(use);
}

void kill_vertex_use(Model& model, VertexUseId use) {
    require_live(model, use);
    require(!model.edge_use_of(use), use, "is the end of an edge");
    kill_loop(model, model.loop_of(use));
}

std::vector<LoopId> demote_face(Model& model, FaceId face) {
    require_live(model.faces(), face);
    Surgery surgery(model);
    std::vector<LoopId> loops = collect(model.loops(face));
    for (const LoopId loop : loops) surgery.move_loop(loop, model.shell_of(face));
    surgery.remove_face(face);
    return loops;
}

std::vector<EdgeUseId> demote_loop(Model& model, LoopId loop) {
    require_live(model.loops(), loop);
    const ShellId shell = model.shell_of(loop);
    if (model.is_vertex_loop(loop)) {
        require(bool(model.face_of(loop)), loop, "is a lone vertex, and can only be killed");
        make_lone_vertex(model, shell, model.vertex_of(*model.vertex_uses(loop)));
        kill_loop(model, loop);
        return {};
    }
    std::vector<EdgeUseId> uses = collect(model.edge_uses(loop));
    disband(model, loop);
    for (const EdgeUseId use : uses) Surgery(model).add_wire(shell, use);
    return uses;
}

std::vector<LoopId> demote_edge(Model& model, EdgeUseId wire_edge) {
    require_wire_edge(model, wire_edge);
    const ShellId shell = model.shell_of(wire_edge);
    std::vector<LoopId> made;
    for (const VertexId vertex : {model.start(wire_edge), model.end(wire_edge)})
        if (!lone_vertex_at(model, shell, vertex))
            made.push_back(make_lone_vertex(model, shell, vertex));
    kill_edge_use(model, wire_edge);
    return made;
}

} // namespace mortise::nmg
