#pragma once

// Small pieces that several shapes are made of.

#include "mortise/math/roots.h"
#include "mortise/raytrace/shapes/frame.h"
#include "mortise/raytrace/shapes/ray_shape.h"

#include <numbers>

namespace mortise {

inline constexpr Span whole_line{{-unreached}, {unreached}};

/// The faces of a solid that stands on the z axis of its frame.
enum StandingFace : std::uint8_t { side_face, base_face, top_face };

/// Where start + rate·distance is within `reach` of 0. The face below is `face`, and the one above
/// is the next.
inline Span slab(double start, double rate, double reach, Index face) {
    const double inverse = 1 / rate;
    const Index falls = std::signbit(inverse);
    const double near = std::copysign(reach, -inverse);
    return {{(near - start) * inverse, face + falls},
            {(-near - start) * inverse, face + 1 - falls}};
}

/// Where the line is within `radius` of the z axis.
inline Span within_cylinder(const Frame::Line& line, double radius) {
    const Vec2 origin = line.origin.head<2>();
    const Vec2 direction = line.direction.head<2>();
    const auto roots = quadratic_roots(direction.squaredNorm(), origin.dot(direction),
                                       origin.squaredNorm() - radius * radius);
    return roots ? Span{{roots->falling}, {roots->rising}} : Span{{unreached}, {-unreached}};
}

/// Where the line is in the cube of that half side.
inline Span within_cube(const Frame::Line& line, double reach) {
    Span span = whole_line;
    for (int axis = 0; axis < 3; ++axis)
        span.narrow(slab(line.origin[axis], line.direction[axis], reach, 0));
    return span;
}

/// Appends the spans between each crossing and the next, and then between the two after those.
inline void pair_off(std::span<const Crossing> crossings, double offset, Spans& spans) {
    for (std::size_t next = 1; next < crossings.size(); next += 2)
        if (const Span span{crossings[next - 1], crossings[next]}; !span.empty())
            spans.push_back(span.moved(offset));
}

/// The angle of (x, y), from 0 to 1.
inline double turn_of(double x, double y) {
    const double turn = std::atan2(y, x) / (2 * std::numbers::pi);
    return turn < 0 ? turn + 1 : turn;
}

/// Longitude and latitude.
inline Vec2 globe_uv(const Vec3& p) {
    return {turn_of(p.x(), p.y()), std::atan2(p.z(), p.head<2>().norm()) / std::numbers::pi + 0.5};
}

/// For a point of a solid that stands from z = -1 to 1, with sections scaled to the unit circle.
inline Vec2 standing_uv(const Vec3& p, Index face) {
    const double turn = turn_of(-p.x(), -p.y());
    if (face == side_face) return {turn, (p.z() + 1) / 2};
    return {turn, face == top_face ? p.head<2>().norm() : 1 - p.head<2>().norm()};
}

/// The frame about an axis in which textures lie as they do in BRL-CAD.
inline Frame frame_about(const Vec3& origin, const Vec3& axis) {
    int least = 0;
    axis.cwiseAbs().minCoeff(&least);
    const Vec3 x = Vec3::Unit(least).cross(axis).normalized();
    return {origin, x, axis.normalized().cross(x), axis.normalized()};
}

/// Derivatives in the (radius, height) half-plane, turned to a point in space.
class Meridian {
public:
    explicit Meridian(const Vec3& point)
        : place(point.head<2>().norm(), point.z()),
          outwards_(place.x() > 0 ? Vec3(point.x() / place.x(), point.y() / place.x(), 0)
                                  : Vec3::UnitX()) {}

    Vec3 gradient(const Vec2& flat) const { return flat.x() * outwards_ + Vec3(0, 0, flat.y()); }

    Mat3 hessian(const Vec2& flat_gradient, const Eigen::Matrix2d& flat) const {
        Eigen::Matrix<double, 3, 2> plane;
        plane << outwards_, Vec3::UnitZ();
        const Vec3 around(-outwards_.y(), outwards_.x(), 0);
        constexpr double on_the_axis = 1e-7;
        const double hoop = place.x() > on_the_axis ? flat_gradient.x() / place.x() : flat(0, 0);
        return plane * flat * plane.transpose() + hoop * around * around.transpose();
    }

    Vec2 place;

private:
    Vec3 outwards_;
};

} // namespace mortise
