#include "mortise/widgets/measure_tool.h"

#include "mortise/edit/measure.h"
#include "mortise/math/transform.h"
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
#include <utility>

namespace mortise {
namespace {

constexpr double reach_in_pixels = 11;
constexpr std::array<const char*, 3> measure_names{"distance", "angle", "radius"};

struct Target {
    Vec3 point;
    const char* landmark = nullptr; ///< what it has snapped to
    std::string path = {};          ///< of the primitive whose surface it is on
};

const char* name_of(Landmark::Kind kind) {
    switch (kind) {
    case Landmark::Kind::centre:
        return "centre";
    case Landmark::Kind::face:
        return "middle of face";
    case Landmark::Kind::middle:
        return "middle of edge";
    default:
        return "corner";
    }
}

/// The corner of the section's outlines that is nearest to the pointer, if one is within reach.
std::optional<Vec3> corner_of_cut(const Stage& stage, const Pointer& pointer) {
    const DrawList& outlines = (*stage.cut)->outlines;
    std::optional<Vec3> corner;
    double nearest = reach_in_pixels;
    for (const DrawList::Group& group : outlines.groups)
        for (const PlacedCopy& copy :
             std::span(outlines.placements).subspan(group.first, group.count))
            for (const Vertex& vertex : group.geometry->vertices) {
                const Vec3 point = transform_point(
                    (*stage.picture)->scene->regions[copy.part].world_from_region,
                    group.geometry->origin +
                        Vec3(vertex.position.x, vertex.position.y, vertex.position.z));
                const double gap = QLineF(pointer.viewport.place_of(point), pointer.place).length();
                if (gap >= nearest || !pointer.viewport.faces(point)) continue;
                nearest = gap;
                corner = point;
            }
    return corner;
}

class MeasureTool : public Tool {
public:
    MeasureTool(Workbench& bench, Measure what) : bench_(bench), what_(what) {}

    QString name() const override { return measure_tool_name(what_); }
    QString hint() const override {
        constexpr std::array distance{"Distance: click the first point",
                                      "Distance: click the second point"};
        constexpr std::array angle{"Angle: click a point on one side", "Angle: click the vertex",
                                   "Angle: click a point on the other side"};
        return (what_ == Measure::distance ? distance[points_.size()]
                : what_ == Measure::angle  ? angle[points_.size()]
                                           : "Radius: click a curved surface") +
               QString("  ·  D distance, A angle, R radius  ·  Backspace clears  ·  Esc leaves");
    }

    void hover(const Pointer& pointer) override {
        target_ = target_at(pointer);
        bench_.tools.changed.notify();
    }
    void leave() override {
        if (std::exchange(target_, std::nullopt)) bench_.tools.changed.notify();
    }

    void click(const Pointer& pointer) override {
        const std::optional<Target> target = target_at(pointer);
        if (!target || (!points_.empty() && points_.back() == target->point)) return;
        points_.push_back(target->point);
        const std::size_t needed = what_ == Measure::distance ? 2 : what_ == Measure::angle ? 3 : 1;
        if (points_.size() < needed) return bench_.tools.changed.notify();

        std::string command =
            std::string("measure ") + measure_names[static_cast<std::size_t>(what_)];
        if (what_ == Measure::radius) command = command_on(command, {target->path});
        for (const Vec3& point : std::exchange(points_, {})) {
            const Vec3 given = (point / unit()).array() + 0.0;
            command += fmt::format(" {{{:.12g} {:.12g} {:.12g}}}", given.x(), given.y(), given.z());
        }
        bench_.tools.changed.notify();
        bench_.run(command);
    }
    bool double_click(const Pointer& /*pointer*/) override { return true; }

    bool wants(const QKeyEvent& key) const override {
        return key.modifiers() == Qt::NoModifier &&
               (key.key() == Qt::Key_Backspace || measure_for(key));
    }
    void type(const QKeyEvent& key) override {
        if (const std::optional<Measure> other = measure_for(key))
            bench_.tools.take(make_measure_tool(bench_, *other));
        else
            bench_.run("measure clear");
    }
    bool cancel() override { return !std::exchange(points_, {}).empty(); }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        QPolygonF path;
        for (const Vec3& point : points_)
            if (viewport.faces(point)) path << viewport.place_of(point);
        const bool aims = target_ && viewport.faces(target_->point);
        if (aims) path << viewport.place_of(target_->point);
        painter.setPen(QPen(theme().warning, 1.6, Qt::DashLine));
        painter.drawPolyline(path);
        painter.setPen(QPen(theme().panel, 1.2));
        painter.setBrush(theme().warning);
        for (const QPointF& place : path) painter.drawEllipse(place, 4, 4);
        if (!aims) return;

        if (target_->landmark) {
            painter.setPen(QPen(theme().warning, 1.6));
            painter.setBrush(Qt::NoBrush);
            painter.drawEllipse(path.back(), 8.5, 8.5);
        }
        if (const QString text = reading(); !text.isEmpty())
            paint_label(painter, {path.back() + QPointF(14, 12), label_size(painter, text)}, text,
                        theme().text);
    }

private:
    static std::optional<Measure> measure_for(const QKeyEvent& key) {
        switch (key.key()) {
        case Qt::Key_D:
            return Measure::distance;
        case Qt::Key_A:
            return Measure::angle;
        case Qt::Key_R:
            return Measure::radius;
        default:
            return std::nullopt;
        }
    }

    double unit() const { return millimetres_per_unit(bench_.editor.document.database()); }

    /// What a click would measure, and what it would snap to.
    QString reading() const {
        QStringList words;
        if (what_ == Measure::distance && points_.size() == 1)
            words << to_qt(length_label((target_->point - points_[0]).norm(), unit()));
        if (points_.size() == 2 && target_->point != points_[1])
            words << to_qt(
                fmt::format("{:.5g}°", angle_at(points_[0], points_[1], target_->point)));
        if (target_->landmark) words << target_->landmark;
        return words.join("  ·  ");
    }

    std::optional<Target> landmark_at(const Pointer& pointer) {
        const Viewport& viewport = pointer.viewport;
        const std::optional<Plane>& section = *bench_.editor.section;
        if (section)
            if (const std::optional<Vec3> corner = corner_of_cut(bench_.stage, pointer))
                return Target{*corner - section->distance(*corner) * section->normal,
                              "corner of the cut"};
        if (!snapper_ || snapper_->picture() != *bench_.stage.picture)
            snapper_.emplace(*bench_.stage.picture);
        const std::optional<Landmark> landmark =
            snapper_->seen_near(viewport.view(), viewport.screen_units(pointer.place),
                                2 * reach_in_pixels / viewport.width(), section);
        if (!landmark) return std::nullopt;
        return Target{landmark->point, name_of(landmark->kind)};
    }

    std::optional<Target> target_at(const Pointer& pointer) {
        if (snaps(pointer, bench_.editor) && what_ != Measure::radius)
            if (std::optional<Target> landmark = landmark_at(pointer)) return landmark;

        Viewport& viewport = pointer.viewport;
        const Picture& picture = **bench_.stage.picture;
        const std::optional<Plane>& section = *bench_.editor.section;
        const Sight sight = sight_of(pointer);
        const std::optional<SurfaceHit> solid = pick_surface(picture, sight, section);
        // Only the renderer knows of caps and wires, but it is slower and less exact.
        if (section || (!solid && !picture.layer(Layer::wires).groups.empty())) {
            const std::optional<PartHit> drawn = viewport.pick(pointer.place);
            const double pixel = viewport.view().size / viewport.width();
            if (drawn && (!solid || sight.direction.dot(solid->point - drawn->point) > 3 * pixel))
                return Target{drawn->point, nullptr, picture.scene->regions[drawn->part].path};
        }
        if (!solid) return std::nullopt;
        const RegionInstance& region = picture.scene->regions[solid->part];
        return Target{solid->point, nullptr,
                      solid->leaf == no_index
                          ? region.path
                          : leaf_path(region, region.tree->leaves[solid->leaf])};
    }

    Workbench& bench_;
    Measure what_;
    std::vector<Vec3> points_;
    std::optional<Target> target_;
    std::optional<Snapper> snapper_;
};

} // namespace

QString measure_tool_name(Measure what) {
    return QString("measure ") + measure_names[static_cast<std::size_t>(what)];
}

std::shared_ptr<Tool> make_measure_tool(Workbench& bench, Measure what) {
    return std::make_shared<MeasureTool>(bench, what);
}

} // namespace mortise
