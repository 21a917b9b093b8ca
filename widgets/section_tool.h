#pragma once

#include "mortise/widgets/workbench.h"

namespace mortise {

/// Slides and tilts the editor's section plane. It puts itself down when the plane is removed.
std::shared_ptr<Tool> make_section_tool(Workbench& bench);

} // namespace mortise
