#include "mortise/nurbs/triangulation.h"

#include "mortise/math/buckets.h"
#include "mortise/math/error.h"
#include "mortise/math/predicates.h"
#include "mortise/nmg/triangulator.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace mortise::nurbs {

Index Triangulation::add_point(const Vec2& point) {
    points_.push_back(point);
    return points_.size() - 1;
}

bool Triangulation::build(std::span<const Wall> walls) {
    std::vector<Index> order(points_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {},
                      [&](Index i) { return std::tuple(points_[i].x(), points_[i].y(), i); });
    const auto repeats = std::ranges::unique(order, {}, [&](Index i) { return points_[i]; });
    order.erase(repeats.begin(), repeats.end());
    std::vector<Vec2> sorted;
    std::vector<Index> rank(points_.size(), no_index);
    for (const Index point : order) {
        rank[point] = sorted.size();
        sorted.push_back(points_[point]);
    }
    std::vector<Wall> edges;
    for (const auto& [from, to] : walls) {
        if (rank[from] == no_index || rank[to] == no_index || from == to) return false;
        edges.push_back({rank[from], rank[to]});
    }

    triangles_.clear();
    try {
        const auto exactly = [&](Index a, Index b, Index c) {
            return orientation(sorted[a], sorted[b], sorted[c]);
        };
        Triangulator triangulator;
        for (const auto& [a, b, c] : triangulator.triangulate({sorted, edges, 0, exactly}))
            triangles_.push_back({order[a], order[b], order[c]});
    } catch (const Error&) {
        return false;
    }
    changed_.resize(triangles_.size());
    std::iota(changed_.begin(), changed_.end(), 0);
    return link_sides(walls);
}

bool Triangulation::link_sides(std::span<const Wall> walls) {
    links_.assign(3 * triangles_.size(), {});
    Buckets<Index> leaving;
    leaving.assign(points_.size(), [&](auto add) {
        for (Index side = 0; side < links_.size(); ++side) add(start(side), side);
    });
    const auto side_between = [&](Index from, Index to) {
        for (const Index side : leaving[from])
            if (end(side) == to) return side;
        return no_index;
    };
    wall_sides_.clear();
    for (const auto& [from, to] : walls) {
        const Index side = side_between(from, to);
        if (side == no_index || wall(side) != no_index) return false;
        links_[side].wall = wall_sides_.size();
        wall_sides_.push_back(side);
    }
    for (Index side = 0; side < links_.size(); ++side) {
        if (wall(side) != no_index || links_[side].twin != no_index) continue;
        const Index twin = side_between(end(side), start(side));
        if (twin == no_index) return false;
        links_[side].twin = twin;
        links_[twin].twin = side;
    }
    return true;
}

std::vector<Index> Triangulation::take_changed() {
    std::ranges::sort(changed_);
    changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
    return std::exchange(changed_, {});
}

void Triangulation::set(Index triangle, const Triangle& corners, const std::array<Link, 3>& links) {
    triangles_[triangle] = corners;
    for (Index k = 0; k < 3; ++k) {
        const Index side = 3 * triangle + k;
        links_[side] = links[k];
        if (links[k].wall != no_index)
            wall_sides_[links[k].wall] = side;
        else
            links_[links[k].twin].twin = side;
    }
    changed_.push_back(triangle);
}

bool Triangulation::is_counter_clockwise(const Triangle& corners) const {
    return orientation(points_[corners[0]], points_[corners[1]], points_[corners[2]]) > 0;
}

bool Triangulation::in_circle(Index triangle, const Vec2& point) const {
    Mat3 lifted;
    for (int k = 0; k < 3; ++k) {
        const Vec2 offset = points_[triangles_[triangle][k]] - point;
        lifted.row(k) << offset.x(), offset.y(), offset.squaredNorm();
    }
    return lifted.determinant() > 0;
}

std::optional<std::array<Triangle, 2>> Triangulation::flipped(Index side) const {
    if (wall(side) != no_index) return std::nullopt;
    const Index far = apex(links_[side].twin);
    const std::array<Triangle, 2> pair{
        {{start(side), far, apex(side)}, {far, end(side), apex(side)}}};
    if (!is_counter_clockwise(pair[0]) || !is_counter_clockwise(pair[1])) return std::nullopt;
    return pair;
}

// Afterwards the first side of each of the two triangles is the one that faces the old apex.
void Triangulation::flip(Index side) {
    const Index twin = links_[side].twin;
    const Triangle first{start(side), apex(twin), apex(side)};
    const Triangle second{apex(twin), end(side), apex(side)};
    const std::array outer{links_[next(twin)], links_[next(next(side))], links_[next(next(twin))],
                           links_[next(side)]};
    set(side / 3, first, {outer[0], Link{twin / 3 * 3 + 2}, outer[1]});
    set(twin / 3, second, {outer[2], outer[3], Link{side / 3 * 3 + 1}});
}

void Triangulation::settle(std::vector<Index> sides) {
    while (!sides.empty()) {
        const Index side = sides.back();
        sides.pop_back();
        const Index twin = links_[side].twin;
        if (twin == no_index || !in_circle(twin / 3, points_[apex(side)]) || !flipped(side))
            continue;
        flip(side);
        sides.insert(sides.end(), {side / 3 * 3, twin / 3 * 3});
    }
}

Triangulation::Arrival Triangulation::walk(Index triangle, const Vec2& target) const {
    const auto& [a, b, c] = triangles_[triangle];
    const Vec2 origin = (points_[a] + points_[b] + points_[c]) / 3;
    for (std::size_t steps = 0; steps < triangles_.size(); ++steps) {
        Index exit = no_index;
        for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
            const Vec2& from = points_[start(side)];
            const Vec2& to = points_[end(side)];
            if (orientation(from, to, target) < 0 &&
                (exit == no_index ||
                 (orientation(origin, target, from) <= 0 && orientation(origin, target, to) >= 0)))
                exit = side;
        }
        if (exit == no_index) return {triangle, no_index};
        if (wall(exit) != no_index) return {triangle, wall(exit)};
        triangle = links_[exit].twin / 3;
    }
    return {triangle, 0};
}

Index Triangulation::find(const Vec2& target) const {
    if (const Arrival arrival = walk(triangles_.size() - 1, target); arrival.wall == no_index)
        return arrival.triangle;
    const auto found = std::ranges::find_if(triangles_, [&](const Triangle& corners) {
        for (int k = 0; k < 3; ++k)
            if (orientation(points_[corners[k]], points_[corners[(k + 1) % 3]], target) < 0)
                return false;
        return true;
    });
    return found == triangles_.end() ? no_index : found - triangles_.begin();
}

Index Triangulation::crowded_wall(Index triangle, const Vec2& target) const {
    constexpr double widest_cosine = -0.4;
    constexpr std::size_t most_sides = 256;
    std::vector<Index> sides{3 * triangle, 3 * triangle + 1, 3 * triangle + 2};
    for (std::size_t i = 0; i < std::min(sides.size(), most_sides); ++i) {
        const Index side = sides[i];
        const Index twin = links_[side].twin;
        const Vec2 from = points_[start(side)] - target;
        const Vec2 to = points_[end(side)] - target;
        if (twin == no_index && from.dot(to) <= widest_cosine * from.norm() * to.norm())
            return wall(side);
        if (twin != no_index && in_circle(twin / 3, target))
            sides.insert(sides.end(), {next(twin), next(next(twin))});
    }
    return no_index;
}

void Triangulation::insert(Index triangle, Index point) {
    const Triangle corners = triangles_[triangle];
    const std::array outer{links_[3 * triangle], links_[3 * triangle + 1],
                           links_[3 * triangle + 2]};
    const auto count = static_cast<Index>(triangles_.size());
    const std::array parts{triangle, count, count + 1};
    triangles_.resize(count + 2);
    links_.resize(3 * triangles_.size());
    for (int k = 0; k < 3; ++k)
        set(parts[k], {corners[k], corners[(k + 1) % 3], point},
            {outer[k], Link{3 * parts[(k + 1) % 3] + 2}, Link{3 * parts[(k + 2) % 3] + 1}});
    settle({3 * parts[0], 3 * parts[1], 3 * parts[2]});
}

bool Triangulation::split_wall(Index wall, Index point) {
    const Index side = wall_sides_[wall];
    const Triangle first{apex(side), start(side), point};
    const Triangle second{end(side), apex(side), point};
    if (!is_counter_clockwise(first) || !is_counter_clockwise(second)) return false;
    const std::array outer{links_[next(next(side))], links_[next(side)]};
    const auto added = static_cast<Index>(triangles_.size());
    const auto new_wall = static_cast<Index>(wall_sides_.size());
    triangles_.emplace_back();
    links_.resize(3 * triangles_.size());
    wall_sides_.emplace_back();
    set(side / 3, first, {outer[0], Link{no_index, wall}, Link{3 * added + 1}});
    set(added, second, {outer[1], Link{side / 3 * 3 + 2}, Link{no_index, new_wall}});
    settle({side / 3 * 3, 3 * added});
    return true;
}

} // namespace mortise::nurbs
