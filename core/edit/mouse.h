#pragma once

#include "mortise/edit/editor.h"

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

namespace mortise {

/// In the order of MousePreset, as the `mouse` command and the settings spell them.
inline constexpr std::array<std::string_view, 4> mouse_preset_names{"mortise", "blender", "fusion",
                                                                    "freecad"};

inline std::string_view name_of(MousePreset preset) {
    return mouse_preset_names[static_cast<std::size_t>(preset)];
}

inline std::optional<MousePreset> mouse_preset_named(std::string_view name) {
    const auto* found = std::ranges::find(mouse_preset_names, name);
    if (found == mouse_preset_names.end()) return std::nullopt;
    return static_cast<MousePreset>(found - mouse_preset_names.begin());
}

} // namespace mortise
