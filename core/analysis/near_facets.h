#pragma once

// Which triangles of two meshes come near each other.

#include "mortise/math/bounds.h"
#include "mortise/math/proximity.h"

#include <vector>

namespace mortise {

/// The nearest points of two triangles; one and the same if they cross.
LineSegment nearest_points(const TriangleCorners& from, const TriangleCorners& to);

/// True only if they are further apart than `reach`. It is quick, and misses some that are.
bool are_clearly_apart(const TriangleCorners& a, const TriangleCorners& b, double reach);

/// The planes of a triangle and of its sides, for setting many others aside at little cost.
class TriangleFence {
public:
    explicit TriangleFence(const TriangleCorners& triangle);

    /// True only if the other is further than `reach` from it.
    bool keeps_out(const Vec3& a, const Vec3& b, const Vec3& c, double reach) const {
        const auto heights = [&](const Vec3& point) -> Eigen::Array4d {
            return x_ * point.x() + y_ * point.y() + z_ * point.z() - offsets_;
        };
        const Eigen::Array4d first = heights(a), second = heights(b), third = heights(c);
        return first.min(second).min(third).maxCoeff() > reach ||
               std::max({first[3], second[3], third[3]}) < -reach;
    }

private:
    Eigen::Array4d x_, y_, z_, offsets_; ///< of the three sides, and then of the triangle
};

/// Points that span the part of the triangles where they are within `distance` of each other, if
/// they do not cross.
std::vector<Vec3> resting_points(const TriangleCorners& a, const TriangleCorners& b,
                                 double distance);

/// Takes from a convex polygon what lies beyond `point` in the direction of `normal`.
void cut_away(std::vector<Vec3>& polygon, const Vec3& point, const Vec3& normal);

/// Whether the triangle has a point in the box.
bool meets(const TriangleCorners& triangle, const Bounds& box);

inline Bounds box_around(const TriangleCorners& triangle) {
    return {triangle[0].cwiseMin(triangle[1]).cwiseMin(triangle[2]),
            triangle[0].cwiseMax(triangle[1]).cwiseMax(triangle[2])};
}

} // namespace mortise
