#include "mortise/boolean/clip.h"

namespace mortise::kernel {
namespace {

void keep_behind(std::vector<Vec3>& polygon, const Plane& plane, double slack) {
    std::vector<Vec3> kept;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vec3 &from = polygon[i], &to = polygon[(i + 1) % polygon.size()];
        const double start = plane.distance(from) - slack, end = plane.distance(to) - slack;
        if (start <= 0) kept.push_back(from);
        if ((start <= 0) != (end <= 0))
            kept.emplace_back(from + (to - from) * (start / (start - end)));
    }
    polygon = std::move(kept);
}

} // namespace

std::vector<Vec3> clipped_face(std::span<const Plane> planes, std::size_t face, const Bounds& box) {
    const Plane& own = planes[face];
    const Vec3 centre = box.centre() - own.normal * own.distance(box.centre());
    const Vec3 u = own.normal.unitOrthogonal() * box.diagonal(), v = own.normal.cross(u);
    std::vector<Vec3> polygon{centre + u, centre + v, centre - u, centre - v};
    // So that a plane that is given twice does not cut itself away.
    const double slack = 1e-13 * (box.diagonal() + centre.norm());
    for (int axis = 0; axis < 3; ++axis) {
        keep_behind(polygon, {Vec3::Unit(axis), box.max[axis]}, slack);
        keep_behind(polygon, {-Vec3::Unit(axis), -box.min[axis]}, slack);
    }
    for (std::size_t i = 0; i < planes.size(); ++i)
        if (i != face) keep_behind(polygon, planes[i], slack);
    return polygon;
}

Bounds enclosed_by(std::span<const Plane> planes) {
    double reach = 1;
    for (const Plane& plane : planes) reach = std::max(reach, std::abs(plane.offset));
    reach *= 1e5;
    Bounds corners;
    for (std::size_t face = 0; face < planes.size(); ++face)
        for (const Vec3& corner :
             clipped_face(planes, face, {Vec3::Constant(-2 * reach), Vec3::Constant(2 * reach)})) {
            if (corner.lpNorm<Eigen::Infinity>() > reach) return Bounds::everything();
            corners.add(corner);
        }
    return corners.grown(corners.diagonal() / 100);
}

} // namespace mortise::kernel
