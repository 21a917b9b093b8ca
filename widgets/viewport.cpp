#include "mortise/widgets/viewport.h"

#include "mortise/math/error.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/labels.h"
#include "mortise/widgets/notice_board.h"
#include "mortise/widgets/overlays.h"
#include "mortise/widgets/theme.h"

#include <QGridLayout>
#include <QOpenGLContext>
#include <QOpenGLFunctions>
#include <QPainter>
#include <QResizeEvent>
#include <QScopedValueRollback>
#include <algorithm>
#include <cmath>
#include <utility>

namespace mortise {
namespace {

// The longest that a frame should take: while things move, once they rest, and in answer to a
// click.
constexpr double seconds_in_motion = 1.0 / 25;
constexpr double seconds_at_rest = 0.6;
constexpr double seconds_for_a_click = 0.12;
constexpr int quiet_milliseconds = 200;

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

class ToolCanvas : public QWidget {
public:
    ToolCanvas(QWidget* parent, std::function<void(QPainter&)> paint)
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

Viewport::Viewport(Workbench& bench) : Viewport(bench, *this, std::nullopt) {}

Viewport::Viewport(Viewport& main, const NamedView& side) : Viewport(main.bench_, main, side) {}

Viewport::Viewport(Workbench& bench, Viewport& main, std::optional<NamedView> side)
    : bench_(bench), main_(main), side_(side), at_rest_(Quality::full, seconds_at_rest),
      canvas_(new ToolCanvas(this, [this](QPainter& painter) { paint_canvas(painter); })) {
    number_ = main_.family_.size();
    main_.family_.push_back(this);
    setMouseTracking(true);
    setObjectName(side_ ? to_qt(side_->name) + "_viewport" : "viewport");
    setFocusPolicy(Qt::ClickFocus);
    setContextMenuPolicy(Qt::PreventContextMenu);
    lay_out();

    rest_.setSingleShot(true);
    rest_.setInterval(quiet_milliseconds);
    connect(&rest_, &QTimer::timeout, this, [this] {
        // A finished frame takes a while, and must not get in the way of a drag or of evaluation.
        const auto is_dragged = [](const Viewport* viewport) {
            return viewport->drag_.has_value();
        };
        if (std::ranges::any_of(main_.family_, is_dragged) || bench_.stage.busy())
            return rest_.start();
        occasion_ = Occasion::rest;
        if (stale_ || drawn_ < at_rest_.quality()) update();
    });
    glide_.setStartValue(0.0);
    glide_.setEndValue(1.0);
    glide_.setDuration(220);
    glide_.setEasingCurve(QEasingCurve::InOutQuad);
    connect(&glide_, &QVariantAnimation::valueChanged, this, [this](const QVariant& value) {
        show_view(value.toDouble() < 1 ? between(glide_start_, goal(), value.toDouble()) : goal());
    });

    Editor& editor = bench.editor;
    subscriptions_ = {editor.view.subscribe([this] { follow_view(); }),
                      editor.document.subscribe([this] { show_view(shown_); }),
                      editor.preferences.subscribe([this] { redraw(); }),
                      bench.tools.changed.subscribe([this] { canvas_->update(); })};
    if (!side_) {
        const auto follow = [this] { follow_content(); };
        subscriptions_.insert(subscriptions_.end(),
                              {editor.marks.subscribe(follow), editor.selection.subscribe(follow),
                               bench.stage.picture.subscribe(follow),
                               bench.stage.ghost.subscribe(follow),
                               bench.stage.cut.subscribe(follow)});
        follow_content();
    }
    follow_view();
}

Viewport::~Viewport() {
    // The base class destroys the context, when this one can no longer hear of it.
    if (context()) context()->disconnect(this);
    release_renderer();
}

void Viewport::release_renderer() {
    if (!renderer_) return;
    makeCurrent();
    renderer_.reset();
    doneCurrent();
}

void Viewport::lay_out() {
    setMinimumSize(200, 130);
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(8, 8, 8, 8);
    const auto add = [&](Overlay* overlay, Qt::Alignment corner) {
        layout->addWidget(overlays_.emplace_back(overlay), 0, 0, corner);
    };
    add(make_axes(), Qt::AlignBottom | Qt::AlignLeft);
    add(make_scale_bar(), Qt::AlignBottom | Qt::AlignRight);
    if (side_) return add(make_caption(side_->name), Qt::AlignTop | Qt::AlignRight);
    add(make_view_cube(
            [this](const std::string& turn) { glide(turning_command(bench_.editor, turn)); }),
        Qt::AlignTop | Qt::AlignRight);
    notices_ = new NoticeBoard(bench_);
    layout->addWidget(notices_, 0, 0, Qt::AlignTop | Qt::AlignLeft);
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
    const QScopedValueRollback guard(main_.gliding_, true);
    bench_.run(command);
}

void Viewport::settle() {
    for (Viewport* other : family_)
        if (other != this && other->isVisible()) other->settle();
    glide_.stop();
    show_view(goal());
    rest_.stop();
    occasion_ = Occasion::picture;
    if (stale_ || drawn_ != Quality::full) repaint();
}

View Viewport::goal() const {
    const View& view = *bench_.editor.view;
    if (!side_) return view;
    return {.centre = view.centre,
            .azimuth = side_->azimuth,
            .elevation = side_->elevation,
            .size = view.size * side_scale_,
            .aspect = static_cast<double>(width()) / height()};
}

void Viewport::set_goal(const View& view) {
    if (!side_) return bench_.editor.view.set(view);
    bench_.editor.view.update([&](View& shared) {
        shared.centre = view.centre;
        if (view.size != goal().size) shared.size = view.size / side_scale_;
    });
}

void Viewport::follow_view() {
    fit_side();
    glide_.stop();
    if (!main_.gliding_ || drag_ || goal() == shown_) return show_view(goal());
    glide_start_ = shown_;
    glide_.start();
}

void Viewport::fit_side() {
    const Bounds& subject = main_.content_.picture->subject;
    const View& shared = *bench_.editor.view;
    if (!subject.finite()) side_fitted_to_ = 0;
    if (!side_ || !subject.finite() || !bench_.editor.view_is_fitted() ||
        std::exchange(side_fitted_to_, shared.size) == shared.size)
        return;
    // The sides share a centre, and one scale at which the subject fits each of them.
    const Vec3 reach = (subject.max - shared.centre).cwiseMax(shared.centre - subject.min);
    const double half_width = std::max(reach.x(), reach.tail<2>().maxCoeff() * goal().aspect);
    if (half_width > 0) side_scale_ = 2.2 * half_width / shared.size;
}

void Viewport::show_view(const View& view) {
    const double unit = millimetres_per_unit(bench_.editor.document.database());
    if (view == shown_ && unit == unit_) return;
    shown_ = view;
    unit_ = unit;
    for (Overlay* overlay : overlays_) overlay->show_view(view, width(), unit);
    canvas_->update();
    redraw_in_motion();
}

void Viewport::follow_content() {
    const Editor& editor = bench_.editor;
    const Stage& stage = bench_.stage;
    if (!failure_.empty() && renderer_) set_failure({});
    Content next{*stage.picture, *stage.cut, *stage.ghost, {}, content_.selected};
    for (const auto& [name, marks] : *editor.marks) next.marks.push_back(marks);
    if (next.picture->scene != content_.picture->scene || selection_ != *editor.selection) {
        selection_ = *editor.selection;
        std::vector<bool> selected = selected_parts(*next.picture, selection_);
        if (selected != *next.selected)
            next.selected = std::make_shared<std::vector<bool>>(std::move(selected));
    }
    if (next == content_) return;
    const bool same_model = next.picture == content_.picture && next.cut == content_.cut &&
                            next.selected == content_.selected &&
                            company_of(next) == company_of(content_);
    const bool relabels = next.marks != content_.marks || next.cut->plane != content_.cut->plane;
    content_ = std::move(next);
    for (Viewport* viewport : family_) {
        if (relabels) viewport->canvas_->update();
        if (viewport->side_ && viewport->glide_.state() == QAbstractAnimation::Stopped)
            viewport->follow_view();
        if (same_model && viewport->drawn_ >= Quality::smooth) {
            // The renderer has kept the model, so the frame is cheap whatever its quality.
            viewport->stale_ = true;
            viewport->update();
        } else {
            viewport->redraw();
        }
    }
}

void Viewport::set_failure(const std::string& message) {
    main_.failure_ = message;
    // Later, since this may be in the middle of painting.
    QTimer::singleShot(0, this, [this] { notices().report_failure(main_.failure_); });
}

void Viewport::redraw_in_motion() {
    occasion_ = Occasion::motion;
    stale_ = true;
    rest_.start();
    update();
}

void Viewport::redraw() {
    // A draft between two finished frames would only flicker.
    const bool is_lone =
        occasion_ != Occasion::motion && !bench_.editor.document.pending() &&
        (stale_ || !since_frame_.isValid() || since_frame_.hasExpired(quiet_milliseconds));
    if (!is_lone || at_rest_.seconds() > seconds_for_a_click) return redraw_in_motion();
    occasion_ = Occasion::rest;
    stale_ = true;
    update();
}

void Viewport::initializeGL() {
    if (side_) return;
    // Qt replaces the context when the widget moves to another window, and then calls this again.
    connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, &Viewport::release_renderer);
    try {
        renderer_ = std::make_unique<Renderer>();
    } catch (const Error& error) {
        set_failure(error.what());
    }
}

ViewFrame Viewport::frame() const {
    const Theme& colours = theme();
    const Preferences& preferences = *bench_.editor.preferences;
    return {.view = shown_,
            .size = size(),
            .pixel_ratio = devicePixelRatioF(),
            .unit = unit_,
            .look = {colours.sky, colours.ground, colours.grid, colours.highlight, colours.whiskers,
                     colours.axes},
            .grid = preferences.grid,
            .edges = preferences.edges,
            .occlusion = preferences.occlusion,
            .back_faces = preferences.back_faces};
}

void Viewport::paintGL() {
    Renderer* renderer = main_.renderer_.get();
    if (!renderer || !main_.failure_.empty()) return;
    if (!in_motion_)
        in_motion_.emplace(renderer->is_software() ? Quality::draft : Quality::full,
                           seconds_in_motion);
    Governor& governor = occasion_ == Occasion::motion ? *in_motion_ : at_rest_;
    ViewFrame wanted = frame();
    if (occasion_ != Occasion::picture) wanted.quality = governor.quality();

    // The contexts of one window share their textures, though not their framebuffers.
    GLint texture = 0;
    context()->functions()->glGetFramebufferAttachmentParameteriv(
        GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &texture);
    if (side_) {
        // Qt has just cleared the texture, which must be over before another context draws on it.
        context()->functions()->glFinish();
        main_.makeCurrent();
    }
    try {
        const auto seconds = renderer->draw(main_.content_, wanted, number_, texture);
        if (seconds && wanted.quality == governor.quality()) governor.record(*seconds);
        drawn_ = wanted.quality;
        stale_ = false;
        since_frame_.start();
    } catch (const Error& error) {
        set_failure(error.what());
    } catch (const std::bad_alloc&) {
        set_failure("there is not enough memory to draw it");
    }
    makeCurrent();
}

void Viewport::resizeEvent(QResizeEvent* event) {
    canvas_->resize(size());
    side_fitted_to_ = 0;
    if (!side_) bench_.editor.set_aspect(static_cast<double>(width()) / height());
    follow_view();
    for (Overlay* overlay : overlays_) overlay->show_view(shown_, width(), unit_);
    redraw_in_motion();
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

std::optional<PartHit> Viewport::pick(const QPointF& place) {
    if (!main_.renderer_ || !main_.failure_.empty()) return std::nullopt;
    main_.makeCurrent();
    std::optional<PartHit> hit;
    try {
        hit = main_.renderer_->pick(main_.content_, frame(), screen_units(place));
    } catch (const Error& error) {
        set_failure(error.what());
    }
    main_.doneCurrent();
    return hit;
}

void Viewport::paint_canvas(QPainter& painter) const {
    painter.save();
    paint_mark_labels(painter, *this, bench_.editor);
    painter.restore();
    painter.save();
    bench_.tools.current()->paint(painter, *this);
    painter.restore();
    if (drag_ && drag_->moved && drag_->motion == Motion::box)
        paint_selection_box(painter, QRectF(drag_->start, drag_->last).normalized());
}

} // namespace mortise
