#pragma once

#include <string>
#include <string_view>

namespace mortise {

/// Valid UTF-8 as the content of an element or an attribute.
inline std::string xml_text(std::string_view text) {
    std::string escaped;
    for (const char letter : text)
        if (std::string_view("&<>\"").find(letter) != std::string_view::npos)
            escaped.append("&#").append(std::to_string(letter)) += ';';
        else
            escaped += static_cast<unsigned char>(letter) < ' ' ? '_' : letter;
    return escaped;
}

} // namespace mortise
