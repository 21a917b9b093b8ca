#pragma once

#include "mortise/commands/property_sheet.h"
#include "mortise/render/picture.h"

namespace mortise {

/// What the picture tells of the selection, or of the whole database if nothing is selected.
/// The first section holds the problems. Lengths are in the working unit.
std::vector<PropertySection> fact_sections(const Database& database, const Selection& selection,
                                           const Picture& picture, const Progress& progress);

} // namespace mortise
