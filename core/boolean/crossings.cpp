#include "mortise/boolean/crossings.h"

#include "mortise/boolean/box_tree.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/predicates.h"

#include <algorithm>

namespace mortise::kernel {
namespace {

Vec2 shadow(const Vec3& point, int axis) {
    return {point[(axis + 1) % 3], point[(axis + 2) % 3]};
}

/// A triangle, with an axis along which it is not seen edge on.
struct Corners {
    std::array<const Vec3*, 3> at;
    int axis = 0;
    int turn = 0; // seen along that axis; zero if it has no area

    const Vec3& operator[](int k) const { return *at[k % 3]; }

    void choose_axis() {
        ((*at[1] - *at[0]).cross(*at[2] - *at[0])).cwiseAbs().maxCoeff(&axis);
        for (int tries = 0; tries < 3 && turn == 0; ++tries) {
            if (tries > 0) axis = (axis + 1) % 3;
            turn = orientation(shadow(*at[0], axis), shadow(*at[1], axis), shadow(*at[2], axis));
        }
    }
    /// Whether the point's shadow is strictly beyond the edge that starts at corner k.
    bool excludes(int k, const Vec3& point) const {
        return orientation(shadow((*this)[k], axis), shadow((*this)[k + 1], axis),
                           shadow(point, axis)) == -turn;
    }
    int side(const Vec3& point) const { return orientation(*at[0], *at[1], *at[2], point); }
};

bool shadows_apart(const Corners& triangle, const Vec3& from, const Vec3& to) {
    for (int k = 0; k < 3; ++k)
        if (triangle.excludes(k, from) && triangle.excludes(k, to)) return true;
    const auto side = [&](int k) {
        return orientation(shadow(from, triangle.axis), shadow(to, triangle.axis),
                           shadow(triangle[k], triangle.axis));
    };
    const int first = side(0);
    return first != 0 && side(1) == first && side(2) == first;
}

// Neighbours are often coplanar but for rounding. Their shadows tell cheaply what their planes
// could only tell with more digits.
bool meets(const Corners& triangle, const Vec3& from, const Vec3& to) {
    if (shadows_apart(triangle, from, to)) return false;
    const int start = triangle.side(from), end = triangle.side(to);
    if (start == end) return start == 0;
    bool left = false, right = false;
    for (int k = 0; k < 3; ++k) {
        const int sign = orientation(from, to, triangle[k], triangle[k + 1]);
        left = left || sign > 0;
        right = right || sign < 0;
    }
    return !(left && right);
}

/// By doubles alone: whether the corners of `other` from `first` on are all on one side.
bool clearly_beside(const Corners& triangle, const Corners& other, int first) {
    const Vec3 u = triangle[1] - triangle[0], v = triangle[2] - triangle[0], normal = u.cross(v);
    const double size = 16 * roundoff * u.lpNorm<1>() * v.lpNorm<1>();
    int sum = 0;
    for (int k = first; k < 3; ++k) {
        const Vec3 offset = other[k] - triangle[0];
        sum +=
            certain_sign(normal.dot(offset), size * offset.lpNorm<Eigen::Infinity>()).value_or(0);
    }
    return std::abs(sum) == 3 - first;
}

bool cross(const std::vector<Vec3>& points, Triangle first, Triangle second) {
    int shared = 0;
    for (int i = 0; i < 3; ++i)
        for (int j = shared; j < 3; ++j)
            if (first[i] == second[j]) {
                std::swap(first[i], first[shared]);
                std::swap(second[j], second[shared++]);
                break;
            }
    if (shared == 3) return true;
    Corners a{{&points[first[0]], &points[first[1]], &points[first[2]]}};
    Corners b{{&points[second[0]], &points[second[1]], &points[second[2]]}};
    if (clearly_beside(a, b, shared) || clearly_beside(b, a, shared)) return false;
    a.choose_axis();
    if (shared == 2) return a.turn == 0 || (!a.excludes(0, b[2]) && a.side(b[2]) == 0);
    if (a.turn == 0) return true;
    for (int k = 0; k < 3; ++k)
        if ((shared == 1 ? k != 1 : a.excludes(k, b[0])) && a.excludes(k, b[1]) &&
            a.excludes(k, b[2]))
            return false;
    b.choose_axis();
    if (b.turn == 0) return true;
    if (shared == 1) return meets(a, b[1], b[2]) || meets(b, a[1], a[2]);
    for (int k = 0; k < 3; ++k)
        if (b.excludes(k, a[0]) && b.excludes(k, a[1]) && b.excludes(k, a[2])) return false;
    for (int k = 0; k < 3; ++k)
        if (meets(a, b[k], b[k + 1]) || meets(b, a[k], a[k + 1])) return true;
    return false;
}

} // namespace

std::vector<Index> triangles_near(const Boundary& boundary, const Bounds& box) {
    std::vector<std::uint8_t> beyond(boundary.points.size());
    for (std::size_t i = 0; i < beyond.size(); ++i) {
        unsigned sides = 0;
        for (int k = 0; k < 3; ++k)
            sides = sides << 2U | (boundary.points[i][k] < box.min[k] ? 1U : 0U) |
                    (boundary.points[i][k] > box.max[k] ? 2U : 0U);
        beyond[i] = sides;
    }
    std::vector<Index> found;
    for (Index t = 0; t < boundary.triangles.size(); ++t) {
        const auto& [a, b, c] = boundary.triangles[t];
        if ((beyond[a] & beyond[b] & beyond[c]) == 0) found.push_back(t);
    }
    return found;
}

std::vector<std::uint8_t> find_crossings(const Boundary& boundary,
                                         const std::vector<std::uint8_t>& doubtful,
                                         const Progress& progress) {
    const std::vector<Vec3>& points = boundary.points;
    Bounds doubt;
    for (std::size_t i = 0; i < points.size(); ++i)
        if (doubtful[i]) doubt.add(points[i]);
    if (doubt.empty()) return {};
    const std::vector<Index> near = triangles_near(boundary, doubt);
    const std::vector<Triangle>& triangles = boundary.triangles;
    const auto is_doubtful = [&](Index t) {
        return doubtful[triangles[t][0]] && doubtful[triangles[t][1]] && doubtful[triangles[t][2]];
    };
    const auto box_of = [&](Index t) {
        Bounds box;
        for (const Index corner : triangles[t]) box.add(points[corner]);
        return Box::around(box, points.front(), 0);
    };
    BoxTree tree;
    for (const Index t : near)
        if (is_doubtful(t)) tree.items.push_back({box_of(t), t});
    tree.build();

    constexpr std::size_t chunk_size = 2048;
    std::vector<std::vector<Index>> found(chunk_count(near.size(), chunk_size));
    for_each_chunk(near.size(), chunk_size, [&](const Chunk& chunk) {
        for (std::size_t i = chunk.begin; i < chunk.end; ++i) {
            const Index t = near[i];
            progress.check();
            const bool in_tree = is_doubtful(t);
            tree.query(box_of(t), [&](Index other) {
                if (!(in_tree && other >= t) && cross(points, triangles[t], triangles[other]))
                    found[chunk.index].insert(found[chunk.index].end(), {t, other});
            });
        }
    });
    std::vector<std::uint8_t> crossing;
    for (const std::vector<Index>& part : found)
        for (const Index t : part) {
            crossing.resize(triangles.size());
            crossing[t] = 1;
        }
    return crossing;
}

} // namespace mortise::kernel
