#include "mortise/nmg/triangulate.h"

#include "mortise/math/error.h"
#include "mortise/math/predicates.h"
#include "mortise/nmg/triangulator.h"

#include <algorithm>

namespace mortise {

std::vector<Triangle> triangulate(std::span<const Vec2> points,
                                  std::span<const std::vector<Index>> loops) {
    std::vector<std::array<Index, 2>> edges;
    for (const std::vector<Index>& loop : loops)
        for (std::size_t i = 0; i < loop.size(); ++i)
            edges.push_back({loop[i], loop[(i + 1) % loop.size()]});
    return triangulate_edges(points, std::move(edges));
}

std::vector<Triangle> triangulate_edges(std::span<const Vec2> points,
                                        std::vector<std::array<Index, 2>> edges) {
    const auto sweeps_earlier = [&](Index a, Index b) {
        return std::pair(points[a].x(), points[a].y()) < std::pair(points[b].x(), points[b].y());
    };
    std::vector<Index> used;
    for (const auto& edge : edges) used.insert(used.end(), edge.begin(), edge.end());
    if (!std::ranges::all_of(used, [&](Index i) { return points[i].allFinite(); }))
        throw Error("a corner of a face is not a finite point");
    std::ranges::sort(used, sweeps_earlier);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    std::vector<Vec2> sorted;
    for (const Index i : used) {
        if (!sorted.empty() && sorted.back() == points[i])
            throw Error("two corners of a face are at one point");
        sorted.push_back(points[i]);
    }

    const auto rank = [&](Index i) -> Index {
        return std::ranges::lower_bound(used, i, sweeps_earlier) - used.begin();
    };
    std::erase_if(edges, [](const auto& edge) { return edge[0] == edge[1]; });
    for (auto& edge : edges) edge = {rank(edge[0]), rank(edge[1])};

    const PlanarRegion region{
        .points = sorted, .edges = edges, .orientation = [&](Index a, Index b, Index c) {
            return orientation(sorted[a], sorted[b], sorted[c]);
        }};
    Triangulator triangulator;
    std::vector<Triangle> triangles;
    // Loops that cross can get through the sweep, but the triangles then have other borders.
    std::vector<std::array<Index, 2>> unmatched, reversed;
    for (const auto& [a, b] : edges) unmatched.push_back({b, a});
    for (const auto& [a, b, c] : triangulator.triangulate(region)) {
        triangles.push_back({used[a], used[b], used[c]});
        unmatched.insert(unmatched.end(), {{a, b}, {b, c}, {c, a}});
    }
    reversed.reserve(unmatched.size());
    for (const auto& [a, b] : unmatched) reversed.push_back({b, a});
    std::ranges::sort(unmatched);
    std::ranges::sort(reversed);
    if (triangles.empty() || unmatched != reversed)
        throw Error("the loops of a face cross, or enclose nothing");
    return triangles;
}

} // namespace mortise
