#pragma once

#include "mortise/render/renderer.h"
#include "mortise/widgets/navigation.h"
#include "mortise/widgets/workbench.h"

#include <QElapsedTimer>
#include <QOpenGLWidget>
#include <QTimer>
#include <QVariantAnimation>

namespace mortise {

class NoticeBoard;
class Overlay;

/// The picture, and the mouse's way around it. It draws only when something has changed.
class Viewport : public QOpenGLWidget {
public:
    /// The main one, which shows the editor's view.
    explicit Viewport(Workbench& bench);
    /// One that looks at the same place from a fixed side, and draws with the main one's renderer.
    Viewport(Viewport& main, const NamedView& side);
    ~Viewport() override;

    /// What must be asked of OpenGL before the application is made.
    static QSurfaceFormat surface_format();

    /// Runs a command that changes the view, and moves there smoothly.
    void glide(const std::string& command);
    /// Draws now, at rest and in full quality, if that is not what is on the screen. The main one
    /// has the others do so too.
    void settle();

    NoticeBoard& notices() { return *main_.notices_; }
    /// Null until the widget has been shown.
    const Renderer* renderer() const { return main_.renderer_.get(); }
    /// Of the frame on the screen.
    Quality quality() const { return drawn_; }
    /// Where a point of the world is in the widget.
    QPointF place_of(const Vec3& point) const;
    /// Whether the point is in front of the eye, so that it has such a place.
    bool faces(const Vec3& point) const;
    /// A place in the widget, in the view's screen units.
    Vec2 screen_units(const QPointF& place) const;
    /// The view that is on the screen, which may be on its way to the editor's.
    const View& view() const { return shown_; }
    /// What is drawn at, or within a few pixels of, a place. It costs a pass over the geometry.
    std::optional<PartHit> pick(const QPointF& place);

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
    /// Why a frame is wanted, which decides how much time it may take.
    enum class Occasion : std::uint8_t { motion, rest, picture };
    struct Drag {
        Qt::MouseButton button; ///< the first, whose release ends it
        Motion motion;
        bool is_tools;
        QPoint start;
        QPoint last;
        bool moved = false;
    };
    struct ZoomAnchor {
        QPoint cursor;
        Vec3 point;
        View view; ///< as the last turn of the wheel left it
    };

    Viewport(Workbench& bench, Viewport& main, std::optional<NamedView> side);

    void lay_out();
    void release_renderer();
    ViewFrame frame() const;
    void paint_canvas(QPainter& painter) const;
    /// The editor's view, as this one sees it.
    View goal() const;
    void set_goal(const View& view);
    void show_view(const View& view);
    void follow_view();
    void fit_side();
    void follow_content();
    void set_failure(const std::string& message);
    /// Asks for a quick frame, which a finished one follows when changes stop.
    void redraw_in_motion();
    /// Asks for a finished frame if there is time for one, and otherwise as in motion.
    void redraw();

    // These are in viewport_input.cpp.
    Pointer pointer(const QMouseEvent& event);
    void move_view(Motion motion, const QPointF& step);
    void zoom_at(const QPoint& cursor, double factor);
    void show_context_menu(const QMouseEvent& event);

    Workbench& bench_;
    Viewport& main_;
    std::vector<Viewport*> family_; ///< of the main one: itself, then the others
    std::size_t number_ = 0;        ///< its place there
    std::optional<NamedView> side_;
    double side_scale_ = 1;     ///< its size over that of the editor's view
    double side_fitted_to_ = 0; ///< the size of that view when this was worked out

    // Only the main one has these.
    std::unique_ptr<Renderer> renderer_;
    Content content_;
    Selection selection_; ///< that the content is for
    std::string failure_;
    NoticeBoard* notices_ = nullptr;

    View shown_; ///< the goal, or one on the way to it
    double unit_ = 0;
    View glide_start_;
    QVariantAnimation glide_;
    bool gliding_ = false;

    Occasion occasion_ = Occasion::rest;
    std::optional<Governor> in_motion_;
    Governor at_rest_;
    Quality drawn_ = Quality::full;
    bool stale_ = true;
    QTimer rest_;
    QElapsedTimer since_frame_;

    std::optional<Drag> drag_;
    std::optional<ZoomAnchor> anchor_;
    std::vector<Overlay*> overlays_;
    QWidget* canvas_; ///< clear, over the whole picture, for the tool to draw on
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
