#include "mortise/nmg/flat_moves.h"

#include "mortise/math/error.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/validate.h"

#include <algorithm>

namespace mortise::nmg {
namespace {

/// Unit vectors that differ by less than this are one direction.
constexpr double parallel = 1e-7;
/// Where faces meet at a fine angle, a corner that slid to suit them would shoot away.
constexpr double most_leverage = 10;

/// Perpendicular directions of unit length, gathered one by one.
class Span {
public:
    Vec3 across(Vec3 vector) const {
        for (const Vec3& direction : directions_) vector -= direction * direction.dot(vector);
        return vector;
    }
    /// Unless its part across the others is no longer than `least`.
    void add(const Vec3& vector, double least) {
        const Vec3 rest = across(vector);
        if (directions_.size() < 3 && rest.norm() > least) directions_.push_back(rest.normalized());
    }
    std::size_t size() const { return directions_.size(); }

private:
    std::vector<Vec3> directions_;
};

template <class Id> std::vector<Id> sorted(std::vector<Id> ids) {
    std::ranges::sort(ids);
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    return ids;
}

/// A triangle is flat wherever its corners are.
bool is_triangle(const Model& model, FaceId face) {
    const LoopId loop = *model.loops(face);
    const EdgeUseId first = *model.edge_uses(loop);
    return first && model.next(loop) == loop && model.next(model.next(model.next(first))) == first;
}

std::vector<Plane> planes_at(const Model& model, VertexId vertex, bool triangles_too) {
    std::vector<Plane> planes;
    for (const FaceId face : faces_at(model, {&vertex, 1}))
        if (triangles_too || !is_triangle(model, face)) planes.push_back(model.plane(face));
    return planes;
}

/// Whether a move would take the vertex up to the other end of one of its edges, or beyond.
bool overruns_edge(const Model& model, VertexId vertex, const Vec3& step) {
    return std::ranges::any_of(model.vertex_uses(vertex), [&](VertexUseId corner) {
        const Vec3 edge = model.span(model.edge_use_of(corner));
        return edge.dot(step) >= (1 - parallel) * edge.squaredNorm();
    });
}

/// Puts the vertex back into the planes of its faces, if they still meet within `reach`.
bool slide(Model& model, VertexId vertex, double reach, double slack) {
    const Vec3 from = model.position(vertex);
    for (const bool triangles_too : {true, false}) {
        const std::optional<Vec3> to =
            meeting_point(planes_at(model, vertex, triangles_too), from, slack);
        if (!to || (*to - from).norm() > reach || overruns_edge(model, vertex, *to - from))
            continue;
        move_vertex(model, vertex, *to);
        return true;
    }
    return false;
}

void translate(Model& model, std::span<const VertexId> vertices, const Vec3& offset) {
    for (const VertexId vertex : vertices)
        move_vertex(model, vertex, model.position(vertex) + offset);
}

/// The plane through the face's moved corners, and as many as it can hold of those that are least
/// free to slide and furthest away. Within what freedom is left, it turns least.
Plane tilted_plane(const Model& model, FaceId face, std::span<const VertexId> moved, double slack) {
    const std::vector<VertexId> corners = corners_of(model, face);
    const auto has_moved = [&](VertexId vertex) {
        return std::ranges::binary_search(moved, vertex);
    };
    const Vec3 origin = model.position(*std::ranges::find_if(corners, has_moved));
    Span within;
    const auto hold = [&](VertexId vertex) {
        if (within.size() < 2) within.add(model.position(vertex) - origin, slack);
    };
    for (const VertexId vertex : corners)
        if (has_moved(vertex)) hold(vertex);
    for (const VertexId vertex : corners)
        if (planes_at(model, vertex, false).size() > 3) hold(vertex);
    hold(*std::ranges::max_element(corners, {}, [&](VertexId vertex) {
        return within.across(model.position(vertex) - origin).norm();
    }));
    const Vec3 across = within.across(model.plane(face).normal);
    const Vec3 normal = across.norm() > parallel ? across.normalized() : model.plane(face).normal;
    return {normal, normal.dot(origin)};
}

/// Returns the faces that could not be kept flat.
std::vector<FaceId> move_and_tilt(Model& model, std::span<const VertexId> moved, const Vec3& offset,
                                  double slack) {
    translate(model, moved, offset);
    std::vector<FaceId> tilted;
    for (const FaceId face : faces_at(model, moved)) {
        const bool bends = !is_flat(model, face, slack);
        if (bends) tilted.push_back(face);
        const Plane plane =
            bends ? tilted_plane(model, face, moved, slack) : fitted_plane(model, face);
        if (plane.normal.allFinite() && !plane.normal.isZero()) set_plane(model, face, plane);
    }
    std::vector<VertexId> changed(moved.begin(), moved.end());
    std::vector<FaceId> stuck;
    for (const FaceId face : tilted)
        for (const VertexId vertex : corners_of(model, face)) {
            if (std::abs(model.plane(face).distance(model.position(vertex))) <= slack) continue;
            if (std::ranges::binary_search(moved, vertex) ||
                !slide(model, vertex, most_leverage * offset.norm(), slack))
                stuck.push_back(face);
            changed.push_back(vertex);
        }
    refit_planes(model, changed);
    return sorted(std::move(stuck));
}

/// Cuts off the face's one moving corner, if a straight cut between its neighbours can.
std::vector<FaceId> cut_off_corner(Model& model, FaceId face, std::span<const VertexId> moving) {
    const LoopId loop = *model.loops(face);
    if (model.next(loop) != loop) return {};
    std::vector<EdgeUseId> leaving;
    for (const EdgeUseId use : model.edge_uses(loop)) {
        const Vec3 turn =
            model.span(model.previous(use)).normalized().cross(model.span(use).normalized());
        const double left = turn.dot(model.plane(face).normal);
        const bool moves = std::ranges::binary_search(moving, model.start(use));
        if (left < (moves ? parallel : -parallel)) return {};
        if (moves) leaving.push_back(use);
    }
    if (leaving.size() != 1) return {};
    return {face, split_face(model, Model::vertex_use(model.previous(leaving[0])),
                             Model::vertex_use(model.next(leaving[0])))};
}

/// Joins those of one face's pieces that have stayed in a plane.
void rejoin(Model& model, std::span<const FaceId> pieces, double slack) {
    const auto continues = [&](FaceId face, FaceId other) {
        return other != face && std::ranges::binary_search(pieces, other) &&
               model.plane(face).normal.dot(model.plane(other).normal) > 0 &&
               std::ranges::all_of(corners_of(model, other), [&](VertexId vertex) {
                   return std::abs(model.plane(face).distance(model.position(vertex))) <= slack;
               });
    };
    const auto find_seam = [&](FaceId face) {
        for (const LoopId loop : model.loops(face))
            for (const EdgeUseId use : model.edge_uses(loop))
                if (continues(face, model.face_of(model.radial(use)))) return use;
        return EdgeUseId();
    };
    for (const FaceId face : pieces) {
        if (!model.faces().contains(face)) continue;
        while (const EdgeUseId seam = find_seam(face)) join_faces(model, seam);
    }
}

} // namespace

std::vector<VertexId> corners_of(const Model& model, FaceId face) {
    std::vector<VertexId> corners;
    for (const LoopId loop : model.loops(face))
        for (const VertexUseId use : model.vertex_uses(loop))
            corners.push_back(model.vertex_of(use));
    return sorted(std::move(corners));
}

std::vector<FaceId> faces_at(const Model& model, std::span<const VertexId> vertices) {
    std::vector<FaceId> faces;
    for (const VertexId vertex : vertices)
        for (const VertexUseId use : model.vertex_uses(vertex))
            if (const FaceId face = model.face_of(use)) faces.push_back(face);
    return sorted(std::move(faces));
}

bool is_flat(const Model& model, FaceId face, double slack) {
    if (is_triangle(model, face)) return true;
    const Plane plane = fitted_plane(model, face);
    return std::ranges::all_of(corners_of(model, face), [&](VertexId vertex) {
        return std::abs(plane.distance(model.position(vertex))) <= slack;
    });
}

void refit_planes(Model& model, std::span<const VertexId> vertices) {
    for (const FaceId face : faces_at(model, vertices))
        // One that has shrunk to nothing has no plane, and keeps its last.
        if (const Plane plane = fitted_plane(model, face);
            std::isnormal(plane.normal.norm()) && std::isfinite(plane.offset))
            set_plane(model, face, plane);
}

std::optional<Vec3> meeting_point(std::span<const Plane> planes, const Vec3& near, double slack) {
    Vec3 point = near;
    for (Span fixed; fixed.size() < 3 && !planes.empty();) {
        // The plane that is most unlike those before it gives the steadiest step.
        const Plane& plane = *std::ranges::max_element(
            planes, {}, [&](const Plane& each) { return fixed.across(each.normal).norm(); });
        const Vec3 way = fixed.across(plane.normal);
        if (way.norm() <= parallel) break;
        point -= way * (plane.distance(point) / way.dot(plane.normal));
        fixed.add(way, 0);
    }
    const auto holds = [&](const Plane& plane) { return std::abs(plane.distance(point)) <= slack; };
    return std::ranges::all_of(planes, holds) ? std::optional(point) : std::nullopt;
}

Vec3 move_keeping_flat(Model& model, std::span<const VertexId> vertices, const Vec3& offset,
                       double slack) {
    const std::vector<VertexId> moved = sorted(std::vector(vertices.begin(), vertices.end()));
    for (Span forbidden;;) {
        Vec3 allowed = forbidden.across(offset);
        Model trial = model;
        const std::vector<FaceId> stuck = move_and_tilt(trial, moved, allowed, slack);
        if (stuck.empty()) {
            model = std::move(trial);
            return allowed;
        }
        const std::size_t known = forbidden.size();
        for (const FaceId face : stuck) forbidden.add(model.plane(face).normal, parallel);
        if (forbidden.size() == known || forbidden.across(offset).norm() <= slack)
            throw Error("that would bend " + name_of(stuck.front()) +
                        ", whose other corners cannot follow; let faces fold to allow it");
    }
}

std::vector<FaceId> triangulate_face(Model& model, FaceId face) {
    std::vector<FaceId> pieces;
    for (const auto& [a, b, c] : triangles(model, face))
        pieces.push_back(make_loose_face(model, model.shell_of(face), std::array<Place, 3>{a, b, c},
                                         model.origin(face)));
    kill_face(model, face);
    for (const FaceId piece : pieces) glue_face(model, piece);
    return pieces;
}

void move_and_fold(Model& model, std::span<const VertexId> vertices, const Vec3& offset,
                   double slack) {
    const std::vector<VertexId> moved = sorted(std::vector(vertices.begin(), vertices.end()));
    Model trial = model;
    translate(trial, moved, offset);
    // The creases are chosen before the move, so that they do not jump about during a drag.
    std::vector<std::vector<FaceId>> folded;
    for (const FaceId face : faces_at(model, moved)) {
        if (is_flat(trial, face, slack)) continue;
        std::vector<FaceId> pieces = cut_off_corner(model, face, moved);
        folded.push_back(pieces.empty() ? triangulate_face(model, face) : std::move(pieces));
    }
    translate(model, moved, offset);
    refit_planes(model, moved);
    for (const std::vector<FaceId>& pieces : folded) rejoin(model, pieces, slack);
}

void push_faces(Model& model, std::span<const FaceId> faces, double distance, bool fold,
                double slack) {
    Model trial = model;
    std::vector<VertexId> corners;
    Vec3 mean_normal = Vec3::Zero();
    for (const FaceId face : faces) {
        const Plane plane = model.plane(face);
        set_plane(trial, face, {plane.normal, plane.offset + distance});
        mean_normal += plane.normal;
        for (const VertexId corner : corners_of(model, face)) corners.push_back(corner);
    }
    corners = sorted(std::move(corners));
    const auto follows = [&](VertexId corner) {
        const std::optional<Vec3> point =
            meeting_point(planes_at(trial, corner, true), trial.position(corner), slack);
        if (point) move_vertex(trial, corner, *point);
        return point.has_value();
    };
    if (std::ranges::all_of(corners, follows)) {
        refit_planes(trial, corners);
        model = std::move(trial);
    } else if (mean_normal.norm() <= parallel) {
        throw Error("these faces look opposite ways, and their neighbours cannot follow both");
    } else if (fold) {
        move_and_fold(model, corners, distance * mean_normal.normalized(), slack);
    } else {
        move_keeping_flat(model, corners, distance * mean_normal.normalized(), slack);
    }
}

} // namespace mortise::nmg
