// The viewport's part that hands the mouse and the keys to the tool, or else moves the view.

#include "mortise/render/selecting.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/viewport.h"

#include <QMenu>
#include <QMouseEvent>
#include <algorithm>
#include <cmath>
#include <utility>

namespace mortise {
namespace {

constexpr double degrees_per_pixel = 0.4;
constexpr double zoom_per_notch = 1.2;
constexpr double zoom_per_pixel = 1.006;
constexpr double angle_per_notch = 120;

bool is_on_selection(const Workbench& bench, const Pointer& pointer) {
    const Picture& picture = **bench.stage.picture;
    const std::optional<SurfaceHit> hit =
        pick_surface(picture, sight_of(pointer), *bench.editor.section);
    if (!hit) return false;
    const std::string path = path_meant(picture, *hit, {}, true);
    return std::ranges::any_of(*bench.editor.selection, [&](const std::string& selected) {
        return is_within(path, selected);
    });
}

} // namespace

bool Viewport::event(QEvent* event) {
    const QEvent::Type type = event->type();
    if (type == QEvent::Leave) bench_.tools.current()->leave();
    if (type == QEvent::ShortcutOverride || type == QEvent::KeyPress) {
        const std::shared_ptr<Tool> tool = bench_.tools.current();
        if (const auto& key = *static_cast<QKeyEvent*>(event); tool->wants(key)) {
            if (type == QEvent::KeyPress) tool->type(key);
            event->accept();
            return true;
        }
    }
    if (type == QEvent::NativeGesture) {
        const auto& gesture = *static_cast<QNativeGestureEvent*>(event);
        if (gesture.gestureType() == Qt::ZoomNativeGesture && gesture.value() > -1) {
            zoom_at(gesture.pos(), 1 + gesture.value());
            return true;
        }
    }
    return QOpenGLWidget::event(event);
}

Pointer Viewport::pointer(const QMouseEvent& event) {
    return {*this, event.localPos(), event.modifiers()};
}

void Viewport::mousePressEvent(QMouseEvent* event) {
    const Motion motion = drag_motion(*bench_.editor.mouse, event->buttons(), event->modifiers());
    if (drag_) {
        // A second button may make a chord.
        if (!drag_->is_tools && motion != Motion::none) drag_->motion = motion;
        return;
    }
    // First, since the tool may run a command, during which the release may arrive.
    drag_ = {event->button(), Motion::none, true, event->pos(), event->pos()};
    if (event->button() == Qt::LeftButton && bench_.tools.current()->press(pointer(*event))) return;
    drag_ = {event->button(), motion, false, event->pos(), event->pos()};
}

void Viewport::mouseMoveEvent(QMouseEvent* event) {
    if (!drag_) return bench_.tools.current()->hover(pointer(*event));
    const QPoint step = event->pos() - drag_->last;
    if (!drag_->moved && step.manhattanLength() < 4) return;
    drag_->last = event->pos();
    drag_->moved = true;
    if (drag_->is_tools) return bench_.tools.current()->drag(pointer(*event));
    if (drag_->motion == Motion::box) return canvas_->update();
    if (drag_->motion == Motion::none) return;
    setCursor(drag_->motion == Motion::zoom              ? Qt::SizeVerCursor
              : drag_->motion == Motion::orbit && !side_ ? Qt::ClosedHandCursor
                                                         : Qt::SizeAllCursor);
    move_view(drag_->motion, step);
}

void Viewport::mouseReleaseEvent(QMouseEvent* event) {
    if (!drag_ || event->button() != drag_->button) return;
    const Drag drag = *std::exchange(drag_, std::nullopt);
    unsetCursor();
    canvas_->update();
    const std::shared_ptr<Tool> tool = bench_.tools.current();
    if (drag.is_tools) return tool->release(pointer(*event));
    if (drag.moved && drag.motion == Motion::box)
        return tool->enclose(pointer(*event), QRectF(drag.start, drag.last).normalized());
    if (drag.moved) return;
    if (drag.button == Qt::LeftButton) tool->click(pointer(*event));
    if (drag.button == Qt::RightButton) show_context_menu(*event);
}

void Viewport::show_context_menu(const QMouseEvent& event) {
    bench_.tools.put_down();
    // A second click on a region would go on to its primitive, and the menu would act on that.
    if (bench_.editor.selection->size() < 2 && !is_on_selection(bench_, pointer(event)))
        bench_.tools.current()->click(pointer(event));
    QMenu::exec(main_.actions(), event.globalPos(), nullptr, this);
}

void Viewport::mouseDoubleClickEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || event->modifiers() != Qt::NoModifier)
        return mousePressEvent(event);
    if (!bench_.tools.current()->double_click(pointer(*event)))
        glide(command_on("autoview", *bench_.editor.selection));
}

void Viewport::wheelEvent(QWheelEvent* event) {
    const QPoint cursor = event->position().toPoint();
    const QPointF notches = QPointF(event->angleDelta()) / angle_per_notch;
    const Motion motion = bench_.editor.preferences->trackpad
                              ? swipe_motion(*bench_.editor.mouse, event->modifiers())
                              : Motion::zoom;
    if (motion == Motion::zoom) return zoom_at(cursor, std::pow(zoom_per_notch, notches.y()));
    constexpr double pixels_per_notch = 40;
    move_view(motion, event->pixelDelta().isNull() ? pixels_per_notch * notches
                                                   : QPointF(event->pixelDelta()));
}

void Viewport::move_view(Motion motion, const QPointF& step) {
    View view = goal();
    if (motion == Motion::zoom)
        view.zoom(std::pow(zoom_per_pixel, -step.y()), view.centre);
    else if (motion == Motion::orbit && !side_)
        view.orbit(-step.x() * degrees_per_pixel, step.y() * degrees_per_pixel, view.centre);
    else
        view.pan(screen_units(step) - screen_units({}));
    set_goal(view);
}

void Viewport::zoom_at(const QPoint& cursor, double factor) {
    View view = goal();
    // Closing in on the surface itself also brings the centre of the next orbit to its depth.
    if (!anchor_ || anchor_->cursor != cursor || anchor_->view != view) {
        const std::optional<PartHit> hit = pick(cursor);
        const Vec3 sight = view.view_from_world().row(2);
        const double height = hit ? sight.dot(hit->point - view.centre) : 0;
        const Vec3 level = view.point_at(screen_units(cursor));
        const Vec3 ray = view.perspective > 0 ? (view.eye() - level) / view.eye_distance() : sight;
        anchor_ = {cursor, level + height * ray, view};
    }
    view.zoom(factor, anchor_->point);
    set_goal(view);
    anchor_->view = goal();
}

} // namespace mortise
