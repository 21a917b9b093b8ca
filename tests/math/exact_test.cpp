#include "mortise/math/ball.h"
#include "mortise/math/dyadic.h"
#include "mortise/math/predicates.h"

#include <gmpxx.h>
#include <gtest/gtest.h>

#include <random>

namespace mortise {
namespace {

double random_double(std::mt19937_64& random, int spread) {
    const double mantissa = std::uniform_real_distribution(-1.0, 1.0)(random);
    return std::ldexp(mantissa, std::uniform_int_distribution(-spread, spread)(random));
}

/// A polynomial that cancels badly when its last two arguments are nearly its first two.
template <class Number> Number cancelling(const std::array<double, 5>& x) {
    const Number a(x[0]), b(x[1]), c(x[2]), d(x[3]), e(x[4]);
    return (a * b + c) * (a - c) * b - (d * e + c) * (d - c) * e;
}

std::array<double, 5> near_cancellation(std::mt19937_64& random, int spread) {
    const double a = random_double(random, spread), b = random_double(random, spread);
    return {a, b, random_double(random, spread), random() % 2 ? a : std::nextafter(a, 0.0),
            random() % 2 ? b : std::nextafter(b, 1.0)};
}

} // namespace

TEST(Dyadic, signs_agree_with_rational_arithmetic) {
    std::mt19937_64 random(1);
    for (int i = 0; i < 5000; ++i) {
        const auto x = near_cancellation(random, i % 2 ? 4 : 400);
        ASSERT_EQ(cancelling<Dyadic>(x).sign(), sgn(cancelling<mpq_class>(x)));
    }
}

TEST(Dyadic, division_rounds_as_the_processor_does) {
    std::mt19937_64 random(2);
    for (int i = 0; i < 5000; ++i) {
        const double a = random_double(random, 100), b = random_double(random, 100);
        const Dyadic common(random_double(random, 100));
        ASSERT_EQ(divide(Dyadic(a) * common, Dyadic(b) * common, -1000).value, a / b);
        ASSERT_EQ(divide(Dyadic(a) + Dyadic(b), Dyadic(1), -1000).value, a + b);
    }
}

TEST(Dyadic, division_keeps_to_its_grid_and_breaks_ties_to_even) {
    EXPECT_EQ(divide(Dyadic(5), Dyadic(2), 0).value, 2);
    EXPECT_EQ(divide(Dyadic(-7), Dyadic(2), 0).value, -4);
    EXPECT_EQ(divide(Dyadic(1e-30), Dyadic(3), -70).value, 0);
    EXPECT_TRUE(divide(Dyadic(3), Dyadic(4), -2).exact);
    EXPECT_FALSE(divide(Dyadic(3), Dyadic(4), -1).exact);
}

TEST(Ball, always_holds_the_true_value) {
    std::mt19937_64 random(3);
    for (int i = 0; i < 5000; ++i) {
        const auto x = near_cancellation(random, 20);
        const mpq_class divisor = mpq_class(x[0]) * x[1] + x[2];
        const mpq_class truth = cancelling<mpq_class>(x) / divisor;
        const Ball rough = cancelling<Ball>(x) / (Ball(x[0]) * Ball(x[1]) + Ball(x[2]));
        ASSERT_LE(abs(truth - rough.value), rough.error * error_slack);
        const FineBall fine =
            cancelling<FineBall>(x) / (FineBall(x[0]) * FineBall(x[1]) + FineBall(x[2]));
        ASSERT_LE(abs(truth - fine.value - fine.low), fine.error * error_slack);
    }
}

TEST(Ball, knows_a_zero_that_nothing_rounded) {
    EXPECT_EQ((FineBall(3) * FineBall(0.5) - FineBall(6) / FineBall(4)).sign(), 0);
}

TEST(Orientation, is_right_a_few_roundings_from_a_line) {
    for (int i = 0; i < 20; ++i)
        for (int j = 0; j < 20; ++j)
            ASSERT_EQ(orientation({12, 12}, {24, 24}, {0.5 + i * roundoff, 0.5 + j * roundoff}),
                      (j > i) - (j < i));
}

} // namespace mortise
