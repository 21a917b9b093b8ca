#pragma once

#include "mortise/math/types.h"

#include <optional>
#include <span>
#include <vector>

namespace mortise::nurbs {

/// A constrained Delaunay triangulation of a region of the plane that takes more points. Side
/// 3t + k runs from corner k of triangle t to the next. A wall is a piece of the region's border.
class Triangulation {
public:
    using Wall = std::array<Index, 2>; ///< from, to, with the region on the left

    Index add_point(const Vec2& point);
    const Vec2& point(Index index) const { return points_[index]; }
    void move_point(Index index, const Vec2& to) { points_[index] = to; }

    /// Starts afresh from the points, less those outside. The walls must not cross. Returns false
    /// if they enclose no proper region.
    bool build(std::span<const Wall> walls);

    const std::vector<Triangle>& triangles() const { return triangles_; }
    /// The triangles that were made or altered since this was last called.
    std::vector<Index> take_changed();

    static Index next(Index side) { return side % 3 == 2 ? side - 2 : side + 1; }
    Index start(Index side) const { return triangles_[side / 3][side % 3]; }
    Index end(Index side) const { return start(next(side)); }
    Index apex(Index side) const { return end(next(side)); }
    /// The number of the wall that a side is, or no_index.
    Index wall(Index side) const { return links_[side].wall; }
    Index side_of_wall(Index wall) const { return wall_sides_[wall]; }

    /// The triangles that flipping a side would make; nothing if it cannot be flipped.
    std::optional<std::array<Triangle, 2>> flipped(Index side) const;
    void flip(Index side);

    struct Arrival {
        Index triangle;
        Index wall; ///< that stood in the way, or no_index if the triangle holds the target
    };
    /// Goes straight from the middle of a triangle.
    Arrival walk(Index triangle, const Vec2& target) const;
    /// A triangle that holds the point, or no_index.
    Index find(const Vec2& target) const;
    /// A wall that a point in this triangle would make a flat triangle with, or no_index.
    Index crowded_wall(Index triangle, const Vec2& target) const;

    /// The triangle must hold the point.
    void insert(Index triangle, Index point);
    /// Makes a wall end at the point, from where the next wall by number, which is new, goes on.
    /// Returns false, and needs building again, if the point is too far off the wall.
    bool split_wall(Index wall, Index point);

private:
    struct Link {
        Index twin = no_index;
        Index wall = no_index;
    };

    bool link_sides(std::span<const Wall> walls);
    void set(Index triangle, const Triangle& corners, const std::array<Link, 3>& links);
    bool is_counter_clockwise(const Triangle& corners) const;
    bool in_circle(Index triangle, const Vec2& point) const;
    /// Flips sides that face a new point until they are Delaunay.
    void settle(std::vector<Index> sides);

    std::vector<Vec2> points_;
    std::vector<Triangle> triangles_;
    std::vector<Link> links_;
    std::vector<Index> wall_sides_;
    std::vector<Index> changed_;
};

} // namespace mortise::nurbs
