#pragma once

// Changing how things are shown, without changing what is.

#include "mortise/edit/display_list.h"
#include "mortise/model/database.h"

#include <array>
#include <span>

namespace mortise {

/// In the order of DisplayMode, as the `style` command spells them.
inline constexpr std::array<std::string_view, 6> display_mode_names{"wireframe", "facets", "hidden",
                                                                    "flat",      "shaded", "xray"};

/// The styles of what is shown at and below the paths, or of everything if there are none. Here
/// and below, a path that goes on within a region stands for the region, which is drawn whole.
std::vector<DisplayStyle> styles_within(const DisplayList& list, const Database& database,
                                        std::span<const std::string> paths);

/// Changes those styles. What is erased stays so.
void restyle_within(DisplayList& list, const Database& database, std::span<const std::string> paths,
                    const std::function<void(DisplayStyle&)>& change);

} // namespace mortise
