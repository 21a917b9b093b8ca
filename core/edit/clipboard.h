#pragma once

// Objects as text, for a clipboard. It is a .asc database, so it can be read and kept like one.

#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// The objects as they stand in the world, with all that they need.
std::string clipboard_text(const Database& database, std::span<const std::string> paths);

/// Whether the text looks as if it came from there.
bool is_clipboard_text(std::string_view text);

/// The paths that clipboard_text() takes these to mean.
std::vector<std::string> copied_paths(const Database& database, std::span<const std::string> paths);

/// Adds the objects where they stood in the world, under new names where theirs are taken, and
/// returns their paths. They become siblings of `beside`, or tops if that is empty. Only what was
/// a hole joins the holes of a region, and only a part its parts; the rest goes beside the region.
/// Any .asc text will do. Throws Error if there are no objects in it.
std::vector<std::string> paste(Database& database, const std::string& text,
                               const std::string& beside, const Tolerance& tolerance);

} // namespace mortise
