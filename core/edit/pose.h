#pragma once

#include "mortise/math/types.h"

namespace mortise {

/// A matrix as what it does: scale, then turn, then stretch, then move. A stretch comes after the
/// turn, since BRL-CAD drops a member whose matrix has rows that are not perpendicular.
struct Pose {
    double scale = 1;
    Vec3 turn = Vec3::Zero();    ///< degrees, as for rotation()
    Vec3 stretch = Vec3::Ones(); ///< along the holder's axes; a negative one mirrors
    Vec3 move = Vec3::Zero();
};

/// For a matrix that has no matrix_problem(). Of the angles that fit, it gives the smallest.
Pose pose_of(const Mat4& matrix);
/// Throws Error for a scale or a stretch of zero.
Mat4 matrix_of(const Pose& pose);

} // namespace mortise
