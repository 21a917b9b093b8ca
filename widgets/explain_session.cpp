#include "mortise/widgets/explain_session.h"

#include "mortise/math/error.h"
#include "mortise/widgets/explain_export.h"
#include "mortise/widgets/panel_stack.h"
#include "mortise/widgets/theme.h"

#include <fmt/core.h>

#include <QSplitter>
#include <QTabBar>

namespace mortise::debugger {
namespace {

constexpr std::string_view marks_prefix = "explain ";
/// The time in which the camera goes most of the way to its goal.
constexpr double camera_seconds = 0.22;

bool is_same_object(const Subject& a, const Subject& b) {
    return a.object == b.object && a.lesson == b.lesson;
}

} // namespace

Session::Session(QWidget& window, Workbench& bench, PanelStack& side, PanelStack& lower)
    : QWidget(&window), bench(bench), side_(side), lower_(lower), tool_(make_tool(*this)),
      recording_(
          bench.editor.jobs, "Recording the evaluation", [this] { return record_again(); },
          [this](const JobOutcome& outcome) {
              if (!outcome.failure || !playback_) return;
              this->bench.editor.frontend.warn("the explanation is closed: " + outcome.message());
              close();
          }) {
    hide();
    timer_.setInterval(16);
    connect(&timer_, &QTimer::timeout, this, [this] { tick(); });
    const auto renew = [this] {
        if (playback_) recording_.request();
    };
    const auto leave = [this] { leave_lesson_for_model(); };
    Editor& editor = bench.editor;
    subscriptions_ = {editor.document.subscribe(renew),
                      editor.tolerance.subscribe(renew),
                      editor.facet_limit.subscribe(renew),
                      editor.document.subscribe(leave),
                      editor.selection.subscribe(leave),
                      editor.preferences.subscribe([this] { show_frame(); }),
                      bench.tools.changed.subscribe([this] { keep_tool(); })};
}

void Session::handle(const ExplainRequest& request) {
    if (request.film) {
        const bool is_new =
            !playback_ || !is_same_object(playback_->film().subject, request.film->subject);
        const bool has_other_node = !is_new && playback_->film().node != request.film->node;
        if (is_new)
            open(request.film);
        else
            replace(request.film);
        if (has_other_node && playback_->page() != Page::topology) playback_->seek({0, 1});
        if (is_new && request.folder.empty() && request.animation.empty()) playback_->play();
        open_panels();
        // The model may have been edited while this was recorded.
        recording_.request();
        show_frame();
    }
    write_pictures(bench.editor, request);
    if (request.control) control(request.control);
    if (request.close) close();
}

void Session::control(const std::function<void(Playback&)>& action) {
    if (!playback_) throw Error("no film is open; explain opens one");
    action(*playback_);
    show_frame();
}

void Session::explain_again(const std::function<void(Subject&)>& change) {
    if (!playback_) return;
    Subject subject = playback_->film().subject;
    change(subject);
    bench.run(command_for(subject));
}

void Session::open(const std::shared_ptr<const Film>& film) {
    if (!playback_) view_before_ = *bench.editor.view;
    playback_.emplace(film);
    projector_.emplace(film);
    shown_.reset();
    camera_goal_.reset();
    aimed_ = {no_index, false};
    bench.editor.view.set(film->opening_view(*bench.editor.view));
    bench.tools.take(tool_);
    film->subject.lesson.empty() ? bring_model_back() : set_model_aside();
}

void Session::set_model_aside() {
    if (aside_) return;
    Aside aside{bench.editor.document.database(), *bench.editor.selection};
    bench.editor.selection.set({});
    aside_ = std::move(aside);
}

void Session::bring_model_back() {
    const std::optional<Aside> aside = std::exchange(aside_, std::nullopt);
    Editor& editor = bench.editor;
    if (aside && editor.selection->empty() &&
        aside->database.is_same_snapshot(editor.document.database()))
        editor.selection.set(aside->selection);
}

void Session::leave_lesson_for_model() {
    // Nothing may be selected or changed where it cannot be seen.
    const Editor& editor = bench.editor;
    if (aside_ && (!editor.selection->empty() ||
                   !aside_->database.is_same_snapshot(editor.document.database())))
        close();
}

void Session::replace(const std::shared_ptr<const Film>& film) {
    const bool has_other_node = playback_->film().node != film->node;
    playback_->replace(film);
    projector_.emplace(film);
    shown_.reset();
    if (has_other_node) aimed_.second = !playback_->exploded;
}

void Session::open_panels() {
    const bool had_room = lower_.isVisible();
    for (auto [panel, make] :
         {std::pair(&player_, &make_player), std::pair(&panel_, &make_panel)}) {
        if (*panel) continue;
        *panel = make(*this);
        // Later, so that it does not happen while the window is being taken down.
        connect(
            *panel, &QObject::destroyed, this,
            [this] {
                if (playback_ && (!player_ || !panel_)) bench.run("film close");
            },
            Qt::QueuedConnection);
    }
    lower_.open(to_qt(playback_->film().title), player_);
    side_.open("Explain", panel_);
    bench.editor.preferences.update([](Preferences& preferences) { preferences.inspector = true; });
    if (auto* rows = qobject_cast<QSplitter*>(lower_.parentWidget()); rows && !had_room) {
        const int height =
            lower_.tabBar()->sizeHint().height() + player_->minimumSizeHint().height();
        rows->setSizes({rows->height() - height, height});
    }
}

void Session::close() {
    if (!playback_) return;
    playback_.reset();
    projector_.reset();
    timer_.stop();
    for (QPointer<QWidget>* panel : {&player_, &panel_})
        if (QWidget* widget = std::exchange(*panel, nullptr)) {
            for (PanelStack* stack : {&side_, &lower_}) stack->removeTab(stack->indexOf(widget));
            widget->deleteLater();
        }
    publish({});
    bring_model_back();
    if (has_tool_in_hand()) bench.tools.put_down();
    bench.editor.view.update([&](View& view) {
        const double aspect = std::exchange(view, view_before_).aspect;
        view.size *= aspect / std::exchange(view.aspect, aspect);
    });
    changed.notify();
}

JobQueue::Work Session::record_again() {
    if (!playback_ || !playback_->film().subject.lesson.empty()) return {};
    return [this, last = playback_->shared_film(), database = bench.editor.document.database(),
            options = bench.editor.evaluate_options()](Job& job) {
        job.post(
            [this, last, film = make_film(database, last->subject, options, job.progress(), last)] {
                if (!playback_ || playback_->shared_film() != last || film == last) return;
                replace(film);
                show_frame();
            });
    };
}

void Session::keep_tool() {
    // Other tools can be used meanwhile, but the usual one would pick what cannot be seen.
    if (playback_ && bench.tools.holds("select")) bench.tools.take(tool_);
}

void Session::tick() {
    // A slow frame must not skip what a step shows.
    const double seconds = std::min(clock_.restart() / 1000.0, 0.25);
    playback_->advance(seconds);
    move_camera(seconds);
    show_frame();
}

void Session::show_frame() {
    if (!playback_) return;
    const Shot shot = playback_->shot(bench.editor.preferences->dark);
    Shot picture = shot;
    // Once a step has come to rest, only the timeline moves.
    if (shot.moment.transition() == 1) picture.moment.phase = 1;
    if (shown_ != picture) {
        shown_ = picture;
        publish(projector_->project(picture));
    }
    aim_camera();
    if (!playback_->moving() && !camera_goal_) {
        timer_.stop();
    } else if (!timer_.isActive()) {
        clock_.start();
        timer_.start();
    }
    changed.notify();
}

void Session::publish(const std::vector<std::shared_ptr<const Marks>>& parts) {
    bench.editor.marks.update([&](auto& named) {
        std::erase_if(named,
                      [](const auto& entry) { return entry.first.starts_with(marks_prefix); });
        for (std::size_t i = 0; i < parts.size(); ++i)
            named[fmt::format("{}{:06}", marks_prefix, i)] = parts[i];
    });
}

void Session::aim_camera() {
    const Film& film = playback_->film();
    const Index step = playback_->moment().step;
    const std::pair aim(playback_->following ? step : no_index,
                        playback_->exploded && film.trace.chapter_of(step) != Chapter::result);
    if (std::exchange(aimed_, aim) == aim || film.box.empty()) return;
    Bounds box = extent_of(film, aim.second);
    if (playback_->following && !aim.second) {
        // With enough around it to tell where it is.
        const Bounds focus = film.focus_of(step);
        box =
            box.intersection(focus.grown(std::max(0.25 * focus.diagonal(), 0.03 * box.diagonal())));
    }
    camera_goal_ = *bench.editor.view;
    if (playback_->following || aim.second)
        camera_goal_->fit(std::array{box});
    else
        camera_goal_ = film.fitted(*camera_goal_);
}

void Session::move_camera(double seconds) {
    if (!camera_goal_) return;
    bench.editor.view.update([&](View& view) {
        const double size = camera_goal_->size * view.aspect / camera_goal_->aspect;
        const Vec3 way = camera_goal_->centre - view.centre;
        const bool arrives = way.norm() + std::abs(size - view.size) < 0.004 * size;
        const double share = arrives ? 1 : 1 - std::exp(-seconds / camera_seconds);
        view.centre += share * way;
        view.size *= std::pow(size / view.size, share);
        if (arrives) camera_goal_.reset();
    });
}

} // namespace mortise::debugger
