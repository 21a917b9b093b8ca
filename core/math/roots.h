#pragma once

// Real roots for ray tracing. What counts there is where a function changes sign, and that the
// count of those places is odd exactly if the ends differ. Zero counts as positive.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

namespace mortise {

/// A short list of numbers that needs no heap.
template <std::size_t Capacity> class FewNumbers {
public:
    void push_back(double number) { numbers_[size_++] = number; }
    std::size_t size() const { return size_; }
    double operator[](std::size_t index) const { return numbers_[index]; }
    double& operator[](std::size_t index) { return numbers_[index]; }
    const double* begin() const { return numbers_.data(); }
    const double* end() const { return numbers_.data() + size_; }
    double* begin() { return numbers_.data(); }
    double* end() { return numbers_.data() + size_; }

private:
    std::size_t size_ = 0;
    std::array<double, Capacity> numbers_;
};

struct QuadraticRoots {
    double falling;
    double rising;
};

/// Stands in for a leading coefficient of zero, and so puts the lost roots very far away.
inline constexpr double least_leading_coefficient = 1e-200;

/// Of a·t² + 2b·t + c, without cancellation. Nothing unless there are two.
inline std::optional<QuadraticRoots> quadratic_roots(double a, double b, double c) {
    if (std::abs(a) < least_leading_coefficient) a = least_leading_coefficient;
    const double discriminant = b * b - a * c;
    if (!(discriminant > 0)) return std::nullopt;
    const double q = -(b + std::copysign(std::sqrt(discriminant), b));
    const double large = q / a;
    const double small = c / q;
    return q < 0 ? QuadraticRoots{large, small} : QuadraticRoots{small, large};
}

/// Coefficients from the constant up.
using Quadratic = std::array<double, 3>;
using Quartic = std::array<double, 5>;

/// p·q − r·s
inline Quartic product_difference(const Quadratic& p, const Quadratic& q, const Quadratic& r,
                                  const Quadratic& s) {
    return {p[0] * q[0] - r[0] * s[0], p[0] * q[1] + p[1] * q[0] - (r[0] * s[1] + r[1] * s[0]),
            p[0] * q[2] + p[1] * q[1] + p[2] * q[0] - (r[0] * s[2] + r[1] * s[1] + r[2] * s[0]),
            p[1] * q[2] + p[2] * q[1] - (r[1] * s[2] + r[2] * s[1]), p[2] * q[2] - r[2] * s[2]};
}

inline double value_at(const Quartic& c, double t) {
    const double square = t * t;
    return (c[0] + c[1] * t) + square * ((c[2] + c[3] * t) + square * c[4]);
}

/// When Newton's method stops. It takes many steps only at a root that is all but double.
inline constexpr double settled_newton_step = 1e-9;
inline constexpr int most_newton_steps = 100;

/// In order, from -1 to 1. The leading coefficients may vanish.
FewNumbers<6> sign_changes(const Quartic& quartic);

/// Where a continuous function changes sign between two places at which its signs differ.
template <class Function>
double bracketed_root(const Function& function, double low, double high, double at_low,
                      double at_high) {
    const double precision = 4e-16 * (std::abs(low) + std::abs(high));
    // False position as the Illinois method has it; every fourth step bisects, to bound the worst.
    int last_side = 0;
    for (int step = 1; step < 256 && high - low > precision; ++step) {
        const double share = at_low / (at_low - at_high);
        const bool bisects = step % 4 == 0 || !std::isfinite(share);
        const double t = bisects ? (low + high) / 2
                                 : std::clamp(low + share * (high - low), low + precision / 2,
                                              high - precision / 2);
        const double value = function(t);
        if (value == 0) return t;
        const int side = (value < 0) == (at_low < 0) ? -1 : 1;
        (side < 0 ? low : high) = t;
        (side < 0 ? at_low : at_high) = value;
        if (side == last_side) (side < 0 ? at_high : at_low) /= 2;
        last_side = side;
    }
    return (low + high) / 2;
}

/// Calls `visit(t)` for each sign change of a function that has at most one between any two
/// neighbours among `places`, which are in order.
template <class Function, class Places, class Visit>
void for_each_sign_change(const Function& function, const Places& places, const Visit& visit) {
    double before = function(places[0]);
    for (std::size_t i = 1; i < places.size(); ++i) {
        const double after = function(places[i]);
        if ((before < 0) != (after < 0))
            visit(bracketed_root(function, places[i - 1], places[i], before, after));
        before = after;
    }
}

} // namespace mortise
