#pragma once

#include "mortise/math/bounds.h"
#include "mortise/math/types.h"

namespace mortise {

// Matrices act on column vectors. As in BRL-CAD, element (3, 3) is an inverse uniform scale.

inline Vec3 transform_vector(const Mat4& matrix, const Vec3& vector) {
    return matrix.topLeftCorner<3, 3>() * vector / matrix(3, 3);
}

inline Vec3 transform_point(const Mat4& matrix, const Vec3& point) {
    return (matrix.topLeftCorner<3, 3>() * point + matrix.topRightCorner<3, 1>()) / matrix(3, 3);
}

/// A box around the transformed box; everything, if that is infinite.
Bounds transform_bounds(const Mat4& matrix, const Bounds& bounds);

/// Whether the matrix turns a solid inside out, so that its triangles must be reversed.
bool mirrors(const Mat4& matrix);

} // namespace mortise
