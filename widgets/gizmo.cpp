#include "mortise/widgets/gizmo.h"

#include "mortise/widgets/aiming.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QPainter>
#include <algorithm>
#include <ranges>

namespace mortise {
namespace {

using enum GizmoGrip::Kind;

// In pixels.
constexpr double arm = gizmo_arm;
constexpr double reach = 8;

double distance(const QPointF& a, const QPointF& b) {
    return QLineF(a, b).length();
}

double distance_to(const GizmoGrip& grip, const QPointF& place) {
    const QPolygonF& shape = grip.shape;
    if (grip.kind == pad) return shape.containsPoint(place, Qt::OddEvenFill) ? 0 : 2 * reach;
    double least = distance(shape.front(), place);
    for (int index = 1; index < shape.size(); ++index) {
        const QPointF along = shape[index] - shape[index - 1];
        const double share = QPointF::dotProduct(place - shape[index - 1], along) /
                             std::max(QPointF::dotProduct(along, along), 1e-9);
        least = std::min(least,
                         distance(shape[index - 1] + std::clamp(share, 0.0, 1.0) * along, place));
    }
    return least;
}

class Layout {
public:
    Layout(const Held& held, const Viewport& viewport)
        : held_(held), viewport_(viewport), pixel_(pixel_at(viewport, held.pivot)),
          middle_(viewport.place_of(held.pivot)),
          to_eye_(-sight_through(viewport.view(), viewport.view().project(held.pivot)).direction) {}

    void add_handles(bool fine) {
        const bool has_fine = std::ranges::any_of(held_.handles, &Handle::is_fine);
        for (const Handle& each : held_.handles) {
            const bool is_point = each.is_fine || each.freedom != Handle::Freedom::line;
            if (fine ? has_fine && !is_point : each.is_fine) continue;
            GizmoGrip grip{handle, 0, {}, &each, each.place, each.direction};
            if (each.axis) swing_into_view(grip);
            grip.shape = on_screen(viewport_, {grip.place});
            if (grip.shape.empty()) continue;
            grip.is_behind = to_eye_.dot(grip.place - held_.pivot) < -pixel_;
            if (!fine && !keep_clear_of_hub(grip)) continue;
            grips.push_back(grip);
        }
        std::ranges::stable_sort(grips, std::greater(),
                                 [&](const GizmoGrip& grip) { return to_eye_.dot(grip.place); });
    }

    void add_slides() {
        add(hub, 0, {held_.pivot});
        for (int axis = 0; axis < 3; ++axis) {
            if (std::abs(facing(axis)) < 0.25) continue;
            const Vec3 u = towards_eye((axis + 1) % 3);
            const Vec3 v = towards_eye((axis + 2) % 3);
            const auto at = [&](double x, double y) { return Vec3(held_.pivot + x * u + y * v); };
            add(pad, axis, {at(22, 22), at(38, 22), at(38, 38), at(22, 38)});
        }
        add_arms(arrow);
    }

    void add_arms(GizmoGrip::Kind kind) {
        for (int axis = 0; axis < 3; ++axis) {
            if (std::abs(facing(axis)) > 0.97) continue;
            const Vec3 step = pixel_ * held_.axes.col(axis);
            double length = arm;
            while (length < 2 * arm && is_crowded(held_.pivot + (length - 6) * step)) length += 6;
            add(kind, axis, {held_.pivot + 14 * step, held_.pivot + length * step});
        }
    }

    /// Only the half that is towards the eye, unless it is seen from along its axis.
    void add_rings() {
        for (int axis = 0; axis < 3; ++axis) {
            const Vec3 normal = held_.axes.col(axis);
            const bool is_whole = std::abs(facing(axis)) > 0.9;
            const Vec3 u = is_whole ? normal.unitOrthogonal() : to_eye_.cross(normal).normalized();
            add(ring, axis, arc(u, normal.cross(u), arm, is_whole ? 1 : 0.5));
        }
    }

    void add_hoop() {
        const Vec3 u = to_eye_.unitOrthogonal();
        add(hoop, 0, arc(u, to_eye_.cross(u), 1.25 * arm, 1));
    }

    std::vector<GizmoGrip> grips;

private:
    double facing(int axis) const { return to_eye_.dot(held_.axes.col(axis)); }
    Vec3 towards_eye(int axis) const {
        return (facing(axis) < -1e-6 ? -pixel_ : pixel_) * held_.axes.col(axis);
    }

    void add(GizmoGrip::Kind kind, int axis, const std::vector<Vec3>& points) {
        if (const QPolygonF shape = on_screen(viewport_, points); !shape.empty())
            grips.push_back({kind, axis, shape});
    }

    /// The thickness of a plate would be lost under the hub, so its handle is shown further out.
    bool keep_clear_of_hub(GizmoGrip& grip) const {
        const double gap = distance(grip.shape[0], middle_);
        if (gap < 0.5) return false;
        grip.shape[0] = middle_ + (grip.shape[0] - middle_) * std::max(1.0, 2.4 * reach / gap);
        return gap >= 2.4 * reach || std::abs(grip.direction.dot(to_eye_)) < 0.97;
    }

    bool is_crowded(const Vec3& point) const {
        return std::ranges::any_of(grips, [&](const GizmoGrip& grip) {
            return grip.kind == handle && distance(grip.shape[0], viewport_.place_of(point)) < 18;
        });
    }

    std::vector<Vec3> arc(const Vec3& u, const Vec3& v, double radius, double turns) const {
        constexpr int steps = 48;
        std::vector<Vec3> points;
        for (int step = 0; step <= steps; ++step) {
            const Vec2 turn = radius * pixel_ * unit_circle(turns * step / steps);
            points.emplace_back(held_.pivot + turn.x() * u + turn.y() * v);
        }
        return points;
    }

    /// To the left of the silhouette, where no arrow points in the usual views.
    void swing_into_view(GizmoGrip& grip) const {
        const Mat3 screen = viewport_.view().view_from_world();
        const Vec3 wanted = 0.3 * screen.row(1) - screen.row(0);
        const Vec3& axis = *grip.handle->axis;
        Vec3 direction = axis.cross(to_eye_);
        if (direction.norm() < 0.3) direction = wanted - wanted.dot(axis) * axis;
        grip.direction = direction.normalized() * (direction.dot(wanted) < 0 ? -1 : 1);
        grip.place += grip.handle->length * (grip.direction - grip.handle->direction);
    }

    const Held& held_;
    const Viewport& viewport_;
    double pixel_;
    QPointF middle_;
    Vec3 to_eye_;
};

void paint_handle(QPainter& painter, const GizmoGrip& grip, bool lit) {
    const double radius = (grip.handle->is_fine ? 3.5 : 4.5) + (lit ? 1.5 : 0);
    painter.setPen(QPen(QColor(20, 24, 30), 1.2));
    painter.setBrush(lit              ? theme().whiskers
                     : grip.is_behind ? QColor(140, 148, 160)
                                      : QColor(Qt::white));
    const QRectF place(grip.shape[0] - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
    if (grip.handle->freedom == Handle::Freedom::line)
        painter.drawRoundedRect(place, 1.5, 1.5);
    else if (grip.handle->is_fine && grip.handle->freedom == Handle::Freedom::plane)
        painter.drawPolygon(
            QTransform()
                .translate(grip.shape[0].x(), grip.shape[0].y())
                .rotate(45)
                .map(QPolygonF(place.translated(-grip.shape[0]).adjusted(0.5, 0.5, -0.5, -0.5))));
    else
        painter.drawEllipse(place);
}

void paint_tip(QPainter& painter, const GizmoGrip& grip) {
    const QPointF tip = grip.shape.back();
    const QPointF along = (tip - grip.shape.front()) / distance(tip, grip.shape.front());
    const QPointF across(-along.y(), along.x());
    if (grip.kind == arrow)
        painter.drawPolygon(QPolygonF(
            {tip + 5 * along, tip - 9 * along + 5.5 * across, tip - 9 * along - 5.5 * across}));
    else
        painter.drawRoundedRect(QRectF(tip - QPointF(5, 5), QSizeF(10, 10)), 2, 2);
}

void paint_grip(QPainter& painter, const GizmoGrip& grip, bool lit) {
    if (grip.kind == handle) return paint_handle(painter, grip, lit);
    const bool has_axis = grip.kind != hub && grip.kind != hoop;
    QColor colour = lit ? theme().whiskers : has_axis ? theme().axes.at(grip.axis) : theme().text;
    // A rim in the colour of the background keeps it clear of a solid of its own colour.
    QColor rim = theme().panel;
    rim.setAlpha(235);
    if (grip.kind == hub) {
        painter.setPen(QPen(rim, 1.5));
        painter.setBrush(colour);
        return painter.drawEllipse(grip.shape[0], 6, 6);
    }
    if (grip.kind == pad) {
        painter.setPen(QPen(colour, 1.2));
        colour.setAlpha(lit ? 200 : 110);
        painter.setBrush(colour);
        return painter.drawPolygon(grip.shape);
    }
    const double width = (grip.kind == hoop ? 1.5 : 2.5) + (lit ? 1 : 0);
    for (const QPen& pen : {QPen(rim, width + 2.5), QPen(colour, width)}) {
        painter.setPen(pen);
        painter.drawPolyline(grip.shape);
    }
    painter.setPen(QPen(rim, 1));
    painter.setBrush(colour);
    if (grip.kind == arrow || grip.kind == stretch) paint_tip(painter, grip);
}

} // namespace

std::vector<GizmoGrip> grips_of(const Held& held, GizmoMode mode, const Viewport& viewport) {
    if (!viewport.faces(held.pivot)) return {};
    Layout layout(held, viewport);
    switch (mode) {
    case GizmoMode::move:
        layout.add_handles(false);
        layout.add_slides();
        break;
    case GizmoMode::turn:
        layout.add_rings();
        break;
    case GizmoMode::scale:
        layout.add_arms(stretch);
        layout.add_hoop();
        break;
    case GizmoMode::points:
        layout.add_handles(true);
        break;
    }
    return layout.grips;
}

const GizmoGrip* grip_at(std::span<const GizmoGrip> grips, const QPointF& place) {
    const auto cost = [&](const GizmoGrip& grip) {
        const double gap = distance_to(grip, place);
        return std::pair(gap > reach, grip.kind <= hub ? std::round(gap / 3) - reach : gap);
    };
    const auto nearest = std::ranges::min_element(grips, {}, cost);
    return nearest == grips.end() || cost(*nearest).first ? nullptr : &*nearest;
}

void paint_grips(QPainter& painter, std::span<const GizmoGrip> grips, const GizmoGrip* lit) {
    for (std::size_t index = grips.size(); index-- > 0;)
        paint_grip(painter, grips[index], &grips[index] == lit);
}

QString purpose_of(const GizmoGrip& grip) {
    const QChar axis = "XYZ"[grip.axis];
    switch (grip.kind) {
    case handle:
        return with_capital(to_qt(grip.handle->label));
    case hub:
        return "Slide";
    case pad:
        return QString("Slide in ") + QString("XYZ").remove(axis);
    case arrow:
        return QString("Move along ") + axis;
    case stretch:
        return QString("Stretch along ") + axis;
    case ring:
        return QString("Turn about ") + axis;
    case hoop:
        break;
    }
    return "Scale";
}

} // namespace mortise
