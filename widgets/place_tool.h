#pragma once

#include "mortise/widgets/workbench.h"

namespace mortise {

/// Draws a primitive on the grid or on a face. `shape` is as in Sketching, or `hole`, and is the
/// tool's name too.
std::shared_ptr<Tool> make_place_tool(Workbench& bench, const std::string& shape);

} // namespace mortise
