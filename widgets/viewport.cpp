#include "mortise/widgets/viewport.h"

#include "mortise/math/error.h"
#include "mortise/widgets/labels.h"
#include "mortise/widgets/notice_board.h"
#include "mortise/widgets/overlays.h"
#include "mortise/widgets/theme.h"

#include <QGridLayout>
#include <QMenu>
#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <cmath>

namespace mortise {
namespace {

constexpr double degrees_per_pixel = 0.4;
constexpr double zoom_per_notch = 1.2;

View between(const View& from, const View& to, double fraction) {
    View view = to;
    const Eigen::Quaterniond start(from.view_from_world());
    view.orient(start.slerp(fraction, Eigen::Quaterniond(to.view_from_world())).toRotationMatrix());
    view.size = from.size * std::pow(to.size / from.size, fraction);
    // In step with the size, so that what is being zoomed in on stays in sight.
    const bool zooms = std::abs(to.size - from.size) > 1e-3 * to.size;
    const double share = zooms ? (view.size - from.size) / (to.size - from.size) : fraction;
    view.centre = from.centre + share * (to.centre - from.centre);
    return view;
}

class Canvas : public QWidget {
public:
    Canvas(QWidget* parent, std::function<void(QPainter&)> paint)
        : QWidget(parent), paint_(std::move(paint)) {
        setAttribute(Qt::WA_TransparentForMouseEvents);
    }

private:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        paint_(painter);
    }

    std::function<void(QPainter&)> paint_;
};

} // namespace

Viewport::Viewport(Workbench& bench)
    : bench_(bench), overlays_{make_view_cube([this](const std::string& turn) {
                                   glide(turning_command(bench_.editor, turn));
                               }),
                               make_axes(), make_scale_bar()},
      notices_(new NoticeBoard(bench)),
      canvas_(new Canvas(this, [this](QPainter& painter) { paint_canvas(painter); })) {
    setMouseTracking(true);
    setObjectName("viewport");
    setFocusPolicy(Qt::ClickFocus);
    setContextMenuPolicy(Qt::PreventContextMenu);
    setMinimumSize(320, 220);

    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(8, 8, 8, 8);
    layout->addWidget(overlays_[0], 0, 0, Qt::AlignTop | Qt::AlignRight);
    layout->addWidget(overlays_[1], 0, 0, Qt::AlignBottom | Qt::AlignLeft);
    layout->addWidget(overlays_[2], 0, 0, Qt::AlignBottom | Qt::AlignRight);
    layout->addWidget(notices_, 0, 0, Qt::AlignTop | Qt::AlignLeft);

    rest_.setSingleShot(true);
    rest_.setInterval(220);
    connect(&rest_, &QTimer::timeout, this, [this] {
        // A finished frame takes a while, and must not get in the way of a drag or of the jobs.
        if (drag_ || !bench_.editor.jobs.idle()) return rest_.start();
        draft_ = false;
        update();
    });
    glide_.setStartValue(0.0);
    glide_.setEndValue(1.0);
    glide_.setDuration(220);
    glide_.setEasingCurve(QEasingCurve::InOutQuad);
    connect(&glide_, &QVariantAnimation::valueChanged, this, [this](const QVariant& value) {
        const View& goal = *bench_.editor.view;
        show_view(value.toDouble() < 1 ? between(glide_start_, goal, value.toDouble()) : goal);
    });

    Editor& editor = bench.editor;
    const auto restage = [this] { follow_stage(); };
    subscriptions_ = {editor.view.subscribe([this] { follow_view(); }),
                      editor.document.subscribe([this] { show_view(shown_); }),
                      editor.preferences.subscribe([this] { redraw(); }),
                      bench.tools.changed.subscribe([this] { canvas_->update(); }),
                      editor.marks.subscribe([this] { follow_marks(); }),
                      editor.section.subscribe([this] { show_view(shown_); }),
                      editor.selection.subscribe(restage),
                      bench.stage.picture.subscribe(restage),
                      bench.stage.ghost.subscribe(restage)};
    follow_view();
}

Viewport::~Viewport() {
    makeCurrent();
    renderer_.reset();
    doneCurrent();
}

QSurfaceFormat Viewport::surface_format() {
    QSurfaceFormat format;
    format.setVersion(3, 3);
    format.setProfile(QSurfaceFormat::CoreProfile);
    // A context that is not forward-compatible may draw lines wider than a pixel.
    format.setOption(QSurfaceFormat::DeprecatedFunctions);
    return format;
}

void Viewport::glide(const std::string& command) {
    gliding_ = true;
    bench_.run(command);
    gliding_ = false;
}

void Viewport::settle() {
    glide_.stop();
    if (shown_ != *bench_.editor.view) show_view(*bench_.editor.view);
    rest_.stop();
    draft_ = false;
    if (!finished_) repaint();
}

void Viewport::follow_view() {
    glide_.stop();
    if (!gliding_ || drag_) return show_view(*bench_.editor.view);
    glide_start_ = shown_;
    glide_.start();
}

void Viewport::show_view(const View& view) {
    shown_ = view;
    for (Overlay* overlay : overlays_)
        overlay->show_view(view, width(), millimetres_per_unit(bench_.editor.document.database()));
    canvas_->update();
    redraw();
}

void Viewport::follow_stage() {
    if (!renderer_) return;
    if (!failure_.empty()) set_failure({});
    renderer_->set_picture(*bench_.stage.picture);
    renderer_->set_selected(selected_parts(**bench_.stage.picture, *bench_.editor.selection));
    renderer_->set_ghost(*bench_.stage.ghost);
    redraw();
}

void Viewport::follow_marks() {
    if (!renderer_) return;
    if (!failure_.empty()) set_failure({});
    std::vector<std::shared_ptr<const Marks>> all;
    for (const auto& [name, marks] : *bench_.editor.marks) all.push_back(marks);
    renderer_->set_marks(std::move(all));
    canvas_->update();
    redraw();
}

void Viewport::set_failure(const std::string& message) {
    failure_ = message;
    // Later, since this may be in the middle of painting.
    QTimer::singleShot(0, this, [this] { notices_->report_failure(failure_); });
}

void Viewport::redraw() {
    finished_ = false;
    draft_ = renderer_ && renderer_->is_software();
    if (draft_) rest_.start();
    update();
}

void Viewport::initializeGL() {
    try {
        renderer_ = std::make_unique<Renderer>();
    } catch (const Error& error) {
        set_failure(error.what());
    }
    follow_stage();
    follow_marks();
}

Frame Viewport::frame() const {
    return {.view = shown_,
            .size = size(),
            .pixel_ratio = devicePixelRatioF(),
            .unit = millimetres_per_unit(bench_.editor.document.database()),
            .section = *bench_.editor.section,
            .grid = bench_.editor.preferences->grid,
            .edges = bench_.editor.preferences->edges,
            .draft = draft_};
}

void Viewport::paintGL() {
    if (!renderer_ || !failure_.empty()) return;
    const Theme& colours = theme();
    renderer_->set_look({colours.sky, colours.ground, colours.grid, colours.highlight,
                         colours.whiskers, colours.axes});
    try {
        renderer_->draw(frame(), defaultFramebufferObject());
        finished_ = !draft_;
    } catch (const Error& error) {
        set_failure(error.what());
    }
}

void Viewport::resizeEvent(QResizeEvent* event) {
    canvas_->resize(size());
    bench_.editor.set_aspect(static_cast<double>(width()) / height());
    show_view(*bench_.editor.view);
    QOpenGLWidget::resizeEvent(event);
}

void Viewport::changeEvent(QEvent* event) {
    if (event->type() == QEvent::StyleChange) redraw();
    QOpenGLWidget::changeEvent(event);
}

Vec2 Viewport::screen_units(const QPointF& place) const {
    return Vec2(2 * place.x() - width(), height() - 2 * place.y()) / width();
}

QPointF Viewport::place_of(const Vec3& point) const {
    const Vec2 screen = shown_.project(point) * width();
    return {(width() + screen.x()) / 2, (height() - screen.y()) / 2};
}

bool Viewport::faces(const Vec3& point) const {
    return shown_.perspective == 0 ||
           shown_.view_from_world().row(2).dot(point - shown_.centre) < shown_.eye_distance();
}

std::optional<Hit> Viewport::pick(const QPointF& place) {
    if (!renderer_ || !failure_.empty()) return std::nullopt;
    makeCurrent();
    std::optional<Hit> hit;
    try {
        hit = renderer_->pick(frame(), screen_units(place));
    } catch (const Error& error) {
        set_failure(error.what());
    }
    doneCurrent();
    return hit;
}

void Viewport::paint_canvas(QPainter& painter) const {
    painter.save();
    paint_mark_labels(painter, *this, bench_.editor);
    painter.restore();
    painter.save();
    bench_.tools.current()->paint(painter, *this);
    painter.restore();
    if (drag_ && drag_->moved && drag_->gesture == Gesture::box) {
        QColor wash = theme().accent;
        wash.setAlpha(36);
        painter.setPen(theme().accent);
        painter.setBrush(wash);
        painter.drawRect(QRectF(drag_->start, drag_->last).normalized());
    }
}

bool Viewport::event(QEvent* event) {
    const QEvent::Type type = event->type();
    const bool is_key = type == QEvent::ShortcutOverride || type == QEvent::KeyPress;
    if (is_key || type == QEvent::Leave) {
        const std::shared_ptr<Tool> tool = bench_.tools.current();
        if (!is_key) {
            tool->leave();
        } else if (const auto& key = *static_cast<QKeyEvent*>(event); tool->wants(key)) {
            if (type == QEvent::KeyPress) tool->type(key);
            event->accept();
            return true;
        }
    }
    return QOpenGLWidget::event(event);
}

Pointer Viewport::pointer(const QMouseEvent& event) {
    return {*this, event.localPos(), event.modifiers()};
}

void Viewport::mousePressEvent(QMouseEvent* event) {
    if (drag_) return;
    const bool left = event->button() == Qt::LeftButton;
    Gesture gesture = Gesture::orbit;
    if (left && bench_.tools.current()->press(pointer(*event)))
        gesture = Gesture::tool;
    else if (left && event->modifiers().testFlag(Qt::ControlModifier))
        gesture = Gesture::box;
    else if (event->button() == Qt::RightButton || event->modifiers().testFlag(Qt::ShiftModifier))
        gesture = Gesture::pan;
    drag_ = {event->button(), gesture, event->pos(), event->pos()};
}

void Viewport::mouseMoveEvent(QMouseEvent* event) {
    if (!drag_) return bench_.tools.current()->hover(pointer(*event));
    const QPoint last = drag_->last;
    const QPoint step = event->pos() - last;
    if (!drag_->moved && step.manhattanLength() < 4) return;
    drag_->last = event->pos();
    drag_->moved = true;
    if (drag_->gesture == Gesture::tool) return bench_.tools.current()->drag(pointer(*event));
    if (drag_->gesture == Gesture::box) return canvas_->update();
    const bool pans = drag_->gesture == Gesture::pan;
    setCursor(pans ? Qt::SizeAllCursor : Qt::ClosedHandCursor);
    bench_.editor.view.update([&](View& view) {
        if (pans)
            view.pan(screen_units(event->pos()) - screen_units(last));
        else
            view.orbit(-step.x() * degrees_per_pixel, step.y() * degrees_per_pixel, view.centre);
    });
}

void Viewport::mouseReleaseEvent(QMouseEvent* event) {
    if (!drag_ || event->button() != drag_->button) return;
    const Drag drag = *std::exchange(drag_, std::nullopt);
    unsetCursor();
    canvas_->update();
    const std::shared_ptr<Tool> tool = bench_.tools.current();
    if (drag.gesture == Gesture::tool) return tool->release(pointer(*event));
    if (drag.moved && drag.gesture == Gesture::box)
        return tool->enclose(pointer(*event), QRectF(drag.start, drag.last).normalized());
    if (drag.moved) return;
    if (drag.button == Qt::LeftButton) tool->click(pointer(*event));
    if (drag.button == Qt::RightButton) {
        bench_.tools.put_down();
        if (bench_.editor.selection->size() < 2) bench_.tools.current()->click(pointer(*event));
        QMenu::exec(actions(), event->globalPos(), nullptr, this);
    }
}

void Viewport::mouseDoubleClickEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton || event->modifiers() != Qt::NoModifier)
        return mousePressEvent(event);
    if (!bench_.tools.current()->double_click(pointer(*event)))
        glide(command_on("autoview", *bench_.editor.selection));
}

void Viewport::wheelEvent(QWheelEvent* event) {
    Observed<View>& view = bench_.editor.view;
    const QPoint cursor = event->position().toPoint();
    // Closing in on the surface itself also brings the centre of the next orbit to its depth.
    if (!anchor_ || anchor_->cursor != cursor || anchor_->view != *view) {
        const std::optional<Hit> hit = pick(cursor);
        const Vec3 sight = view->view_from_world().row(2);
        const double height = hit ? sight.dot(hit->point - view->centre) : 0;
        const Vec3 level = view->point_at(screen_units(cursor));
        const Vec3 ray =
            view->perspective > 0 ? (view->eye() - level) / view->eye_distance() : sight;
        anchor_ = {cursor, level + height * ray, *view};
    }
    const double factor = std::pow(zoom_per_notch, event->angleDelta().y() / 120.0);
    anchor_->view.zoom(factor, anchor_->point);
    view.set(anchor_->view);
}

} // namespace mortise
