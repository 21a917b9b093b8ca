#include "mortise/widgets/aiming.h"

#include "mortise/math/transform.h"
#include "mortise/widgets/labels.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QPainter>
#include <cmath>

namespace mortise {

Sight sight_of(const Pointer& pointer) {
    return sight_through(pointer.viewport.view(), pointer.viewport.screen_units(pointer.place));
}

double pixel_at(const Viewport& viewport, const Vec3& point) {
    const View& view = viewport.view();
    const double nearer = view.view_from_world().row(2).dot(point - view.centre);
    const double shrink = view.perspective > 0 ? 1 - nearer / view.eye_distance() : 1;
    return std::max(shrink, 1e-3) * view.size / viewport.width();
}

bool snaps(const Pointer& pointer, const Editor& editor) {
    return editor.preferences->snap != pointer.modifiers.testFlag(Qt::ControlModifier);
}

double rounded(double length, double pixel, double unit, bool snapping) {
    const double step = snapping ? snap_step(pixel, unit)
                                 : unit * std::pow(10, std::floor(std::log10(pixel / unit)));
    return std::round(length / step) * step;
}

double aim_along(const Pointer& pointer, const Vec3& origin, const Vec3& direction) {
    const Viewport& viewport = pointer.viewport;
    const Vec3 to_origin =
        sight_through(viewport.view(), viewport.view().project(origin)).direction;
    if (std::abs(to_origin.dot(direction)) > 0.985)
        return (viewport.place_of(origin).y() - pointer.place.y()) * pixel_at(viewport, origin);
    const Sight sight = sight_of(pointer);
    const double cosine = sight.direction.dot(direction);
    const Vec3 apart = sight.origin - origin;
    return (apart.dot(direction) - cosine * apart.dot(sight.direction)) /
           std::max(1 - cosine * cosine, 1e-3);
}

std::optional<Vec3> aim_on(const Pointer& pointer, const Vec3& origin, const Vec3& normal) {
    const Sight sight = sight_of(pointer);
    const double rate = normal.dot(sight.direction);
    if (std::abs(rate) < 0.02) return std::nullopt;
    const double distance = normal.dot(origin - sight.origin) / rate;
    return distance > sight.start ? std::optional(sight.at(distance)) : std::nullopt;
}

QPolygonF on_screen(const Viewport& viewport, const std::vector<Vec3>& points) {
    QPolygonF places;
    for (const Vec3& point : points) {
        if (!viewport.faces(point)) return {};
        places << viewport.place_of(point);
    }
    return places;
}

void paint_wires(QPainter& painter, const Viewport& viewport, const Wireframe& wires,
                 const QColor& colour, double width, const Mat4& motion) {
    // One matrix for all, since the view works out its own afresh for each point.
    const View& view = viewport.view();
    const Mat3 view_from_world = view.view_from_world();
    const double eye = view.perspective > 0 ? view.eye_distance() : Bounds::infinity;
    const double scale = viewport.width() / view.size;
    const QPointF middle = QRectF(viewport.rect()).center();
    QVector<QLineF> lines;
    for (const std::vector<Vec3>& wire : wires) {
        std::optional<QPointF> last;
        for (const Vec3& point : wire) {
            const Vec3 seen = view_from_world * (transform_point(motion, point) - view.centre);
            const double shrink = 1 - seen.z() / eye;
            const QPointF place = middle + QPointF(seen.x(), -seen.y()) * scale / shrink;
            // The painter's arithmetic overflows far beyond the screen.
            const bool is_near = shrink > 0 && place.manhattanLength() < 3e4;
            if (last && is_near) lines << QLineF(*last, place);
            last = is_near ? std::optional(place) : std::nullopt;
        }
    }
    painter.setPen(QPen(colour, width, Qt::SolidLine, Qt::FlatCap));
    painter.drawLines(lines);
}

void paint_selection_box(QPainter& painter, const QRectF& box) {
    QColor wash = theme().accent;
    wash.setAlpha(36);
    painter.setPen(theme().accent);
    painter.setBrush(wash);
    painter.drawRect(box);
}

void paint_landmark(QPainter& painter, const Viewport& viewport, const Landmark& mark,
                    const QString& word) {
    if (!viewport.faces(mark.point)) return;
    const QPointF place = viewport.place_of(mark.point);
    painter.setPen(QPen(theme().whiskers, 2));
    painter.setBrush(Qt::NoBrush);
    if (mark.kind == Landmark::Kind::corner)
        painter.drawRect(QRectF(place - QPointF(4.5, 4.5), QSizeF(9, 9)));
    else
        painter.drawEllipse(place, 5, 5);

    constexpr std::array words{"Centre", "Corner", "Middle of face", "Middle of edge"};
    const QString text = word.isEmpty() ? words.at(static_cast<std::size_t>(mark.kind)) : word;
    QRectF card({}, label_size(painter, text));
    card.moveBottomRight(place - QPointF(8, 8));
    paint_label(painter, card, text, theme().whiskers);
}

} // namespace mortise
