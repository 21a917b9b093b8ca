#include "mortise/render/slice.h"

#include <algorithm>
#include <span>
#include <utility>

namespace mortise {
namespace {

/// A height, then a place along it, so that sorted places go row by row.
using Place = std::pair<double, double>;

/// A piece of the outline that is not level.
struct Side {
    Place low;
    Place high;
    const Side* right = nullptr; ///< the other side of the trapezoid that is open to its right
    double since = 0;            ///< the bottom of that

    double at(double height) const {
        if (height == high.first) return high.second;
        return low.second +
               (height - low.first) / (high.first - low.first) * (high.second - low.second);
    }
};

struct Trapezoid {
    std::array<Place, 2> bottom; ///< left and right
    std::array<Place, 2> top;
};

/// Cuts what the sides enclose into trapezoids. Counting sides from the left asks nothing of the
/// outline but that it is closed, so a solid that touches itself or the plane does no harm.
std::vector<Trapezoid> trapezoids_within(std::vector<Side> sides) {
    std::ranges::sort(sides, {}, &Side::low);
    std::vector<double> heights;
    for (const Side& side : sides) heights.insert(heights.end(), {side.low.first, side.high.first});
    std::ranges::sort(heights);
    heights.erase(std::unique(heights.begin(), heights.end()), heights.end());

    std::vector<Trapezoid> trapezoids;
    const auto pair_with = [&](Side& left, const Side* right, double height) {
        if (left.right == right) return;
        if (const Side* old = left.right)
            trapezoids.push_back(
                {{{{left.since, left.at(left.since)}, {left.since, old->at(left.since)}}},
                 {{{height, left.at(height)}, {height, old->at(height)}}}});
        left.right = right;
        left.since = height;
    };
    std::vector<Side*> crossed; // from the left; sides never cross, so they stay in order
    auto next = sides.begin();
    for (const double height : heights) {
        std::erase_if(crossed, [&](Side* side) {
            if (side->high.first > height) return false;
            pair_with(*side, nullptr, height);
            return true;
        });
        for (; next != sides.end() && next->low.first == height; ++next) {
            const auto is_left = [](const Side* a, const Side* b) {
                const double middle = (std::max(a->low.first, b->low.first) +
                                       std::min(a->high.first, b->high.first)) /
                                      2;
                return a->at(middle) < b->at(middle);
            };
            crossed.insert(std::upper_bound(crossed.begin(), crossed.end(), &*next, is_left),
                           &*next);
        }
        for (std::size_t i = 0; i < crossed.size(); ++i)
            pair_with(*crossed[i], i % 2 == 0 && i + 1 < crossed.size() ? crossed[i + 1] : nullptr,
                      height);
    }
    return trapezoids;
}

/// The triangles use every corner that lies on a trapezoid's top or bottom, or the seams between
/// them would sparkle.
void add_triangles(const Trapezoid& trapezoid, std::span<const Place> corners,
                   std::vector<Triangle>& triangles) {
    const auto number = [&](const Place& place) {
        return static_cast<Index>(std::ranges::lower_bound(corners, place) - corners.begin());
    };
    Index low = number(trapezoid.bottom[0]);
    Index high = number(trapezoid.top[0]);
    for (const Index end = number(trapezoid.bottom[1]); low < end; ++low)
        triangles.push_back({low, low + 1, high});
    for (const Index end = number(trapezoid.top[1]); high < end; ++high)
        triangles.push_back({low, high + 1, high});
}

std::vector<std::array<Vec3, 2>> outline_of(const Boundary& boundary, const Plane& plane) {
    std::vector<double> heights;
    heights.reserve(boundary.points.size());
    for (const Vec3& point : boundary.points) heights.push_back(plane.distance(point));

    std::vector<std::array<Vec3, 2>> outline;
    for (const Triangle& triangle : boundary.triangles) {
        std::array<Vec3, 2> ends;
        std::size_t count = 0;
        for (int k = 0; k < 3; ++k) {
            Index behind = triangle[k];
            Index before = triangle[(k + 1) % 3];
            if ((heights[behind] > 0) == (heights[before] > 0)) continue;
            // Both triangles at an edge must come to exactly the same point.
            if (heights[behind] > 0) std::swap(behind, before);
            const double share = heights[behind] / (heights[behind] - heights[before]);
            ends[count++] = boundary.points[behind] +
                            share * (boundary.points[before] - boundary.points[behind]);
        }
        if (count == 2 && ends[0] != ends[1]) outline.push_back(ends);
    }
    return outline;
}

} // namespace

Slice slice(const Boundary& boundary, const Plane& plane) {
    Slice result{outline_of(boundary, plane), {}, {}};
    if (result.outline.empty()) return result;
    const Vec3 origin = result.outline.front()[0];
    // Askew, since sides that are level but for rounding would make needless slivers.
    const Vec3 across = Eigen::AngleAxisd(0.3, plane.normal) * plane.normal.unitOrthogonal();
    const Vec3 up = plane.normal.cross(across);

    std::vector<Side> sides;
    for (const auto& ends : result.outline) {
        std::array<Place, 2> places;
        std::ranges::transform(ends, places.begin(), [&](const Vec3& point) {
            return Place{up.dot(point - origin), across.dot(point - origin)};
        });
        std::ranges::sort(places);
        if (places[0].first < places[1].first) sides.push_back({places[0], places[1]});
    }
    const std::vector<Trapezoid> trapezoids = trapezoids_within(std::move(sides));

    std::vector<Place> corners;
    for (const auto& [bottom, top] : trapezoids)
        corners.insert(corners.end(), {bottom[0], bottom[1], top[0], top[1]});
    std::ranges::sort(corners);
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    for (const Trapezoid& trapezoid : trapezoids)
        add_triangles(trapezoid, corners, result.triangles);
    for (const auto& [height, along] : corners)
        result.points.emplace_back(origin + height * up + along * across);
    return result;
}

} // namespace mortise
