#include "mortise/math/dyadic.h"

#include <gmp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <type_traits>

namespace mortise {

static_assert(std::is_same_v<mp_limb_t, std::uint64_t>);
using Wide = unsigned __int128;

Dyadic::Dyadic(double value) : negative_(value < 0) {
    if (value == 0) return;
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const int biased = static_cast<int>((bits >> 52U) & 0x7ffU);
    const Limb mantissa = (bits & ((Limb{1} << 52U) - 1)) | (biased ? Limb{1} << 52U : 0);
    const int power = std::max(biased, 1) - 1075;
    const int shift = power & 63;
    exponent_ = (power - shift) / 64;
    size_ = 2;
    inline_[0] = mantissa << shift;
    inline_[1] = shift ? mantissa >> (64 - shift) : 0;
    trim(inline_);
}

Dyadic::Dyadic(const Dyadic& other) {
    *this = other;
}

Dyadic::Dyadic(Dyadic&& other) noexcept {
    *this = std::move(other);
}

Dyadic& Dyadic::operator=(const Dyadic& other) {
    if (this == &other) return *this;
    std::copy_n(other.limbs(), other.size_, resize(other.size_));
    exponent_ = other.exponent_;
    negative_ = other.negative_;
    return *this;
}

Dyadic& Dyadic::operator=(Dyadic&& other) noexcept {
    if (this == &other) return *this;
    size_ = other.size_;
    exponent_ = other.exponent_;
    negative_ = other.negative_;
    spilled_ = std::move(other.spilled_);
    if (!spilled_) std::copy_n(other.inline_, size_, inline_);
    other.size_ = 0;
    return *this;
}

inline Dyadic::Limb* Dyadic::resize(int size) {
    size_ = size;
    spilled_ = size > inline_limbs ? std::make_unique_for_overwrite<Limb[]>(size) : nullptr;
    return spilled_ ? spilled_.get() : inline_;
}

inline void Dyadic::trim(Limb* limbs) {
    while (size_ > 0 && limbs[size_ - 1] == 0) --size_;
    int zeros = 0;
    while (zeros < size_ && limbs[zeros] == 0) ++zeros;
    if (zeros == 0) return;
    std::copy(limbs + zeros, limbs + size_, limbs);
    size_ -= zeros;
    exponent_ += zeros;
}

Dyadic Dyadic::operator-() const {
    Dyadic result = *this;
    result.negative_ = !negative_;
    return result;
}

Dyadic Dyadic::sum(const Dyadic& a, const Dyadic& b, bool b_negative) {
    if (b.size_ == 0) return a;
    if (a.size_ == 0) return b_negative == b.negative_ ? b : -b;
    Dyadic result;
    result.negative_ = a.negative_;
    result.exponent_ = std::min(a.exponent_, b.exponent_);
    const int size = std::max(a.exponent_ + a.size_, b.exponent_ + b.size_) + 1 - result.exponent_;
    Limb* limbs = result.resize(size);
    const auto limb_of = [&](const Dyadic& number, int place) {
        const int index = place + result.exponent_ - number.exponent_;
        return index >= 0 && index < number.size_ ? number.limbs()[index] : 0;
    };
    // In two's complement, where a difference below zero shows in the spare limb at the top.
    const Limb invert = a.negative_ == b_negative ? 0 : ~Limb{0};
    Wide carry = invert & 1U;
    Limb top = 0;
    for (int i = 0; i < size; ++i) {
        carry += Wide{limb_of(a, i)} + (limb_of(b, i) ^ invert);
        limbs[i] = top = static_cast<Limb>(carry);
        carry >>= 64U;
    }
    if (top == ~Limb{0}) {
        result.negative_ = !result.negative_;
        carry = 1;
        for (int i = 0; i < size; ++i) {
            carry += ~limbs[i];
            limbs[i] = static_cast<Limb>(carry);
            carry >>= 64U;
        }
    }
    result.trim(limbs);
    return result;
}

Dyadic operator*(const Dyadic& a, const Dyadic& b) {
    Dyadic result;
    if (a.size_ == 0 || b.size_ == 0) return result;
    const Dyadic& longer = a.size_ >= b.size_ ? a : b;
    const Dyadic& shorter = a.size_ >= b.size_ ? b : a;
    Dyadic::Limb* limbs = result.resize(a.size_ + b.size_);
    // Most numbers here are so short that a call into GMP costs more than their product.
    const Dyadic::Limb *long_limbs = longer.limbs(), *short_limbs = shorter.limbs();
    for (int i = 0; i < shorter.size_; ++i) {
        Wide carry = 0;
        for (int j = 0; j < longer.size_; ++j) {
            carry += Wide{short_limbs[i]} * long_limbs[j] + (i > 0 ? limbs[i + j] : 0);
            limbs[i + j] = static_cast<Dyadic::Limb>(carry);
            carry >>= 64U;
        }
        limbs[i + longer.size_] = static_cast<Dyadic::Limb>(carry);
    }
    result.exponent_ = a.exponent_ + b.exponent_;
    result.negative_ = a.negative_ != b.negative_;
    result.trim(limbs);
    return result;
}

Dyadic::Quotient divide(const Dyadic& numerator, const Dyadic& denominator, int least_exponent) {
    if (numerator.size_ == 0) return {};
    mpz_t top_view, bottom_view, top, bottom;
    mpz_init_set(top, mpz_roinit_n(top_view, numerator.limbs(), numerator.size_));
    mpz_init_set(bottom, mpz_roinit_n(bottom_view, denominator.limbs(), denominator.size_));

    // Count the quotient in units that leave at least two bits below those that are kept.
    const int scale = 64 * (numerator.exponent_ - denominator.exponent_);
    const int bits = static_cast<int>(mpz_sizeinbase(top, 2)) -
                     static_cast<int>(mpz_sizeinbase(bottom, 2)) + scale;
    const int unit = std::max(bits - 55, least_exponent - 2);
    if (scale >= unit)
        mpz_mul_2exp(top, top, scale - unit);
    else
        mpz_mul_2exp(bottom, bottom, unit - scale);
    mpz_tdiv_qr(top, bottom, top, bottom);
    const std::uint64_t units = mpz_get_ui(top);
    const bool remainder = mpz_sgn(bottom) != 0;
    mpz_clears(top, bottom, nullptr);

    const int drop = std::max(static_cast<int>(std::bit_width(units)) - 53, least_exponent - unit);
    const std::uint64_t half = std::uint64_t{1} << (drop - 1);
    const std::uint64_t dropped = units & (2 * half - 1);
    std::uint64_t kept = units >> drop;
    if (dropped > half || (dropped == half && (remainder || (kept & 1U)))) ++kept;
    const double magnitude = std::ldexp(static_cast<double>(kept), unit + drop);
    return {(numerator.negative_ != denominator.negative_ ? -magnitude : magnitude) + 0.0,
            dropped == 0 && !remainder};
}

} // namespace mortise
