#include "mortise/widgets/explain_session.h"
#include "widgets/panel_fixture.h"

#include <QAction>
#include <atomic>
#include <thread>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class Keyboard : public Panels {
protected:
    void strike(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
        press(key, modifiers);
        settle();
    }
};

} // namespace

TEST_F(Keyboard, a_lesson_leaves_the_model_alone) {
    run("title Mine; select all/ball.r; explain -lesson overlap; film step last");
    viewport().setFocus();
    strike(Qt::Key_Delete);
    strike(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(steps_done(), 1);
    EXPECT_TRUE(database().contains("ball.r"));
    strike(Qt::Key_Escape);
    EXPECT_THAT(*editor().selection, ElementsAre("/all/ball.r"));
    strike(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(steps_done(), 0);

    for (const char* command : {"select all/block.r", "title Other"}) {
        run(std::string("explain -lesson overlap; ") + command);
        EXPECT_FALSE(window->debugger().playback()) << command;
    }
}

TEST_F(Keyboard, the_focus_goes_back_to_the_viewport) {
    press(Qt::Key_F, Qt::ControlModifier);
    strike(Qt::Key_K, Qt::ControlModifier);
    strike(Qt::Key_Escape);
    EXPECT_TRUE(viewport().hasFocus());

    run("select all/ball.r");
    widget<QAction>("Linear Pattern…").trigger();
    settle();
    EXPECT_FALSE(viewport().hasFocus());
    strike(Qt::Key_Escape);
    EXPECT_TRUE(QTest::qWaitFor([&] { return viewport().hasFocus(); }, 10'000));

    window->console().setFocus();
    widget<QAction>("New").trigger();
    settle();
    EXPECT_TRUE(viewport().hasFocus());
}

TEST_F(Keyboard, escape_after_a_search_shows_the_whole_tree_at_what_was_found) {
    press(Qt::Key_F, Qt::ControlModifier);
    type("hole");
    strike(Qt::Key_Return);
    strike(Qt::Key_Escape);
    EXPECT_EQ(control("tree_search").text(), "");
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r/hole.s"));
    EXPECT_EQ(tree().currentIndex(), tree().find("/all/block.r/hole.s"));
}

TEST_F(Keyboard, escape_stops_a_long_job_and_spares_those_that_follow_the_selection) {
    run("select all/ball.r");
    viewport().setFocus();
    const auto done = std::make_shared<std::atomic<bool>>();
    const auto linger = [done](Job& job) {
        while (!*done && !job.progress().cancelled())
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
    };
    std::optional<bool> upkeep_cancelled;
    bool long_cancelled = false;
    editor().jobs.start(
        "Following", linger,
        [&](const JobOutcome& outcome) { upkeep_cancelled = outcome.cancelled; }, JobKind::upkeep);
    editor().jobs.start("Evaluating", linger,
                        [&](const JobOutcome& outcome) { long_cancelled = outcome.cancelled; });
    EXPECT_TRUE(
        QTest::qWaitFor([&] { return window->findChildren<QLabel*>("job").size() == 2; }, 60'000));
    press(Qt::Key_Escape);
    EXPECT_THAT(*editor().selection, ElementsAre("/all/ball.r"));
    press(Qt::Key_Escape);
    EXPECT_THAT(*editor().selection, IsEmpty());
    *done = true;
    settle();
    EXPECT_TRUE(long_cancelled);
    EXPECT_EQ(upkeep_cancelled, false);
}

TEST_F(Keyboard, escape_in_the_tree_clears_the_selection_and_then_closes_a_film) {
    run("select all/block.r; explain block.r; film step last");
    tree().setFocus();
    strike(Qt::Key_Escape);
    EXPECT_THAT(*editor().selection, IsEmpty());
    EXPECT_TRUE(window->debugger().playback());
    strike(Qt::Key_Escape);
    EXPECT_FALSE(window->debugger().playback());
}

} // namespace mortise
