#include "mortise/edit/film_picking.h"
#include "mortise/math/proximity.h"
#include "mortise/model/globals.h"
#include "mortise/widgets/explain_session.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <fmt/core.h>

#include <QKeyEvent>
#include <QPainter>
#include <algorithm>

namespace mortise::debugger {
namespace {

constexpr double reach_in_pixels = 9;

const char* command_of(const QKeyEvent& key) {
    if (key.modifiers() & ~Qt::KeypadModifier) return nullptr;
    switch (key.key()) {
    case Qt::Key_Right:
        return "film next";
    case Qt::Key_Left:
        return "film previous";
    case Qt::Key_Home:
        return "film step 1";
    case Qt::Key_End:
        return "film step last";
    default:
        return nullptr;
    }
}

/// Asks about faces, walks the result or moves the ray, by the page that is open.
class ExplainTool : public Tool {
public:
    explicit ExplainTool(Session& session) : session_(session) {}

    QString name() const override { return "explain"; }
    QString hint() const override {
        if (page() == Page::topology)
            return "Click a face, edge or vertex of the result  ·  Esc closes";
        if (page() == Page::ray)
            return "Drag the ray or its ends  ·  Click a face to shoot straight into it";
        return "Click a face to ask why, and again for what is behind it  ·  Space plays  ·  Esc "
               "closes";
    }

    void click(const Pointer& pointer) override {
        if (!session_.playback()) return;
        const Playback& playback = *session_.playback();
        const View& view = pointer.viewport.view();
        const Vec2 screen = pointer.viewport.screen_units(pointer.place);
        if (page() == Page::topology) {
            if (!playback.film().topology) return;
            const auto use = use_at(playback.film(), view, screen,
                                    2 * reach_in_pixels / pointer.viewport.width());
            return run(use ? fmt::format("film use {} {}", use_kinds[use->index()], number_of(*use))
                           : "film use none");
        }
        const auto hits = pieces_at(playback.film(), playback.shot(true), view, screen);
        if (page() == Page::ray) {
            if (!hits.empty()) shoot_into(playback.film(), hits.front(), view);
            return;
        }
        if (hits.empty()) {
            if (playback.piece() != no_index) run("film why none");
            return;
        }
        auto next = std::ranges::find(hits, playback.piece(), &PieceHit::piece);
        if (next != hits.end()) ++next;
        if (next == hits.end()) next = hits.begin();
        run(fmt::format("film why {}", next->piece));
    }

    /// A quick second click goes on to the face behind, like any other.
    bool double_click(const Pointer& pointer) override {
        click(pointer);
        return true;
    }

    bool press(const Pointer& pointer) override {
        if (page() != Page::ray || pointer.modifiers != Qt::NoModifier) return false;
        const RayStory& ray = *session_.playback()->ray();
        const auto place = [&](const Vec3& point) {
            const QPointF offset = pointer.viewport.place_of(point) - pointer.place;
            return Vec3(offset.x(), offset.y(), 0);
        };
        const LineSegment seen{place(ray.from), place(ray.to)};
        if (seen.distance(Vec3::Zero()) > reach_in_pixels) return false;
        const bool at_start = seen.from.norm() <= 1.5 * reach_in_pixels;
        const bool at_end = !at_start && seen.to.norm() <= 1.5 * reach_in_pixels;
        grip_ = {{ray.from, ray.to}, level_point(pointer), !at_end, !at_start};
        return true;
    }

    void drag(const Pointer& pointer) override {
        if (!grip_ || page() != Page::ray) return;
        const Vec3 way = level_point(pointer) - grip_->start;
        const LineSegment line{grip_->ray.from + way * (grip_->moves_from ? 1 : 0),
                               grip_->ray.to + way * (grip_->moves_to ? 1 : 0)};
        if (line.length() > 1e-3 * grip_->ray.length())
            session_.control([&](Playback& playback) {
                playback.set_ray(tell_ray(playback.film(), line.from, line.to));
            });
    }

    void release(const Pointer& /*pointer*/) override {
        if (std::exchange(grip_, std::nullopt) && page() == Page::ray)
            run_ray({session_.playback()->ray()->from, session_.playback()->ray()->to});
    }

    /// Esc is taken as a key, since cancel() is also called whenever another tool is taken up.
    bool wants(const QKeyEvent& key) const override {
        return command_of(key) || (key.key() == Qt::Key_Escape && session_.playback() && !grip_ &&
                                   session_.bench.editor.jobs.idle());
    }
    void type(const QKeyEvent& key) override {
        if (const char* command = command_of(key)) return run(command);
        const Shot shot = session_.playback()->shot(true);
        run(shot.piece != no_index ? "film why none" : shot.use ? "film use none" : "film close");
    }

    bool cancel() override {
        const std::optional<Grip> grip = std::exchange(grip_, std::nullopt);
        if (grip && page() == Page::ray) run_ray(grip->ray);
        return grip.has_value();
    }

    void paint(QPainter& painter, const Viewport& viewport) const override {
        if (page() != Page::ray) return;
        painter.setPen(QPen(theme().accent, 2));
        painter.setBrush(Qt::NoBrush);
        for (const Vec3& end : {session_.playback()->ray()->from, session_.playback()->ray()->to})
            if (viewport.faces(end))
                painter.drawEllipse(viewport.place_of(end), reach_in_pixels, reach_in_pixels);
    }

private:
    struct Grip {
        LineSegment ray;
        Vec3 start;
        bool moves_from, moves_to;
    };

    Page page() const { return session_.playback() ? session_.playback()->page() : Page::rules; }
    void run(const std::string& command) const { session_.bench.run(command); }

    static Vec3 level_point(const Pointer& pointer) {
        return pointer.viewport.view().point_at(pointer.viewport.screen_units(pointer.place));
    }

    void run_ray(const LineSegment& ray) const {
        const double unit = millimetres_per_unit(session_.bench.editor.document.database());
        std::string command = "film ray";
        for (const Vec3& end : {ray.from, ray.to})
            for (const double coordinate : end)
                command += fmt::format(" {:.9g}", coordinate / unit);
        run(command);
    }

    /// Along the line of sight the ray could not be seen, so it goes along the face's normal.
    void shoot_into(const Film& film, const PieceHit& hit, const View& view) const {
        Vec3 way = film.trace.normal_of(film.trace.pieces[hit.piece].face);
        if (way.dot(view.view_from_world().row(2)) > 0) way = -way;
        const double middle = way.dot(film.box.centre() - hit.point);
        const double half =
            way.cwiseAbs().dot(film.box.max - film.box.min) / 2 + 0.1 * film.box.diagonal();
        run_ray({hit.point + (middle - half) * way, hit.point + (middle + half) * way});
    }

    Session& session_;
    std::optional<Grip> grip_;
};

} // namespace

std::shared_ptr<Tool> make_tool(Session& session) {
    return std::make_shared<ExplainTool>(session);
}

} // namespace mortise::debugger
