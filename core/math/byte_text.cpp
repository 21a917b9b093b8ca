#include "mortise/math/byte_text.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <cstdint>

namespace mortise {
namespace {

constexpr std::string_view white_space = " \t\r\n\f\v";
constexpr std::string_view hex_digits = "0123456789abcdef";
constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

std::string encode(std::string_view bytes, std::string_view digits) {
    const int digit_bits = std::countr_zero(digits.size());
    std::string text;
    unsigned pending = 0;
    int bits = 0;
    for (const char byte : bytes) {
        pending = pending << 8U | std::uint8_t(byte);
        for (bits += 8; bits >= digit_bits; bits -= digit_bits)
            text += digits[(pending >> (bits - digit_bits)) % digits.size()];
    }
    if (bits > 0) text += digits[(pending << (digit_bits - bits)) % digits.size()];
    return text;
}

std::string decode(std::string_view text, std::string_view digits) {
    const int digit_bits = std::countr_zero(digits.size());
    std::array<int, 256> value_of{};
    value_of.fill(-1);
    for (std::size_t value = 0; value < digits.size(); ++value)
        value_of[std::uint8_t(digits[value])] = int(value);

    std::string bytes;
    unsigned pending = 0;
    int bits = 0;
    for (const char digit : text) {
        const int value = value_of[std::uint8_t(digit)];
        if (value < 0 && white_space.find(digit) != std::string_view::npos) continue;
        if (value < 0)
            throw Error(fmt::format("{} is not a digit of base {}", digit, digits.size()));
        pending = pending << digit_bits | value;
        for (bits += digit_bits; bits >= 8; bits -= 8) bytes += char(pending >> (bits - 8));
    }
    if (bits >= digit_bits) throw Error("the digits end in the middle of a byte");
    return bytes;
}

} // namespace

std::string to_hex(std::string_view bytes) {
    constexpr std::size_t bytes_per_line = 40;
    std::string text;
    for (std::size_t start = 0; start < bytes.size(); start += bytes_per_line)
        text += (start > 0 ? "\n" : "") + encode(bytes.substr(start, bytes_per_line), hex_digits);
    return text;
}

std::string from_hex(std::string_view text) {
    std::string lower(text);
    for (char& digit : lower)
        if (digit >= 'A' && digit <= 'F') digit += 'a' - 'A';
    return decode(lower, hex_digits);
}

std::string to_base64(std::string_view bytes) {
    std::string text = encode(bytes, base64_digits);
    text.resize((text.size() + 3) / 4 * 4, '=');
    return text;
}

std::string from_base64(std::string_view text) {
    return decode(text.substr(0, text.find('=')), base64_digits);
}

} // namespace mortise
