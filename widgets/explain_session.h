#pragma once

#include "mortise/edit/film_marks.h"
#include "mortise/widgets/workbench.h"

#include <QElapsedTimer>
#include <QPointer>
#include <QTimer>
#include <QWidget>

namespace mortise {
class PanelStack;
}

namespace mortise::debugger {

/// The boolean debugger. While a film is open, it plays in the viewport in the place of the model,
/// with a player below and a panel beside it. An edit of its object has it recorded afresh.
class Session : public QWidget {
public:
    /// `lower` is in a splitter, below the viewport.
    Session(QWidget& window, Workbench& bench, PanelStack& side, PanelStack& lower);

    /// Throws Error if it is for the open film and there is none, or as its parts do.
    void handle(const ExplainRequest& request);

    /// Null while no film is open.
    const Playback* playback() const { return playback_ ? &*playback_ : nullptr; }
    bool has_tool_in_hand() const { return bench.tools.current() == tool_; }
    bool shows_lesson() const { return aside_.has_value(); }
    /// For a drag, which runs its command only at its end. Throws as handle() does.
    void control(const std::function<void(Playback&)>& action);
    /// Runs the `explain` command for the open film's subject, with a change.
    void explain_again(const std::function<void(Subject&)>& change);

    Workbench& bench;
    /// After any change of the playback, and so with every frame.
    Signal changed;

private:
    void open(const std::shared_ptr<const Film>& film);
    void close();
    void open_panels();
    JobQueue::Work record_again();
    void replace(const std::shared_ptr<const Film>& film);

    void tick();
    void show_frame();
    void publish(const std::vector<std::shared_ptr<const Marks>>& parts);
    void aim_camera();
    void move_camera(double seconds);
    void keep_tool();
    void set_model_aside();
    void bring_model_back();
    void leave_lesson_for_model();

    PanelStack& side_;
    PanelStack& lower_;
    QPointer<QWidget> player_;
    QPointer<QWidget> panel_;
    std::shared_ptr<Tool> tool_;

    std::optional<Playback> playback_;
    std::optional<Projector> projector_;
    std::optional<Shot> shown_;
    RenewedJob recording_;

    /// The user's model, as it was when a lesson took its place.
    struct Aside {
        Database database;
        Selection selection;
    };
    std::optional<Aside> aside_;

    QTimer timer_;
    QElapsedTimer clock_;
    View view_before_;
    std::optional<View> camera_goal_;
    /// What the camera was last aimed for: the step that it follows, and whether all is exploded.
    std::pair<Index, bool> aimed_{no_index, false};
    std::vector<Subscription> subscriptions_;
};

// Each is defined in the file of its name. They are for a session whose film is open.
QWidget* make_player(Session& session);
QWidget* make_panel(Session& session);
std::shared_ptr<Tool> make_tool(Session& session);

} // namespace mortise::debugger
