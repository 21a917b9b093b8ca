#pragma once

#include "mortise/widgets/workbench.h"

namespace mortise {

/// The usual tool: it selects, and drags what is selected.
std::shared_ptr<Tool> make_select_tool(Workbench& bench);

} // namespace mortise
