#pragma once

// Small pieces of text handling that ignore the locale.

#include <algorithm>
#include <charconv>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace mortise {

inline constexpr std::string_view white_space = " \t\n\r\v\f";

inline std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(white_space), text.size()));
    text.remove_suffix(text.size() - (text.find_last_not_of(white_space) + 1));
    return text;
}

inline char to_lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? char(letter - 'A' + 'a') : letter;
}

inline std::string to_lower(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) letter = to_lower(letter);
    return lower;
}

inline bool equal_ignoring_case(std::string_view a, std::string_view b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](char x, char y) { return to_lower(x) == to_lower(y); });
}

/// With a space between each two, and no quoting.
inline std::string joined(std::span<const std::string> words) {
    std::string text;
    for (const std::string& word : words) (text += &word == words.data() ? "" : " ") += word;
    return text;
}

/// Takes white space and a number off the front of `text`; nothing if there is no number.
template <class Number> std::optional<Number> take_number(std::string_view& text) {
    std::string_view rest = trimmed(text);
    if (rest.starts_with('+')) rest.remove_prefix(1);
    Number number{};
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
    if (error != std::errc()) return std::nullopt;
    text.remove_prefix(end - text.data());
    return number;
}

} // namespace mortise
