#include "mortise/boolean/facet_index.h"

#include "mortise/math/dyadic.h"
#include "mortise/math/predicates.h"

#include <algorithm>
#include <cmath>

namespace mortise::kernel {
namespace {

std::vector<Bounds> boxes_of(std::span<const Vec3> points, std::span<const Triangle> triangles) {
    std::vector<Bounds> boxes(triangles.size());
    for (std::size_t i = 0; i < triangles.size(); ++i)
        for (const Index corner : triangles[i]) boxes[i].add(points[corner]);
    return boxes;
}

template <class Number> Number determinant(const TriangleCorners& rows) {
    const auto term = [&](int i, int j, int k) {
        return Number(rows[0][i]) *
               (Number(rows[1][j]) * Number(rows[2][k]) - Number(rows[1][k]) * Number(rows[2][j]));
    };
    return term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1);
}

/// 1 if the positive z axis leaves through the triangle, -1 if it enters, and 0 if it misses.
/// Ties go as if the axis were moved a little along x, and far less along y.
int crossing(const TriangleCorners& triangle) {
    int turns = 0;
    for (int k = 0; k < 3; ++k) {
        const Vec2 from = triangle[k].head<2>(), to = triangle[(k + 1) % 3].head<2>();
        if ((from.y() > 0) == (to.y() > 0)) continue;
        const int upwards = to.y() > 0 ? 1 : -1;
        if (orientation(from, to, Vec2::Zero()) == upwards) turns += upwards;
    }
    if (turns == 0) return 0;
    const std::optional<int> quick = determinant<Ball>(triangle).sign();
    return (quick ? *quick : determinant<Dyadic>(triangle).sign()) == turns ? turns : 0;
}

} // namespace

BoxIndex::BoxIndex(std::span<const Bounds> boxes) {
    for (const Bounds& box : boxes) bounds_.add(box);
    for (Index i = 0; i < boxes.size(); ++i)
        if (!boxes[i].empty())
            tree_.items.push_back({Box::around(boxes[i], bounds_.centre(), 0), i});
    tree_.build();
}

std::vector<Index> BoxIndex::along(const LineSegment& segment, double distance) const {
    std::vector<Index> found;
    if (bounds_.empty()) return found;
    distance += 16 * roundoff * (segment.from.norm() + segment.to.norm());
    const Bounds reach = bounds_.grown(distance);
    const Vec3 span = segment.to - segment.from;
    double begin = 0, end = 1;
    for (int k = 0; k < 3; ++k) {
        if (span[k] == 0) continue;
        const double low = (reach.min[k] - segment.from[k]) / span[k];
        const double high = (reach.max[k] - segment.from[k]) / span[k];
        begin = std::max(begin, std::min(low, high));
        end = std::min(end, std::max(low, high));
    }
    if (begin > end) return found;

    // The box of a slanted segment is mostly empty, so it is searched in pieces.
    const bool is_slanted = (span.array() != 0).count() > 1;
    const int pieces = is_slanted ? 1 + static_cast<int>(std::sqrt(tree_.items.size()) / 6) : 1;
    for (int i = 0; i < pieces; ++i) {
        Bounds box;
        for (const int step : {i, i + 1})
            box.add(segment.at(begin + (end - begin) * step / pieces));
        near(box, distance, [&](Index number) { found.push_back(number); });
    }
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
}

FacetIndex::FacetIndex(std::vector<Vec3> points, std::vector<Triangle> triangles)
    : BoxIndex(boxes_of(points, triangles)), points_(std::move(points)),
      triangles_(std::move(triangles)) {}

std::vector<Index> FacetIndex::within(const Vec3& point, double distance) const {
    std::vector<Index> found;
    near(point, distance, [&](Index triangle) {
        if (distance_to(corners(triangle), point) <= distance) found.push_back(triangle);
    });
    std::ranges::sort(found);
    return found;
}

int FacetIndex::winding(const Vec3& origin, const Vec3& direction,
                        std::span<const Index> through_origin) const {
    if (through_origin.empty() && !bounds().contains(origin)) return 0;
    Mat3 frame;
    frame.row(2) = direction.normalized();
    frame.row(0) = direction.unitOrthogonal();
    frame.row(1) = frame.row(2).cross(frame.row(0));
    const LineSegment ray{origin, origin + 2 * bounds().diagonal() * direction.normalized()};
    int sum = 0;
    for (const Index triangle : along(ray, 0)) {
        if (std::ranges::binary_search(through_origin, triangle)) continue;
        // A point is rounded alike in all its triangles, so the surface stays closed.
        TriangleCorners seen = corners(triangle);
        for (Vec3& corner : seen) corner = frame * (corner - origin).eval();
        sum += crossing(seen);
    }
    return sum;
}

} // namespace mortise::kernel
