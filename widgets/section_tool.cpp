#include "mortise/widgets/section_tool.h"

#include "mortise/model/globals.h"
#include "mortise/render/snap.h"
#include "mortise/render/surface_pick.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/labels.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <fmt/core.h>

#include <QKeyEvent>
#include <QPainter>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise {
namespace {

constexpr double arrow_pixels = 64;
constexpr double grip_pixels = 12;
constexpr double degree = std::numbers::pi / 180;

/// The rectangle of the plane that is drawn, a little larger than the model.
struct Pane {
    Vec3 middle;
    std::array<Vec3, 2> spans; ///< from there to the middles of two sides
};

Pane pane_of(const Plane& plane, const Bounds& model, const View& view) {
    const Bounds box =
        model.finite() ? model : Bounds{view.centre, view.centre}.grown(view.size / 5);
    const Vec3 across = plane.normal.unitOrthogonal();
    Pane pane{box.centre() - plane.distance(box.centre()) * plane.normal,
              {across, plane.normal.cross(across)}};
    for (Vec3& span : pane.spans)
        span *= span.cwiseAbs().dot(box.max - box.min) / 2 + box.diagonal() / 30;
    return pane;
}

std::optional<Eigen::Index> axis_of(const Plane& plane) {
    Eigen::Index axis = 0;
    return plane.normal.cwiseAbs().maxCoeff(&axis) > 1 - 1e-12 ? std::optional(axis) : std::nullopt;
}

std::string command_for(const Plane& plane, double unit) {
    const Vec3& normal = plane.normal;
    if (const auto axis = axis_of(plane))
        return fmt::format("section {}{} {:.12g}", normal[*axis] < 0 ? "-" : "", "xyz"[*axis],
                           plane.offset * normal[*axis] / unit + 0.0);
    return fmt::format("section {:.12g} {:.12g} {:.12g} {:.12g}", normal.x() + 0.0,
                       normal.y() + 0.0, normal.z() + 0.0, plane.offset / unit);
}

double distance_to(const QLineF& line, const QPointF& place) {
    const QPointF along = line.p2() - line.p1();
    const double share = QPointF::dotProduct(place - line.p1(), along) /
                         std::max(QPointF::dotProduct(along, along), 1.0);
    return QLineF(place, line.pointAt(std::clamp(share, 0.0, 1.0))).length();
}

class SectionTool : public Tool {
public:
    explicit SectionTool(Workbench& bench)
        : bench_(bench), subscription_(bench.editor.section.subscribe([this] { follow(); })) {}

    QString name() const override { return "section"; }
    QString hint() const override {
        return "Drag the arrow to slide, a dot to tilt  ·  Click a face to cut there  ·  "
               "X, Y, Z set the axis  ·  F flips  ·  Esc leaves";
    }

    void hover(const Pointer& pointer) override {
        if (const auto grip = grip_at(pointer); std::exchange(hovered_, grip) != grip)
            bench_.tools.changed.notify();
    }
    void leave() override {
        if (!drag_ && std::exchange(hovered_, std::nullopt)) bench_.tools.changed.notify();
    }

    bool press(const Pointer& pointer) override {
        hovered_ = grip_at(pointer);
        if (hovered_) drag_ = {*plane(), pane(pointer.viewport), pointer.place};
        return hovered_.has_value();
    }

    void drag(const Pointer& pointer) override {
        if (drag_) bench_.editor.section.set(*hovered_ == arrow ? slid(pointer) : tilted(pointer));
    }

    void release(const Pointer& /*pointer*/) override {
        const std::optional<Drag> drag = std::exchange(drag_, std::nullopt);
        if (drag && plane() != drag->plane) bench_.run(command_for(*plane(), unit()));
        bench_.tools.changed.notify();
    }

    void click(const Pointer& pointer) override {
        if (const auto hit = pick_surface(**bench_.stage.picture, sight_of(pointer), plane()))
            bench_.run(command_for({hit->normal, hit->normal.dot(hit->point)}, unit()));
    }

    bool wants(const QKeyEvent& key) const override { return !drag_ && command_of(key); }
    void type(const QKeyEvent& key) override { bench_.run(command_of(key)); }

    bool cancel() override {
        const std::optional<Drag> drag = std::exchange(drag_, std::nullopt);
        if (drag && plane()) bench_.editor.section.set(drag->plane);
        return drag.has_value();
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        if (!plane()) return;
        const Pane shown = pane(viewport);
        const auto& [across, up] = shown.spans;
        QPolygonF outline;
        for (const Vec3& corner :
             std::array<Vec3, 4>{across + up, up - across, -across - up, across - up})
            if (viewport.faces(shown.middle + corner))
                outline << viewport.place_of(shown.middle + corner);
        QColor wash = theme().accent;
        wash.setAlpha(14);
        painter.setPen(QPen(theme().accent, 1.2));
        painter.setBrush(wash);
        if (outline.size() == 4) painter.drawPolygon(outline);

        for (int grip = 0; grip < arrow; ++grip) {
            if (!viewport.faces(shown.middle + lever_of(shown, grip))) continue;
            painter.setPen(QPen(theme().panel, 1.5));
            painter.setBrush(colour_of(grip));
            painter.drawEllipse(viewport.place_of(shown.middle + lever_of(shown, grip)), 5.5, 5.5);
        }
        if (!viewport.faces(shown.middle)) return;
        paint_arrow(painter, shaft(viewport));
        // Of four views, only the one in the top left corner says where the plane is.
        if (viewport.pos().isNull()) paint_position(painter, shaft(viewport).p2());
    }

private:
    /// The grips before it are the middles of the pane's sides.
    static constexpr int arrow = 4;

    struct Drag {
        Plane plane; ///< these are as they were at the press
        Pane pane;
        QPointF place;
    };

    static const char* command_of(const QKeyEvent& key) {
        if (key.modifiers() != Qt::NoModifier) return nullptr;
        switch (key.key()) {
        case Qt::Key_X:
            return "section x";
        case Qt::Key_Y:
            return "section y";
        case Qt::Key_Z:
            return "section z";
        case Qt::Key_F:
            return "section flip";
        default:
            return nullptr;
        }
    }

    static Vec3 lever_of(const Pane& pane, int grip) {
        return pane.spans[grip % 2] * (grip < 2 ? 1 : -1);
    }
    static double pixel_size(const Viewport& viewport) {
        return viewport.view().size / viewport.width();
    }

    const std::optional<Plane>& plane() const { return *bench_.editor.section; }
    double unit() const { return millimetres_per_unit(bench_.editor.document.database()); }
    QColor colour_of(int grip) const { return hovered_ == grip ? theme().text : theme().accent; }
    Pane pane(const Viewport& viewport) const {
        return pane_of(*plane(), (*bench_.stage.picture)->subject, viewport.view());
    }

    void follow() {
        const std::shared_ptr<Tool> held = bench_.tools.current();
        if (!plane() && held.get() == this) return bench_.tools.put_down();
        bench_.tools.changed.notify();
    }

    QLineF shaft(const Viewport& viewport) const {
        const Vec3 foot = pane(viewport).middle;
        return {viewport.place_of(foot),
                viewport.place_of(foot + arrow_pixels * pixel_size(viewport) * plane()->normal)};
    }

    std::optional<int> grip_at(const Pointer& pointer) const {
        if (!plane()) return std::nullopt;
        if (distance_to(shaft(pointer.viewport), pointer.place) < grip_pixels) return arrow;
        const Pane shown = pane(pointer.viewport);
        for (int grip = 0; grip < arrow; ++grip)
            if (QLineF(pointer.viewport.place_of(shown.middle + lever_of(shown, grip)),
                       pointer.place)
                    .length() < grip_pixels)
                return grip;
        return std::nullopt;
    }

    /// How far the pointer has taken `point` along the plane's normal. Where that points at the
    /// eye, up the screen is towards the eye.
    double travel(const Pointer& pointer, const Vec3& point) const {
        const Viewport& viewport = pointer.viewport;
        const Vec3& normal = drag_->plane.normal;
        const double pixel = pixel_size(viewport);
        QPointF along = viewport.place_of(point + pixel * normal) - viewport.place_of(point);
        if (QPointF::dotProduct(along, along) < 0.04)
            along = {0, viewport.view().view_from_world().row(2).dot(normal) > 0 ? -1.0 : 1.0};
        return pixel * QPointF::dotProduct(pointer.place - drag_->place, along) /
               QPointF::dotProduct(along, along);
    }

    double snapped(const Pointer& pointer, double value, double step) const {
        return snaps(pointer, bench_.editor) ? std::round(value / step) * step : value;
    }

    Plane slid(const Pointer& pointer) const {
        return {drag_->plane.normal,
                snapped(pointer, drag_->plane.offset + travel(pointer, drag_->pane.middle),
                        snap_step(pixel_size(pointer.viewport), unit()))};
    }

    Plane tilted(const Pointer& pointer) const {
        const Vec3 lever = lever_of(drag_->pane, *hovered_);
        const double angle = snapped(
            pointer, travel(pointer, drag_->pane.middle + lever) / lever.norm(), 5 * degree);
        const Vec3 normal =
            std::cos(angle) * drag_->plane.normal - std::sin(angle) * lever.normalized();
        return {normal, normal.dot(drag_->pane.middle)};
    }

    void paint_arrow(QPainter& painter, const QLineF& line) const {
        const QColor colour = colour_of(arrow);
        for (const QPen& pen : {QPen(theme().panel, 5.5), QPen(colour, 3)}) {
            painter.setPen(pen);
            painter.drawLine(line);
        }
        painter.setPen(QPen(theme().panel, 1.5));
        painter.setBrush(colour);
        painter.drawEllipse(line.p1(), 6, 6);
        if (line.length() > grip_pixels) {
            const QPointF ahead = (line.p2() - line.p1()) / line.length();
            const QPointF aside(-ahead.y(), ahead.x());
            const QPointF base = line.p2() - 4 * ahead;
            painter.drawPolygon(QPolygonF({base + 17 * ahead, base + 8 * aside, base - 8 * aside}));
        }
    }

    void paint_position(QPainter& painter, const QPointF& tip) const {
        const auto axis = axis_of(*plane());
        const double position = plane()->offset * (axis ? plane()->normal[*axis] : 1) / unit();
        const QString text =
            to_qt(fmt::format("{}{:.6g} {}", axis ? fmt::format("{} = ", "xyz"[*axis]) : "",
                              position + 0.0, unit_name(unit())));
        QRectF card({}, label_size(painter, text));
        card.moveTopLeft(tip + QPointF(16, 10));
        paint_label(painter, card, text, theme().text);
    }

    Workbench& bench_;
    std::optional<int> hovered_;
    std::optional<Drag> drag_;
    Subscription subscription_;
};

} // namespace

std::shared_ptr<Tool> make_section_tool(Workbench& bench) {
    return std::make_shared<SectionTool>(bench);
}

} // namespace mortise
