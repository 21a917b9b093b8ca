#include "mortise/math/proximity.h"

#include <algorithm>

namespace mortise {

double LineSegment::part_nearest(const Vec3& point) const {
    const Vec3 along = to - from;
    const double squared = along.squaredNorm();
    return squared > 0 ? std::clamp((point - from).dot(along) / squared, 0., 1.) : 0;
}

std::optional<double> passing(const LineSegment& segment, const LineSegment& other,
                              double distance) {
    const Vec3 along = other.to - other.from;
    const Vec3 normal = (segment.to - segment.from).cross(along);
    const double part = (other.from - segment.from).cross(along).dot(normal) / normal.squaredNorm();
    if (!(part > 0 && part < 1)) return std::nullopt;
    const Vec3 point = segment.at(part);
    const double other_part = other.part_nearest(point);
    if (other_part == 0 || other_part == 1 || (other.at(other_part) - point).norm() > distance)
        return std::nullopt;
    return part;
}

Vec3 nearest_point(const TriangleCorners& triangle, const Vec3& point) {
    const Vec3 ab = triangle[1] - triangle[0], ac = triangle[2] - triangle[0];
    const Vec3 normal = ab.cross(ac), offset = point - triangle[0];
    const double u = offset.cross(ac).dot(normal) / normal.squaredNorm();
    const double v = ab.cross(offset).dot(normal) / normal.squaredNorm();
    // The sides are tried even then, since for a sliver u and v are mostly noise.
    Vec3 best = u >= 0 && v >= 0 && u + v <= 1 ? triangle[0] + u * ab + v * ac : triangle[0];
    for (int k = 0; k < 3; ++k) {
        const Vec3 candidate = side_of(triangle, k).nearest(point);
        if ((candidate - point).squaredNorm() < (best - point).squaredNorm()) best = candidate;
    }
    return best;
}

} // namespace mortise
