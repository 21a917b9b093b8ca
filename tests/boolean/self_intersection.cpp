#include "boolean/solids.h"

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/box_intersection_d.h>
#include <fmt/core.h>

namespace mortise::testing {
namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Point = Kernel::Point_3;
using Box = CGAL::Box_intersection_d::Box_with_info_d<double, 3, Index>;

bool meet_improperly(const std::vector<Point>& points, Triangle a, Triangle b) {
    int shared = 0;
    for (int i = 0; i < 3; ++i)
        if (auto* found = std::ranges::find(b, a[i]); found != b.end()) {
            std::swap(*found, b[shared]);
            std::swap(a[i], a[shared++]);
        }
    const Kernel::Triangle_3 first(points[a[0]], points[a[1]], points[a[2]]);
    const Kernel::Triangle_3 second(points[b[0]], points[b[1]], points[b[2]]);
    if (shared == 0) return CGAL::do_intersect(first, second);
    if (shared == 1)
        return CGAL::do_intersect(first, Kernel::Segment_3(second[1], second[2])) ||
               CGAL::do_intersect(second, Kernel::Segment_3(first[1], first[2]));
    return CGAL::coplanar(first[0], first[1], first[2], second[2]) &&
           CGAL::coplanar_orientation(first[0], first[1], first[2], second[2]) == CGAL::POSITIVE;
}

} // namespace

std::string self_intersection(const Boundary& boundary) {
    std::vector<Point> points;
    points.reserve(boundary.points.size());
    for (const Vec3& point : boundary.points) points.emplace_back(point.x(), point.y(), point.z());
    const auto describe = [&](Index triangle) {
        std::string text =
            fmt::format("triangle {} of face {}", triangle, boundary.face_of[triangle]);
        for (const Index i : boundary.triangles[triangle])
            text += fmt::format(" {}({}, {}, {})", i, points[i].x(), points[i].y(), points[i].z());
        return text;
    };

    std::vector<Box> boxes;
    for (Index i = 0; i < boundary.triangles.size(); ++i) {
        const auto& [a, b, c] = boundary.triangles[i];
        if (CGAL::collinear(points[a], points[b], points[c])) return describe(i) + " has no area";
        boxes.emplace_back(points[a].bbox() + points[b].bbox() + points[c].bbox(), i);
    }
    std::string found;
    CGAL::box_self_intersection_d(boxes.begin(), boxes.end(), [&](const Box& a, const Box& b) {
        if (found.empty() &&
            meet_improperly(points, boundary.triangles[a.info()], boundary.triangles[b.info()]))
            found = describe(a.info()) + " meets " + describe(b.info());
    });
    return found;
}

} // namespace mortise::testing
