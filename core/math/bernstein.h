#pragma once

#include "mortise/math/roots.h"

#include <initializer_list>

namespace mortise {

/// A polynomial on [0, 1] in the Bernstein basis, which stays well conditioned at high degrees.
class Bernstein {
public:
    /// Enough for the square of any curve in a sketch.
    static constexpr std::size_t most_coefficients = 128;
    using Places = FewNumbers<2 * most_coefficients>;

    Bernstein() = default;
    Bernstein(std::initializer_list<double> coefficients);

    /// Raises the degree by one.
    void push_back(double coefficient) { coefficients_.push_back(coefficient); }

    double operator()(double t) const;
    Bernstein derivative() const;

    /// In order. Zero counts as positive.
    Places sign_changes() const;
    /// 0, the turning points and 1.
    Places monotone_breaks() const;

    Bernstein operator*(const Bernstein& other) const;
    Bernstein operator*(double factor) const;
    /// Both have the same degree.
    Bernstein operator+(const Bernstein& other) const;
    Bernstein operator-(const Bernstein& other) const { return *this + other * -1; }

private:
    FewNumbers<most_coefficients> coefficients_;
};

} // namespace mortise
