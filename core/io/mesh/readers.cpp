#include "mortise/io/mesh/readers.h"

#include "mortise/math/error.h"
#include "mortise/nmg/triangulate.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mortise {
namespace {

/// None if its sides cross.
std::vector<Triangle> concave_triangles(std::span<const Vec3> points,
                                        std::span<const Index> corners, const Vec3& normal) {
    const Vec3 u = normal.unitOrthogonal();
    const Vec3 v = normal.normalized().cross(u);
    // A polygon with a hole comes to some vertices twice, along a slit.
    std::vector<Index> distinct(corners.begin(), corners.end());
    std::ranges::sort(distinct);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    std::vector<Vec2> flat;
    flat.reserve(distinct.size());
    for (const Index corner : distinct)
        flat.emplace_back(u.dot(points[corner]), v.dot(points[corner]));
    std::vector<Index> loop;
    for (const Index corner : corners)
        loop.push_back(std::ranges::lower_bound(distinct, corner) - distinct.begin());
    try {
        std::vector<Triangle> triangles = triangulate(flat, {&loop, 1});
        for (Triangle& triangle : triangles)
            for (Index& corner : triangle) corner = distinct[corner];
        return triangles;
    } catch (const Error&) {
        return {};
    }
}

} // namespace

void add_polygon(std::span<const Vec3> points, std::span<const Index> corners,
                 std::vector<Triangle>& triangles) {
    if (corners.size() > 3) {
        const auto fan_normal = [&](std::size_t last) {
            const Vec3& first = points[corners[0]];
            return Vec3((points[corners[last - 1]] - first).cross(points[corners[last]] - first));
        };
        Vec3 normal = Vec3::Zero();
        for (std::size_t last = 2; last < corners.size(); ++last) normal += fan_normal(last);
        bool fan_folds = false;
        for (std::size_t last = 2; last < corners.size(); ++last)
            fan_folds = fan_folds || fan_normal(last).dot(normal) <= 1e-9 * normal.squaredNorm();
        if (fan_folds && std::isnormal(normal.squaredNorm()))
            if (const std::vector<Triangle> found = concave_triangles(points, corners, normal);
                !found.empty())
                return void(triangles.insert(triangles.end(), found.begin(), found.end()));
    }
    for (std::size_t last = 2; last < corners.size(); ++last)
        triangles.push_back({corners[0], corners[last - 1], corners[last]});
}

Index checked_index(const Source& source, double index, std::size_t count) {
    if (index < 0 || index >= double(count) || index != std::floor(index))
        source.fail(
            fmt::format("a face uses vertex {}, but there are {}, from 0 up", index, count));
    return static_cast<Index>(index);
}

} // namespace mortise
