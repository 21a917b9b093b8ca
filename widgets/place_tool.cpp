#include "mortise/widgets/place_tool.h"

#include "mortise/edit/fresh_names.h"
#include "mortise/edit/placing.h"
#include "mortise/edit/preview.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/render/camera.h"
#include "mortise/render/held.h"
#include "mortise/render/selecting.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/keys.h"
#include "mortise/widgets/readout.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QKeyEvent>
#include <QPainter>
#include <QScopedValueRollback>
#include <algorithm>

namespace mortise {
namespace {

/// A facet is some degrees off its surface, so a direction that near to an axis means the axis.
Vec3 squared_up(const Vec3& normal) {
    Eigen::Index axis = 0;
    if (normal.cwiseAbs().maxCoeff(&axis) < 0.96) return normal;
    return std::copysign(1, normal[axis]) * Vec3::Unit(axis);
}

class PlaceTool : public Tool {
public:
    PlaceTool(Workbench& bench, const std::string& shape)
        : bench_(bench), document_(bench.editor.document), shape_(shape), is_hole_(shape == "hole"),
          drawn_{is_hole_ ? "cylinder" : shape}, snapper_(*bench.stage.picture),
          subscription_(document_.subscribe([this] {
              if (!is_acting_) cancel();
          })) {}

    QString name() const override { return to_qt(shape_); }

    QString hint() const override {
        if (stage_ == Stage::height)
            return QString("Move to set the height%1, then click  ·  Or type it  ·  Esc cancels")
                .arg(hit_ ? ", or into the face to cut" : "");
        if (is_outline())
            return "Click each corner, on the grid or on a face  ·  Click the first again, or "
                   "Enter, to close";
        if (stage_ == Stage::plan)
            return "Drag or type the size, with Tab for the next  ·  Esc cancels";
        if (is_hole_)
            return "Click a face to drill through it, or drag to set the size  ·  Esc ends";
        return "Click the grid or a face to place it, or drag to draw it  ·  Esc cancels";
    }

    void hover(const Pointer& pointer) override {
        stage_ == Stage::idle ? find_footing(pointer) : drag(pointer);
    }

    void leave() override {
        if (stage_ != Stage::idle) return;
        is_placed_ = false;
        ghost_.clear();
        bench_.tools.changed.notify();
    }

    bool press(const Pointer& pointer) override {
        if (stage_ == Stage::height) {
            advance();
        } else if (stage_ == Stage::plan) {
            drag(pointer);
            if (is_outline()) add_corner(pointer);
        } else {
            if (document_.pending() || pointer.modifiers.testFlag(Qt::ShiftModifier)) return false;
            find_footing(pointer);
            if (!is_placed_) return false;
            begin_plan();
        }
        return true;
    }

    void drag(const Pointer& pointer) override {
        if (stage_ == Stage::idle) return;
        note(pointer);
        stage_ == Stage::height ? aim_height(pointer) : aim_plan(pointer);
        preview();
    }

    void release(const Pointer& /*pointer*/) override {
        if (stage_ != Stage::plan || is_outline()) return;
        has_aimed_ || readout_.is_typed() ? advance() : commit(usual());
    }

    bool double_click(const Pointer& pointer) override {
        if (stage_ == Stage::plan && is_outline())
            advance();
        else if (stage_ == Stage::height)
            press(pointer);
        return true;
    }

    bool wants(const QKeyEvent& key) const override {
        return stage_ != Stage::idle && Readout::wants(key);
    }

    void type(const QKeyEvent& key) override {
        if (is_enter(key)) return advance();
        readout_.type(key);
        preview();
    }

    bool cancel() override {
        if (stage_ == Stage::idle) return false;
        end({});
        return true;
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        paint_wires(painter, viewport, ghost_,
                    cuts(drawn_) || is_hole_ ? theme().error : theme().highlight, 1.4);
        if (is_placed_ && landmark_) paint_landmark(painter, viewport, *landmark_);
        if (stage_ != Stage::idle && &viewport == viewport_)
            readout_.paint(painter, cursor_, viewport.rect(), problem_);
    }

private:
    enum class Stage : std::uint8_t { idle, plan, height };

    bool is_outline() const { return shape_ == "outline"; }
    bool cuts(const Sketching& drawn) const { return hit_ && drawn.height < 0; }
    double unit() const { return millimetres_per_unit(document_.database()); }

    void note(const Pointer& pointer) {
        viewport_ = &pointer.viewport;
        cursor_ = pointer.place;
    }

    std::optional<Landmark> landmark_near(const Pointer& pointer) {
        const Viewport& viewport = pointer.viewport;
        return snapper_.seen_near(viewport.view(), viewport.screen_units(pointer.place),
                                  2 * snap_reach / viewport.width(), *bench_.editor.section);
    }

    /// The point of the footing that the cursor means.
    Vec3 snapped(const Pointer& pointer, const Footing& footing, const Vec3& aimed) {
        const Viewport& viewport = pointer.viewport;
        const bool snapping = snaps(pointer, bench_.editor);
        landmark_ = snapping ? landmark_near(pointer) : std::nullopt;
        if (landmark_ && std::abs(footing.normal().dot(landmark_->point - footing.origin)) < 1e-6)
            return landmark_->point;
        landmark_.reset();
        Vec3 place = footing.axes.transpose() * aimed;
        for (const int axis : {0, 1})
            place[axis] = rounded(place[axis], pixel_at(viewport, aimed), unit(), snapping);
        place.z() = footing.normal().dot(footing.origin);
        return footing.axes * place;
    }

    void find_footing(const Pointer& pointer) {
        note(pointer);
        if (snapper_.picture() != *bench_.stage.picture) snapper_ = Snapper(*bench_.stage.picture);
        const Picture& picture = *snapper_.picture();
        const Sight sight = sight_of(pointer);
        hit_ = pick_surface(picture, sight, *bench_.editor.section);
        on_curve_ = hit_ && is_curved(picture, *hit_);
        if (on_curve_ && snaps(pointer, bench_.editor)) prefer_mouth(pointer);
        std::optional<Vec3> point;
        Vec3 normal;
        if (hit_) {
            point = hit_->point;
            normal = hit_->normal = on_curve_ ? squared_up(hit_->normal) : hit_->normal;
        } else {
            const Grid grid = grid_for(pointer.viewport.view(), picture.subject, unit());
            normal = Vec3::Unit(3 - grid.u_axis - grid.v_axis);
            if (grid.v_axis == 2 && normal.dot(sight.direction) > 0) normal = -normal;
            if (!is_hole_) point = aim_on(pointer, grid.origin, normal);
        }
        if (!point) return leave();

        is_placed_ = true;
        drawn_.footing = Footing::on(*point, normal);
        drawn_.footing.origin = snapped(pointer, drawn_.footing, *point);
        drawn_.height = 0;
        drawn_.is_sunk = hit_.has_value();
        size_ = unit() * round_length(130 * pixel_at(pointer.viewport, *point) / unit());
        if (!has_drilled_) hole_radius_ = size_ / 10;
        ghost_ = is_outline() ? cross_at(drawn_.footing.origin) : wires_of(usual());
        bench_.tools.changed.notify();
    }

    /// In the middle of a hole's mouth, the cursor means that and not the wall that it lies over.
    void prefer_mouth(const Pointer& pointer) {
        const std::optional<Landmark> mouth = landmark_near(pointer);
        if (!mouth || mouth->radius == 0) return;
        hit_->point = mouth->point;
        hit_->normal =
            mouth->normal * (mouth->normal.dot(sight_of(pointer).direction) > 0 ? -1 : 1);
        on_curve_ = false;
    }

    Wireframe cross_at(const Vec3& point) const {
        const Mat3 arms = drawn_.footing.axes * size_ / 10;
        return {{point - arms.col(0), point + arms.col(0)},
                {point - arms.col(1), point + arms.col(1)}};
    }

    /// What a plain click makes.
    Sketching usual() const {
        Sketching made = drawn_;
        if (is_hole_) return drilled(made, hole_radius_);
        made.plan = {made.is_round() ? Vec2(size_ / 2, 0) : Vec2(size_, size_)};
        made.height = size_;
        if (!made.is_round()) made.footing.origin = made.footing.at(-made.plan[0] / 2);
        return made;
    }

    Sketching drilled(Sketching hole, double radius) const {
        SurfaceHit start = *hit_;
        start.point = hole.footing.origin;
        // A curved surface may rise above the plane that the hole begins in.
        const double lead = on_curve_ ? radius : 0;
        hole.plan = {{radius, 0}};
        hole.height = -lead - depth_through(*snapper_.picture(), start, radius);
        hole.footing.origin = hole.footing.at({0, 0}, lead);
        return hole;
    }

    void begin_plan() {
        stage_ = Stage::plan;
        has_aimed_ = false;
        object_ = FreshNames(document_.database()).take((is_outline() ? "prism" : shape_) + "1.s");
        drawn_.plan = {Vec2::Zero()};
        if (is_outline())
            readout_ = {{{"Across"}, {"Along"}}, unit()};
        else if (drawn_.is_round())
            readout_ = {{{is_hole_ ? "Diameter" : "Radius"}}, unit()};
        else
            readout_ = {{{"Length"}, {"Width"}}, unit()};
        bench_.tools.changed.notify();
    }

    void aim_plan(const Pointer& pointer) {
        const Footing& footing = drawn_.footing;
        const std::optional<Vec3> aimed = aim_on(pointer, footing.origin, footing.normal());
        if (!aimed) return;
        has_aimed_ = true;
        reach_ = footing.place_of(snapped(pointer, footing, *aimed));
        if (is_outline()) reach_ -= drawn_.plan.back();
        if (drawn_.is_round()) {
            const double pixel = pixel_at(pointer.viewport, footing.origin);
            const double measure = is_hole_ ? 2 : 1;
            return readout_.aim(0, landmark_
                                       ? measure * reach_.norm()
                                       : rounded(measure * (*aimed - footing.origin).norm(), pixel,
                                                 unit(), snaps(pointer, bench_.editor)));
        }
        for (const int axis : {0, 1}) readout_.aim(axis, std::abs(reach_[axis]));
    }

    void aim_height(const Pointer& pointer) {
        const double along = aim_along(pointer, foot_, drawn_.footing.normal());
        const double pixel = pixel_at(pointer.viewport, foot_);
        if (!height_from_) height_from_ = along;
        const double height = along - *height_from_;
        if (!has_aimed_ && std::abs(height) < 4 * pixel) return;
        has_aimed_ = true;
        const bool snapping = snaps(pointer, bench_.editor);
        const std::array top{Landmark{Landmark::Kind::face,
                                      foot_ + height * drawn_.footing.normal(),
                                      drawn_.footing.normal()}};
        std::optional<Stop> stop;
        if (snapping)
            stop = stop_along(top[0].normal, top, snapper_.around({foot_, foot_}, 300 * pixel),
                              snap_reach * pixel);
        landmark_ = stop ? std::optional(stop->other) : std::nullopt;
        readout_.aim(0, stop ? height + stop->step : rounded(height, pixel, unit(), snapping));
    }

    /// With the numbers of the readout. Throws Error if those cannot be read.
    Sketching current() const {
        Sketching made = drawn_;
        if (stage_ == Stage::height) {
            // A typed depth goes the way that the mouse does.
            const bool inwards = readout_.is_typed(0) && readout_.aimed(0) < 0;
            made.height = inwards ? -std::abs(readout_.value(0)) : readout_.value(0);
        } else if (is_hole_) {
            return drilled(made, readout_.value(0) / 2);
        } else if (made.is_round()) {
            made.plan = {{readout_.value(0), 0}};
        } else {
            const Vec2 step(std::copysign(1, reach_.x()) * readout_.value(0),
                            std::copysign(1, reach_.y()) * readout_.value(1));
            is_outline() ? made.plan.emplace_back(drawn_.plan.back() + step) : made.plan[0] = step;
        }
        return made;
    }

    void add_corner(const Pointer& pointer) {
        const QPointF first = pointer.viewport.place_of(drawn_.footing.origin);
        if (QLineF(first, pointer.place).length() <= snap_reach) return advance();
        if (!problem_.isEmpty()) return;
        const Sketching longer = current();
        if (longer.plan.back() != drawn_.plan.back()) drawn_ = longer;
        readout_ = {{{"Across"}, {"Along"}}, unit()};
    }

    void advance() {
        if (!problem_.isEmpty()) return;
        const bool adds_corner = is_outline() && stage_ == Stage::plan && readout_.is_typed();
        if (!is_outline() || stage_ == Stage::height || adds_corner) drawn_ = current();
        if (adds_corner) return void(readout_ = {{{"Across"}, {"Along"}}, unit()});
        if (stage_ == Stage::height || is_hole_ || !drawn_.has_height()) return commit(drawn_);
        if (is_outline() && drawn_.plan.size() < 3) return;
        stage_ = Stage::height;
        has_aimed_ = false;
        height_from_.reset();
        landmark_.reset();
        foot_ = drawn_.footing.at(drawn_.plan.back());
        const double height = unit() * round_length(drawn_.plan.back().norm() / 2 / unit());
        readout_ = {{{"Height", Dimension::length, height}}, unit()};
        preview();
    }

    /// The plan alone, while there is no height.
    Wireframe plan_wires(const Sketching& made) const {
        std::vector<Vec2> corners = made.plan;
        const Vec2 far = made.plan[0];
        if (made.is_round()) {
            corners.clear();
            for (int step = 0; step <= 48; ++step)
                corners.emplace_back(far.norm() * unit_circle(step / 48.0));
        } else if (!is_outline()) {
            corners = {{0, 0}, {far.x(), 0}, far, {0, far.y()}, {0, 0}};
        }
        Wireframe wires(1);
        for (const Vec2& corner : corners) wires[0].push_back(made.footing.at(corner));
        return wires;
    }

    Wireframe wires_of(const Sketching& made) const {
        Database scratch = new_database();
        RegionDefaults defaults;
        try {
            const std::string path = place(scratch, "ghost", made.words(1), {}, defaults, {});
            return ghost_wires(expand(scratch, {&path, 1}));
        } catch (const Error&) {
            return plan_wires(made);
        }
    }

    std::string target_of(const Sketching& made) const {
        return cuts(made) ? snapper_.picture()->scene->regions[hit_->part].path : std::string();
    }

    void preview() {
        const QScopedValueRollback guard(is_acting_, true);
        problem_.clear();
        try {
            const Sketching made = current();
            drawn_.height = stage_ == Stage::height ? made.height : 0;
            const bool is_flat = made.has_height() && made.height == 0;
            ghost_ = is_flat ? plan_wires(made) : wires_of(made);
            if (stage_ == Stage::plan && !is_outline() &&
                (made.plan[0].x() == 0 || (!made.is_round() && made.plan[0].y() == 0)))
                throw Error("it has no size");
            if (is_flat && stage_ == Stage::height) throw Error("it has no height");
            if (!is_flat) show(made);
        } catch (const Error& error) {
            problem_ = sentence(error.what());
        }
        bench_.tools.changed.notify();
    }

    void show(const Sketching& made) {
        const std::string command = command_for(made);
        if (command == shown_) return;
        Editor& editor = bench_.editor;
        document_.set_pending(std::make_shared<Preview>(
            "Place",
            [name = object_, words = made.words(unit()), target = target_of(made),
             defaults = editor.region_defaults, tolerance = *editor.tolerance](Database& database) {
                RegionDefaults spent = defaults;
                place(database, name, words, target, spent, tolerance);
            }));
        // Only now, so that what was refused is refused again at the next move.
        shown_ = command;
        editor.display.update([&](DisplayList& list) {
            const DisplayStyle style = list.common_style().value_or(DisplayStyle{});
            cuts(made) ? list.erase(full_path(object_)) : list.show(full_path(object_), style);
        });
    }

    std::string command_for(const Sketching& made) const {
        const std::string target = target_of(made);
        return "place " + (target.empty() ? "" : "-cut " + quote_word(target) + ' ') +
               quote_word(object_) + ' ' + join_list(made.words(unit()));
    }

    void commit(const Sketching& made) {
        if (is_hole_) hole_radius_ = made.plan[0].x();
        has_drilled_ = is_hole_;
        end(command_for(made));
        if (!is_hole_) bench_.tools.put_down();
    }

    void end(const std::string& command) {
        const QScopedValueRollback guard(is_acting_, true);
        stage_ = Stage::idle;
        shown_.clear();
        problem_.clear();
        leave();
        if (command.empty())
            bench_.editor.display.update(
                [&](DisplayList& list) { list.erase(full_path(object_)); });
        if (document_.pending() && document_.pending()->awaits_answer()) return;
        document_.replace_pending([&] {
            if (!command.empty()) bench_.run(command);
        });
    }

    Workbench& bench_;
    Document& document_;
    std::string shape_;
    bool is_hole_;
    Stage stage_ = Stage::idle;
    Sketching drawn_; ///< without the numbers that are still being aimed
    Snapper snapper_; ///< whose picture stays as it was when the drawing began
    std::optional<SurfaceHit> hit_;
    bool on_curve_ = false;
    bool is_placed_ = false; ///< the cursor is over something that can be drawn on
    double size_ = 1;
    double hole_radius_ = 1;
    bool has_drilled_ = false;

    std::string object_;
    Readout readout_;
    bool has_aimed_ = false;
    Vec2 reach_ = Vec2::Ones();
    Vec3 foot_ = Vec3::Zero(); ///< where the height is measured
    std::optional<double> height_from_;
    std::string shown_; ///< the command that the preview stands for
    QString problem_;

    const Viewport* viewport_ = nullptr; ///< the one that the mouse was last in; only compared
    QPointF cursor_;
    Wireframe ghost_;
    std::optional<Landmark> landmark_;
    bool is_acting_ = false; ///< the document is being changed by this tool
    Subscription subscription_;
};

} // namespace

std::shared_ptr<Tool> make_place_tool(Workbench& bench, const std::string& shape) {
    return std::make_shared<PlaceTool>(bench, shape);
}

} // namespace mortise
