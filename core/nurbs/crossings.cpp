#include "mortise/nurbs/crossings.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <cmath>

namespace mortise::nurbs {
namespace {

using Points = std::array<Vec3, 3>;

/// Directions closer than this, in radians, count as the same.
constexpr double least_angle = 1e-9;

/// Whether some plane has the triangles more than `slack` apart.
bool are_apart(const Points& a, const Points& b, double slack) {
    const auto parted_along = [&](const Vec3& axis) {
        const auto [a_low, a_high] =
            std::minmax({0.0, axis.dot(a[1] - a[0]), axis.dot(a[2] - a[0])});
        const auto [b_low, b_high] =
            std::minmax({axis.dot(b[0] - a[0]), axis.dot(b[1] - a[0]), axis.dot(b[2] - a[0])});
        return std::max(b_low - a_high, a_low - b_high) > slack * axis.lpNorm<1>();
    };
    const Points a_sides{a[1] - a[0], a[2] - a[1], a[0] - a[2]};
    const Points b_sides{b[1] - b[0], b[2] - b[1], b[0] - b[2]};
    const Vec3 a_normal = a_sides[0].cross(a_sides[1]);
    const Vec3 b_normal = b_sides[0].cross(b_sides[1]);
    if (parted_along(a_normal) || parted_along(b_normal)) return true;
    for (int k = 0; k < 3; ++k)
        if (parted_along(a_normal.cross(a_sides[k])) || parted_along(b_normal.cross(b_sides[k])))
            return true;
    for (const Vec3& a_side : a_sides)
        for (const Vec3& b_side : b_sides)
            if (parted_along(a_side.cross(b_side))) return true;
    return false;
}

/// The wedge between two unit vectors from a corner.
struct Wedge {
    explicit Wedge(const Points& triangle)
        : first((triangle[1] - triangle[0]).normalized()),
          second((triangle[2] - triangle[0]).normalized()),
          normal(first.cross(second).normalized()) {}

    /// For a direction in its plane.
    bool holds(const Vec3& ray) const {
        return first.cross(ray).dot(normal) >= -least_angle &&
               ray.cross(second).dot(normal) >= -least_angle && ray.dot(first + second) > 0;
    }

    Vec3 first, second, normal;
};

/// For triangles whose first corners are one point.
bool wedges_meet(const Points& one, const Points& other) {
    const Wedge a(one);
    const Wedge b(other);
    const double first = a.normal.dot(b.first);
    const double second = a.normal.dot(b.second);
    if (std::min(first, second) > least_angle || std::max(first, second) < -least_angle)
        return false;
    if (std::max(std::abs(first), std::abs(second)) <= least_angle)
        return a.holds(b.first) || a.holds(b.second) || b.holds(a.first);
    if (first * second > 0) return a.holds(std::abs(first) < std::abs(second) ? b.first : b.second);
    return a.holds((std::abs(second) * b.first + std::abs(first) * b.second).normalized());
}

/// For triangles whose first two corners are the same.
bool are_folded(const Points& a, const Points& b) {
    const Vec3 hinge = a[1] - a[0];
    return (hinge.cross(a[2] - a[0]).normalized() - hinge.cross(b[2] - a[0]).normalized()).norm() <
           1000 * least_angle;
}

bool cross(const FaceMesh& one, Index i, const FaceMesh& other, Index j, double slack) {
    Triangle a = one.triangles()[i];
    Triangle b = other.triangles()[j];
    // The corners that they share are brought to the front.
    int shared = 0;
    for (int k = 0; k < 3; ++k)
        for (int l = shared; l < 3; ++l) {
            const Node& p = one.nodes()[a[k]];
            const Node& q = other.nodes()[b[l]];
            if (&p != &q && (p.shared == no_index || p.shared != q.shared)) continue;
            std::swap(a[shared], a[k]);
            std::swap(b[shared++], b[l]);
            break;
        }
    const auto points = [](const FaceMesh& mesh, const Triangle& corners) {
        const std::vector<Node>& nodes = mesh.nodes();
        return Points{nodes[corners[0]].point, nodes[corners[1]].point, nodes[corners[2]].point};
    };
    if (shared == 0) return !are_apart(points(one, a), points(other, b), slack);
    if (shared == 1) return wedges_meet(points(one, a), points(other, b));
    if (shared == 3 || are_folded(points(one, a), points(other, b))) return true;
    // Two faces may share a side only where it is a chord of their edge.
    const auto edge_facing = [](const FaceMesh& mesh, Index triangle, Index apex) {
        const Triangle& corners = mesh.triangles()[triangle];
        const Index corner = std::ranges::find(corners, apex) - corners.begin();
        return mesh.edge_of(3 * triangle + (corner + 1) % 3);
    };
    if (&one == &other) return false;
    const Index edge = edge_facing(one, i, a[2]);
    return edge == no_index || edge != edge_facing(other, j, b[2]);
}

BoxPairs tree_of(const FaceMesh& mesh) {
    std::vector<Bounds> boxes(mesh.triangles().size());
    for (std::size_t i = 0; i < boxes.size(); ++i)
        for (const Index corner : mesh.triangles()[i]) boxes[i].add(mesh.nodes()[corner].point);
    return BoxPairs(boxes);
}

/// Triangles that all face the way their surface does can cross only if it comes back near itself.
bool may_cross_itself(const FaceMesh& mesh) {
    if (mesh.was_tangled()) return true;
    if (mesh.face().form.kind < Form::Kind::revolution) return false;
    Vec3 mean = Vec3::Zero();
    for (const Node& node : mesh.nodes()) mean += node.normal;
    mean.normalize();
    return std::ranges::any_of(mesh.nodes(),
                               [&](const Node& node) { return node.normal.dot(mean) < 0.5; });
}

} // namespace

std::vector<CrossingFinder::Pair> CrossingFinder::find(std::span<const FaceMesh> meshes,
                                                       const std::vector<bool>& changed,
                                                       const Progress& progress) {
    trees_.resize(meshes.size());
    std::vector<Bounds> boxes(meshes.size());
    for_each_index(meshes.size(), 8, [&](std::size_t face) {
        if (changed[face]) trees_[face] = tree_of(meshes[face]);
        boxes[face] = trees_[face].bounds();
    });
    const BoxPairs faces(boxes);
    const double slack = 1e-13 * (faces.bounds().min.norm() + faces.bounds().max.norm());
    std::vector<std::array<Index, 2>> near;
    for (Index face = 0; face < meshes.size(); ++face)
        if (changed[face] && may_cross_itself(meshes[face])) near.push_back({face, face});
    faces.for_each_overlap(faces, [&](Index a, Index b) {
        if (changed[a] || changed[b]) near.push_back({a, b});
    });

    // Even faces that lie right on each other have fewer, and untangling more might take hours.
    std::size_t most = 2000;
    for (const FaceMesh& mesh : meshes) most += 8 * mesh.triangles().size();
    std::atomic<std::size_t> count = 0;
    constexpr std::size_t chunk_size = 32;
    std::vector<std::vector<Pair>> found(chunk_count(near.size(), chunk_size));
    for_each_chunk(near.size(), chunk_size, [&](const Chunk& chunk) {
        for (std::size_t k = chunk.begin; k < chunk.end; ++k) {
            const Index a = near[k][0];
            const Index b = near[k][1];
            trees_[a].for_each_overlap(trees_[b], [&](Index i, Index j) {
                progress.check();
                if (!cross(meshes[a], i, meshes[b], j, slack)) return;
                found[chunk.index].push_back({{{a, i}, {b, j}}});
                if (++count > most) throw Error("its faces cross all over; it is probably damaged");
            });
        }
    });
    std::vector<Pair> all;
    for (const std::vector<Pair>& some : found) all.insert(all.end(), some.begin(), some.end());
    return all;
}

} // namespace mortise::nurbs
