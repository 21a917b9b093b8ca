#pragma once

#include <string>
#include <string_view>

namespace mortise {

/// Valid UTF-8 as the content of an element or an attribute.
inline std::string xml_text(std::string_view text) {
    std::string escaped;
    // By name, since lib3mf refuses characters that are given by number.
    for (const char letter : text) {
        switch (letter) {
        case '&':
            escaped += "&amp;";
            break;
        case '<':
            escaped += "&lt;";
            break;
        case '>':
            escaped += "&gt;";
            break;
        case '"':
            escaped += "&quot;";
            break;
        default:
            escaped += static_cast<unsigned char>(letter) < ' ' ? '_' : letter;
        }
    }
    return escaped;
}

} // namespace mortise
