#include "mortise/nmg/surgery.h"

#include "mortise/nmg/geometry.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise::nmg {
namespace {

template <class Handle, class Record>
void append(Table<Handle, Record>& table, Handle& first, Handle id) {
    if (!first) {
        table[id].links = {id, id};
        first = id;
        return;
    }
    const Handle last = table[first].links.previous;
    table[id].links = {first, last};
    table[last].links.next = id;
    table[first].links.previous = id;
}

template <class Handle, class Record>
void unlink(Table<Handle, Record>& table, Handle& first, Handle id) {
    const auto [next, previous] = table[id].links;
    table[previous].links.next = next;
    table[next].links.previous = previous;
    if (first == id) first = next == id ? Handle{} : next;
}

/// Deals out fronts and backs in turn, keeping the order within each kind.
///
/// That leaves only the choice of which back follows the first front. Each step of that choice
/// adds one whole turn to the sum of the wedges outside the solid, and the true sum is less than a
/// turn. So the sum decides, and no two nearly equal angles are ever compared.
std::vector<EdgeUseId> interleave(std::span<const Fin> fronts, std::span<const Fin> backs) {
    const auto count = std::ssize(fronts);
    double excess = 0;
    for (std::ptrdiff_t i = 0; i < count; ++i) excess += fronts[i].angle - backs[i].angle;
    const auto shift = std::lround(std::ceil(excess / (2 * std::numbers::pi))) + count;
    std::vector<EdgeUseId> order;
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        order.push_back(fronts[i].use);
        order.push_back(backs[(i + shift) % count].use);
    }
    return order;
}

} // namespace

ShellId Surgery::add_shell(RegionId region) {
    const ShellId shell = tables_.shells.add();
    tables_.shells[shell].region = region;
    append(tables_.shells, tables_.regions[region].first_shell, shell);
    return shell;
}

void Surgery::remove_shell(ShellId shell) {
    unlink(tables_.shells, tables_.regions[model_.region_of(shell)].first_shell, shell);
    tables_.shells.remove(shell);
}

FaceId Surgery::add_face(ShellId shell, const FaceOrigin& origin) {
    FaceRecord record;
    record.origin = origin;
    const FaceId face = tables_.faces.add(record);
    move_face(face, shell);
    return face;
}

FaceId Surgery::add_face_like(FaceId other) {
    const FaceId face = add_face(model_.shell_of(other), FaceOrigin(model_.origin(other)));
    set_plane(face, model_.plane(other));
    tables_.faces[face].lone = model_.is_lone(other);
    return face;
}

void Surgery::move_face(FaceId face, ShellId shell) {
    if (const ShellId old = model_.shell_of(face))
        unlink(tables_.faces, tables_.shells[old].first_face, face);
    tables_.faces[face].shell = shell;
    append(tables_.faces, tables_.shells[shell].first_face, face);
}

void Surgery::set_plane(FaceId face, const Plane& plane) {
    tables_.faces[face].normal = plane.normal;
    tables_.faces[face].offset = plane.offset;
}

void Surgery::remove_face(FaceId face) {
    unlink(tables_.faces, tables_.shells[model_.shell_of(face)].first_face, face);
    tables_.faces.remove(face);
}

LoopId Surgery::add_loop(EdgeUseId first, LoopRole role) {
    const LoopId loop = tables_.loops.add();
    tables_.loops[loop].role = role;
    set_circuit(loop, first);
    return loop;
}

LoopId Surgery::add_vertex_loop(VertexId vertex, LoopRole role) {
    return add_loop(add_uses(vertex, vertex), role);
}

void Surgery::set_circuit(LoopId loop, EdgeUseId first) {
    tables_.loops[loop].first_use = first;
    for (const EdgeUseId use : model_.list(first)) {
        tables_.edge_uses[use].loop_use = front(loop);
        tables_.edge_uses[mate(use)].loop_use = mate(front(loop));
    }
}

void Surgery::release_loop(LoopId loop) {
    LoopRecord& record = tables_.loops[loop];
    if (record.face) unlink(tables_.loops, tables_.faces[record.face].first_loop, loop);
    if (record.shell) unlink(tables_.loops, tables_.shells[record.shell].first_wire_loop, loop);
    record.face = {};
    record.shell = {};
}

void Surgery::move_loop(LoopId loop, FaceId face) {
    release_loop(loop);
    tables_.loops[loop].face = face;
    append(tables_.loops, tables_.faces[face].first_loop, loop);
}

void Surgery::move_loop(LoopId loop, ShellId shell) {
    release_loop(loop);
    tables_.loops[loop].shell = shell;
    append(tables_.loops, tables_.shells[shell].first_wire_loop, loop);
}

void Surgery::remove_loop(LoopId loop) {
    release_loop(loop);
    tables_.loops.remove(loop);
}

EdgeUseId Surgery::add_uses(VertexId from, VertexId to) {
    const EdgeUseId use{tables_.edge_uses.slots()};
    for (const VertexId vertex : {from, to}) {
        tables_.edge_uses.add();
        const VertexUseId corner = tables_.vertex_uses.add({vertex, {}});
        append(tables_.vertex_uses, tables_.vertices[vertex].first_use, corner);
    }
    chain(use, use);
    return use;
}

EdgeUseId Surgery::add_edge(VertexId from, VertexId to) {
    const EdgeUseId use = add_uses(from, to);
    give_own_edge(use);
    return use;
}

void Surgery::remove_uses(EdgeUseId use) {
    leave_edge(use);
    for (const EdgeUseId side : {use, mate(use)}) {
        leave_vertex(Model::vertex_use(side));
        tables_.vertex_uses.remove(Model::vertex_use(side));
        tables_.edge_uses.remove(side);
    }
}

void Surgery::chain(EdgeUseId first, EdgeUseId second) {
    tables_.edge_uses[first].next = second;
    tables_.edge_uses[mate(second)].next = mate(first);
}

void Surgery::chain_circuit(std::span<const EdgeUseId> uses) {
    EdgeUseId before = uses.back();
    for (const EdgeUseId use : uses) {
        chain(before, use);
        before = use;
    }
}

void Surgery::insert_after(EdgeUseId before, EdgeUseId use) {
    chain(use, model_.next(before));
    chain(before, use);
    auto& uses = tables_.edge_uses;
    uses[use].loop_use = uses[before].loop_use;
    uses[mate(use)].loop_use = uses[mate(before)].loop_use;
    uses[use].shell = uses[mate(use)].shell = uses[before].shell;
}

void Surgery::add_wire(ShellId shell, EdgeUseId use) {
    for (const EdgeUseId side : {use, mate(use)}) {
        tables_.edge_uses[side].loop_use = {};
        tables_.edge_uses[side].shell = shell;
    }
    EdgeUseId& first = tables_.shells[shell].first_wire_edge;
    if (first) {
        insert_after(model_.previous(first), use);
    } else {
        chain(use, use);
        first = use;
    }
}

void Surgery::unchain(EdgeUseId use) {
    const LoopId loop = model_.loop_of(use);
    EdgeUseId& first =
        loop ? tables_.loops[loop].first_use : tables_.shells[model_.shell_of(use)].first_wire_edge;
    if (first == use || first == mate(use))
        first = model_.next(first) == first ? EdgeUseId{} : model_.next(first);
    chain(model_.previous(use), model_.next(use));
    chain(use, use);
    for (const EdgeUseId side : {use, mate(use)}) {
        tables_.edge_uses[side].loop_use = {};
        tables_.edge_uses[side].shell = {};
    }
}

void Surgery::face_each_other(EdgeUseId one, EdgeUseId other) {
    tables_.edge_uses[one].radial = other;
    tables_.edge_uses[other].radial = one;
}

void Surgery::leave_edge(EdgeUseId use) {
    const EdgeId edge = model_.edge_of(use);
    if (!edge) return;
    if (model_.radial(use) == mate(use)) {
        tables_.edges.remove(edge);
        return;
    }
    EdgeUseId& first = tables_.edges[edge].first_use;
    if (first == use || first == mate(use)) first = model_.next_radial(first);
    face_each_other(model_.radial(use), model_.radial(mate(use)));
}

void Surgery::give_own_edge(EdgeUseId use) {
    leave_edge(use);
    tables_.edge_uses[use].edge = tables_.edge_uses[mate(use)].edge = tables_.edges.add({use});
    face_each_other(use, mate(use));
}

void Surgery::share_edge(EdgeUseId target, EdgeUseId use) {
    leave_edge(use);
    tables_.edge_uses[use].edge = tables_.edge_uses[mate(use)].edge = model_.edge_of(target);
    face_each_other(mate(use), model_.radial(target));
    face_each_other(target, use);
}

void Surgery::sort_radially(EdgeId edge) {
    std::vector<Fin> sorted = fins(model_, edge);
    if (sorted.size() < 3) return;
    std::ranges::stable_sort(sorted, {}, &Fin::angle);
    std::vector<Fin> fronts;
    std::vector<Fin> backs;
    for (const Fin& fin : sorted) (model_.on_front(fin.use) ? fronts : backs).push_back(fin);

    std::vector<EdgeUseId> order;
    const auto is_lone = [&](const Fin& fin) { return model_.is_lone(model_.face_of(fin.use)); };
    if (fronts.size() == backs.size() && std::ranges::none_of(sorted, is_lone))
        order = interleave(fronts, backs);
    else
        for (const Fin& fin : sorted) order.push_back(fin.use);
    for (const EdgeUseId use : model_.radial_uses(edge))
        if (!model_.face_of(use)) order.push_back(use);
    for (std::size_t i = 0; i < order.size(); ++i)
        face_each_other(order[i], mate(order[(i + 1) % order.size()]));
}

VertexId Surgery::vertex_at(const Place& place) {
    if (const auto* vertex = std::get_if<VertexId>(&place)) return *vertex;
    return tables_.vertices.add({std::get<Vec3>(place), {}});
}

void Surgery::leave_vertex(VertexUseId use) {
    const VertexId vertex = model_.vertex_of(use);
    unlink(tables_.vertex_uses, tables_.vertices[vertex].first_use, use);
    if (!tables_.vertices[vertex].first_use) tables_.vertices.remove(vertex);
}

void Surgery::set_vertex(VertexUseId use, VertexId vertex) {
    if (model_.vertex_of(use) == vertex) return;
    leave_vertex(use);
    tables_.vertex_uses[use].vertex = vertex;
    append(tables_.vertex_uses, tables_.vertices[vertex].first_use, use);
}

} // namespace mortise::nmg
