#include "mortise/render/geometry.h"

#include "mortise/primitives/bot.h"

#include <glm/geometric.hpp>
#include <glm/gtc/packing.hpp>

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <span>

namespace mortise {
namespace {

/// The cosine of the sharpest bend that is shaded as smooth. The coarsest circle has six sides.
constexpr double crease_cosine = 0.45;

/// Twice the triangle's area, along its normal.
Vec3 area_vector(const Boundary& boundary, const Triangle& triangle) {
    const Vec3& first = boundary.points[triangle[0]];
    return (boundary.points[triangle[1]] - first).cross(boundary.points[triangle[2]] - first);
}

std::vector<Vec3> face_normals(const Boundary& boundary) {
    std::vector<Vec3> normals(boundary.faces.size(), Vec3::Zero());
    for (std::size_t t = 0; t < boundary.triangles.size(); ++t)
        normals[boundary.face_of[t]] += area_vector(boundary, boundary.triangles[t]);
    for (Vec3& normal : normals) normal.normalize();
    return normals;
}

struct Corner {
    Index surface;
    Index face;
    Index index; ///< three times its triangle's, plus its place in that

    auto operator<=>(const Corner&) const = default;
};

/// Calls `visit` with each point and the corners there, sorted by surface and then by face.
template <class Visit> void for_each_point(const Boundary& boundary, const Visit& visit) {
    std::vector<Index> ends(boundary.points.size() + 1);
    for (const Triangle& triangle : boundary.triangles)
        for (const Index point : triangle) ++ends[point + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());

    std::vector<Corner> corners(3 * boundary.triangles.size());
    for (Index i = 0; i < corners.size(); ++i) {
        const Index face = boundary.face_of[i / 3];
        corners[ends[boundary.triangles[i / 3][i % 3]]++] = {boundary.faces[face].surface, face, i};
    }
    for (Index point = 0, begin = 0; point < boundary.points.size(); begin = ends[point++]) {
        const std::span here(corners.data() + begin, ends[point] - begin);
        std::ranges::sort(here);
        visit(point, here);
    }
}

/// Calls `visit` with each stretch of items that agree in `key`.
template <class Item, class Key, class Visit>
void for_each_run(std::span<Item> items, Key key, const Visit& visit) {
    while (!items.empty()) {
        std::size_t length = 1;
        while (length < items.size() && items[length].*key == items[0].*key) ++length;
        visit(items.first(length));
        items = items.subspan(length);
    }
}

struct Edge {
    std::array<Index, 2> ends;
    std::array<Index, 2> faces;
    bool is_true; ///< between surfaces, or a sharp fold
};

/// Calls `visit` with each edge between different faces.
template <class Visit>
void for_each_edge(const Boundary& boundary, std::span<const Vec3> normals, const Visit& visit) {
    struct Spoke {
        Index end;
        Index face;
    };
    std::vector<Spoke> spokes;
    for_each_point(boundary, [&](Index point, std::span<Corner> corners) {
        spokes.clear();
        for (const Corner& corner : corners)
            for (const Index end : boundary.triangles[corner.index / 3])
                if (end > point) spokes.push_back({end, corner.face});
        std::ranges::sort(spokes, {}, &Spoke::end);
        for_each_run(std::span(spokes), &Spoke::end, [&](std::span<Spoke> around) {
            const Index first = around[0].face;
            Edge edge{{point, around[0].end}, {first, first}, false};
            for (const Spoke& spoke : around) {
                if (spoke.face == first) continue;
                edge.faces[1] = spoke.face;
                edge.is_true =
                    edge.is_true ||
                    boundary.faces[spoke.face].surface != boundary.faces[first].surface ||
                    normals[spoke.face].dot(normals[first]) < crease_cosine;
            }
            if (edge.faces[1] != first) visit(edge);
        });
    });
}

/// The normal for one face at a fold or an apex: the mean of those that lean its way.
Vec3 normal_beside_crease(const Vec3& own, std::span<const Vec3> around) {
    // So many facets are fine enough to be shaded flat, and too many to compare in pairs.
    if (around.size() > 64) return own;
    Vec3 sum = Vec3::Zero();
    for (const Vec3& normal : around)
        if (normal.dot(own) > crease_cosine) sum += normal;
    return sum.normalized();
}

bool triangle_holds(const Boundary& boundary, const Triangle& triangle, const Vec3& point) {
    const Vec3 normal = area_vector(boundary, triangle);
    for (int k = 0; k < 3; ++k) {
        const Vec3& from = boundary.points[triangle[k]];
        const Vec3 side = boundary.points[triangle[(k + 1) % 3]] - from;
        if (side.cross(point - from).dot(normal) < -1e-9 * normal.squaredNorm()) return false;
    }
    return true;
}

float distance_to_segment(const glm::vec3& point, const glm::vec3& from, const glm::vec3& to) {
    const glm::vec3 along = to - from;
    const float squared = glm::dot(along, along);
    const float share = squared > 0 ? glm::dot(point - from, along) / squared : 0;
    return glm::distance(point, from + std::clamp(share, 0.0F, 1.0F) * along);
}

/// Adds a polyline, halving it only until each piece is near enough to its chord.
void add_rough_line(Geometry& rough, std::span<const Vertex> line, double deviation) {
    rough.vertices.push_back(line.front());
    std::vector<std::size_t> ends{line.size() - 1};
    for (std::size_t start = 0; !ends.empty();) {
        const std::size_t end = ends.back();
        const auto strays = [&](const Vertex& vertex) {
            return distance_to_segment(vertex.position, line[start].position, line[end].position) >
                   deviation;
        };
        if (std::ranges::any_of(line.subspan(start + 1, end - start - 1), strays)) {
            ends.push_back((start + end) / 2);
            continue;
        }
        const auto vertex = static_cast<Index>(rough.vertices.size());
        rough.vertices.push_back(line[start = end]);
        rough.indices.insert(rough.indices.end(), {vertex - 1, vertex});
        ends.pop_back();
    }
}

} // namespace

std::uint32_t pack_normal(const Vec3& normal) {
    return glm::packSnorm3x10_1x2({normal.x(), normal.y(), normal.z(), 0});
}

Geometry geometry_within(const Bounds& box) {
    Geometry geometry;
    if (box.finite()) {
        geometry.origin = box.centre();
        geometry.radius = box.diagonal() / 2;
    }
    return geometry;
}

Index add_vertex(Geometry& geometry, const Vec3& point, const Vec3& normal) {
    const Vec3 offset = point - geometry.origin;
    geometry.vertices.push_back(
        {glm::vec3(offset.x(), offset.y(), offset.z()), pack_normal(normal)});
    return geometry.vertices.size() - 1;
}

void add_triangle(Geometry& geometry, const Triangle& corners, bool mirrored) {
    geometry.indices.insert(geometry.indices.end(),
                            {corners[0], corners[mirrored ? 2 : 1], corners[mirrored ? 1 : 2]});
}

Geometry surface_geometry(const Boundary& boundary, bool mirrored, Smoothing smoothing) {
    Geometry geometry = geometry_within(bounds(boundary));
    geometry.indices.resize(3 * boundary.triangles.size());
    const std::vector<Vec3> normals = face_normals(boundary);
    const auto use = [&](std::span<Corner> corners, Index vertex) {
        for (const Corner& corner : corners) {
            const Index place = corner.index % 3;
            geometry.indices[corner.index - place + (mirrored ? 2 - place : place)] = vertex;
        }
    };

    std::vector<Vec3> around;
    for_each_point(boundary, [&](Index point, std::span<Corner> corners) {
        if (smoothing == Smoothing::none)
            return for_each_run(corners, &Corner::face, [&](std::span<Corner> face) {
                use(face, add_vertex(geometry, boundary.points[point], normals[face[0].face]));
            });
        for_each_run(corners, &Corner::surface, [&](std::span<Corner> surface) {
            // Each face counts once, so that how it was cut into triangles does not show.
            around.clear();
            for_each_run(surface, &Corner::face,
                         [&](std::span<Corner> face) { around.push_back(normals[face[0].face]); });
            const Vec3 mean =
                std::accumulate(around.begin(), around.end(), Vec3(0, 0, 0)).normalized();
            if (std::ranges::all_of(around, [&](const Vec3& n) { return n.dot(mean) > 0.85; })) {
                use(surface, add_vertex(geometry, boundary.points[point], mean));
                return;
            }
            for_each_run(surface, &Corner::face, [&](std::span<Corner> face) {
                use(face, add_vertex(geometry, boundary.points[point],
                                     normal_beside_crease(normals[face[0].face], around)));
            });
        });
    });
    return geometry;
}

Geometry edge_geometry(const Boundary& boundary) {
    Geometry geometry = geometry_within(bounds(boundary));
    std::vector<Index> vertex_of(boundary.points.size(), no_index);
    for_each_edge(boundary, face_normals(boundary), [&](const Edge& edge) {
        if (!edge.is_true) return;
        for (const Index end : edge.ends) {
            if (vertex_of[end] == no_index)
                vertex_of[end] = add_vertex(geometry, boundary.points[end]);
            geometry.indices.push_back(vertex_of[end]);
        }
    });
    return geometry;
}

Geometry sided_edge_geometry(const Boundary& boundary, EdgeSet which) {
    constexpr std::uint32_t sign_bit = 1U << 31U;
    Geometry geometry = geometry_within(bounds(boundary));
    const std::vector<Vec3> normals = face_normals(boundary);
    for_each_edge(boundary, normals, [&](const Edge& edge) {
        if (which == EdgeSet::within_surfaces && edge.is_true) return;
        for (const Index end : edge.ends) {
            geometry.indices.push_back(
                add_vertex(geometry, boundary.points[end], normals[edge.faces[0]]));
            geometry.vertices.back().dash =
                std::bit_cast<float>(pack_normal(normals[edge.faces[1]]) | sign_bit);
        }
    });
    return geometry;
}

Geometry sheet_geometry(const CsgTree& tree, Sheets which, bool mirrored) {
    std::vector<const Bot*> meshes;
    std::vector<bool> subtracted;
    Bounds box;
    for (std::size_t i = 0; i < tree.leaves.size(); ++i) {
        const auto* mesh = dynamic_cast<const Bot*>(tree.leaves[i].primitive.get());
        if (!mesh || (which == Sheets::bare_surfaces && mesh->mode != Bot::surface)) continue;
        if (subtracted.empty()) subtracted = subtracted_leaves(tree);
        if (subtracted[i]) continue;
        meshes.push_back(mesh);
        box.add(mesh->bounds());
    }
    Geometry geometry = geometry_within(box);
    for (const Bot* mesh : meshes)
        for (Triangle corners : mesh->triangles) {
            if (mesh->orientation == Bot::clockwise) std::swap(corners[1], corners[2]);
            const std::vector<Vec3>& at = mesh->points;
            const Vec3 normal = (at[corners[1]] - at[corners[0]])
                                    .cross(at[corners[2]] - at[corners[0]])
                                    .normalized();
            for (Index& corner : corners) corner = add_vertex(geometry, at[corner], normal);
            add_triangle(geometry, corners, mirrored);
        }
    return geometry;
}

Geometry whisker_geometry(const Boundary& boundary) {
    struct Face {
        double area = 0;
        Vec3 moment = Vec3::Zero();
        double widest = 0;
        Vec3 foot = Vec3::Zero();
    };
    std::vector<Face> faces(boundary.faces.size());
    for (std::size_t t = 0; t < boundary.triangles.size(); ++t) {
        const auto [a, b, c] = boundary.triangles[t];
        const Vec3 middle = (boundary.points[a] + boundary.points[b] + boundary.points[c]) / 3;
        const double area = area_vector(boundary, boundary.triangles[t]).norm() / 2;
        Face& face = faces[boundary.face_of[t]];
        face.area += area;
        face.moment += area * middle;
        if (area <= face.widest) continue;
        face.widest = area;
        face.foot = middle;
    }
    // The centroid is the place for it, unless that falls in a hole or a notch.
    for (std::size_t t = 0; t < boundary.triangles.size(); ++t) {
        Face& face = faces[boundary.face_of[t]];
        const Vec3 centroid = face.moment / face.area;
        if (triangle_holds(boundary, boundary.triangles[t], centroid)) face.foot = centroid;
    }

    Geometry geometry = geometry_within(bounds(boundary));
    const std::vector<Vec3> normals = face_normals(boundary);
    for (std::size_t f = 0; f < faces.size(); ++f) {
        if (faces[f].area == 0) continue;
        const double length =
            std::clamp(std::sqrt(faces[f].area) / 2, geometry.radius / 30, geometry.radius / 8);
        geometry.indices.push_back(add_vertex(geometry, faces[f].foot));
        geometry.indices.push_back(add_vertex(geometry, faces[f].foot + length * normals[f]));
    }
    return geometry;
}

Geometry wire_geometry(const CsgTree& tree,
                       const std::function<bool(const CsgTree::Leaf&)>& wanted) {
    std::vector<Wireframe> wireframes(tree.leaves.size());
    Bounds box;
    for (std::size_t i = 0; i < wireframes.size(); ++i) {
        const CsgTree::Leaf& leaf = tree.leaves[i];
        if (leaf.primitive && (!wanted || wanted(leaf)))
            wireframes[i] = leaf.primitive->wireframe();
        for (const std::vector<Vec3>& line : wireframes[i])
            for (const Vec3& point : line) box.add(point);
    }

    Geometry geometry = geometry_within(box);
    const std::vector<bool> subtracted = subtracted_leaves(tree);
    for (std::size_t i = 0; i < wireframes.size(); ++i)
        for (const std::vector<Vec3>& line : wireframes[i]) {
            double travelled = std::numeric_limits<float>::epsilon();
            for (std::size_t k = 0; k < line.size(); ++k) {
                const Index vertex = add_vertex(geometry, line[k]);
                if (k > 0) {
                    travelled += (line[k] - line[k - 1]).norm();
                    geometry.indices.insert(geometry.indices.end(), {vertex - 1, vertex});
                }
                if (subtracted[i]) geometry.vertices.back().dash = static_cast<float>(travelled);
            }
        }
    return geometry;
}

Geometry roughened(const Geometry& wires, double deviation) {
    Geometry rough{wires.origin, wires.radius, {}, {}};
    const std::vector<Index>& ends = wires.indices;
    for (std::size_t first = 0, last = 1; last < ends.size(); last += 2) {
        if (last + 1 < ends.size() && ends[last + 1] == ends[last]) continue;
        add_rough_line(rough,
                       {&wires.vertices[ends[first]], ends[last] - ends[first] + std::size_t{1}},
                       deviation);
        first = last + 1;
    }
    return rough;
}

} // namespace mortise
