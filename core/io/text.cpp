#include "mortise/io/text.h"

#include "mortise/math/error.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace mortise {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
    std::string text(3 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = text.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left > 0) return std::nullopt;
    text.resize(text.size() - out_left);
    return text;
}

const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    // Without a mark, go by the first character: in these languages it is always ASCII.
    if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

/// The length of the UTF-8 sequence that starts with a byte beyond ASCII; 0 if it is not one.
std::size_t sequence_length(std::string_view text) {
    const auto lead = std::uint8_t(text[0]);
    if (lead < 0xC2 || lead > 0xF4) return 0;
    const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    const auto continues = [](char byte) { return (std::uint8_t(byte) & 0xC0U) == 0x80; };
    const bool whole =
        text.size() >= length && std::ranges::all_of(text.substr(1, length - 1), continues);
    if (!whole) return 0;
    // Nor is one that is longer than it need be, a surrogate, or beyond U+10FFFF.
    const auto second = std::uint8_t(text[1]);
    const bool too_low = (lead == 0xE0 && second < 0xA0) || (lead == 0xF0 && second < 0x90);
    const bool too_high = (lead == 0xED && second > 0x9F) || (lead == 0xF4 && second > 0x8F);
    return too_low || too_high ? 0 : length;
}

const std::string& from_windows_1252(char byte) {
    static const auto upper_half = [] {
        std::array<std::string, 128> table;
        for (std::size_t index = 0; index < table.size(); ++index)
            table[index] = to_utf8(std::string(1, char(index + 128)), "CP1252").value_or("\uFFFD");
        return table;
    }();
    return upper_half[std::uint8_t(byte) - 128];
}

bool needs_care(char byte) {
    return byte == '\r' || std::uint8_t(byte) >= 0x80;
}

} // namespace

std::string as_utf8(std::string_view name) {
    std::string text;
    while (!name.empty()) {
        const std::size_t length = std::uint8_t(name[0]) < 0x80 ? 1 : sequence_length(name);
        text += length > 0 ? name.substr(0, length) : from_windows_1252(name[0]);
        name.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return text;
}

std::string decode_text(std::string bytes) {
    bool guessed = false;
    return decode_text(std::move(bytes), guessed);
}

std::string decode_text(std::string bytes, bool& guessed) {
    if (const char* encoding = wide_encoding(bytes)) {
        std::optional<std::string> converted = to_utf8(std::move(bytes), encoding);
        if (!converted) throw Error(fmt::format("it is cut short, or not valid {}", encoding));
        bytes = std::move(*converted);
    }
    if (bytes.ends_with('\x1A')) bytes.pop_back(); // DOS marks the end of a file so
    if (std::ranges::none_of(bytes, needs_care)) return bytes;

    std::string text;
    text.reserve(bytes.size());
    for (std::string_view rest = bytes; !rest.empty();) {
        std::size_t used = std::ranges::find_if(rest, needs_care) - rest.begin();
        if (used > 0) {
            text += rest.substr(0, used);
        } else if (rest[0] == '\r') {
            text += '\n';
            used = rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1;
        } else if (rest.starts_with(utf8_mark) && (text.empty() || text.back() == '\n')) {
            used = utf8_mark.size(); // files that were joined have one at each seam
        } else {
            used = sequence_length(rest);
            guessed = guessed || used == 0;
            text += used > 0 ? rest.substr(0, used) : from_windows_1252(rest[0]);
        }
        rest.remove_prefix(std::max<std::size_t>(used, 1));
    }
    return text;
}

} // namespace mortise
