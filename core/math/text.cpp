#include "mortise/math/text.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace mortise {
namespace {

constexpr std::string_view spaces = " \t\n\r\f\v";
constexpr std::string_view control_letters = "abfnrtv";
constexpr std::string_view control_codes = "\a\b\f\n\r\t\v";
constexpr std::size_t none = std::string_view::npos;

bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

template <class Number> std::optional<Number> parse_whole(std::string_view text) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    Number number{};
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
    return number;
}

void append_utf8(std::string& out, unsigned code) {
    const auto append = [&](unsigned byte) { out += static_cast<char>(byte); };
    if (code < 0x80) return append(code);
    if (code < 0x800) {
        append(0xC0U | code >> 6U);
    } else {
        append(0xE0U | code >> 12U);
        append(0x80U | (code >> 6U & 0x3FU));
    }
    append(0x80U | (code & 0x3FU));
}

/// Appends the character whose code is in `digits`, as far as they go. Returns how many that is.
std::size_t append_coded(std::string& out, std::string_view digits, int base) {
    unsigned code = 0;
    const char* stop =
        std::from_chars(digits.data(), digits.data() + digits.size(), code, base).ptr;
    if (stop != digits.data()) append_utf8(out, code);
    return stop - digits.data();
}

/// Where the brace at `open` is closed.
std::size_t closing_brace(std::string_view text, std::size_t open) {
    std::size_t depth = 0;
    for (std::size_t i = open; i < text.size(); ++i) {
        if (text[i] == '\\')
            ++i;
        else if (text[i] == '{')
            ++depth;
        else if (text[i] == '}' && --depth == 0)
            return i;
    }
    return none;
}

} // namespace

std::optional<double> parse_number(std::string_view text) {
    std::optional<double> number = parse_whole<double>(text);
    // What is too small for a double is out of its range too, and means zero.
    if (!number)
        if (const auto wide = parse_whole<long double>(text); wide && std::abs(*wide) < 1)
            number = static_cast<double>(*wide);
    return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
    return parse_whole<std::int64_t>(text);
}

double require_number(std::string_view text) {
    if (const std::optional<double> number = parse_number(text)) return *number;
    throw Error(fmt::format("\"{}\" is not a number", text.substr(0, 40)));
}

std::vector<double> require_numbers(std::string_view text) {
    std::vector<double> numbers;
    for (std::size_t start = text.find_first_not_of(spaces); start != none;) {
        const std::size_t end = text.find_first_of(spaces, start);
        numbers.push_back(require_number(text.substr(start, end - start)));
        start = text.find_first_not_of(spaces, end);
    }
    return numbers;
}

std::string format_number(double number) {
    // Counts and indices must not turn into 1e+05, which is shorter.
    const bool whole = number == std::trunc(number) && std::abs(number) < 1e15;
    std::array<char, 32> digits{};
    char* const end = digits.data() + digits.size();
    return {digits.data(),
            whole ? std::to_chars(digits.data(), end, number, std::chars_format::fixed).ptr
                  : std::to_chars(digits.data(), end, number).ptr};
}

std::string format_numbers(std::span<const double> numbers) {
    std::string text;
    for (const double number : numbers) {
        if (!text.empty()) text += ' ';
        text += format_number(number);
    }
    return text;
}

std::size_t append_escape(std::string& out, std::string_view text) {
    if (text.size() < 2) {
        out += '\\';
        return 1;
    }
    const char letter = text[1];
    if (letter == '\n') {
        out += ' ';
        return std::min(text.find_first_not_of(" \t", 2), text.size());
    }
    if (letter >= '0' && letter <= '7')
        return 1 + append_coded(out, text.substr(1, letter <= '3' ? 3 : 2), 8);
    if (letter == 'x' || letter == 'u')
        if (const std::size_t used = append_coded(out, text.substr(2, letter == 'x' ? 2 : 4), 16))
            return 2 + used;
    const std::size_t control = control_letters.find(letter);
    out += control == none ? letter : control_codes[control];
    return 2;
}

std::vector<std::string> split_list(std::string_view list) {
    std::vector<std::string> elements;
    for (std::size_t at = list.find_first_not_of(spaces); at != none;
         at = list.find_first_not_of(spaces, at)) {
        std::string& element = elements.emplace_back();
        if (list[at] == '{') {
            const std::size_t close = closing_brace(list, at);
            if (close == none) throw Error("a brace in a list is not closed");
            element = list.substr(at + 1, close - at - 1);
            at = close + 1;
        } else {
            const bool quoted = list[at] == '"';
            if (quoted) ++at;
            while (at < list.size() && !(quoted ? list[at] == '"' : is_space(list[at]))) {
                if (list[at] == '\\')
                    at += append_escape(element, list.substr(at));
                else
                    element += list[at++];
            }
            if (quoted && at++ == list.size()) throw Error("a quote in a list is not closed");
        }
        if (at < list.size() && !is_space(list[at]))
            throw Error(fmt::format("a list needs a space before \"{}\"", list.substr(at, 20)));
    }
    return elements;
}

std::string quote_word(std::string_view text) {
    constexpr std::string_view special = " \t\n\r\f\v{}[]$;\"\\";
    if (!text.empty() && text.front() != '#' && text.find_first_of(special) == none)
        return std::string(text);

    // Even within braces, a script's reader changes line ends and what follows a backslash.
    std::string word = fmt::format("{{{}}}", text);
    if (closing_brace(word, 0) == word.size() - 1 && text.find("\\\n") == none &&
        text.find('\r') == none)
        return word;

    word.clear();
    for (const char c : text) {
        const std::size_t control = control_codes.find(c);
        if (control != none || c == '#' || special.find(c) != none) word += '\\';
        word += control == none ? c : control_letters[control];
    }
    return word;
}

std::string join_list(std::span<const std::string> elements) {
    std::string list;
    for (const std::string& element : elements) {
        if (!list.empty()) list += ' ';
        list += quote_word(element);
    }
    return list;
}

} // namespace mortise
