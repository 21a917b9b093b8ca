#pragma once

#include <cstdint>
#include <memory>

namespace mortise {

/// An exact binary fraction of any length: what sums and products of doubles are before rounding.
class Dyadic {
public:
    Dyadic() = default;
    explicit Dyadic(double value);
    Dyadic(const Dyadic& other);
    Dyadic& operator=(const Dyadic& other);
    Dyadic(Dyadic&& other) noexcept;
    Dyadic& operator=(Dyadic&& other) noexcept;
    ~Dyadic() = default;

    int sign() const { return size_ == 0 ? 0 : negative_ ? -1 : 1; }

    Dyadic operator-() const;
    friend Dyadic operator+(const Dyadic& a, const Dyadic& b) { return sum(a, b, b.negative_); }
    friend Dyadic operator-(const Dyadic& a, const Dyadic& b) { return sum(a, b, !b.negative_); }
    friend Dyadic operator*(const Dyadic& a, const Dyadic& b);

    struct Quotient {
        double value = 0;
        bool exact = true;
    };
    /// The double nearest to the quotient among the multiples of 2^least_exponent; ties to even.
    friend Quotient divide(const Dyadic& numerator, const Dyadic& denominator, int least_exponent);

private:
    using Limb = std::uint64_t;
    static constexpr int inline_limbs = 10;

    static Dyadic sum(const Dyadic& a, const Dyadic& b, bool b_negative);

    const Limb* limbs() const { return spilled_ ? spilled_.get() : inline_; }
    Limb* resize(int size);
    void trim(Limb* limbs);

    // The magnitude is limbs × 2^(64 × exponent); neither the first nor the last limb is zero.
    int size_ = 0;
    int exponent_ = 0;
    bool negative_ = false;
    std::unique_ptr<Limb[]> spilled_;
    Limb inline_[inline_limbs];
};

} // namespace mortise
