#include "mortise/raytrace/viewpoint.h"

#include "mortise/primitives/shape.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// A view as numbers that can be mixed: the point looked at, the logarithm of the size, the
/// perspective, and a quaternion. Mixing the eyes instead would cut the corner of an orbit.
using Pose = Eigen::Matrix<double, 9, 1>;

double eye_distance(const Viewpoint& view) {
    return view.size / 2 / (view.perspective > 0 ? std::tan(view.perspective / 2 * degree) : 1);
}

/// Of the two quaternions of the rotation, it takes the one nearer to that of `neighbour`.
Pose pose_of(const Viewpoint& view, const Pose& neighbour) {
    Eigen::Vector4d turn = Eigen::Quaterniond(view.view_from_world).coeffs();
    if (turn.dot(neighbour.tail<4>()) < 0) turn = -turn;
    Pose pose;
    pose << view.eye - eye_distance(view) * view.back(), std::log(view.size), view.perspective,
        turn;
    return pose;
}

} // namespace

Mat3 view_rotation(double azimuth, double elevation, double twist) {
    // Exact at right angles, so that rays from a named view lie exactly in the model's planes.
    const auto direction = [](double degrees) {
        const double turn = degrees / 360 - std::floor(degrees / 360);
        return unit_circle(turn < 1 ? turn : 0);
    };
    const Vec2 az = direction(azimuth);
    const Vec2 el = direction(elevation);
    const Vec2 tw = direction(twist);
    const Vec3 right(-az.y(), az.x(), 0);
    const Vec3 up(-az.x() * el.y(), -az.y() * el.y(), el.x());
    Mat3 rotation;
    rotation.row(0) = tw.x() * right + tw.y() * up;
    rotation.row(1) = tw.x() * up - tw.y() * right;
    rotation.row(2) = Vec3(az.x() * el.x(), az.y() * el.x(), el.y());
    return rotation;
}

Bounds framed_box(const Bounds& model) {
    if (!model.finite()) return {Vec3::Constant(-1), Vec3::Constant(1)};
    // A side that is whole but for rounding stays where it is.
    const Bounds tight = model.grown(-1e-9);
    const Bounds box{tight.min.array().floor(), tight.max.array().ceil()};
    return box.diagonal() > 0 ? box : model.grown(1);
}

Viewpoint turned(const Viewpoint& viewpoint, const Vec3& pivot, double degrees) {
    const Mat3 turn(Eigen::AngleAxisd(degrees * degree, Vec3::UnitZ()));
    Viewpoint result = viewpoint;
    result.eye = pivot + turn * (viewpoint.eye - pivot);
    result.view_from_world = viewpoint.view_from_world * turn.transpose();
    return result;
}

Viewpoint view_between(std::span<const Keyframe> keys, int number) {
    const auto next = std::ranges::lower_bound(keys, number, {}, &Keyframe::number);
    if (next->number == number) return next->viewpoint;
    const Keyframe& from = next[-1];
    const Keyframe& before = next - 1 == keys.begin() ? from : next[-2];
    const Keyframe& after = next + 1 == keys.end() ? *next : next[1];

    // A Hermite curve, whose slope at a key is that of the line between its neighbours.
    const Pose start = pose_of(from.viewpoint, Pose::Zero());
    const Pose end = pose_of(next->viewpoint, start);
    const double span = next->number - from.number;
    const Pose leaving =
        (end - pose_of(before.viewpoint, start)) * span / (next->number - before.number);
    const Pose arriving =
        (pose_of(after.viewpoint, end) - start) * span / (after.number - from.number);
    const double t = (number - from.number) / span;
    const Pose pose = start + t * t * (3 - 2 * t) * (end - start) +
                      t * (1 - t) * ((1 - t) * leaving - t * arriving);

    Viewpoint view;
    view.view_from_world = Eigen::Quaterniond(pose.tail<4>()).normalized().toRotationMatrix();
    view.size = std::exp(pose[3]);
    view.perspective = std::clamp(pose[4], std::min(start[4], end[4]), std::max(start[4], end[4]));
    view.eye = pose.head<3>() + eye_distance(view) * view.back();
    return view;
}

} // namespace mortise
