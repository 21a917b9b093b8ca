#include "mortise/math/bernstein.h"

#include <gmock/gmock.h>

#include <random>

namespace mortise {
namespace {

using testing::DoubleNear;
using testing::IsEmpty;
using testing::Pointwise;

std::vector<double> listed(const auto& numbers) {
    return {numbers.begin(), numbers.end()};
}

Quadratic with_roots(double first, double second) {
    return {first * second, -first - second, 1};
}

TEST(Roots, a_quadratic_loses_no_digits_of_its_small_root) {
    const std::optional<QuadraticRoots> roots = quadratic_roots(1, -5e8, 1);
    EXPECT_DOUBLE_EQ(roots->falling, 1e-9);
    EXPECT_DOUBLE_EQ(roots->rising, 1e9);
    EXPECT_DOUBLE_EQ(quadratic_roots(0, 1, -6)->rising, 3);
    EXPECT_FALSE(quadratic_roots(1, 0, 1));
}

TEST(Roots, a_quartic_gives_those_within_its_range) {
    std::mt19937 random(1);
    for (int round = 0; round < 2000; ++round) {
        std::vector<double> roots(4);
        for (double& root : roots) root = std::uniform_real_distribution(-1.5, 1.5)(random);
        const Quartic quartic = product_difference(with_roots(roots[0], roots[1]),
                                                   with_roots(roots[2], roots[3]), {}, {});
        std::erase_if(roots, [](double root) { return std::abs(root) > 1; });
        std::ranges::sort(roots);
        ASSERT_THAT(listed(sign_changes(quartic)), Pointwise(DoubleNear(1e-9), roots));
    }
}

TEST(Roots, a_quartic_may_be_of_a_lower_degree_or_all_but_touch) {
    EXPECT_THAT(listed(sign_changes({-0.25, 0, 1, 0, 0})),
                Pointwise(DoubleNear(1e-15), {-0.5, 0.5}));
    EXPECT_THAT(listed(sign_changes({1, -4, 0, 0, 0})), Pointwise(DoubleNear(1e-15), {0.25}));
    EXPECT_THAT(listed(sign_changes({-1e-12, 0, 1, 0, 1})),
                Pointwise(DoubleNear(1e-12), {-1e-6, 1e-6}));
    EXPECT_THAT(listed(sign_changes({1e-12, 0, 1, 0, 1})), IsEmpty());
}

TEST(Roots, a_bernstein_polynomial_of_high_degree_keeps_them_all) {
    Bernstein product{1};
    std::vector<double> roots;
    for (int k = 1; k < 20; ++k) {
        roots.push_back(k / 20.0);
        product = product * Bernstein{-roots.back(), 1 - roots.back()};
    }
    // Rounding the coefficients alone moves the middle roots by some 1e-10.
    EXPECT_THAT(listed(product.sign_changes()), Pointwise(DoubleNear(1e-8), roots));
}

} // namespace
} // namespace mortise
