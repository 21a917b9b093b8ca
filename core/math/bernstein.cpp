#include "mortise/math/bernstein.h"

namespace mortise {
namespace {

using Coefficients = FewNumbers<Bernstein::most_coefficients>;

Coefficients binomials(std::size_t count) {
    Coefficients row;
    row.push_back(1);
    for (std::size_t k = 1; k < count; ++k) row.push_back(row[k - 1] * double(count - k) / k);
    return row;
}

} // namespace

Bernstein::Bernstein(std::initializer_list<double> coefficients) {
    for (const double each : coefficients) push_back(each);
}

double Bernstein::operator()(double t) const {
    // Horner's rule in this basis; it gives the first and the last coefficient exactly.
    const std::size_t degree = coefficients_.size() - 1;
    if (t == 1) return coefficients_[degree];
    double sum = coefficients_[0];
    double weight = 1;
    for (std::size_t k = 1; k <= degree; ++k) {
        weight *= t * double(degree + 1 - k) / k;
        sum = sum * (1 - t) + weight * coefficients_[k];
    }
    return sum;
}

Bernstein Bernstein::derivative() const {
    Bernstein result;
    const std::size_t degree = coefficients_.size() - 1;
    for (std::size_t k = 0; k < degree; ++k)
        result.push_back(degree * (coefficients_[k + 1] - coefficients_[k]));
    if (degree == 0) result.push_back(0);
    return result;
}

Bernstein::Places Bernstein::sign_changes() const {
    // It changes sign no more often than its coefficients do.
    int most = 0;
    for (std::size_t k = 1; k < coefficients_.size(); ++k)
        most += (coefficients_[k - 1] < 0) != (coefficients_[k] < 0);
    Places roots;
    const auto keep = [&](double t) { roots.push_back(t); };
    if (coefficients_.size() == 2 && most == 1)
        keep(coefficients_[0] / (coefficients_[0] - coefficients_[1]));
    else if (most == 1)
        for_each_sign_change(*this, std::array{0.0, 1.0}, keep);
    else if (most > 1)
        for_each_sign_change(*this, monotone_breaks(), keep);
    return roots;
}

Bernstein::Places Bernstein::monotone_breaks() const {
    Places breaks;
    breaks.push_back(0);
    for (const double t : derivative().sign_changes()) breaks.push_back(t);
    breaks.push_back(1);
    return breaks;
}

Bernstein Bernstein::operator*(const Bernstein& other) const {
    const Coefficients left = binomials(coefficients_.size());
    const Coefficients right = binomials(other.coefficients_.size());
    const Coefficients whole = binomials(left.size() + right.size() - 1);
    Bernstein result;
    for (std::size_t k = 0; k < whole.size(); ++k) {
        double sum = 0;
        for (std::size_t i = k < right.size() ? 0 : k + 1 - right.size(); i <= k && i < left.size();
             ++i)
            sum += left[i] * coefficients_[i] * right[k - i] * other.coefficients_[k - i];
        result.push_back(sum / whole[k]);
    }
    return result;
}

Bernstein Bernstein::operator*(double factor) const {
    Bernstein result;
    for (const double each : coefficients_) result.push_back(each * factor);
    return result;
}

Bernstein Bernstein::operator+(const Bernstein& other) const {
    Bernstein result;
    for (std::size_t k = 0; k < coefficients_.size(); ++k)
        result.push_back(coefficients_[k] + other.coefficients_[k]);
    return result;
}

} // namespace mortise
