#include "mortise/edit/film_picking.h"

#include "mortise/edit/film_marks.h"
#include "mortise/math/proximity.h"
#include "mortise/nmg/geometry.h"
#include "mortise/raytrace/ray.h"

#include <algorithm>

namespace mortise::debugger {
namespace {

/// It starts at the depth of the view's centre, so distances may be negative.
Ray line_of_sight(const View& view, const Vec2& screen) {
    const Vec3 level = view.point_at(screen);
    return {level, view.perspective > 0 ? Vec3((level - view.eye()).normalized())
                                        : Vec3(-view.view_from_world().row(2))};
}

bool is_before_the_eye(const View& view, const Ray& ray, double distance) {
    return view.perspective == 0 || (ray.at(distance) - view.eye()).dot(ray.direction) > 0;
}

std::optional<double> pierce(const Ray& ray, const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 p = a - ray.origin, q = b - ray.origin, r = c - ray.origin;
    const Vec3 weights(q.cross(r).dot(ray.direction), r.cross(p).dot(ray.direction),
                       p.cross(q).dot(ray.direction));
    if ((weights.minCoeff() < 0 && weights.maxCoeff() > 0) || weights.sum() == 0)
        return std::nullopt;
    return (weights[0] * p + weights[1] * q + weights[2] * r).dot(ray.direction) / weights.sum();
}

std::pair<double, nmg::FaceId> first_face(const nmg::Model& model, const View& view,
                                          const Ray& ray) {
    std::pair<double, nmg::FaceId> first{unreached, {}};
    for (const nmg::FaceId face : model.faces()) {
        const Plane plane = model.plane(face);
        const double distance = -plane.distance(ray.origin) / plane.normal.dot(ray.direction);
        if (!std::isfinite(distance) || distance >= first.first ||
            !is_before_the_eye(view, ray, distance))
            continue;
        const nmg::Projection project(plane.normal);
        const Vec3 point = ray.at(distance);
        int winding = 0;
        for (const nmg::LoopId loop : model.loops(face))
            for (const nmg::EdgeUseId use : model.edge_uses(loop))
                winding += nmg::winding(project(model.position(model.start(use)) - point),
                                        project(model.position(model.end(use)) - point));
        if (winding != 0) first = {distance, face};
    }
    return first;
}

} // namespace

std::vector<PieceHit> pieces_at(const Film& film, const Shot& shot, const View& view,
                                const Vec2& screen) {
    const Trace& trace = film.trace;
    const Ray sight = line_of_sight(view, screen);
    const double spread = spread_in(film, shot);
    std::vector<std::tuple<bool, double, bool, Index>> found;
    for (Index i = 0; i < trace.pieces.size(); ++i) {
        const Trace::Piece& piece = trace.pieces[i];
        const Ray ray{sight.origin - spread * film.offsets[trace.faces[piece.face].solid],
                      sight.direction};
        for (const auto& [a, b, c] : film.triangles_of_cell[piece.cell].of(film.triangles)) {
            const auto distance = pierce(ray, trace.points[a], trace.points[b], trace.points[c]);
            if (!distance || !is_before_the_eye(view, sight, *distance)) continue;
            const bool killed = piece.fate == Fate::kill;
            found.emplace_back(killed && shot.moment.step > trace.step_of(piece), *distance, killed,
                               i);
            break;
        }
    }
    std::ranges::sort(found);
    std::vector<PieceHit> hits;
    hits.reserve(found.size());
    for (const auto& [gone, distance, killed, piece] : found)
        hits.push_back({piece, sight.at(distance)});
    return hits;
}

Index nearest_piece(const Film& film, const Vec3& point) {
    const Trace& trace = film.trace;
    std::tuple<double, bool, Index> best{unreached, true, no_index};
    for (Index i = 0; i < trace.pieces.size(); ++i)
        for (const auto& [a, b, c] :
             film.triangles_of_cell[trace.pieces[i].cell].of(film.triangles))
            best = std::min(
                best, {distance_to({trace.points[a], trace.points[b], trace.points[c]}, point),
                       trace.pieces[i].fate == Fate::kill, i});
    return std::get<Index>(best);
}

std::optional<Use> use_at(const Film& film, const View& view, const Vec2& screen, double reach) {
    if (!film.topology) return std::nullopt;
    const nmg::Model& model = film.topology->model;
    std::vector<std::tuple<double, Use, Vec3>> near;
    for (const nmg::VertexId vertex : model.vertices())
        // Less than any edge's distance, since each of its edges is as near.
        if (const double gap = (view.project(model.position(vertex)) - screen).norm(); gap <= reach)
            near.emplace_back(gap - reach, *model.vertex_uses(vertex), model.position(vertex));
    for (const nmg::EdgeId edge : model.edges()) {
        const nmg::EdgeUseId use = model.first_use(edge);
        const Vec3& start = model.position(model.start(use));
        const Vec2 from = view.project(start), along = view.project(start + model.span(use)) - from;
        const double part = std::clamp((screen - from).dot(along) / along.squaredNorm(), 0.0, 1.0);
        if (const double gap = (from + part * along - screen).norm(); gap <= 0.7 * reach)
            near.emplace_back(gap, use, start + part * model.span(use));
    }
    std::ranges::sort(near, {}, [](const auto& entry) { return std::get<double>(entry); });
    constexpr std::size_t most_tries = 32;
    for (const auto& [gap, use, point] : near | std::views::take(most_tries)) {
        const Ray ray = line_of_sight(view, view.project(point));
        if (first_face(model, view, ray).first >=
            (point - ray.origin).dot(ray.direction) - 1e-3 * view.size)
            return use;
    }
    const Ray ray = line_of_sight(view, screen);
    const nmg::FaceId face = first_face(model, view, ray).second;
    if (!face) return std::nullopt;
    return model.plane(face).normal.dot(ray.direction) < 0 ? front(face) : mate(front(face));
}

} // namespace mortise::debugger
