#include "mortise/nmg/facets.h"

#include "mortise/math/error.h"
#include "mortise/nmg/triangulate.h"
#include "mortise/nmg/validate.h"

#include <algorithm>
#include <map>
#include <set>

namespace mortise::nmg {
namespace {

using Polygon = std::vector<VertexId>;

std::vector<Polygon> corners_by_loop(const Model& model, FaceId face) {
    std::vector<Polygon> loops;
    for (const LoopId loop : model.loops(face)) {
        loops.emplace_back();
        for (const VertexUseId corner : model.vertex_uses(loop))
            loops.back().push_back(model.vertex_of(corner));
    }
    return loops;
}

std::vector<VertexId> distinct_vertices(const std::vector<Polygon>& loops) {
    std::vector<VertexId> vertices;
    for (const Polygon& loop : loops) vertices.insert(vertices.end(), loop.begin(), loop.end());
    std::ranges::sort(vertices);
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    return vertices;
}

/// Merges a face's triangles into polygons. A polygon takes a neighbouring triangle only if that
/// brings a new vertex, so it can never come round and meet itself.
class PolygonGrower {
public:
    PolygonGrower(const Model& model, FaceId face, const std::vector<Polygon>& loops) {
        for (const auto& [a, b, c] : triangles(model, face))
            apex_.insert({{{a, b}, c}, {{b, c}, a}, {{c, a}, b}});
        for (const Polygon& loop : loops)
            for (std::size_t i = 0; i < loop.size(); ++i)
                walls_.emplace(loop[i], loop[(i + 1) % loop.size()]);
    }

    std::vector<Polygon> run() {
        std::vector<Polygon> grown;
        while (!apex_.empty()) {
            const auto [side, apex] = *apex_.begin();
            grown.push_back(grow(side.first, side.second, apex));
        }
        return grown;
    }

private:
    using Side = std::pair<VertexId, VertexId>;

    void take(VertexId a, VertexId b, VertexId c) {
        for (const Side& side : {Side{a, b}, Side{b, c}, Side{c, a}}) apex_.erase(side);
    }

    Polygon grow(VertexId a, VertexId b, VertexId c) {
        take(a, b, c);
        std::set<VertexId> members{a, b, c};
        Polygon done{a};
        Polygon ahead{a, c, b};
        while (!ahead.empty()) {
            const Side side{done.back(), ahead.back()};
            const auto beyond = apex_.find({side.second, side.first});
            if (beyond != apex_.end() && !walls_.contains(side) &&
                members.insert(beyond->second).second) {
                ahead.push_back(beyond->second);
                take(side.second, side.first, ahead.back());
            } else {
                done.push_back(ahead.back());
                ahead.pop_back();
            }
        }
        done.pop_back();
        return done;
    }

    std::map<Side, VertexId> apex_; ///< of the triangle left of each side, until it is taken
    std::set<Side> walls_;
};

} // namespace

std::vector<std::array<VertexId, 3>> triangles(const Model& model, FaceId face) {
    const std::vector<Polygon> loops = corners_by_loop(model, face);
    if (loops.size() == 1 && loops[0].size() == 3) return {{loops[0][0], loops[0][1], loops[0][2]}};

    // Dropping a coordinate would squash a tilted face, and spoil the triangles' shapes.
    const Vec3 normal = model.plane(face).normal;
    const Vec3 across = normal.unitOrthogonal();
    const Vec3 up = normal.cross(across);
    const std::vector<VertexId> vertices = distinct_vertices(loops);
    std::vector<Vec2> points;
    points.reserve(vertices.size());
    for (const VertexId vertex : vertices) {
        const Vec3 offset = model.position(vertex) - model.position(vertices.front());
        points.emplace_back(offset.dot(across), offset.dot(up));
    }
    std::vector<std::vector<Index>> rings(loops.size());
    for (std::size_t i = 0; i < loops.size(); ++i)
        for (const VertexId vertex : loops[i])
            rings[i].push_back(std::ranges::lower_bound(vertices, vertex) - vertices.begin());

    std::vector<std::array<VertexId, 3>> found;
    try {
        for (const auto& [a, b, c] : triangulate(points, rings))
            found.push_back({vertices[a], vertices[b], vertices[c]});
    } catch (const Error& error) {
        throw Error(name_of(face) + " cannot be triangulated: " + error.what());
    }
    return found;
}

std::vector<Polygon> polygons(const Model& model, FaceId face) {
    std::vector<Polygon> loops = corners_by_loop(model, face);
    const std::size_t corners = loops.front().size();
    if (loops.size() == 1 && corners >= 3 && distinct_vertices(loops).size() == corners)
        return loops;
    return PolygonGrower(model, face, loops).run();
}

Boundary to_boundary(const Model& model) {
    Boundary boundary;
    std::vector<Index> point_of(model.vertices().slots(), no_index);
    const auto point = [&](VertexId vertex) {
        if (point_of[vertex.index] == no_index) {
            point_of[vertex.index] = boundary.points.size();
            boundary.points.push_back(model.position(vertex));
        }
        return point_of[vertex.index];
    };
    for (const FaceId face : model.faces()) {
        for (const auto& [a, b, c] : triangles(model, face)) {
            boundary.triangles.push_back({point(a), point(b), point(c)});
            boundary.face_of.push_back(boundary.faces.size());
        }
        boundary.faces.push_back(model.origin(face));
    }
    return boundary;
}

} // namespace mortise::nmg
