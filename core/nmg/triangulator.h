#pragma once

#include "mortise/math/buckets.h"
#include "mortise/math/types.h"

#include <functional>
#include <span>
#include <vector>

namespace mortise {

/// A region of the plane, whose points may be known only approximately.
struct PlanarRegion {
    /// All different, and in the order in which a straight line sweeps over them. One that no
    /// edge uses becomes a corner too, if it is inside.
    std::span<const Vec2> points;
    /// From, to, with the region on the left. One that runs through the region stands both ways.
    /// They meet only at their ends.
    std::span<const std::array<Index, 2>> edges;
    /// How far a coordinate may be from the truth.
    double error = 0;
    /// The true orientation of three points; asked when their coordinates cannot tell.
    std::function<int(Index, Index, Index)> orientation;
    /// If the region is the shadow of a tilted one, that one's gradient: shapes are judged there.
    Vec2 slope = Vec2::Zero();
};

/// Makes constrained Delaunay triangulations: a sweep, then edge flips. Reusing one saves
/// allocations.
class Triangulator {
public:
    /// Valid until the next call. Throws Error if the edges enclose no proper region.
    std::span<const Triangle> triangulate(const PlanarRegion& region);

private:
    /// An edge from its earlier to its later point.
    struct Wall {
        Index from, to;
        bool inside_above, inside_below;
        Index gap = no_index; ///< the one it bounds; of two, either
    };
    /// A point of the front between the finished triangles and the rest. Each leads back towards
    /// a wall, along the diagonal numbered `diagonal`.
    struct Link {
        Index point, previous, diagonal;
    };
    /// A stretch of the sweep line that is inside. Both its chains end at its latest point.
    struct Gap {
        Index lower_wall, upper_wall, lower_chain, upper_chain;
    };

    int orientation(Index a, Index b, Index c) const;
    void make_walls();
    bool pass_along_wall(Index point);
    void pass(Index point);
    void advance(Gap& gap, Index point);
    Index advance_chain(Index chain, Index point, Index diagonal, int turn);
    Index add_link(Index point, Index previous = no_index, Index diagonal = no_index);
    Index add_diagonal();
    void attach(Index diagonal, Index half_edge);
    bool should_flip(Index a, Index b, Index left, Index right) const;
    void flip_to_delaunay();

    const PlanarRegion* region_ = nullptr;
    Buckets<Wall> unmerged_;
    std::vector<Wall> walls_;       // by `from`, then from the bottom up
    std::vector<Index> first_wall_; // of each point
    std::vector<Index> arrival_;    // of each point: its only incoming wall, if it has just one
    std::vector<Link> links_;
    std::vector<Gap> gaps_;
    std::vector<Index> open_gaps_; // from the bottom up
    std::vector<Index> diagonals_; // the half-edge that waits for its twin
    std::vector<Index> twins_;     // half-edge 3t + k starts at corner k of triangle t
    std::vector<Index> suspects_;
    std::vector<Triangle> triangles_;
};

} // namespace mortise
