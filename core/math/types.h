#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>

#include <array>
#include <cstdint>

namespace mortise {

// Lengths are millimetres everywhere below the user interface.
using Vec2 = Eigen::Vector2d;
using Vec3 = Eigen::Vector3d;
using Mat3 = Eigen::Matrix3d;
using Mat4 = Eigen::Matrix4d;

using Index = std::uint32_t;
inline constexpr Index no_index = UINT32_MAX;

/// Three point indices, counter-clockwise seen from outside.
using Triangle = std::array<Index, 3>;

/// The points p with normal·p = offset. The normal has unit length and points out of the solid.
struct Plane {
    Vec3 normal = Vec3::UnitZ();
    double offset = 0;

    double distance(const Vec3& point) const { return normal.dot(point) - offset; }
    bool operator==(const Plane&) const = default;
};

} // namespace mortise
