#include "mortise/widgets/facet_tool.h"

#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/render/selecting.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/facet_drag.h"
#include "mortise/widgets/facet_panel.h"
#include "mortise/widgets/keys.h"
#include "mortise/widgets/labels.h"
#include "mortise/widgets/panel_stack.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QKeyEvent>
#include <QPainter>
#include <QPainterPath>
#include <QPointer>
#include <algorithm>

namespace mortise {
namespace {

void paint_facet(QPainter& painter, const Viewport& viewport, const nmg::Model& model,
                 const Mat4& world_from_solid, const Facet& facet, QColor colour) {
    const auto point_of = [&](nmg::VertexId vertex) {
        return transform_point(world_from_solid, model.position(vertex));
    };
    if (facet.kind == Facet::Kind::edge)
        return paint_wires(painter, viewport, {{point_of({facet.index}), point_of({facet.end})}},
                           colour, 3.5);
    if (facet.kind == Facet::Kind::vertex) {
        painter.setPen(QPen(theme().panel, 1.5));
        painter.setBrush(colour);
        for (const QPointF& place : on_screen(viewport, {point_of({facet.index})}))
            painter.drawEllipse(place, 5.5, 5.5);
        return;
    }
    Wireframe loops;
    QPainterPath area;
    for (const nmg::LoopId loop : model.loops(nmg::FaceId{facet.index})) {
        std::vector<Vec3>& points = loops.emplace_back();
        for (const nmg::VertexUseId corner : model.vertex_uses(loop))
            points.push_back(point_of(model.vertex_of(corner)));
        points.push_back(points.front());
        area.addPolygon(on_screen(viewport, points));
    }
    paint_wires(painter, viewport, loops, colour, 2);
    colour.setAlpha(90);
    painter.fillPath(area, colour);
}

class FacetTool : public Tool {
public:
    explicit FacetTool(Workbench& bench)
        : session(std::make_shared<FacetSession>(bench)), bench_(bench) {}
    ~FacetTool() override {
        if (panel) panel->deleteLater();
    }

    const std::shared_ptr<FacetSession> session;
    QPointer<QWidget> panel;

    QString name() const override { return facet_tool; }

    QString hint() const override {
        if (drag_)
            return "Type a distance  ·  X, Y or Z for an axis  ·  Shift frees it  ·  Esc cancels";
        if (session->convertible())
            return "Enter converts it to facets  ·  Tab or Esc leaves it as it is";
        if (!session->subject().object) return "Click a solid to edit its facets  ·  Tab ends";
        return "Drag a vertex, edge or face  ·  Ctrl+click picks more  ·  Double-click splits an "
               "edge  ·  Tab ends";
    }

    void hover(const Pointer& pointer) override {
        const std::optional<FacetHit> hit = hit_at(pointer);
        set_hovered(hit ? std::optional(hit->facet) : std::nullopt);
    }
    void leave() override { set_hovered(std::nullopt); }

    bool press(const Pointer& pointer) override {
        grip_ = hit_at(pointer);
        if (!grip_) return false;
        start_.emplace(pointer);
        std::vector<Facet> picked = session->picked();
        was_picked_ = std::ranges::count(picked, grip_->facet) > 0;
        if (!was_picked_ && !pointer.adds()) picked.clear();
        if (!was_picked_) picked.push_back(grip_->facet);
        session->pick(std::move(picked));
        gripped_ = session->solid();
        return true;
    }

    void drag(const Pointer& pointer) override {
        if (gripped_ != session->solid()) end_gesture();
        if (!grip_) return;
        if (!drag_) drag_.emplace(*session, *start_, *grip_);
        drag_->aim(pointer, snaps(pointer, bench_.editor));
        follow_drag();
    }

    void release(const Pointer& pointer) override {
        if (drag_) return commit();
        if (grip_ && was_picked_ && gripped_ == session->solid()) {
            std::vector<Facet> picked = session->picked();
            std::erase(picked, grip_->facet);
            session->pick(pointer.adds() ? std::move(picked) : std::vector{grip_->facet});
        }
        end_gesture();
    }

    /// Beside the solid: on another, to edit that, or else to pick nothing.
    void click(const Pointer& pointer) override {
        const Picture& picture = **bench_.stage.picture;
        Editor& editor = bench_.editor;
        if (const auto hit = pick_surface(picture, sight_of(pointer), *editor.section))
            editor.selection.set({path_meant(picture, *hit, {}, false)});
        if (!pointer.adds()) session->pick({});
    }

    bool double_click(const Pointer& pointer) override {
        const std::optional<FacetHit> hit = hit_at(pointer);
        if (!hit) return false;
        // To a twentieth, so that the middle and the quarters are easy to hit.
        const double part = std::clamp(std::round(hit->part * 20), 1.0, 19.0) / 20;
        if (hit->facet.kind == Facet::Kind::edge)
            session->perform(
                {.verb = FacetEdit::Verb::split, .facets = {hit->facet}, .part = part});
        return true;
    }

    void enclose(const Pointer& pointer, const QRectF& box) override {
        if (!session->solid()) return;
        const Viewport& viewport = pointer.viewport;
        session->pick(picker(viewport).within(
            {viewport.screen_units(box.bottomLeft()), viewport.screen_units(box.topRight())}));
    }

    bool wants(const QKeyEvent& key) const override {
        if (drag_) return Readout::wants(key);
        if (key.modifiers() & ~Qt::KeypadModifier) return false;
        return key.key() == Qt::Key_Tab || is_enter(key) ||
               std::ranges::count(facet_actions, key.key(), &FacetAction::key) > 0;
    }

    void type(const QKeyEvent& key) override {
        if (drag_ && is_enter(key)) return commit();
        if (drag_) {
            drag_->type(key);
            return follow_drag();
        }
        if (key.isAutoRepeat()) return;
        if (is_enter(key) && session->convertible()) return session->convert();
        const auto* action = std::ranges::find(facet_actions, key.key(), &FacetAction::key);
        action == facet_actions.end() ? bench_.tools.put_down() : action->take(*session);
    }

    bool cancel() override {
        if (!grip_) return false;
        end_gesture();
        session->withdraw();
        session->pick(session->picked());
        return true;
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        const FacetOutcome* outcome = session->outcome();
        if (const FacetSolid* solid = outcome ? &outcome->solid : session->solid()) {
            const Mat4& matrix = session->subject().world_from_solid;
            if (hovered_ && !outcome && !drag_ && solid->contains(*hovered_))
                paint_facet(painter, viewport, solid->model(), matrix, *hovered_, theme().text);
            for (const Facet& facet : outcome ? outcome->facets : session->picked())
                paint_facet(painter, viewport, solid->model(), matrix, facet, theme().warning);
        }
        const std::string& problem = misread_.empty() ? session->problem() : misread_;
        if (drag_) return drag_->paint(painter, viewport, problem.empty() ? "" : sentence(problem));
        if (!problem.empty())
            return paint_banner(painter, viewport, sentence(problem), theme().error);
        if (const ObjectPtr& object = session->convertible())
            paint_banner(painter, viewport,
                         to_qt(object->name()) + " is not faceted. Press Enter to convert it.",
                         theme().text);
    }

private:
    static void paint_banner(QPainter& painter, const Viewport& viewport, const QString& text,
                             const QColor& colour) {
        const QString fitting =
            painter.fontMetrics().elidedText(text, Qt::ElideRight, viewport.width() - 30);
        QRectF card({}, label_size(painter, fitting));
        card.moveCenter({viewport.width() / 2.0, 8 + card.height() / 2});
        paint_label(painter, card, fitting, colour);
    }

    FacetPicker picker(const Viewport& viewport) const {
        const FacetSession::Subject& subject = session->subject();
        return {*session->solid(), subject.world_from_solid, viewport.view(), subject.hollow};
    }

    std::optional<FacetHit> hit_at(const Pointer& pointer) const {
        if (!session->solid() || session->outcome()) return std::nullopt;
        const Viewport& viewport = pointer.viewport;
        return picker(viewport).at(viewport.screen_units(pointer.place), 2.0 / viewport.width());
    }

    void set_hovered(const std::optional<Facet>& facet) {
        if (std::exchange(hovered_, facet) != facet) bench_.tools.changed.notify();
    }

    void follow_drag() {
        misread_.clear();
        try {
            if (std::optional<FacetEdit> edit = drag_->edit())
                session->try_out(std::move(*edit));
            else
                session->withdraw();
        } catch (const Error& error) {
            misread_ = error.what();
        }
        bench_.tools.changed.notify();
    }

    void commit() {
        const bool exactly = drag_->is_typed();
        const bool is_read = misread_.empty();
        end_gesture();
        is_read ? session->commit(exactly) : session->withdraw();
    }

    void end_gesture() {
        drag_.reset();
        grip_.reset();
        hovered_.reset();
        misread_.clear();
        bench_.tools.changed.notify();
    }

    Workbench& bench_;
    std::optional<Facet> hovered_;
    std::optional<FacetHit> grip_; ///< from the press until the gesture ends
    std::optional<Pointer> start_;
    const FacetSolid* gripped_ = nullptr; ///< only to tell whether it has been replaced
    bool was_picked_ = false;
    std::optional<FacetDrag> drag_;
    std::string misread_; ///< why what is typed is no distance
};

} // namespace

void FacetAction::take(FacetSession& session) const {
    is_mode() ? session.set_mode(verb) : session.perform({verb, session.picked()});
}

void take_facet_tool(Workbench& bench, PanelStack& panels) {
    const auto tool = std::make_shared<FacetTool>(bench);
    bench.tools.take(tool);
    tool->panel = make_facet_panel(bench, tool->session);
    panels.open("Facets", tool->panel);
    tool->session->begin();
}

FacetSession* facet_session(const Workbench& bench) {
    const auto* tool = dynamic_cast<const FacetTool*>(bench.tools.current().get());
    return tool ? tool->session.get() : nullptr;
}

} // namespace mortise
