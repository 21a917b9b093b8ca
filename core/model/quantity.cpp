#include "mortise/model/quantity.h"

#include "mortise/math/error.h"
#include "mortise/model/globals.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <numbers>

namespace mortise {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr int deepest_nesting = 100;

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool is_letter(char letter) {
    return letter >= 'a' && letter <= 'z';
}

/// In lower case, and with plain signs for those that come from other keyboards and documents.
std::string plain_spelling(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 17> spellings{
        {{"\u2212", "-"},
         {"\u2013", "-"},
         {"\u00d7", "*"},
         {"\u00b7", "*"},
         {"\u00f7", "/"},
         {"\u2032", "'"},
         {"\u2019", "'"},
         {"\u2033", "\""},
         {"\u201d", "\""},
         {"''", "\""},
         {"\u00ba", "°"},
         {"\u00b5", "u"},
         {"\u03bc", "u"},
         {"\u03c0", "pi"},
         {"\u00a0", " "},
         {"\u202f", " "},
         {"**", "^"}}};
    std::string plain;
    while (!text.empty()) {
        const auto known = std::ranges::find_if(
            spellings, [&](const auto& spelling) { return text.starts_with(spelling.first); });
        if (known == spellings.end())
            plain += to_lower(text.front());
        else
            plain += known->second;
        text.remove_prefix(known == spellings.end() ? 1 : known->first.size());
    }
    return plain;
}

/// A number with the units that were written out in it. Lengths are in working units and angles
/// in degrees, so that a bare number can be added to either.
struct Amount {
    double value = 0;
    double lengths = 0; ///< the power of length
    double angles = 0;

    bool is_bare() const { return lengths == 0 && angles == 0; }
    bool is_like(const Amount& other) const {
        return lengths == other.lengths && angles == other.angles;
    }
    Amount times(const Amount& other) const {
        return {value * other.value, lengths + other.lengths, angles + other.angles};
    }
    Amount to_the(double power) const {
        return {std::pow(value, power), lengths * power, angles * power};
    }
    const char* kind() const {
        return is_bare()            ? "a plain number"
               : is_like({0, 1, 0}) ? "a length"
               : is_like({0, 0, 1}) ? "an angle"
               : is_like({0, 2, 0}) ? "an area"
                                    : "a mixture of units";
    }
};

Amount call(std::string_view function, const Amount& argument) {
    const double x = argument.value;
    if (function == "sqrt") return argument.to_the(0.5);
    if (function == "abs") return {std::abs(x), argument.lengths, argument.angles};
    if (argument.lengths != 0)
        throw Error(fmt::format("{} cannot be taken of {}", function, argument.kind()));
    if (function == "sin") return {std::sin(x * degree)};
    if (function == "cos") return {std::cos(x * degree)};
    if (function == "tan") return {std::tan(x * degree)};
    if (function == "asin") return {std::asin(x) / degree, 0, 1};
    if (function == "acos") return {std::acos(x) / degree, 0, 1};
    if (function == "atan") return {std::atan(x) / degree, 0, 1};
    throw Error(fmt::format("there is no function called \"{}\"", function));
}

class Reader {
public:
    Reader(std::string_view text, Dimension dimension, double mm_per_unit)
        : rest_(text), dimension_(dimension), mm_per_unit_(mm_per_unit) {}

    Amount whole() {
        const Amount amount = sum();
        if (!trimmed(rest_).empty()) refuse_rest();
        return amount;
    }

private:
    [[noreturn]] void refuse_rest() const {
        if (trimmed(rest_).empty()) throw Error("a number is missing at the end");
        throw Error(fmt::format("\"{}\" is not understood", trimmed(rest_)));
    }

    bool take(std::string_view sign) {
        if (!trimmed(rest_).starts_with(sign)) return false;
        rest_ = trimmed(rest_).substr(sign.size());
        return true;
    }

    std::string_view next_word() const {
        const std::string_view text = trimmed(rest_);
        return text.substr(0, std::ranges::find_if_not(text, is_letter) - text.begin());
    }

    Amount sum() {
        Amount total = product();
        for (bool adding = false; (adding = take("+"), adding || take("-"));) {
            const Amount term = product();
            if (!total.is_bare() && !term.is_bare() && !total.is_like(term))
                throw Error(fmt::format("{} and {} do not add up", total.kind(), term.kind()));
            const double value = adding ? total.value + term.value : total.value - term.value;
            if (total.is_bare()) total = term;
            total.value = value;
        }
        return total;
    }

    Amount product() {
        Amount total = power(true);
        for (bool multiplying = false; (multiplying = take("*"), multiplying || take("/"));)
            total = multiplying ? total.times(power(true)) : quotient(total, power(false));
        return total;
    }

    static Amount quotient(const Amount& above, const Amount& below) {
        if (below.value == 0) throw Error("it divides by zero");
        return {above.value / below.value, above.lengths - below.lengths,
                above.angles - below.angles};
    }

    /// A divisor or an exponent is never a fraction, so that 8/4/2mm is read from the left.
    Amount power(bool may_be_fraction) {
        if (++depth_ > deepest_nesting) throw Error("it is nested too deeply");
        Amount amount;
        if (take("-"))
            amount = power(may_be_fraction).times({-1});
        else if (take("+"))
            amount = power(may_be_fraction);
        else
            amount = measure(may_be_fraction);
        if (take("^")) {
            const Amount exponent = power(false);
            if (!exponent.is_bare()) throw Error("an exponent cannot have a unit");
            amount = amount.to_the(exponent.value);
        }
        --depth_;
        return amount;
    }

    /// With any smaller parts that follow, as in 5' 3" or 12° 30'.
    Amount measure(bool may_be_fraction) {
        const std::optional<double> count = may_be_fraction ? number_or_fraction() : number();
        const Amount bare = count ? Amount{*count} : bracket_or_constant();
        std::optional<Amount> last = unit(dimension_ == Dimension::angle);
        if (!last) return bare;
        Amount total = bare.times(*last);
        while (const std::optional<double> part = number_or_fraction()) {
            const std::optional<Amount> next = unit(last->angles != 0);
            if (!next || !next->is_like(*last) || next->value >= last->value)
                throw Error("a sign such as + is missing between two numbers");
            total.value += *part * next->value;
            last = next;
        }
        return total;
    }

    Amount bracket_or_constant() {
        const std::string_view name = next_word();
        if (name == "pi" && take(name)) return {std::numbers::pi};
        if (!trimmed(trimmed(rest_).substr(name.size())).starts_with('(')) refuse_rest();
        take(name);
        take("(");
        const Amount inside = sum();
        if (trimmed(rest_).empty()) throw Error("a bracket is not closed");
        if (!take(")")) refuse_rest();
        return name.empty() ? inside : call(name, inside);
    }

    std::optional<double> number() {
        const std::string_view text = trimmed(rest_);
        std::string digits(text.substr(0, text.find_first_not_of("0123456789.,")));
        if (std::ranges::none_of(digits, is_digit)) return std::nullopt;
        if (digits.size() > std::size_t(std::ranges::count_if(digits, is_digit)) + 1)
            throw Error(fmt::format("{} has more than one decimal mark", digits));
        std::ranges::replace(digits, ',', '.');
        const std::string_view after = text.substr(digits.size());
        if (after.starts_with('e'))
            digits += after.substr(0, after.find_first_not_of("0123456789", 2));
        double value = 0;
        const auto [end, error] =
            std::from_chars(digits.data(), digits.data() + digits.size(), value);
        if (error != std::errc()) throw Error("a number is out of range");
        rest_ = text.substr(end - digits.data());
        return value;
    }

    /// 1/4" is a quarter of an inch, not one over four inches; and 1 1/4 is five quarters.
    std::optional<double> number_or_fraction() {
        const std::optional<double> first = number();
        if (!first) return first;
        const std::string_view after_first = rest_;
        const std::optional<double> above = number();
        if (const std::optional<double> below = take("/") ? number() : std::nullopt;
            below && !trimmed(rest_).starts_with('^'))
            return (above ? *first : 0) + quotient({above.value_or(*first)}, {*below}).value;
        rest_ = after_first;
        return first;
    }

    std::optional<Amount> unit(bool of_angle) {
        if (take("°")) return Amount{1, 0, 1};
        if (take("%")) return Amount{dimension_ == Dimension::percent ? 1 : 0.01};
        if (take("'")) return of_angle ? Amount{1.0 / 60, 0, 1} : length(304.8);
        if (take("\"")) return of_angle ? Amount{1.0 / 3600, 0, 1} : length(25.4);
        const std::string_view name = next_word();
        if (name.empty()) return std::nullopt;
        take(name);
        if (name == "pi") return Amount{std::numbers::pi};
        const std::string_view singular = name.substr(0, name.size() - name.ends_with('s'));
        if (name == "d" || singular == "deg" || singular == "degree") return Amount{1, 0, 1};
        if (singular == "rad" || singular == "radian") return Amount{1 / degree, 0, 1};
        if (singular == "min" || singular == "minute") return Amount{1.0 / 60, 0, 1};
        if (singular == "sec" || singular == "second") return Amount{1.0 / 3600, 0, 1};
        if (const std::optional<double> millimetres = parse_unit(name)) return length(*millimetres);
        throw Error(fmt::format("there is no unit called \"{}\"", name));
    }

    Amount length(double millimetres) const { return {millimetres / mm_per_unit_, 1}; }

    std::string_view rest_;
    Dimension dimension_;
    double mm_per_unit_;
    int depth_ = 0;
};

} // namespace

double read_quantity(std::string_view text, Dimension dimension, double mm_per_unit) {
    const bool is_length = dimension == Dimension::length;
    const Amount wanted{is_length ? mm_per_unit : 1, is_length ? 1.0 : 0.0,
                        dimension == Dimension::angle ? 1.0 : 0.0};
    const std::string plain = plain_spelling(text);
    if (trimmed(plain).empty()) throw Error(fmt::format("{} is needed", wanted.kind()));
    const Amount amount = Reader(plain, dimension, mm_per_unit).whole();
    if (!amount.is_bare() && !amount.is_like(wanted))
        throw Error(fmt::format("this is {}, and {} is needed", amount.kind(), wanted.kind()));
    const double value = amount.value * wanted.value;
    if (!std::isfinite(value)) throw Error("it has no finite value");
    return value;
}

std::string format_quantity(double value, Dimension dimension, double mm_per_unit, int digits) {
    if (dimension == Dimension::length) value /= mm_per_unit;
    // What a turn leaves of a zero would only be noise.
    return std::abs(value) < 1e-11 ? "0" : fmt::format("{:.{}g}", value, digits);
}

std::string unit_symbol(Dimension dimension, double mm_per_unit) {
    if (dimension == Dimension::length) return unit_name(mm_per_unit);
    return dimension == Dimension::angle ? "°" : dimension == Dimension::percent ? "%" : "";
}

std::string format_degrees(double degrees) {
    const double hundredths = std::round(std::abs(degrees) * 360000);
    const std::array<std::pair<double, const char*>, 3> parts{
        {{std::floor(hundredths / 360000), "°"},
         {std::fmod(std::floor(hundredths / 6000), 60), "′"},
         {std::fmod(hundredths, 6000) / 100, "″"}}};
    std::string text;
    for (const auto& [count, sign] : parts)
        if (count != 0) text += fmt::format("{}{}{}", text.empty() ? "" : " ", count, sign);
    return text.empty() ? "0°" : (degrees < 0 ? "-" : "") + text;
}

} // namespace mortise
