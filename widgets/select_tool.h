#pragma once

#include "mortise/widgets/gizmo.h"
#include "mortise/widgets/workbench.h"

namespace mortise {

struct GizmoChoice {
    GizmoMode mode = GizmoMode::move;
    bool along_world = false; ///< rather than along the axes of the thing itself
};

/// The usual tool: it selects, and drags what is selected.
std::shared_ptr<Tool> make_select_tool(Workbench& bench, GizmoChoice choice = {});

/// Selects with one box, and is then put down.
std::shared_ptr<Tool> make_box_tool(Workbench& bench);

} // namespace mortise
