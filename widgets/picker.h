#pragma once

#include "mortise/render/selecting.h"
#include "mortise/widgets/workbench.h"

namespace mortise {

/// Selects with the mouse, and shows beforehand what a click would select.
class Picker {
public:
    explicit Picker(Workbench& bench) : bench_(bench) {}

    void hover(const Pointer& pointer);
    void leave();
    void click(const Pointer& pointer);
    void enclose(const Pointer& pointer, const QRectF& box);
    void paint(QPainter& painter, const Viewport& viewport) const;

    /// The path under the cursor; empty if there is none.
    const std::string& hovered() const { return path_; }

private:
    std::optional<SurfaceHit> solid_at(const Pointer& pointer) const;
    Wireframe outline(const SurfaceHit& hit, const View& view);

    Workbench& bench_;
    std::string path_;
    PicturePtr picture_; ///< with the view, what the outline is true of
    View view_;
    Wireframe outline_;
    std::shared_ptr<const Boundary> surveyed_;
    std::optional<Adjacency> adjacency_;
};

} // namespace mortise
