#include "mortise/edit/pose.h"

#include "mortise/edit/moving.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <numbers>

namespace mortise {
namespace {

/// Rounded where that is only noise, so that a right angle is exactly one again.
double tidy(double value) {
    return std::abs(value - std::round(value)) < 1e-11 && std::abs(value) > 0.5 ? std::round(value)
                                                                                : value;
}

Vec3 angles_of(const Mat3& turn) {
    const auto angle = [](double y, double x) {
        const double degrees = tidy(std::atan2(y, x) * 180 / std::numbers::pi);
        return degrees == -180 ? 180 : degrees + 0.0;
    };
    const double level = std::hypot(turn(0, 0), turn(0, 1));
    const double y = angle(turn(0, 2), level);
    // Looking along the axis, the other two turns are one.
    if (level < 1e-7) return {0, y, angle(turn(1, 0), turn(1, 1))};
    const Vec3 first(angle(-turn(1, 2), turn(2, 2)), y, angle(-turn(0, 1), turn(0, 0)));
    const Vec3 second(angle(turn(1, 2), -turn(2, 2)), angle(turn(0, 2), -level),
                      angle(turn(0, 1), -turn(0, 0)));
    return second.lpNorm<1>() < first.lpNorm<1>() ? second : first;
}

} // namespace

Pose pose_of(const Mat4& matrix) {
    const Mat3 linear = matrix.topLeftCorner<3, 3>() * (matrix(3, 3) < 0 ? -1 : 1);
    Pose pose{.scale = 1 / std::abs(matrix(3, 3)),
              .stretch = linear.rowwise().norm().unaryExpr(&tidy),
              .move = transform_point(matrix, Vec3::Zero())};
    if (linear.determinant() < 0) {
        // The axis whose reversal leaves the least to turn.
        Eigen::Index axis = 0;
        linear.diagonal().cwiseQuotient(pose.stretch).minCoeff(&axis);
        pose.stretch[axis] *= -1;
    }
    pose.turn = angles_of(pose.stretch.cwiseInverse().asDiagonal() * linear);
    return pose;
}

Mat4 matrix_of(const Pose& pose) {
    if (!std::isnormal(pose.stretch.prod())) throw Error("a stretch of zero would flatten it");
    return translation(pose.move) * pose.stretch.homogeneous().eval().asDiagonal() *
           rotation(pose.turn) * scaling(pose.scale);
}

} // namespace mortise
