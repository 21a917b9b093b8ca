#include "mortise/math/transform.h"

#include <gtest/gtest.h>

namespace mortise {

TEST(Transform, last_element_is_an_inverse_scale_that_divides_the_translation_too) {
    Mat4 matrix = Mat4::Identity();
    matrix(0, 3) = 5;
    matrix(3, 3) = 0.5;
    EXPECT_EQ(transform_point(matrix, {1, 2, 3}), Vec3(12, 4, 6));
    EXPECT_EQ(transform_vector(matrix, {1, 2, 3}), Vec3(2, 4, 6));
    EXPECT_EQ(transform_bounds(matrix, {Vec3::Zero(), Vec3::Ones()}).max, Vec3(12, 2, 2));
}

TEST(Transform, negative_scale_mirrors) {
    Mat4 matrix = Mat4::Identity();
    EXPECT_FALSE(mirrors(matrix));
    matrix(3, 3) = -1;
    EXPECT_TRUE(mirrors(matrix));
    matrix(0, 0) = -1;
    EXPECT_FALSE(mirrors(matrix));
}

} // namespace mortise
