#include "mortise/widgets/overlays.h"

#include "mortise/model/globals.h"
#include "mortise/render/camera.h"
#include "mortise/widgets/theme.h"

#include <fmt/core.h>

#include <QMouseEvent>
#include <QPainter>
#include <QPainterPath>
#include <algorithm>
#include <numbers>

namespace mortise {
namespace {

QColor mixed(const QColor& from, const QColor& to, double share) {
    const auto mix = [&](double a, double b) { return a + (b - a) * share; };
    return QColor::fromRgbF(mix(from.redF(), to.redF()), mix(from.greenF(), to.greenF()),
                            mix(from.blueF(), to.blueF()));
}

QFont small_font(QFont font, int pixels) {
    font.setPixelSize(pixels);
    font.setWeight(QFont::DemiBold);
    return font;
}

class ViewCube : public Overlay {
public:
    explicit ViewCube(std::function<void(const std::string&)> turn) : turn_(std::move(turn)) {
        setObjectName("view_cube");
        setFixedSize(full_size, full_size);
        setMouseTracking(true);
        setToolTip("Click a face, an edge or a corner to look from there");
    }

    void show_view(const View& view, int viewport_width, double unit) override {
        const bool is_cramped = viewport_width < 5 * full_size;
        const int side = is_cramped ? full_size * 2 / 3 : full_size;
        setFixedSize(side, side);
        Overlay::show_view(view, viewport_width, unit);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        for (const Face& face : visible_faces()) {
            painter.setTransform(face.widget_from_face);
            QPen outline(mixed(theme().faint, theme().border, 0.2), 1);
            outline.setCosmetic(true);
            painter.setPen(outline);
            painter.setBrush(
                mixed(theme().border, mixed(theme().raised, Qt::white, 0.17), face.brightness));
            painter.drawRect(QRectF(-half, -half, 2 * half, 2 * half));

            QColor glow = theme().accent;
            glow.setAlpha(150);
            if (hovered_ && hovered_->dot(face.axes.row(2)) > 0.5) {
                const auto [left, right] = zone(hovered_->dot(face.axes.row(0)));
                const auto [top, bottom] = zone(-hovered_->dot(face.axes.row(1)));
                painter.fillRect(QRectF(QPointF(left, top), QPointF(right, bottom)), glow);
            }

            QPainterPath label;
            label.addText(0, 0, small_font(font(), 12), to_qt(face.name).toUpper());
            painter.setOpacity(std::min(1.0, 3 * face.facing));
            painter.fillPath(label.translated(-label.boundingRect().center()), theme().text);
            painter.setOpacity(1);
        }
    }

    void mouseMoveEvent(QMouseEvent* event) override { hover(direction_at(event->localPos())); }
    void leaveEvent(QEvent* /*event*/) override { hover(std::nullopt); }
    void mouseDoubleClickEvent(QMouseEvent* event) override { event->accept(); }

    void mousePressEvent(QMouseEvent* event) override {
        const std::optional<Vec3> direction = direction_at(event->localPos());
        if (!direction || event->button() != Qt::LeftButton) return event->ignore();
        for (const Face& face : visible_faces())
            if (*direction == face.axes.row(2).transpose())
                return turn_("view " + std::string(face.name));
        constexpr double degree = std::numbers::pi / 180;
        const double azimuth = std::atan2(direction->y(), direction->x()) / degree;
        turn_(fmt::format("ae {:g} {:.4g}", std::fmod(azimuth + 360, 360),
                          std::asin(direction->normalized().z()) / degree));
    }

private:
    static constexpr int full_size = 108;
    static constexpr double half = 30;  ///< of a face's side, in pixels at full size
    static constexpr double inner = 19; ///< beyond this a click means the edge

    struct Face {
        std::string_view name;
        Mat3 axes; ///< rows: its right, its up and its normal, in the world
        QTransform widget_from_face;
        double facing;
        double brightness;
    };

    static std::pair<double, double> zone(double side) {
        if (side < -0.5) return {-half, -inner};
        return side > 0.5 ? std::pair(inner, half) : std::pair(-inner, inner);
    }

    std::vector<Face> visible_faces() const {
        std::vector<Face> faces;
        for (const NamedView& named : std::span(named_views).first<6>()) {
            const Mat3 axes =
                View{.azimuth = named.azimuth, .elevation = named.elevation}.view_from_world();
            const Mat3 seen = view_.view_from_world() * axes.transpose();
            if (seen(2, 2) < 0.01) continue;
            const QTransform place(seen(0, 0), -seen(1, 0), -seen(0, 1), seen(1, 1),
                                   full_size / 2.0 + half * seen(0, 2),
                                   full_size / 2.0 - half * seen(1, 2));
            const double scale = static_cast<double>(width()) / full_size;
            const double lit = std::max(seen.col(2).dot(Vec3(-0.35, 0.6, 0.72)), 0.0);
            faces.push_back({named.name, axes, place * QTransform::fromScale(scale, scale),
                             seen(2, 2), std::min(lit, 1.0)});
        }
        return faces;
    }

    /// With components of -1, 0 or 1.
    std::optional<Vec3> direction_at(const QPointF& place) const {
        const auto side = [](double at) { return at > inner ? 1.0 : at < -inner ? -1.0 : 0.0; };
        for (const Face& face : visible_faces()) {
            const QPointF at = face.widget_from_face.inverted().map(place);
            if (std::max(std::abs(at.x()), std::abs(at.y())) <= half)
                return face.axes.transpose() * Vec3(side(at.x()), -side(at.y()), 1);
        }
        return std::nullopt;
    }

    void hover(const std::optional<Vec3>& direction) {
        if (direction == hovered_) return;
        hovered_ = direction;
        setCursor(direction ? Qt::PointingHandCursor : Qt::ArrowCursor);
        update();
    }

    std::function<void(const std::string&)> turn_;
    std::optional<Vec3> hovered_;
};

class Axes : public Overlay {
public:
    Axes() {
        setFixedSize(80, 80);
        setAttribute(Qt::WA_TransparentForMouseEvents);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.translate(QRectF(rect()).center());
        painter.setFont(small_font(font(), 10));
        const Mat3 seen = view_.view_from_world();
        std::array order{0, 1, 2};
        std::ranges::sort(order, {}, [&](int axis) { return seen(2, axis); });
        for (const int axis : order) {
            const QPointF tip = 30 * QPointF(seen(0, axis), -seen(1, axis));
            const QRectF disc(tip - QPointF(7.5, 7.5), QSizeF(15, 15));
            painter.setPen(QPen(theme().axes[axis], 2, Qt::SolidLine, Qt::RoundCap));
            painter.drawLine(QPointF(), tip);
            painter.setPen(Qt::NoPen);
            painter.setBrush(theme().axes[axis]);
            painter.drawEllipse(disc);
            painter.setPen(theme().panel);
            painter.drawText(disc, Qt::AlignCenter, QChar('X' + axis));
        }
    }
};

class ScaleBar : public Overlay {
public:
    ScaleBar() {
        setFixedSize(longest + 16, 32);
        setAttribute(Qt::WA_TransparentForMouseEvents);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        const double units_per_pixel = view_.size / unit_ / viewport_width_;
        const double length = round_length(longest * units_per_pixel);
        const double right = width() - 8.5;
        const double left = right - std::round(length / units_per_pixel);
        const double bottom = height() - 6.5;

        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(theme().muted);
        painter.drawPolyline(
            QPolygonF({{left, bottom - 4}, {left, bottom}, {right, bottom}, {right, bottom - 4}}));
        painter.setFont(small_font(font(), 11));
        // In perspective it is true only as far away as the centre of the view.
        const std::string label =
            fmt::format("{}{:g} {}", view_.perspective > 0 ? "≈ " : "", length, unit_name(unit_));
        painter.drawText(QRectF(0, 0, right, bottom - 6), Qt::AlignRight | Qt::AlignBottom,
                         to_qt(label));
    }

private:
    static constexpr int longest = 130;
};

class Caption : public Overlay {
public:
    explicit Caption(std::string_view name) : text_(to_qt(name).toUpper()) {
        setFixedSize(80, 20);
        setAttribute(Qt::WA_TransparentForMouseEvents);
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setPen(theme().muted);
        painter.setFont(small_font(font(), 12));
        painter.drawText(rect().adjusted(0, 0, -6, 0), Qt::AlignRight | Qt::AlignVCenter, text_);
    }

private:
    QString text_;
};

} // namespace

void Overlay::show_view(const View& view, int viewport_width, double unit) {
    view_ = view;
    viewport_width_ = viewport_width;
    unit_ = unit;
    update();
}

Overlay* make_view_cube(std::function<void(const std::string&)> turn) {
    return new ViewCube(std::move(turn));
}

Overlay* make_axes() {
    return new Axes;
}

Overlay* make_caption(std::string_view name) {
    return new Caption(name);
}

Overlay* make_scale_bar() {
    return new ScaleBar;
}

} // namespace mortise
