#pragma once

#include "mortise/widgets/workbench.h"

namespace mortise {

inline constexpr const char* shotline_tool_name = "shotline";

/// Shoots a ray with `nirt`: into the screen, square to a surface, or along a line drawn across.
std::shared_ptr<Tool> make_shotline_tool(Workbench& bench);

} // namespace mortise
