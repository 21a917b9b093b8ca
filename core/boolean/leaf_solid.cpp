#include "mortise/boolean/leaf_solid.h"

#include "mortise/boolean/observer.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <algorithm>
#include <map>
#include <utility>

namespace mortise::kernel {
namespace {

Vec3 normal_of(std::span<const Vec3> polygon) {
    Vec3 sum = Vec3::Zero();
    for (std::size_t i = 2; i < polygon.size(); ++i)
        sum += (polygon[i - 1] - polygon[0]).cross(polygon[i] - polygon[0]);
    return sum.normalized();
}

using Polygons = std::vector<std::vector<Vec3>>;

/// Takes the welded facets from the kernel, and stops it there.
class FacetCollector : public Observer {
public:
    struct Complete {};

    explicit FacetCollector(std::size_t leaves) : of_leaf(leaves) {}

    void tessellated(const std::vector<Operand>& operands,
                     const std::function<Face(Index)>& face) override {
        for (const Operand& operand : operands)
            if (const Index leaf = operand.leaves.front(); leaf != no_index)
                for (Index i = operand.first_face; i < operand.end_face; ++i)
                    of_leaf[leaf].push_back(face(i).corners);
        throw Complete();
    }

    std::vector<Polygons> of_leaf;
};

std::vector<Polygons> welded_facets(const CsgTree& tree, EvaluateOptions options,
                                    const Progress& progress) {
    FacetCollector collector(tree.leaves.size());
    options.observer = &collector;
    options.clip = {};
    try {
        evaluate(tree, options, progress);
        return std::move(collector.of_leaf);
    } catch (const FacetCollector::Complete&) {
        return std::move(collector.of_leaf);
    }
}

/// The polygons are convex.
void set_facets(LeafSolid& solid, const Polygons& polygons) {
    std::vector<Vec3> points;
    std::vector<Triangle> triangles;
    for (const std::vector<Vec3>& polygon : polygons) {
        const auto first = static_cast<Index>(points.size());
        points.insert(points.end(), polygon.begin(), polygon.end());
        // Halving makes fewer long triangles than a fan, whose boxes would all overlap.
        std::vector<std::array<Index, 2>> chords{{first, static_cast<Index>(points.size() - 1)}};
        while (!chords.empty()) {
            const auto [from, to] = chords.back();
            chords.pop_back();
            if (to - from < 2) continue;
            const Index middle = from + (to - from) / 2;
            triangles.push_back({from, middle, to});
            chords.insert(chords.end(), {{from, middle}, {middle, to}});
        }
        solid.normals.resize(triangles.size(), normal_of(polygon));
    }
    solid.facets = FacetIndex(std::move(points), std::move(triangles));
}

} // namespace

std::vector<Index> LeafSolid::sides_near(const Vec3& point, double distance) const {
    if (planes.empty()) return facets.within(point, distance);
    std::vector<Index> sides;
    for (Index side = 0; side < planes.size(); ++side) {
        if (height(side, point) > distance) return {};
        if (height(side, point) >= -distance) sides.push_back(side);
    }
    return sides;
}

double LeafSolid::height(Index side, const Vec3& point) const {
    return planes.empty() ? normals[side].dot(point - facets.corners(side)[0])
                          : planes[side].distance(point);
}

bool LeafSolid::contains(const Vec3& point) const {
    if (planes.empty()) return facets.winding(point) > 0;
    return std::ranges::all_of(planes,
                               [&](const Plane& plane) { return plane.distance(point) < 0; });
}

Neighbourhood LeafSolid::neighbourhood(const Vec3& point, std::vector<Index> sides,
                                       double distance) const {
    if (!planes.empty()) return {point, std::move(sides)};
    Vec3 apex = point;
    std::pair best(3, 0.0); // the dimension of what the apex is on, and how far away
    const auto offer = [&](int dimension, const Vec3& candidate) {
        const std::pair rank(dimension, (candidate - point).norm());
        if (rank.second > distance || rank >= best) return;
        best = rank;
        apex = candidate;
    };
    for (const Index side : sides) {
        const TriangleCorners corners = facets.corners(side);
        offer(2, nearest_point(corners, point));
        for (int k = 0; k < 3; ++k) {
            offer(1, side_of(corners, k).nearest(point));
            offer(0, corners[k]);
        }
    }
    const double rounding = 1e-14 * (apex.norm() + facets.bounds().diagonal());
    return {apex, facets.within(apex, distance / 1000 + rounding)};
}

bool LeafSolid::has_material(const Neighbourhood& neighbourhood, const Vec3& direction) const {
    if (planes.empty())
        return facets.winding(neighbourhood.apex, direction, neighbourhood.sides) > 0;
    return std::ranges::all_of(neighbourhood.sides,
                               [&](Index side) { return normals[side].dot(direction) < 0; });
}

std::vector<Plane> unbounded_planes(const CsgTree::Leaf& leaf, const Tolerance& tolerance) {
    Shape shape = leaf.primitive->shape(tolerance);
    auto* const polytope = std::get_if<Polytope>(&shape);
    if (!polytope) throw Error(leaf.path + " is unbounded, but is not made of half-spaces");
    return std::move(polytope->planes);
}

std::vector<LeafSolid> leaf_solids(const CsgTree& tree, EvaluateOptions options,
                                   const Progress& progress) {
    std::vector<LeafSolid> solids;
    std::map<Hash, Index> solid_of;
    bool any_finite = false;
    for (Index leaf = 0; leaf < tree.leaves.size(); ++leaf) {
        progress.check();
        const PrimitivePtr& primitive = tree.leaves[leaf].primitive;
        if (!primitive || primitive->bounds().empty()) continue;
        const auto [entry, is_new] = solid_of.try_emplace(primitive->hash(), solids.size());
        LeafSolid& solid = is_new ? solids.emplace_back() : solids[entry->second];
        solid.leaves.push_back(leaf);
        if (primitive->bounds().finite()) {
            any_finite = true;
        } else if (is_new) {
            solid.planes = unbounded_planes(tree.leaves[leaf], options.tolerance);
            for (const Plane& plane : solid.planes) solid.normals.push_back(plane.normal);
        }
    }
    if (!any_finite) return solids;

    // The kernel reports one of several equal leaves, and none that cannot affect the result.
    std::vector<Polygons> facets = welded_facets(tree, std::move(options), progress);
    for_each_index(solids.size(), 16, [&](std::size_t i) {
        progress.check();
        for (const Index leaf : solids[i].leaves)
            if (solids[i].normals.empty() && !facets[leaf].empty())
                set_facets(solids[i], std::exchange(facets[leaf], {}));
    });
    std::erase_if(solids, [](const LeafSolid& solid) { return solid.normals.empty(); });
    return solids;
}

LeafSolid leaf_solid(const Boundary& boundary) {
    LeafSolid solid{{boundary.points, boundary.triangles}, {}, {}, {0}};
    for (Index i = 0; i < solid.facets.size(); ++i)
        solid.normals.push_back(normal_of(solid.facets.corners(i)));
    return solid;
}

} // namespace mortise::kernel
