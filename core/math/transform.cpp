#include "mortise/math/transform.h"

namespace mortise {

Bounds transform_bounds(const Mat4& matrix, const Bounds& bounds) {
    if (bounds.empty()) return {};
    if (!bounds.finite()) return Bounds::everything();
    Bounds moved;
    for (unsigned i = 0; i < 8; ++i) moved.add(transform_point(matrix, bounds.corner(i)));
    return moved;
}

bool mirrors(const Mat4& matrix) {
    return matrix.topLeftCorner<3, 3>().determinant() * matrix(3, 3) < 0;
}

} // namespace mortise
