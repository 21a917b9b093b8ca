#pragma once

#include "mortise/widgets/workbench.h"

namespace mortise {

enum class Measure : std::uint8_t { distance, angle, radius };

QString measure_tool_name(Measure what);
/// Picks points, which snap to corners and centres, and runs the `measure` command with them.
std::shared_ptr<Tool> make_measure_tool(Workbench& bench, Measure what);

} // namespace mortise
