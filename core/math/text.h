#pragma once

// Numbers and Tcl lists as text, with no interpreter and no regard for the locale.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

/// The decimal number that is the whole text, white space aside. Infinity and NaN are not numbers.
std::optional<double> parse_number(std::string_view text);
std::optional<std::int64_t> parse_integer(std::string_view text);

/// Like parse_number(), but throws an Error that quotes the text.
double require_number(std::string_view text);

/// Numbers parted by white space. Throws Error at a word that is not one.
std::vector<double> require_numbers(std::string_view text);

/// The shortest text that reads back as exactly this number.
std::string format_number(double number);
std::string format_numbers(std::span<const double> numbers);

/// The elements of a Tcl list. Throws Error if a brace or a quote is not closed.
std::vector<std::string> split_list(std::string_view list);

/// The text as one element of a list, or as one word of a command in which nothing is substituted.
std::string quote_word(std::string_view text);
std::string join_list(std::span<const std::string> elements);

/// Appends what the Tcl backslash sequence at the front of `text` stands for. Returns its length.
std::size_t append_escape(std::string& out, std::string_view text);

} // namespace mortise
