#pragma once

#include "mortise/render/renderer.h"
#include "mortise/widgets/workbench.h"

#include <QOpenGLWidget>
#include <QTimer>
#include <QVariantAnimation>

namespace mortise {

class NoticeBoard;
class Overlay;

/// The picture, and the mouse's way around it. It draws only when something has changed.
class Viewport : public QOpenGLWidget {
public:
    explicit Viewport(Workbench& bench);
    ~Viewport() override;

    /// What must be asked of OpenGL before the application is made.
    static QSurfaceFormat surface_format();

    /// Runs a command that changes the view, and moves there smoothly.
    void glide(const std::string& command);
    /// Draws now, at rest and in full quality, if that is not what is on the screen.
    void settle();

    NoticeBoard& notices() { return *notices_; }
    /// Null until the widget has been shown.
    const Renderer* renderer() const { return renderer_.get(); }
    /// Where a point of the world is in the widget.
    QPointF place_of(const Vec3& point) const;
    /// Whether the point is in front of the eye, so that it has such a place.
    bool faces(const Vec3& point) const;
    /// A place in the widget, in the view's screen units.
    Vec2 screen_units(const QPointF& place) const;
    /// The view that is on the screen, which may be on its way to the editor's.
    const View& view() const { return shown_; }
    /// What is drawn at, or within a few pixels of, a place. It costs a pass over the geometry.
    std::optional<Hit> pick(const QPointF& place);

protected:
    bool event(QEvent* event) override;
    void initializeGL() override;
    void paintGL() override;
    void resizeEvent(QResizeEvent* event) override;
    void changeEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    enum class Gesture : std::uint8_t { orbit, pan, box, tool };
    struct Drag {
        Qt::MouseButton button;
        Gesture gesture;
        QPoint start;
        QPoint last;
        bool moved = false;
    };
    struct ZoomAnchor {
        QPoint cursor;
        Vec3 point;
        View view; ///< as the last turn of the wheel left it
    };

    Frame frame() const;
    Pointer pointer(const QMouseEvent& event);
    void paint_canvas(QPainter& painter) const;
    void show_view(const View& view);
    void follow_view();
    void follow_stage();
    void follow_marks();
    void set_failure(const std::string& message);
    /// Asks for a frame, which may be a draft that a finished one follows when changes stop.
    void redraw();

    Workbench& bench_;
    std::unique_ptr<Renderer> renderer_;
    View shown_; ///< the editor's view, or one on the way to it
    View glide_start_;
    QVariantAnimation glide_;
    bool gliding_ = false;
    QTimer rest_;
    bool draft_ = false;
    bool finished_ = false; ///< the screen holds the present state in full quality
    std::string failure_;

    std::optional<Drag> drag_;
    std::optional<ZoomAnchor> anchor_;
    std::array<Overlay*, 3> overlays_;
    NoticeBoard* notices_;
    QWidget* canvas_; ///< clear, over the whole picture, for the tool to draw on
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
