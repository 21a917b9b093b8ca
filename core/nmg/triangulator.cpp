#include "mortise/nmg/triangulator.h"

#include "mortise/math/error.h"
#include "mortise/math/predicates.h"

#include <algorithm>
#include <utility>

namespace mortise {
namespace {

constexpr Index several_walls = no_index - 1;

[[noreturn]] void refuse() {
    throw Error("the loops of a face cross, or enclose nothing");
}

Index next_half_edge(Index half_edge) {
    return half_edge % 3 == 2 ? half_edge - 2 : half_edge + 1;
}

} // namespace

std::span<const Triangle> Triangulator::triangulate(const PlanarRegion& region) {
    region_ = &region;
    links_.clear();
    gaps_.clear();
    open_gaps_.clear();
    diagonals_.clear();
    twins_.clear();
    triangles_.clear();
    make_walls();
    for (Index point = 0; point < region.points.size(); ++point)
        if (!pass_along_wall(point)) pass(point);
    if (!open_gaps_.empty()) refuse();
    flip_to_delaunay();
    return triangles_;
}

int Triangulator::orientation(Index a, Index b, Index c) const {
    const auto points = region_->points;
    const auto sign = filtered_orientation(points[a], points[b], points[c], region_->error);
    return sign ? *sign : region_->orientation(a, b, c);
}

void Triangulator::make_walls() {
    const std::size_t points = region_->points.size();
    unmerged_.assign(points, [&](auto add) {
        for (const auto& [a, b] : region_->edges)
            add(std::min(a, b), Wall{std::min(a, b), std::max(a, b), a < b, b < a});
    });
    walls_.clear();
    first_wall_.assign(1, 0);
    arrival_.assign(points, no_index);
    for (Index point = 0; point < points; ++point) {
        const auto first = static_cast<std::ptrdiff_t>(walls_.size());
        for (const Wall& wall : unmerged_[point]) {
            // An insertion sort from the bottom up; a point has few walls.
            auto place = walls_.end();
            const auto same = std::find_if(walls_.begin() + first, place,
                                           [&](const Wall& other) { return other.to == wall.to; });
            if (same != place) {
                same->inside_above |= wall.inside_above;
                same->inside_below |= wall.inside_below;
                continue;
            }
            while (place != walls_.begin() + first && orientation(point, place[-1].to, wall.to) < 0)
                --place;
            walls_.insert(place, wall);
        }
        first_wall_.push_back(walls_.size());
    }
    for (Index wall = 0; wall < walls_.size(); ++wall) {
        Index& arrival = arrival_[walls_[wall].to];
        arrival = arrival == no_index ? wall : several_walls;
    }
}

/// The common case, in which one side of one gap just bends, needs no search.
bool Triangulator::pass_along_wall(Index point) {
    const Index in = arrival_[point], out = first_wall_[point];
    if (in >= several_walls || first_wall_[point + 1] != out + 1) return false;
    const Wall& before = walls_[in];
    Wall& after = walls_[out];
    if (before.inside_above == before.inside_below || before.inside_above != after.inside_above ||
        before.inside_below != after.inside_below || before.gap == no_index)
        return false;
    after.gap = before.gap;
    Gap& gap = gaps_[after.gap];
    advance(gap, point);
    (after.inside_above ? gap.lower_wall : gap.upper_wall) = out;
    (after.inside_above ? gap.lower_chain : gap.upper_chain) = add_link(point);
    return true;
}

void Triangulator::pass(Index point) {
    const auto ends_here = [&](Index wall) { return walls_[wall].to == point; };
    const auto is_under = [&](Index wall) {
        return orientation(walls_[wall].from, walls_[wall].to, point) > 0;
    };
    auto place = std::partition_point(open_gaps_.begin(), open_gaps_.end(), [&](Index index) {
        const Gap& gap = gaps_[index];
        return ends_here(gap.upper_wall) ||
               (!ends_here(gap.lower_wall) && is_under(gap.upper_wall));
    });

    // The gaps that go on below and above the point; those between them close.
    Index below = no_index, above = no_index;
    if (place != open_gaps_.end() && ends_here(gaps_[*place].lower_wall)) {
        above = *place;
        advance(gaps_[above], point);
    } else if (arrival_[point] == no_index && place != open_gaps_.end() &&
               is_under(gaps_[*place].lower_wall)) {
        below = *place;
        advance(gaps_[below], point);
        above = gaps_.size();
        gaps_.push_back(gaps_[below]);
        walls_[gaps_[above].upper_wall].gap = above;
        place = open_gaps_.insert(place + 1, above);
    }
    while (below == no_index && place != open_gaps_.begin() &&
           ends_here(gaps_[place[-1]].upper_wall)) {
        advance(gaps_[place[-1]], point);
        if (ends_here(gaps_[place[-1]].lower_wall))
            place = open_gaps_.erase(place - 1);
        else
            below = place[-1];
    }

    const Index first = first_wall_[point], end = first_wall_[point + 1];
    if (first == end) {
        if ((below == no_index) != (above == no_index)) refuse();
        if (below == no_index) return;
        gaps_[below].upper_wall = gaps_[above].upper_wall;
        gaps_[below].upper_chain = gaps_[above].upper_chain;
        walls_[gaps_[below].upper_wall].gap = below;
        open_gaps_.erase(place);
        return;
    }
    if (walls_[first].inside_below != (below != no_index) ||
        walls_[end - 1].inside_above != (above != no_index))
        refuse();
    const Index start = add_link(point);
    if (below != no_index) {
        gaps_[below].upper_wall = first;
        gaps_[below].upper_chain = start;
        walls_[first].gap = below;
    }
    if (above != no_index) {
        gaps_[above].lower_wall = end - 1;
        gaps_[above].lower_chain = start;
        walls_[end - 1].gap = above;
    }
    for (Index wall = first; wall + 1 < end; ++wall) {
        if (walls_[wall].inside_above != walls_[wall + 1].inside_below) refuse();
        if (!walls_[wall].inside_above) continue;
        walls_[wall].gap = walls_[wall + 1].gap = gaps_.size();
        place = open_gaps_.insert(place, gaps_.size()) + 1;
        gaps_.push_back({wall, wall + 1, start, start});
    }
}

/// Joins the point to the gap's latest one, and cuts off every triangle that it then sees.
void Triangulator::advance(Gap& gap, Index point) {
    const Index diagonal = add_diagonal();
    gap.lower_chain = advance_chain(gap.lower_chain, point, diagonal, -1);
    gap.upper_chain = advance_chain(gap.upper_chain, point, diagonal, 1);
}

Index Triangulator::advance_chain(Index chain, Index point, Index diagonal, int turn) {
    while (links_[chain].previous != no_index) {
        const Link top = links_[chain];
        const Index back = links_[top.previous].point;
        if (orientation(back, top.point, point) != turn) break;
        const auto first = static_cast<Index>(twins_.size());
        const Index closing = add_diagonal();
        triangles_.push_back(turn > 0 ? Triangle{back, top.point, point}
                                      : Triangle{back, point, top.point});
        twins_.insert(twins_.end(), 3, no_index);
        attach(top.diagonal, first + (turn > 0 ? 0 : 2));
        attach(diagonal, first + 1);
        attach(closing, first + (turn > 0 ? 2 : 0));
        diagonal = closing;
        chain = top.previous;
    }
    return add_link(point, chain, diagonal);
}

Index Triangulator::add_link(Index point, Index previous, Index diagonal) {
    links_.push_back({point, previous, diagonal});
    return links_.size() - 1;
}

Index Triangulator::add_diagonal() {
    diagonals_.push_back(no_index);
    return diagonals_.size() - 1;
}

// A diagonal that lies on a wall only ever gets one triangle, and so is never flipped.
void Triangulator::attach(Index diagonal, Index half_edge) {
    const Index twin = std::exchange(diagonals_[diagonal], half_edge);
    if (twin == no_index) return;
    twins_[twin] = half_edge;
    twins_[half_edge] = twin;
}

/// Delaunay's test is only a matter of shape, so doubles do; that the flip is valid is exact.
bool Triangulator::should_flip(Index a, Index b, Index left, Index right) const {
    const auto points = region_->points;
    const auto cosine_and_sine = [&](Index apex, Index from, Index to) {
        const Vec2 u = points[from] - points[apex], v = points[to] - points[apex];
        return Vec2(u.dot(v) + region_->slope.dot(u) * region_->slope.dot(v),
                    std::max(0.0, u.x() * v.y() - u.y() * v.x()));
    };
    const Vec2 at_left = cosine_and_sine(left, a, b), at_right = cosine_and_sine(right, b, a);
    const double first = at_left.x() * at_right.y(), second = at_right.x() * at_left.y();
    // The margin leaves points on one circle, which are common, as they are.
    return first + second < -1e-6 * (std::abs(first) + std::abs(second)) &&
           orientation(left, a, right) > 0 && orientation(right, b, left) > 0;
}

void Triangulator::flip_to_delaunay() {
    suspects_.clear();
    for (Index half_edge = 0; half_edge < twins_.size(); ++half_edge)
        if (twins_[half_edge] < half_edge) suspects_.push_back(half_edge);
    const auto corner = [&](Index half_edge) -> Index& {
        return triangles_[half_edge / 3][half_edge % 3];
    };
    const auto pair_up = [&](Index half_edge, Index twin) {
        twins_[half_edge] = twin;
        if (twin != no_index) twins_[twin] = half_edge;
    };
    // Points too close for doubles to tell apart could keep the flips going round for ever.
    std::size_t budget = 100 * triangles_.size();
    while (!suspects_.empty() && budget > 0) {
        const Index ab = suspects_.back(), ba = twins_[ab];
        suspects_.pop_back();
        if (ba == no_index) continue;
        const Index b_left = next_half_edge(ab), left_a = next_half_edge(b_left);
        const Index a_right = next_half_edge(ba), right_b = next_half_edge(a_right);
        const Index left = corner(left_a), right = corner(right_b);
        if (!should_flip(corner(ab), corner(ba), left, right)) continue;
        --budget;
        corner(ab) = right;
        corner(ba) = left;
        pair_up(ab, twins_[right_b]);
        pair_up(ba, twins_[left_a]);
        pair_up(left_a, right_b);
        suspects_.insert(suspects_.end(), {ab, b_left, ba, a_right});
    }
}

} // namespace mortise
