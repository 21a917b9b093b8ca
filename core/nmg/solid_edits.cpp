#include "mortise/nmg/solid_edits.h"

#include "mortise/nmg/flat_moves.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/preconditions.h"
#include "mortise/nmg/survey.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <numbers>

namespace mortise::nmg {
namespace {

/// Normals whose dot product is within this of 1 or -1 are parallel.
constexpr double parallel = 1e-10;

std::vector<EdgeUseId> sides_of(const Model& model, FaceId face) {
    std::vector<EdgeUseId> sides;
    for (const LoopId loop : model.loops(face))
        for (const EdgeUseId use : model.edge_uses(loop)) sides.push_back(use);
    return sides;
}

/// The front uses that leave the vertex, one for each corner of a face.
std::vector<EdgeUseId> uses_leaving(const Model& model, VertexId vertex) {
    std::vector<EdgeUseId> uses;
    for (const VertexUseId corner : model.vertex_uses(vertex))
        if (const EdgeUseId use = model.edge_use_of(corner); use && model.on_front(use))
            uses.push_back(use);
    return uses;
}

bool are_opposite(const Plane& one, const Plane& other) {
    return one.normal.dot(other.normal) < parallel - 1;
}

/// Kills the vertex if it only leads from one edge to another in the same line.
void straighten(Model& model, VertexId vertex, double slack) {
    if (!model.vertices().contains(vertex)) return;
    const std::vector<EdgeUseId> uses = uses_leaving(model, vertex);
    if (uses.size() != 2) return;
    const Vec3 one = model.span(uses[0]);
    const Vec3 other = model.span(uses[1]);
    if (one.cross(other).norm() <= slack * (one - other).norm()) join_edges(model, vertex);
}

/// Gives each corner of the face a new vertex, and each side a wall from where it was to where it
/// is. Returns the walls' uses along the old edges.
std::vector<EdgeUseId> sweep_face(Model& model, FaceId face,
                                  const std::function<Vec3(EdgeUseId leaving)>& new_position) {
    const std::vector<EdgeUseId> sides = sides_of(model, face);
    std::vector<std::array<VertexId, 2>> old_ends;
    std::vector<Vec3> positions;
    for (const EdgeUseId side : sides) {
        require(face_count(model, model.edge_of(side)) == 2, face,
                "has an edge where the solid touches itself");
        old_ends.push_back({model.start(side), model.end(side)});
        positions.push_back(new_position(side));
    }
    for (std::size_t k = 0; k < sides.size(); ++k)
        move_vertex_use(model, Model::vertex_use(sides[k]), positions[k]);
    std::vector<EdgeUseId> feet;
    for (std::size_t k = 0; k < sides.size(); ++k) {
        const auto [from, to] = old_ends[k];
        const std::array<Place, 4> corners{from, to, model.end(sides[k]), model.start(sides[k])};
        make_glued_face(model, model.shell_of(face), corners);
        feet.push_back(edge_between(model, from, to));
    }
    return feet;
}

bool holds_point(const Model& model, FaceId face, const Vec3& point) {
    const Projection project(model.plane(face).normal);
    int turns = 0;
    for (const EdgeUseId side : sides_of(model, face))
        turns += winding(project(model.position(model.start(side)) - point),
                         project(model.position(model.end(side)) - point));
    return turns != 0;
}

/// The nearest face that a sinking one would come out through within `depth`, with its distance.
std::pair<FaceId, double> far_side(const Model& model, FaceId face, double depth, double slack) {
    const Plane plane = model.plane(face);
    const std::vector<VertexId> corners = corners_of(model, face);
    std::pair<FaceId, double> nearest{{}, depth};
    for (const FaceId other : model.faces()) {
        const double gap = plane.offset + model.plane(other).offset;
        const auto lands_within = [&](VertexId corner) {
            return holds_point(model, other, model.position(corner) - gap * plane.normal);
        };
        if (are_opposite(plane, model.plane(other)) && gap > slack &&
            gap <= nearest.second + slack && std::ranges::all_of(corners, lands_within))
            nearest = {other, gap};
    }
    return nearest;
}

/// Kills what is left of loops that have shrunk to a line, and glues the edges about a vertex anew.
void close_up(Model& model, std::span<const LoopId> loops, std::span<const VertexId> around) {
    for (const LoopId loop : loops)
        if (model.loops().contains(loop) && model.edge_uses(loop).count() < 3)
            kill_loop(model, loop);
    std::vector<VertexId> left(around.begin(), around.end());
    std::erase_if(left, [&](VertexId vertex) { return !model.vertices().contains(vertex); });
    for (const FaceId face : faces_at(model, left)) glue_face(model, face);
    refit_planes(model, left);
}

/// Makes one vertex of two that an edge joins, wherever they are.
void merge_vertices(Model& model, VertexId kept, VertexId gone) {
    join_vertices(model, kept, gone);
    std::vector<LoopId> loops;
    for (const EdgeUseId use : uses_leaving(model, kept)) {
        if (model.end(use) != kept) continue;
        loops.push_back(model.loop_of(use));
        kill_edge_use(model, use);
    }
    close_up(model, loops, {&kept, 1});
}

/// Covers each circuit of open edges with a face. A bent one is folded, or refused.
void cap_gaps(Model& model, bool may_fold, double slack) {
    std::multimap<VertexId, VertexId> onwards;
    ShellId shell;
    for (const EdgeId edge : open_edges(model)) {
        const EdgeUseId first = model.first_use(edge);
        const EdgeUseId use = model.on_front(first) ? first : mate(first);
        onwards.emplace(model.end(use), model.start(use));
        shell = model.shell_of(use);
    }
    while (!onwards.empty()) {
        std::vector<Place> corners;
        for (auto step = onwards.extract(onwards.begin()); step;
             step = onwards.extract(step.mapped()))
            corners.emplace_back(step.key());
        if (corners.size() < 3) throw Error("that would leave the solid open");
        const FaceId cap = make_glued_face(model, shell, corners);
        if (is_flat(model, cap, slack)) continue;
        if (!may_fold) throw Error("that would leave the solid open, with a gap that is not flat");
        triangulate_face(model, cap);
    }
}

/// Where the faces across the sides that begin or end at these corners meet, if they do.
std::optional<Vec3> apex_of(const Model& model, std::span<const EdgeUseId> leaving, double slack) {
    const auto across = [&](EdgeUseId side) { return model.face_of(model.radial(side)); };
    std::vector<FaceId> faces{across(model.previous(leaving.front()))};
    std::ranges::transform(leaving, std::back_inserter(faces), across);
    std::vector<Plane> planes;
    planes.reserve(faces.size());
    for (const FaceId face : faces) planes.push_back(model.plane(face));
    std::optional<Vec3> apex =
        meeting_point(planes, model.position(model.start(leaving.front())), slack);
    if (!apex) return std::nullopt;
    // The base of a pyramid would shrink to its tip, and the pyramid with it.
    for (const VertexId corner : corners_of(model, faces.back()))
        if ((model.position(corner) - *apex).norm() <= slack) return std::nullopt;
    return apex;
}

/// Carries the face's neighbours on until each run of so many of its corners is one vertex.
bool shrink_away(Model& model, std::span<const EdgeUseId> sides, std::size_t run, double slack) {
    std::map<EdgeUseId, Vec3> apexes;
    for (std::size_t first = 0; first < sides.size(); first += run) {
        const std::optional<Vec3> apex = apex_of(model, sides.subspan(first, run), slack);
        if (!apex) return false;
        for (const EdgeUseId side : sides.subspan(first, run)) apexes[side] = *apex;
    }
    const FaceId face = model.face_of(sides.front());
    const std::vector<VertexId> old_corners = corners_of(model, face);
    const std::vector<EdgeUseId> feet =
        sweep_face(model, face, [&](EdgeUseId side) { return apexes[side]; });
    std::vector<VertexId> corners;
    for (const EdgeUseId side : sides) corners.push_back(model.start(side));
    for (std::size_t k = 0; k < corners.size(); ++k)
        if (k % run != 0) merge_vertices(model, corners[k - k % run], corners[k]);
    for (const EdgeUseId foot : feet)
        if (model.tables().edge_uses.contains(foot)) join_faces(model, model.radial(foot));
    for (const VertexId corner : old_corners) straighten(model, corner, slack);
    return true;
}

/// A cut corner becomes a vertex again, and a chamfer an edge.
bool let_neighbours_meet(Model& model, FaceId face, double slack) {
    if (model.loops(face).count() > 1) return false;
    std::vector<EdgeUseId> sides = sides_of(model, face);
    if (shrink_away(model, sides, sides.size(), slack)) return true;
    if (sides.size() != 4) return false;
    const auto turn = [&] { std::ranges::rotate(sides, sides.begin() + 1); };
    if (model.span(sides[0]).norm() > model.span(sides[1]).norm()) turn();
    if (shrink_away(model, sides, 2, slack)) return true;
    turn();
    return shrink_away(model, sides, 2, slack);
}

/// Whether a cut towards `target` starts into the face at the corner where `use` leaves.
bool opens_towards(const Model& model, EdgeUseId use, const Vec3& target) {
    const Vec3 normal = model.plane(model.face_of(use)).normal;
    const Vec3 onwards = model.span(use);
    const auto angle_to = [&](const Vec3& way) {
        const double angle = std::atan2(onwards.cross(way).dot(normal), onwards.dot(way));
        return angle < 0 ? angle + 2 * std::numbers::pi : angle;
    };
    constexpr double least_angle = 1e-6;
    const double angle = angle_to(target - model.position(model.start(use)));
    return angle > least_angle && angle < angle_to(-model.span(model.previous(use))) - least_angle;
}

} // namespace

EdgeUseId edge_between(const Model& model, VertexId from, VertexId to) {
    for (const EdgeUseId use : uses_leaving(model, from))
        if (model.end(use) == to) return use;
    return {};
}

void extrude_face(Model& model, FaceId face, double distance, double slack) {
    require_live(model.faces(), face);
    const Plane plane = model.plane(face);
    FaceId exit;
    if (distance < 0 && model.loops(face).count() == 1) {
        const auto [other, depth] = far_side(model, face, -distance, slack);
        exit = other;
        distance = -depth;
    }
    const std::vector<VertexId> old_corners = corners_of(model, face);
    const std::vector<EdgeUseId> feet = sweep_face(model, face, [&](EdgeUseId leaving) {
        return Vec3(model.position(model.start(leaving)) + distance * plane.normal);
    });
    set_plane(model, face, {plane.normal, plane.offset + distance});

    bool has_cut_back = false;
    for (const EdgeUseId foot : feet) {
        if (!model.tables().edge_uses.contains(foot)) continue;
        const EdgeUseId across = model.radial(foot);
        if (!are_opposite(model.plane(model.face_of(foot)), model.plane(model.face_of(across))))
            continue;
        join_faces(model, across);
        has_cut_back = true;
    }
    if (has_cut_back)
        for (const VertexId corner : old_corners) straighten(model, corner, slack);
    if (!exit) return;
    if (model.shell_of(exit) != model.shell_of(face))
        join_shells(model, model.shell_of(exit), model.shell_of(face));
    move_loop_to_face(model, demote_face(model, face).front(), exit, LoopRole::hole);
}

void inset_face(Model& model, FaceId face, double width) {
    require_live(model.faces(), face);
    if (!(width > 0)) throw Error("the width of a border must be more than zero");
    const Vec3 normal = model.plane(face).normal;
    sweep_face(model, face, [&](EdgeUseId leaving) {
        const Vec3 before = normal.cross(model.span(model.previous(leaving))).normalized();
        const Vec3 after = normal.cross(model.span(leaving)).normalized();
        return Vec3(model.position(model.start(leaving)) +
                    (before + after) * (width / (1 + before.dot(after))));
    });
}

VertexId poke_face(Model& model, FaceId face) {
    require_live(model.faces(), face);
    require(model.loops(face).count() == 1, face, "has holes; choose two of its corners to cut it");
    const std::vector<EdgeUseId> sides = sides_of(model, face);
    Vec3 middle = Vec3::Zero();
    for (const EdgeUseId side : sides) middle += model.position(model.start(side));
    middle /= double(sides.size());
    std::vector<VertexId> ring;
    for (const EdgeUseId side : sides) {
        require(opens_towards(model, side, middle), face,
                "cannot see all its corners from its middle; choose two of them to cut it");
        ring.push_back(model.start(side));
    }
    const VertexUseId point = *model.vertex_uses(make_vertex_loop(model, face, middle));
    const VertexId centre = model.vertex_of(point);
    bridge_loops(model, Model::vertex_use(sides.front()), point);
    for (const VertexId corner : std::span(ring).subspan(1)) {
        // Each cut leaves the corners that are still to come in one face with the centre.
        const std::vector<EdgeUseId> spokes = uses_leaving(model, centre);
        for (const EdgeUseId side : uses_leaving(model, corner)) {
            const auto spoke = std::ranges::find(spokes, model.loop_of(side),
                                                 [&](EdgeUseId use) { return model.loop_of(use); });
            if (spoke == spokes.end()) continue;
            split_face(model, Model::vertex_use(*spoke), Model::vertex_use(side));
            break;
        }
    }
    return centre;
}

void cut_between(Model& model, VertexId from, VertexId to) {
    require_live(model.vertices(), from);
    require_live(model.vertices(), to);
    if (edge_between(model, from, to)) throw Error("an edge joins those vertices already");
    const char* problem = "those are not on one face";
    for (const EdgeUseId one : uses_leaving(model, from))
        for (const EdgeUseId other : uses_leaving(model, to)) {
            if (model.face_of(one) != model.face_of(other)) continue;
            if (model.loop_of(one) != model.loop_of(other)) {
                problem = "a cut from the rim of a face to a hole in it does not part the face";
            } else if (!opens_towards(model, one, model.position(to)) ||
                       !opens_towards(model, other, model.position(from))) {
                problem = "the cut would not run across the face";
            } else {
                split_face(model, Model::vertex_use(one), Model::vertex_use(other));
                return;
            }
        }
    throw Error(problem);
}

FaceId dissolve_edge(Model& model, EdgeUseId use, double slack) {
    require_live(model, use);
    const Plane one = model.plane(model.face_of(use));
    const Plane other = model.plane(model.face_of(model.radial(use)));
    const std::array ends{model.start(use), model.end(use)};
    const FaceId face = join_faces(model, use);
    if (one.normal.dot(other.normal) <= 0 || !is_flat(model, face, slack))
        throw Error(fmt::format(
            "the faces there differ by {:.3g}°, so one face would be bent",
            std::atan2(one.normal.cross(other.normal).norm(), one.normal.dot(other.normal)) * 180 /
                std::numbers::pi));
    for (const VertexId end : ends) straighten(model, end, slack);
    return face;
}

void collapse_edge(Model& model, EdgeUseId use, double slack) {
    require_live(model, use);
    const VertexId gone = model.start(use);
    const VertexId kept = model.end(use);
    move_and_fold(model, {&gone, 1}, model.span(use), slack);
    merge_vertices(model, kept, gone);
}

void remove_vertex(Model& model, VertexId vertex, double slack) {
    require_live(model.vertices(), vertex);
    std::vector<LoopId> loops;
    std::vector<VertexId> neighbours;
    for (const EdgeUseId use : uses_leaving(model, vertex)) {
        loops.push_back(model.loop_of(use));
        neighbours.push_back(model.end(use));
        kill_edge_use(model, model.previous(use));
    }
    close_up(model, loops, neighbours);
    cap_gaps(model, true, slack);
}

void remove_faces(Model& model, std::span<const FaceId> faces, double slack) {
    for (const FaceId face : faces) require_live(model.faces(), face);
    if (faces.size() == 1 && let_neighbours_meet(model, faces[0], slack)) return;
    for (const FaceId face : faces) kill_face(model, face);
    const auto is_open = [&](EdgeUseId use) { return face_count(model, model.edge_of(use)) == 1; };
    for (const LoopId loop : collect(model.loops()))
        if (model.role(loop) == LoopRole::hole &&
            std::ranges::all_of(model.edge_uses(loop), is_open))
            kill_loop(model, loop);
    if (faces.size() == 1 && !is_closed(model))
        throw Error("that would leave the solid open, for the faces around it never meet");
    cap_gaps(model, false, slack);
}

} // namespace mortise::nmg
