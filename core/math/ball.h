#pragma once

// Numbers that carry a bound on their own error: the filters in front of exact arithmetic.

#include <cmath>
#include <limits>
#include <optional>

namespace mortise {

/// The greatest relative error of one rounded operation.
inline constexpr double roundoff = 0x1p-53;
/// Covers the rounding of the error bounds themselves.
inline constexpr double error_slack = 1 + 0x1p-40;

/// The sign of a number within `error` of `value`, if that settles it.
inline std::optional<int> certain_sign(double value, double error) {
    if (value > error * error_slack) return 1;
    if (value < -error * error_slack) return -1;
    if (value == 0 && error == 0) return 0;
    return std::nullopt;
}

/// A number within `error` of a double.
struct Ball {
    double value = 0;
    double error = 0;

    Ball() = default;
    explicit Ball(double value, double error = 0) : value(value), error(error) {}

    std::optional<int> sign() const { return certain_sign(value, error); }

    Ball operator-() const { return Ball(-value, error); }
    friend Ball operator+(const Ball& a, const Ball& b) {
        const double sum = a.value + b.value;
        return Ball(sum, a.error + b.error + roundoff * std::abs(sum));
    }
    friend Ball operator-(const Ball& a, const Ball& b) { return a + -b; }
    friend Ball operator*(const Ball& a, const Ball& b) {
        const double product = a.value * b.value;
        return Ball(product, std::abs(a.value) * b.error + (std::abs(b.value) + b.error) * a.error +
                                 roundoff * std::abs(product));
    }
    friend Ball operator/(const Ball& a, const Ball& b) {
        const double least = std::abs(b.value) - 2 * b.error;
        if (!(least > 0)) return Ball(0, std::numeric_limits<double>::infinity());
        const double quotient = a.value / b.value;
        return Ball(quotient, (a.error + std::abs(quotient) * b.error) / least +
                                  roundoff * std::abs(quotient));
    }
};

/// A number within `error` of the unevaluated sum of two doubles, about 106 bits. Operations that
/// happen not to round add no error, so the zeros of simple coordinates are known to be zeros.
struct FineBall {
    double value = 0;
    double low = 0;
    double error = 0;

    FineBall() = default;
    explicit FineBall(double value) : value(value) {}

    std::optional<int> sign() const { return certain_sign(value, error); }

    FineBall operator-() const { return {-value, -low, error}; }
    friend FineBall operator+(const FineBall& a, const FineBall& b) {
        const FineBall sum = exact_sum(a.value, b.value);
        const double lows = a.low + b.low;
        return sum.with_tail(lows, a.error + b.error + roundoff * std::abs(lows));
    }
    friend FineBall operator-(const FineBall& a, const FineBall& b) { return a + -b; }
    friend FineBall operator*(const FineBall& a, const FineBall& b) {
        const double first = a.value * b.low;
        const double second = a.low * b.value;
        // Four roundoffs: two for these products and their sum, and more for low × low.
        const double error = std::abs(a.value) * b.error + (std::abs(b.value) + b.error) * a.error +
                             4 * roundoff * (std::abs(first) + std::abs(second));
        return exact_product(a.value, b.value).with_tail(first + second, error);
    }
    friend FineBall operator/(const FineBall& a, const FineBall& b) {
        const double least = std::abs(b.value) - 2 * b.error;
        if (!(least > 0)) return {0, 0, std::numeric_limits<double>::infinity()};
        const double quotient = a.value / b.value;
        const FineBall rest = a - b * FineBall(quotient);
        const double correction = rest.value / b.value;
        FineBall result = exact_sum(quotient, correction);
        result.error = (rest.error + std::abs(correction) * b.error) / least +
                       4 * roundoff * std::abs(correction);
        return result;
    }

private:
    FineBall(double value, double low, double error) : value(value), low(low), error(error) {}

    // Knuth's two-sum.
    static FineBall exact_sum(double a, double b) {
        const double sum = a + b;
        const double part = sum - a;
        return {sum, (a - (sum - part)) + (b - part), 0};
    }

    // Dekker's product, which needs no fused multiply-add.
    static FineBall exact_product(double a, double b) {
        const auto upper_half = [](double x) {
            const double spread = x * (0x1p27 + 1);
            return spread - (spread - x);
        };
        const double a1 = upper_half(a), a2 = a - a1;
        const double b1 = upper_half(b), b2 = b - b1;
        const double product = a * b;
        return {product, ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2, 0};
    }

    FineBall with_tail(double tail, double known_error) const {
        const double lows = low + tail;
        FineBall result = exact_sum(value, lows);
        result.error = known_error + (tail == 0 ? 0 : roundoff * std::abs(lows));
        return result;
    }
};

} // namespace mortise
