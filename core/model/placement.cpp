#include "mortise/model/placement.h"

#include <cmath>

namespace mortise {
namespace {

/// What a few rotations stored in single precision add up to.
constexpr double rigid_noise = 2e-6;
/// BRL-CAD's limit on the dot product of two rows.
constexpr double perpendicular_limit = 1e-5;

Mat3 row_products(const Mat4& matrix) {
    const Mat3 linear = matrix.topLeftCorner<3, 3>();
    return linear * linear.transpose();
}

bool is_affine(const Mat4& matrix) {
    // Matrices from version 4 files have some noise even in their last row.
    return matrix.allFinite() && matrix(3, 3) != 0 &&
           matrix.bottomLeftCorner<1, 3>().isZero(rigid_noise * std::abs(matrix(3, 3)));
}

} // namespace

Placement split_placement(const Mat4& matrix) {
    if (!is_affine(matrix)) return {Mat4::Identity(), matrix};
    Placement placement;
    placement.rigid.topRightCorner<3, 1>() = matrix.topRightCorner<3, 1>() / matrix(3, 3);
    placement.rest(3, 3) = matrix(3, 3);
    const bool rigid = (row_products(matrix) - Mat3::Identity()).isZero(rigid_noise);
    (rigid ? placement.rigid : placement.rest).topLeftCorner<3, 3>() = matrix.topLeftCorner<3, 3>();
    return placement;
}

bool is_similarity(const Mat4& matrix) {
    const Mat3 products = row_products(matrix);
    const double scale = products(0, 0);
    return is_affine(matrix) && std::isnormal(scale) &&
           (products / scale - Mat3::Identity()).isZero(perpendicular_limit);
}

std::string_view matrix_problem(const Mat4& matrix) {
    if (!matrix.allFinite()) return "its matrix holds a number that is not finite";
    if (matrix(3, 3) == 0) return "the last element of its matrix is zero";
    if (!is_affine(matrix)) return "its matrix has a perspective part";
    const Mat3 products = row_products(matrix);
    for (int row = 0; row < 3; ++row) {
        const int next = (row + 1) % 3;
        if (!std::isnormal(products(row, row))) return "its matrix flattens it";
        // A large scale must not turn rounding into shear.
        const double lengths = std::sqrt(products(row, row) * products(next, next));
        if (std::abs(products(row, next)) >= perpendicular_limit * std::max(1.0, lengths))
            return "its matrix shears it: the rows are not perpendicular";
    }
    return {};
}

} // namespace mortise
