#pragma once

#include "mortise/widgets/gizmo.h"
#include "mortise/widgets/readout.h"
#include "mortise/widgets/workbench.h"

namespace mortise {

/// A grip being dragged: it turns the mouse into numbers, and the numbers into an edit.
class GizmoDrag {
public:
    struct Edit {
        std::string command; ///< empty if nothing would change
        std::function<void(Database&)> change = {};
        Mat4 motion = Mat4::Identity(); ///< of the ghost
    };

    virtual ~GizmoDrag() = default;

    virtual void aim(const Pointer& pointer) = 0;
    /// Throws Error if the numbers make no sense.
    virtual Edit edit() const = 0;
    /// Its guides, and what it has snapped to.
    virtual void paint(QPainter& painter, const Viewport& viewport) const = 0;

    Readout readout;
};

std::unique_ptr<GizmoDrag> begin_drag(Workbench& bench, const std::shared_ptr<const Held>& held,
                                      const GizmoGrip& grip, const Pointer& pointer);

} // namespace mortise
