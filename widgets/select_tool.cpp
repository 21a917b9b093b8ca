#include "mortise/widgets/select_tool.h"

#include "mortise/edit/preview.h"
#include "mortise/math/error.h"
#include "mortise/widgets/aiming.h"
#include "mortise/widgets/gizmo_drag.h"
#include "mortise/widgets/keys.h"
#include "mortise/widgets/labels.h"
#include "mortise/widgets/picker.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QKeyEvent>
#include <QPainter>
#include <QScopedValueRollback>

namespace mortise {
namespace {

class SelectTool : public Tool {
public:
    SelectTool(Workbench& bench, GizmoChoice choice)
        : bench_(bench), document_(bench.editor.document), choice_(choice), picker_(bench),
          holding_(
              bench.editor.jobs, "Taking hold of the selection", [this] { return holding_work(); },
              {}, JobKind::upkeep) {
        const auto renew = [this] {
            if (is_acting_) return;
            // Whatever else changes the model or the selection ends a drag.
            if (drag_) cancel();
            holding_.request();
        };
        subscriptions_ = {
            document_.subscribe(renew), bench.editor.selection.subscribe(renew),
            bench.editor.display.subscribe([this] { bench_.tools.changed.notify(); })};
        renew();
    }

    QString name() const override { return "select"; }

    QString hint() const override {
        if (drag_ && is_armed_) return "Type a value  ·  Enter accepts  ·  Esc cancels";
        if (drag_)
            return QString("Type a value, with Tab for the next  ·  Ctrl %1  ·  Esc cancels")
                .arg(bench_.editor.preferences->snap ? "stops snapping" : "snaps");
        if (!purpose_.isEmpty()) return purpose_ + ": drag it, or click it and type a value";
        if (!picker_.hovered().empty())
            return "Click to select " + to_qt(picker_.hovered()) +
                   "  ·  Ctrl adds to the selection";
        if (is_shown() && choice_.mode == GizmoMode::points && held_->handles.empty())
            return "Only a primitive has points: click a surface of the selection to get its own";
        return navigation_hint(bench_.editor) + "  ·  Click to select";
    }

    void hover(const Pointer& pointer) override {
        if (drag_) return;
        const std::vector<GizmoGrip> grips = grips_in(pointer.viewport);
        const GizmoGrip* grip = pointer.modifiers ? nullptr : grip_at(grips, pointer.place);
        const QString purpose = grip ? purpose_of(*grip) : QString();
        const std::ptrdiff_t lit = grip ? grip - grips.data() : -1;
        place_at(pointer);
        if (std::exchange(purpose_, purpose) != purpose || lit != lit_) {
            lit_ = lit;
            bench_.tools.changed.notify();
        }
        grip ? picker_.leave() : picker_.hover(pointer);
    }

    void leave() override {
        picker_.leave();
        purpose_.clear();
        if (std::exchange(lit_, -1) >= 0) bench_.tools.changed.notify();
    }

    bool press(const Pointer& pointer) override {
        if (drag_) {
            finish();
            return true;
        }
        if (!is_shown() || !held_->database.is_same_snapshot(document_.database())) return false;
        if (unshare_button(pointer.viewport).contains(pointer.place)) {
            bench_.run(command_on("unshare", held_->paths));
            return true;
        }
        const std::vector<GizmoGrip> grips = grips_in(pointer.viewport);
        const GizmoGrip* grip = pointer.modifiers ? nullptr : grip_at(grips, pointer.place);
        if (!grip) return false;
        leave();
        drag_ = begin_drag(bench_, held_, *grip, pointer);
        takes_clicks_ = grip->kind != GizmoGrip::Kind::hub && grip->kind != GizmoGrip::Kind::pad;
        has_moved_ = is_armed_ = false;
        reshapes_ = grip->handle != nullptr;
        ghost_ = held_->wires;
        edit_ = {};
        place_at(pointer);
        bench_.tools.changed.notify();
        return true;
    }

    void drag(const Pointer& pointer) override {
        if (!drag_) return;
        has_moved_ = true;
        place_at(pointer);
        drag_->aim(pointer);
        preview();
    }

    void release(const Pointer& pointer) override {
        if (!drag_) return;
        if (has_moved_ || drag_->readout.is_typed()) return finish();
        is_armed_ = true;
        bench_.tools.changed.notify();
        if (takes_clicks_) return;
        cancel();
        picker_.click(pointer);
    }

    void click(const Pointer& pointer) override { picker_.click(pointer); }
    void enclose(const Pointer& pointer, const QRectF& box) override {
        picker_.enclose(pointer, box);
    }

    bool wants(const QKeyEvent& key) const override { return drag_ && Readout::wants(key); }

    void type(const QKeyEvent& key) override {
        if (is_enter(key)) return problem_.isEmpty() ? finish() : void();
        drag_->readout.type(key);
        preview();
    }

    bool cancel() override {
        if (!drag_) return false;
        edit_ = {};
        finish();
        return true;
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        if (drag_) {
            paint_wires(painter, viewport, ghost_, theme().highlight, 1.4, edit_.motion);
            drag_->paint(painter, viewport);
            if (&viewport == viewport_)
                drag_->readout.paint(painter, cursor_, viewport.rect(), problem_);
        } else {
            picker_.paint(painter, viewport);
            const std::vector<GizmoGrip> grips = grips_in(viewport);
            const bool is_lit = &viewport == viewport_ && lit_ >= 0 && lit_ < std::ssize(grips);
            paint_grips(painter, grips, is_lit ? &grips[lit_] : nullptr);
        }
        if (drag_ || is_shown()) paint_sharing(painter, viewport);
    }

private:
    JobQueue::Work holding_work() {
        Editor& editor = bench_.editor;
        if (editor.selection->empty() || document_.pending()) {
            take_hold(nullptr);
            return {};
        }
        return [this, database = document_.database(), paths = *editor.selection,
                options = editor.evaluate_options(), &evaluator = editor.evaluator](Job& job) {
            std::shared_ptr<Held> held;
            try {
                held = std::make_shared<Held>(
                    hold(database, paths, options, evaluator, job.progress()));
            } catch (const Error&) {
                // What cannot be moved has no gizmo, and the tree says what is wrong with it.
                held = nullptr;
            }
            job.post([this, held] { take_hold(held); });
        };
    }

    void take_hold(const std::shared_ptr<Held>& held) {
        if (drag_ || (!held && !held_)) return;
        if (held && choice_.along_world) held->axes = Mat3::Identity();
        held_ = held;
        lit_ = -1;
        bench_.tools.changed.notify();
    }

    bool is_shown() const {
        const DisplayList& shown = *bench_.editor.display;
        return held_ && held_->paths == *bench_.editor.selection && !document_.pending() &&
               (shown.style_of(held_->paths.back()) || shown.partly_shown(held_->paths.back()));
    }

    std::vector<GizmoGrip> grips_in(const Viewport& viewport) const {
        return is_shown() ? grips_of(*held_, choice_.mode, viewport) : std::vector<GizmoGrip>();
    }

    void place_at(const Pointer& pointer) {
        viewport_ = &pointer.viewport;
        cursor_ = pointer.place;
    }

    /// If the numbers are refused, the last edit that was not stays in place.
    void preview() {
        const QScopedValueRollback guard(is_acting_, true);
        problem_.clear();
        try {
            GizmoDrag::Edit next = drag_->edit();
            if (next.command != edit_.command)
                document_.set_pending(next.change ? std::make_shared<Preview>("Drag", next.change)
                                                  : nullptr);
            edit_ = std::move(next);
            if (reshapes_) ghost_ = ghost_wires(expand(document_.database(), held_->paths));
        } catch (const Error& error) {
            problem_ = sentence(error.what());
        }
        bench_.tools.changed.notify();
    }

    void finish() {
        const bool is_mistyped = !problem_.isEmpty() && drag_->readout.is_typed();
        const std::string command = is_mistyped ? std::string() : edit_.command;
        drag_.reset();
        problem_.clear();
        if (!command.empty()) held_.reset();
        if (document_.pending() && !document_.pending()->awaits_answer())
            document_.replace_pending([&] {
                if (!command.empty()) bench_.run(command);
            });
        bench_.tools.changed.notify();
    }

    static constexpr const char* unshare_text = "Make unique";

    /// With the button at its right end.
    QRectF sharing_card(const Viewport& viewport) const {
        const QFontMetricsF metrics(viewport.font());
        const double button = metrics.horizontalAdvance(unshare_text) + 24;
        const double widest = std::max(viewport.width() - button - 260, 120.0);
        const QSizeF text =
            metrics.boundingRect({0, 0, widest, 0}, Qt::TextWordWrap, to_qt(held_->sharing)).size();
        QRectF card({}, text + QSizeF(button + 22, 14));
        // At the top, unless the gizmo is there.
        card.moveCenter({viewport.width() / 2.0, 10 + card.height() / 2});
        if (viewport.faces(held_->pivot) && card.adjusted(-gizmo_arm, 0, gizmo_arm, 1.3 * gizmo_arm)
                                                .contains(viewport.place_of(held_->pivot)))
            card.moveBottom(viewport.height() - 12);
        return card;
    }

    QRectF unshare_button(const Viewport& viewport) const {
        if (held_->sharing.empty() || held_->paths.size() != 1 || held_->paths[0].rfind('/') == 0)
            return {};
        QRectF button = sharing_card(viewport);
        button.setLeft(button.right() -
                       QFontMetricsF(viewport.font()).horizontalAdvance(unshare_text) - 24);
        return button;
    }

    void paint_sharing(QPainter& painter, const Viewport& viewport) const {
        if (held_->sharing.empty()) return;
        const QRectF card = sharing_card(viewport);
        const QRectF button = unshare_button(viewport);
        paint_label(painter, card, {}, theme().text);
        painter.drawText(card.adjusted(10, 0, -button.width() - 10, 0),
                         Qt::AlignVCenter | Qt::TextWordWrap, to_qt(held_->sharing));
        painter.setPen(theme().accent);
        if (!button.isEmpty()) painter.drawText(button, Qt::AlignCenter, unshare_text);
    }

    Workbench& bench_;
    Document& document_;
    GizmoChoice choice_;
    Picker picker_;
    std::shared_ptr<const Held> held_;

    const Viewport* viewport_ = nullptr; ///< the one that the mouse was last in; only compared
    QPointF cursor_;
    std::ptrdiff_t lit_ = -1;
    QString purpose_;

    std::unique_ptr<GizmoDrag> drag_;
    GizmoDrag::Edit edit_;
    Wireframe ghost_;
    QString problem_;
    bool reshapes_ = false;
    bool takes_clicks_ = false; ///< a click on the grip asks for a value, and does not select
    bool has_moved_ = false;
    bool is_armed_ = false;  ///< the button is up again, and the drag waits for the keyboard
    bool is_acting_ = false; ///< the document is being changed by this tool

    RenewedJob holding_;
    std::vector<Subscription> subscriptions_;
};

class BoxTool : public Tool {
public:
    explicit BoxTool(Workbench& bench) : bench_(bench) {}

    QString name() const override { return "box select"; }
    QString hint() const override {
        return "Drag a box around what is to be selected  ·  Esc cancels";
    }

    bool press(const Pointer& pointer) override {
        viewport_ = &pointer.viewport;
        box_ = {pointer.place, pointer.place};
        return true;
    }
    void drag(const Pointer& pointer) override {
        box_.setBottomRight(pointer.place);
        bench_.tools.changed.notify();
    }
    void release(const Pointer& pointer) override {
        if (!viewport_) return; // it was taken up in the middle of another tool's drag
        Picker(bench_).enclose(pointer, box_.normalized());
        bench_.tools.put_down();
    }
    void paint(QPainter& painter, const Viewport& viewport) const override {
        if (&viewport == viewport_) paint_selection_box(painter, box_.normalized());
    }

private:
    Workbench& bench_;
    const Viewport* viewport_ = nullptr;
    QRectF box_;
};

} // namespace

std::shared_ptr<Tool> make_select_tool(Workbench& bench, GizmoChoice choice) {
    return std::make_shared<SelectTool>(bench, choice);
}

std::shared_ptr<Tool> make_box_tool(Workbench& bench) {
    return std::make_shared<BoxTool>(bench);
}

} // namespace mortise
