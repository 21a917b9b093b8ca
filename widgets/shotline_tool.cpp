#include "mortise/widgets/shotline_tool.h"

#include "mortise/model/globals.h"
#include "mortise/render/surface_pick.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <fmt/core.h>

#include <QLineF>
#include <QPainter>

namespace mortise {
namespace {

constexpr double shortest_line = 6; ///< in pixels

class ShotlineTool : public Tool {
public:
    explicit ShotlineTool(Workbench& bench) : bench_(bench) {}

    QString name() const override { return shotline_tool_name; }
    QString hint() const override {
        return "Click to shoot into the screen · Shift+click: square to the surface · "
               "Ctrl+drag: across";
    }

    void hover(const Pointer& pointer) override { move_to(pointer); }
    void leave() override {
        viewport_ = nullptr;
        bench_.tools.changed.notify();
    }

    bool press(const Pointer& pointer) override {
        if (!pointer.modifiers.testFlag(Qt::ControlModifier)) {
            // The drag that may follow turns the view, and would leave the sights behind.
            leave();
            return false;
        }
        start_ = pointer.place;
        move_to(pointer);
        return true;
    }
    void drag(const Pointer& pointer) override { move_to(pointer); }
    void release(const Pointer& pointer) override {
        const std::optional<QPointF> start = std::exchange(start_, std::nullopt);
        move_to(pointer);
        if (start && QLineF(*start, pointer.place).length() >= shortest_line)
            shoot_across(pointer.viewport, *start, pointer.place);
    }
    bool cancel() override {
        const bool drawing = std::exchange(start_, std::nullopt).has_value();
        bench_.tools.changed.notify();
        return drawing;
    }

    void click(const Pointer& pointer) override {
        move_to(pointer);
        const Sight sight = sight_at(pointer.viewport, pointer.place);
        if (!pointer.modifiers.testFlag(Qt::ShiftModifier))
            shoot(sight.origin, sight.direction, pointer.viewport.view().perspective == 0);
        else if (const std::optional<SurfaceHit> hit = pick(sight))
            shoot(hit->point, -hit->normal, false);
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        if (&viewport != viewport_) return;
        painter.setPen(QPen(theme().accent, 1.5));
        if (start_) painter.drawLine(*start_, place_);
        painter.drawEllipse(place_, 7, 7);
        for (const QPointF way : {QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)})
            painter.drawLine(place_ + 4 * way, place_ + 12 * way);
    }

private:
    static Sight sight_at(const Viewport& viewport, const QPointF& place) {
        return sight_through(viewport.view(), viewport.screen_units(place));
    }

    std::optional<SurfaceHit> pick(const Sight& sight) const {
        return pick_surface(**bench_.stage.picture, sight, *bench_.editor.section);
    }

    void move_to(const Pointer& pointer) {
        viewport_ = &pointer.viewport;
        place_ = pointer.place;
        bench_.tools.changed.notify();
    }

    /// In the section if the view looks onto one, or else as deep as the middle of the view.
    void shoot_across(const Viewport& viewport, const QPointF& from, const QPointF& to) const {
        const auto point_at = [&](const QPointF& place) -> Vec3 {
            const Sight sight = sight_at(viewport, place);
            const std::optional<Plane>& section = *bench_.editor.section;
            const double slope = section ? section->normal.dot(sight.direction) : 0;
            if (slope < -0.1) return sight.at(-section->distance(sight.origin) / slope);
            return viewport.view().point_at(viewport.screen_units(place));
        };
        shoot(point_at(from), (point_at(to) - point_at(from)).normalized(), false);
    }

    void shoot(const Vec3& origin, const Vec3& direction, bool backed_out) const {
        const auto text = [](const Vec3& v) {
            return fmt::format("{:.9g} {:.9g} {:.9g}", v.x() + 0.0, v.y() + 0.0, v.z() + 0.0);
        };
        const double unit = millimetres_per_unit(bench_.editor.document.database());
        bench_.run(fmt::format("nirt {}{} {}", backed_out ? "-b " : "", text(origin / unit),
                               text(direction)));
    }

    Workbench& bench_;
    const Viewport* viewport_ = nullptr; ///< that the mouse is in
    QPointF place_;
    std::optional<QPointF> start_;
};

} // namespace

std::shared_ptr<Tool> make_shotline_tool(Workbench& bench) {
    return std::make_shared<ShotlineTool>(bench);
}

} // namespace mortise
