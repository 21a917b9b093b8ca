#include "mortise/render/landmarks.h"

#include "mortise/math/disjoint_sets.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/adjacency.h"

#include <algorithm>
#include <map>
#include <optional>
#include <span>

namespace mortise {
namespace {

using Kind = Landmark::Kind;

const Vec3& furthest(std::span<const Vec3> points, const auto& distance) {
    return *std::ranges::max_element(points, {}, distance);
}

std::optional<Landmark> circle_through(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 u = b - a;
    const Vec3 v = c - a;
    const Vec3 normal = u.cross(v);
    if (normal.squaredNorm() <= 1e-12 * u.squaredNorm() * v.squaredNorm()) return std::nullopt;
    const Vec3 offset =
        (u.squaredNorm() * v - v.squaredNorm() * u).cross(normal) / (2 * normal.squaredNorm());
    return Landmark{Kind::centre, a + offset, normal.normalized(), offset.norm()};
}

class Surveyor {
public:
    Surveyor(const Boundary& solid, const CsgTree& tree)
        : solid_(solid), tree_(tree), adjacency_(solid) {}

    std::vector<Landmark> landmarks() && {
        find_corners();
        find_edges();
        find_faces();
        find_centres_of_leaves();
        return std::move(found_);
    }

private:
    Index surface_of(Index face) const { return solid_.faces[face].surface; }
    Index leaf_of(Index face) const { return solid_.faces[face].leaf; }

    void find_corners() {
        std::map<Index, std::vector<Index>> faces_at;
        for (const Adjacency::Edge& edge : adjacency_.edges) {
            if (!edge.is_true) continue;
            for (const Index point : edge.ends)
                for (std::vector<Index>& faces = faces_at[point]; const Index face : edge.faces)
                    if (std::ranges::none_of(faces, [&](Index known) {
                            return surface_of(known) == surface_of(face);
                        }))
                        faces.push_back(face);
        }
        is_corner_.resize(solid_.points.size());
        for (const auto& [point, faces] : faces_at) {
            if (faces.size() < 3) continue;
            is_corner_[point] = true;
            found_.push_back({.point = solid_.points[point],
                              .leaves = {leaf_of(faces[0]), leaf_of(faces[1]), leaf_of(faces[2])}});
        }
    }

    /// An edge as people see it is a chain of true edges from one corner to the next, or a ring.
    void find_edges() {
        const std::vector<Adjacency::Edge>& edges = adjacency_.edges;
        DisjointSets chains(edges.size());
        std::vector<Index> edge_at(solid_.points.size(), no_index);
        for (Index index = 0; index < edges.size(); ++index)
            for (const Index point : edges[index].ends) {
                if (!edges[index].is_true || is_corner_[point]) continue;
                if (edge_at[point] != no_index) chains.join(edge_at[point], index);
                edge_at[point] = index;
            }
        std::map<Index, std::vector<Index>> points_of;
        for (Index index = 0; index < edges.size(); ++index)
            for (const Index point : edges[index].ends)
                if (edges[index].is_true && (is_corner_[point] || edge_at[point] == index))
                    points_of[chains.find(index)].push_back(point);
        for (const auto& [first, points] : points_of) add_chain(edges[first], points);
    }

    void add_chain(const Adjacency::Edge& first, std::span<const Index> chain) {
        std::vector<Vec3> ends;
        std::vector<Vec3> inner;
        for (const Index point : chain)
            (is_corner_[point] ? ends : inner).push_back(solid_.points[point]);
        // A corner may be where a chord was cut, so only the inner points are surely on a curve.
        std::optional<Landmark> mark = inner.size() >= 3 ? circle_of(inner) : std::nullopt;
        if (!mark && ends.size() == 2 && std::ranges::all_of(inner, [&](const Vec3& point) {
                const Vec3 along = ends[1] - ends[0];
                return along.cross(point - ends[0]).norm() < 1e-6 * along.squaredNorm();
            }))
            mark = {Kind::middle, (ends[0] + ends[1]) / 2};
        if (!mark) return;
        mark->leaves = {leaf_of(first.faces[0]), leaf_of(first.faces[1]), no_index};
        found_.push_back(*mark);
    }

    static std::optional<Landmark> circle_of(std::span<const Vec3> points) {
        const Vec3& a = furthest(points, [&](const Vec3& p) { return (p - points[0]).norm(); });
        const Vec3& b = furthest(points, [&](const Vec3& p) { return (p - a).norm(); });
        const Vec3& c =
            furthest(points, [&](const Vec3& p) { return (b - a).cross(p - a).norm(); });
        const std::optional<Landmark> circle = circle_through(a, b, c);
        const bool fits = circle && std::ranges::all_of(points, [&](const Vec3& point) {
                              const Vec3 spoke = point - circle->point;
                              return std::abs(spoke.norm() - circle->radius) +
                                         std::abs(spoke.dot(circle->normal)) <
                                     1e-4 * circle->radius;
                          });
        return fits ? circle : std::nullopt;
    }

    /// The middle is that of the outline, so that a hole in the face does not shift it.
    void find_faces() {
        struct Outline {
            std::vector<Vec3> points;
            Vec3 longest = Vec3::Zero();
            bool is_facet = false;
        };
        std::vector<Outline> outlines(solid_.faces.size());
        for (const Adjacency::Edge& edge : adjacency_.edges)
            for (const Index face : edge.faces) outlines[face].is_facet |= !edge.is_true;
        for (const Adjacency::Edge& edge : adjacency_.edges)
            for (const Index face : edge.faces) {
                Outline& outline = outlines[face];
                if (outline.is_facet) continue;
                for (const Index end : edge.ends) outline.points.push_back(solid_.points[end]);
                const Vec3 along = solid_.points[edge.ends[1]] - solid_.points[edge.ends[0]];
                if (along.squaredNorm() > outline.longest.squaredNorm()) outline.longest = along;
            }
        for (Index face = 0; face < outlines.size(); ++face) {
            const Outline& outline = outlines[face];
            if (outline.points.empty()) continue;
            const Vec3& normal = adjacency_.normals[face];
            Mat3 axes;
            axes << outline.longest.normalized(), normal.cross(outline.longest.normalized()),
                normal;
            Bounds box;
            for (const Vec3& point : outline.points) box.add(Vec3(axes.transpose() * point));
            found_.push_back({.kind = Kind::face,
                              .point = disc_centre(outline.points, axes * box.centre()),
                              .normal = normal,
                              .leaves = {leaf_of(face), no_index, no_index}});
        }
    }

    /// The box around a polygon with an odd number of sides is off its centre.
    static Vec3 disc_centre(std::span<const Vec3> points, const Vec3& middle) {
        const auto from_middle = [&](const Vec3& point) { return (point - middle).norm(); };
        const double reach = from_middle(furthest(points, from_middle));
        std::vector<Vec3> rim;
        std::ranges::copy_if(points, std::back_inserter(rim),
                             [&](const Vec3& point) { return from_middle(point) > 0.85 * reach; });
        const std::optional<Landmark> circle = rim.size() > 12 ? circle_of(rim) : std::nullopt;
        return circle && from_middle(circle->point) < 0.15 * reach ? circle->point : middle;
    }

    void find_centres_of_leaves() {
        std::vector<bool> seen(tree_.leaves.size());
        for (const FaceOrigin& face : solid_.faces) {
            if (face.leaf >= seen.size() || seen[face.leaf]) continue;
            seen[face.leaf] = true;
            const PrimitivePtr& primitive = tree_.leaves[face.leaf].primitive;
            if (primitive && primitive->type().parameters[0].label == "centre")
                found_.push_back({.kind = Kind::centre,
                                  .point = primitive->keypoint(),
                                  .leaves = {face.leaf, no_index, no_index}});
        }
    }

    const Boundary& solid_;
    const CsgTree& tree_;
    Adjacency adjacency_;
    std::vector<bool> is_corner_;
    std::vector<Landmark> found_;
};

} // namespace

Landmark Landmark::moved(const Mat4& motion) const {
    return {kind, transform_point(motion, point), transform_vector(motion, normal), radius, leaves};
}

std::vector<Landmark> landmarks_of(const Boundary& solid, const CsgTree& tree) {
    return Surveyor(solid, tree).landmarks();
}

} // namespace mortise
