#pragma once

// Bytes spelled as text. Reading skips white space, and throws Error at anything else.

#include <string>
#include <string_view>

namespace mortise {

/// In lines of 80 digits.
std::string to_hex(std::string_view bytes);
std::string from_hex(std::string_view text);

std::string to_base64(std::string_view bytes);
std::string from_base64(std::string_view text);

} // namespace mortise
