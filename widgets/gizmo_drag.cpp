#include "mortise/widgets/gizmo_drag.h"

#include "mortise/edit/moving.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <fmt/core.h>

#include <QPainter>
#include <numbers>

namespace mortise {
namespace {

constexpr double degree = std::numbers::pi / 180;

std::string words(double number) {
    return fmt::format("{:.12g}", std::abs(number) < 1e-11 ? 0 : number);
}
std::string words(const Vec3& vector) {
    return fmt::format("{} {} {}", words(vector.x()), words(vector.y()), words(vector.z()));
}

/// What all the kinds of drag have.
class HeldDrag : public GizmoDrag {
protected:
    HeldDrag(Workbench& bench, std::shared_ptr<const Held> held, const Pointer& pointer)
        : editor_(bench.editor), held_(std::move(held)),
          unit_(millimetres_per_unit(held_->database)), to_eye_(-sight_of(pointer).direction) {}

    Edit moving(const std::string& command, const Mat4& motion) const {
        return {command_on(command, held_->paths),
                [held = held_, motion, tolerance = *editor_.tolerance](Database& database) {
                    held->mover.move(database, motion, tolerance);
                },
                motion};
    }

    std::string about_pivot(std::string_view command) const {
        return fmt::format("{} -k {}", command, words(held_->pivot / unit_));
    }

    static void paint_guide(QPainter& painter, const Viewport& viewport, const Vec3& point,
                            const Vec3& direction, const QColor& colour) {
        Wireframe line(1);
        for (int step = -20; step <= 20; ++step)
            line[0].emplace_back(point + 80 * step * pixel_at(viewport, point) * direction);
        paint_wires(painter, viewport, line, colour, 1);
    }

    const Editor& editor_;
    std::shared_ptr<const Held> held_;
    double unit_;
    Vec3 to_eye_;
};

/// Moves the held things, or one handle, along one, two or three directions.
class Slide : public HeldDrag {
public:
    Slide(Workbench& bench, const std::shared_ptr<const Held>& held, const GizmoGrip& grip,
          const Pointer& pointer)
        : HeldDrag(bench, held, pointer), handle_(grip.handle),
          origin_(handle_ ? grip.place : held->pivot), snapper_(*bench.stage.picture, held->paths) {
        choose_ways(grip);
        std::vector<Readout::Field> fields;
        fields.reserve(ways_.size());
        for (const Way& way : ways_)
            fields.push_back({sets_length() ? purpose_of(grip) : QString("XYZ"[way.axis]),
                              Dimension::length, sets_length() ? handle_->length : 0});
        readout = {fields, unit_};
        start_ = aimed_offset(pointer).value_or(Vec3::Zero());
    }

    void aim(const Pointer& pointer) override {
        const std::optional<Vec3> aimed = aimed_offset(pointer);
        if (!aimed) return;
        const Vec3 offset = *aimed - start_;
        const double pixel = pixel_at(pointer.viewport, origin_);
        const bool snapping = snaps(pointer, editor_);
        landed_.reset();
        if (snapping && handle_ && handle_->freedom == Handle::Freedom::space)
            landed_ = snapper_.seen_near(
                pointer.viewport.view(), pointer.viewport.screen_units(pointer.place),
                2 * snap_reach / pointer.viewport.width(), *editor_.section);
        const std::vector<Landmark> own =
            snapping ? own_landmarks(offset) : std::vector<Landmark>();
        const Bounds box{held_->bounds.min + offset, held_->bounds.max + offset};
        const std::vector<Landmark> others =
            own.empty() ? own : snapper_.around(box, box.diagonal() + 100 * pixel);

        for (std::size_t index = 0; index < ways_.size(); ++index) {
            Way& way = ways_[index];
            double step = way.direction.dot(landed_ ? landed_->point - origin_ : offset);
            way.stop.reset();
            if (way.follows_mouse && !landed_) {
                way.stop = stop_along(way.direction, own, others, snap_reach * pixel);
                step = way.stop ? step + way.stop->step : on_grid(way, step, pixel, snapping);
            }
            readout.aim(index, sets_length() ? handle_->length + handle_->rate * step : step);
        }
        unsnapped_ = offset;
    }

    Edit edit() const override {
        const Vec3 offset = current_offset();
        if (offset.norm() < 1e-9) return {};
        if (!handle_) return moving("shift " + words(offset / unit_), translation(offset));
        const Vec3 own_offset = sets_length() ? handle_->offset_for(readout.value(0)) : offset;
        return {
            fmt::format("reshape {} {} {}", quote_word(held_->paths[0]), handle_->name,
                        sets_length() ? words(readout.value(0) / unit_) : words(offset / unit_)),
            [held = held_, handle = handle_, own_offset, tolerance = *editor_.tolerance](
                Database& database) { move_handle(database, *handle, own_offset, tolerance); }};
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        Vec3 offset = unsnapped_;
        try {
            offset = current_offset();
        } catch (const Error&) {
            return;
        }
        for (std::size_t index = 0; index < ways_.size(); ++index) {
            const Way& way = ways_[index];
            QColor colour = sets_length() ? theme().muted : theme().axes.at(way.axis);
            colour.setAlpha(150);
            if (way.follows_mouse)
                paint_guide(painter, viewport, origin_ + offset, way.direction, colour);
            if (!way.stop || readout.is_typed(index)) continue;
            const Vec3 own = way.stop->own.point + offset - unsnapped_;
            paint_wires(painter, viewport, {{own, way.stop->other.point}}, theme().whiskers, 1.2);
            paint_landmark(painter, viewport, way.stop->other, way.stop->flush ? "Flush" : "");
        }
        if (landed_) paint_landmark(painter, viewport, *landed_);
        if (!viewport.faces(origin_ + offset)) return;
        painter.setPen(QPen(theme().panel, 1.5));
        painter.setBrush(theme().whiskers);
        painter.drawEllipse(viewport.place_of(origin_ + offset), 5, 5);
    }

private:
    struct Way {
        Vec3 direction;
        int axis = 0;
        bool follows_mouse = true;
        std::optional<Stop> stop = {};
    };

    bool sets_length() const { return handle_ && handle_->freedom == Handle::Freedom::line; }

    void choose_ways(const GizmoGrip& grip) {
        if (sets_length()) return ways_.push_back({grip.direction});
        Mat3 axes = held_->axes;
        if (grip.kind == GizmoGrip::Kind::arrow)
            return ways_.push_back({axes.col(grip.axis), grip.axis});

        Eigen::Index across = grip.axis;
        if (handle_ && handle_->freedom == Handle::Freedom::plane) {
            const Vec3& normal = handle_->direction;
            (axes.transpose() * normal).cwiseAbs().maxCoeff(&across);
            const Vec3 u = axes.col((across + 1) % 3).cross(normal).normalized();
            axes = upright((Mat3() << u, normal.cross(u), normal).finished());
            (axes.transpose() * normal).cwiseAbs().maxCoeff(&across);
        } else if (grip.kind != GizmoGrip::Kind::pad) {
            across = best_plane(axes);
        }
        for (int axis = 0; axis < 3; ++axis)
            if (axis != across || (handle_ && handle_->freedom == Handle::Freedom::space))
                ways_.push_back({axes.col(axis), axis, axis != across});
    }

    /// Across a cylinder, so that a hole stays in its face; else level, unless that is edge on.
    Eigen::Index best_plane(const Mat3& axes) const {
        const Vec3 facing = (axes.transpose() * to_eye_).cwiseAbs();
        Eigen::Index across = 2;
        for (const Handle& each : held_->handles)
            if (each.axis && !each.axis->isZero())
                (axes.transpose() * *each.axis).cwiseAbs().maxCoeff(&across);
        if (handle_ || facing[across] < 0.2) facing.maxCoeff(&across);
        return across;
    }

    std::optional<Vec3> aimed_offset(const Pointer& pointer) const {
        std::vector<Vec3> free;
        for (const Way& way : ways_)
            if (way.follows_mouse) free.push_back(way.direction);
        if (free.size() == 2) {
            const Vec3 normal = free[0].cross(free[1]);
            if (std::abs(normal.dot(to_eye_)) > 0.1) {
                const std::optional<Vec3> point = aim_on(pointer, origin_, normal);
                return point ? std::optional<Vec3>(*point - origin_) : std::nullopt;
            }
            free[0] = normal.cross(to_eye_).normalized();
        }
        return aim_along(pointer, origin_, free[0]) * free[0];
    }

    std::vector<Landmark> own_landmarks(const Vec3& offset) const {
        if (handle_ && handle_->axis) return {};
        if (handle_ && handle_->is_face)
            return {{Landmark::Kind::face, origin_ + offset, handle_->direction}};
        if (handle_) return {{Landmark::Kind::corner, origin_ + offset}};
        std::vector<Landmark> marks = held_->landmarks;
        for (Landmark& mark : marks) mark.point += offset;
        return marks;
    }

    /// A length comes out round, and so does a coordinate. Where it began is a stop too.
    double on_grid(const Way& way, double step, double pixel, bool snapping) const {
        if (snapping && std::abs(step) < 3 * pixel) return 0;
        const double rate = sets_length() ? handle_->rate : 1;
        const bool is_square = way.direction.cwiseAbs().maxCoeff() == 1;
        const double base = sets_length() ? handle_->length
                            : is_square   ? way.direction.dot(handle_ ? origin_ : held_->anchor)
                                          : 0;
        const double fineness = handle_ && handle_->axis ? pixel / 2 : pixel;
        return (rounded(base + rate * step, fineness, unit_, snapping) - base) / rate;
    }

    Vec3 current_offset() const {
        if (sets_length())
            return (readout.value(0) - handle_->length) / handle_->rate * ways_[0].direction;
        Vec3 offset = Vec3::Zero();
        for (std::size_t index = 0; index < ways_.size(); ++index)
            offset += readout.value(index) * ways_[index].direction;
        return offset;
    }

    const Handle* handle_;
    Vec3 origin_;
    Snapper snapper_;
    std::vector<Way> ways_;
    Vec3 start_;
    Vec3 unsnapped_ = Vec3::Zero();
    std::optional<Landmark> landed_; ///< what a free point has been put on
};

class Turn : public HeldDrag {
public:
    Turn(Workbench& bench, const std::shared_ptr<const Held>& held, const GizmoGrip& grip,
         const Pointer& pointer)
        : HeldDrag(bench, held, pointer), axis_(held->axes.col(grip.axis)),
          colour_(theme().axes.at(grip.axis)),
          radius_(gizmo_arm * pixel_at(pointer.viewport, held->pivot)) {
        readout = {{{purpose_of(grip), Dimension::angle}}, unit_};
        start_ = spoke(pointer).value_or(axis_.unitOrthogonal());
        rolled_ = is_edge_on() ? roll(pointer) : 0;
    }

    void aim(const Pointer& pointer) override {
        double angle = 0;
        if (is_edge_on())
            angle = std::remainder(roll(pointer) - rolled_, 2 * std::numbers::pi);
        else if (const std::optional<Vec3> now = spoke(pointer))
            angle = std::atan2(axis_.dot(start_.cross(*now)), start_.dot(*now));
        const double step = snaps(pointer, editor_) ? 5 : 0.1;
        readout.aim(0, std::round(angle / degree / step) * step + 0.0);
    }

    Edit edit() const override {
        const double angle = readout.value(0);
        if (angle == 0) return {};
        return moving(fmt::format("{} {} {}", about_pivot("turn"), words(axis_), words(angle)),
                      about(held_->pivot, rotation(axis_, angle)));
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        const auto arc = [&](double degrees) {
            std::vector<Vec3> points;
            for (int step = 0; step <= 72; ++step)
                points.emplace_back(held_->pivot +
                                    Eigen::AngleAxisd(degrees * degree * step / 72, axis_) *
                                        (radius_ * start_));
            return points;
        };
        paint_wires(painter, viewport, {arc(360)}, colour_, 2);
        if (readout.is_typed()) return;
        std::vector<Vec3> sector = arc(readout.value(0));
        sector.push_back(held_->pivot);
        QColor wash = colour_;
        wash.setAlpha(80);
        painter.setBrush(wash);
        painter.drawPolygon(on_screen(viewport, sector));
    }

private:
    bool is_edge_on() const { return std::abs(axis_.dot(to_eye_)) < 0.2; }

    std::optional<Vec3> spoke(const Pointer& pointer) const {
        if (is_edge_on()) return (to_eye_ - to_eye_.dot(axis_) * axis_).normalized();
        const std::optional<Vec3> point = aim_on(pointer, held_->pivot, axis_);
        if (!point || *point == held_->pivot) return std::nullopt;
        return (*point - held_->pivot).normalized();
    }

    /// Edge on, the ring is rolled like a wheel under the finger.
    double roll(const Pointer& pointer) const {
        return aim_along(pointer, held_->pivot, axis_.cross(start_)) / radius_;
    }

    Vec3 axis_;
    QColor colour_;
    double radius_;
    Vec3 start_;
    double rolled_;
};

class Scale : public HeldDrag {
public:
    Scale(Workbench& bench, const std::shared_ptr<const Held>& held, const GizmoGrip& grip,
          const Pointer& pointer)
        : HeldDrag(bench, held, pointer) {
        if (grip.kind == GizmoGrip::Kind::stretch) axis_ = grip.axis;
        readout = {{{purpose_of(grip) + " ×", Dimension::number, 1}}, unit_};
        start_ = extent(pointer);
    }

    void aim(const Pointer& pointer) override {
        const double step = snaps(pointer, editor_) ? 0.05 : 0.001;
        readout.aim(0, std::max(std::round(extent(pointer) / start_ / step), 1.0) * step);
    }

    Edit edit() const override {
        const double factor = readout.value(0);
        if (std::abs(factor - 1) < 1e-12) return {};
        const Vec3 along = held_->axes.col(axis_.value_or(0));
        return moving(fmt::format("{}{} {}", about_pivot("resize"),
                                  axis_ ? " -along " + words(along) : "", words(factor)),
                      about(held_->pivot, axis_ ? stretching(along, factor) : scaling(factor)));
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        if (axis_)
            paint_guide(painter, viewport, held_->pivot, held_->axes.col(*axis_),
                        theme().axes.at(*axis_));
    }

private:
    double extent(const Pointer& pointer) const {
        if (axis_) return aim_along(pointer, held_->pivot, held_->axes.col(*axis_));
        return QLineF(pointer.viewport.place_of(held_->pivot), pointer.place).length();
    }

    std::optional<int> axis_;
    double start_;
};

} // namespace

std::unique_ptr<GizmoDrag> begin_drag(Workbench& bench, const std::shared_ptr<const Held>& held,
                                      const GizmoGrip& grip, const Pointer& pointer) {
    if (grip.kind == GizmoGrip::Kind::ring)
        return std::make_unique<Turn>(bench, held, grip, pointer);
    if (grip.kind == GizmoGrip::Kind::stretch || grip.kind == GizmoGrip::Kind::hoop)
        return std::make_unique<Scale>(bench, held, grip, pointer);
    return std::make_unique<Slide>(bench, held, grip, pointer);
}

} // namespace mortise
