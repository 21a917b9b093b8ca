#include "mortise/render/facet_pick.h"

#include "mortise/math/proximity.h"
#include "mortise/math/transform.h"
#include "mortise/render/surface_pick.h"

#include <algorithm>

namespace mortise {

FacetPicker::FacetPicker(const FacetSolid& solid, const Mat4& world_from_solid, const View& view,
                         bool hollow)
    : solid_(solid), view_(view), hollow_(hollow), mirrored_(mirrors(world_from_solid)) {
    const Mat3 view_from_world = view.view_from_world();
    const double eye = view.perspective > 0 ? view.eye_distance() : Bounds::infinity;
    for (const Vec3& point : solid.triangles().points) {
        const Vec3 seen =
            view_from_world *
            (points_.emplace_back(transform_point(world_from_solid, point)) - view.centre);
        const double shrink = std::max(1 - seen.z() / eye, 0.0);
        places_.emplace_back(seen.head<2>() * (2 / (view.size * shrink)));
    }
}

std::optional<FacetPicker::Crossing> FacetPicker::first_crossing(const Vec2& screen) const {
    const Sight sight = sight_through(view_, screen);
    const std::vector<Triangle>& triangles = solid_.triangles().triangles;
    std::optional<Crossing> first;
    double nearest = Bounds::infinity;
    for (Index triangle = 0; triangle < triangles.size(); ++triangle) {
        const auto from_eye = [&](int k) {
            return Vec3(points_[triangles[triangle][k]] - sight.origin);
        };
        const Vec3 a = from_eye(0), b = from_eye(1), c = from_eye(2);
        const Vec3 way = hollow_ == mirrored_ ? Vec3(-sight.direction) : sight.direction;
        const Vec3 shares(way.dot(b.cross(c)), way.dot(c.cross(a)), way.dot(a.cross(b)));
        if (shares.minCoeff() < 0 || shares.sum() == 0) continue;
        const double distance =
            sight.direction.dot(shares[0] * a + shares[1] * b + shares[2] * c) / shares.sum();
        if (distance <= sight.start || distance >= nearest) continue;
        nearest = distance;
        first = {triangle, sight.at(distance)};
    }
    return first;
}

FacetPicker::Candidates FacetPicker::vertices_near(const Vec2& screen, double reach) const {
    Candidates near;
    for (const nmg::VertexId vertex : solid_.model().vertices())
        if (const double off = (places_[vertex.index] - screen).norm(); off < reach)
            near.push_back({off, {Facet::of(vertex), points_[vertex.index]}});
    return near;
}

FacetPicker::Candidates FacetPicker::edges_near(const Vec2& screen, double reach) const {
    const nmg::Model& model = solid_.model();
    const auto flat = [](const Vec2& place) { return Vec3(place.x(), place.y(), 0); };
    Candidates near;
    for (const nmg::EdgeId id : model.edges()) {
        const Facet edge =
            Facet::of(model.start(model.first_use(id)), model.end(model.first_use(id)));
        const LineSegment seen{flat(places_[edge.index]), flat(places_[edge.end])};
        const double part = seen.part_nearest(flat(screen));
        if (const double off = (seen.at(part) - flat(screen)).norm(); off < reach)
            near.push_back(
                {off, {edge, LineSegment{points_[edge.index], points_[edge.end]}.at(part), part}});
    }
    return near;
}

std::optional<FacetHit> FacetPicker::nearest_in_sight(Candidates candidates, double pixel) const {
    const Vec3 towards_eye = view_.view_from_world().row(2);
    // Of those that stand one behind another, the front one comes first.
    std::ranges::sort(candidates, {}, [&](const auto& candidate) {
        return std::pair(std::round(candidate.first / pixel),
                         -towards_eye.dot(candidate.second.point));
    });
    constexpr std::size_t most_tried = 12;
    if (candidates.size() > most_tried) candidates.resize(most_tried);
    for (const auto& [off, hit] : candidates) {
        const std::optional<Crossing> cover = first_crossing(view_.project(hit.point));
        if (!cover || towards_eye.dot(cover->point - hit.point) < pixel * view_.size) return hit;
    }
    return std::nullopt;
}

std::optional<FacetHit> FacetPicker::at(const Vec2& screen, double pixel) const {
    const std::optional<Crossing> crossing = first_crossing(screen);
    double reach = 9 * pixel;
    if (crossing) {
        // A small face must keep a middle that is not its edges'.
        const auto [a, b, c] = solid_.triangles().triangles[crossing->triangle];
        const Vec2 one = places_[b] - places_[a], other = places_[c] - places_[a];
        const double size = std::sqrt(std::abs(one.x() * other.y() - one.y() * other.x()));
        if (size / 4 < reach) reach = size / 4;
    }
    if (const auto vertex = nearest_in_sight(vertices_near(screen, reach), pixel)) return vertex;
    if (const auto edge = nearest_in_sight(edges_near(screen, reach * 0.6), pixel)) return edge;
    if (!crossing) return std::nullopt;
    return FacetHit{Facet::of(nmg::FaceId{solid_.triangles().face_of[crossing->triangle]}),
                    crossing->point};
}

std::vector<Facet> FacetPicker::within(const Eigen::AlignedBox2d& box) const {
    std::vector<Facet> vertices;
    for (const nmg::VertexId vertex : solid_.model().vertices())
        if (box.contains(places_[vertex.index])) vertices.push_back(Facet::of(vertex));
    return vertices;
}

} // namespace mortise
