#pragma once

#include <string>
#include <string_view>

namespace mortise {

/// Text as people save it, turned into UTF-8 with `\n` line ends. UTF-16 is recognised with or
/// without a byte-order mark, and a byte that is not part of valid UTF-8 is taken as Windows-1252.
/// Throws Error if UTF-16 or UTF-32 is malformed.
std::string decode_text(std::string bytes);

/// The same, and sets `guessed` if it fell back on Windows-1252, which nothing in a file declares.
std::string decode_text(std::string bytes, bool& guessed);

/// A name from a binary file as valid UTF-8: its stray bytes are taken as Windows-1252.
std::string as_utf8(std::string_view name);

inline constexpr std::string_view guessed_encoding_warning =
    "it is not UTF-8, and was read as Windows-1252; if that garbles its names, save it as UTF-8";

} // namespace mortise
