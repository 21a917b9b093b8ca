#pragma once

// The matrices on the arcs of combinations.

#include "mortise/math/types.h"

#include <string_view>

namespace mortise {

/// A matrix as the product rigid · rest.
struct Placement {
    Mat4 rigid = Mat4::Identity(); ///< perhaps with a mirror
    Mat4 rest = Mat4::Identity();

    Mat4 total() const { return rigid * rest; }
};

/// Moves the translation into `rigid`, and the 3×3 part too if that keeps lengths as well as a
/// matrix in single precision can. `rest` is then exactly the identity, or a pure scale.
Placement split_placement(const Mat4& matrix);

/// Whether the matrix is a proper one that scales alike in all directions. Whatever rigid motion
/// follows such a matrix, the product has no problem.
bool is_similarity(const Mat4& matrix);

/// Why BRL-CAD would drop a primitive under this matrix; empty if it would not.
std::string_view matrix_problem(const Mat4& matrix);

} // namespace mortise
