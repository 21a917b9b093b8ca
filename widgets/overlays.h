#pragma once

// The small widgets that lie over the viewport.

#include "mortise/edit/view.h"

#include <QWidget>
#include <functional>
#include <string>
#include <string_view>

namespace mortise {

class Overlay : public QWidget {
public:
    /// `viewport_width` is in logical pixels, and `unit` is the working unit in millimetres.
    virtual void show_view(const View& view, int viewport_width, double unit);

protected:
    View view_;
    int viewport_width_ = 1;
    double unit_ = 1;
};

/// A cube that turns with the model. A click on a face, an edge or a corner calls `turn` with the
/// command for the view from there.
Overlay* make_view_cube(std::function<void(const std::string&)> turn);
Overlay* make_axes();
Overlay* make_scale_bar();
/// The name of a view that has no cube.
Overlay* make_caption(std::string_view name);

} // namespace mortise
