#include "mortise/edit/marks.h"
#include "mortise/widgets/explain_session.h"
#include "widgets/window_fixture.h"

#include <QCheckBox>
#include <QDir>
#include <QImageReader>
#include <QListView>
#include <QToolButton>

namespace mortise {
namespace {

using debugger::Chapter;
using testing::HasSubstr;

class Debugger : public Window {
protected:
    const debugger::Playback& playback() { return *window->debugger().playback(); }
    const debugger::Film& film() { return playback().film(); }
    std::string text_of(const char* name) { return widget<QLabel>(name).text().toStdString(); }
    void click_on(const char* name, double across = 0.5, double down = 0.5) {
        const QWidget& target = widget<QWidget>(name);
        click(in_window(target, QPoint(across * target.width(), down * target.height())));
    }
};

} // namespace

TEST_F(Debugger, plays_the_selection_in_the_place_of_the_model_until_it_is_closed) {
    const View before = *editor().view;
    run("select all/block.r/hole.s");
    press(Qt::Key_F6);
    settle();
    ASSERT_TRUE(window->debugger().playback());
    EXPECT_EQ(film().title, "block.r");
    EXPECT_TRUE(QTest::qWaitFor([&] { return playback().step() > 0; }, 60'000));
    press(Qt::Key_Space);
    settle();
    EXPECT_FALSE(playback().playing());

    click_on("timeline", 0.99, 0.7);
    EXPECT_THAT(text_of("sentence"), HasSubstr("of genus 1"));
    EXPECT_FALSE(is_red(colour_at({15, 15, 20})));
    click_on("chapter-back");
    click_on("chapter-back");
    EXPECT_EQ(playback().step(), film().trace.start_of(Chapter::evaluate));
    click_on("step-back");
    EXPECT_EQ(film().trace.chapter_of(playback().step()), Chapter::classify);

    viewport().setFocus();
    press(Qt::Key_Escape);
    settle();
    EXPECT_FALSE(window->debugger().playback());
    EXPECT_TRUE(editor().marks->empty());
    EXPECT_EQ(editor().view->centre, before.centre);
    EXPECT_TRUE(is_red(colour_at({15, 15, 20})));
}

TEST_F(Debugger, says_why_a_clicked_face_is_kept_or_killed) {
    run("explain block.r; film step last");
    click(at({15, 14, 20}));
    EXPECT_THAT(text_of("why"), HasSubstr("Kept. It is outside hole.s"));
    click(at({1, 2, 20}));
    EXPECT_THAT(text_of("why"), HasSubstr("Killed. It is on"));
    const Index first = playback().piece();
    click(at({2, -3, 20}));
    EXPECT_NE(playback().piece(), first);
    run("film why 8 0.1 10");
    EXPECT_THAT(transcript(), HasSubstr("Kept, flipped. It is inside block.s"));
}

TEST_F(Debugger, walks_the_topology_the_tree_and_a_ray) {
    run("explain -lesson edge; film page topology; view oblique");
    EXPECT_THAT(text_of("uses"), HasSubstr("1 non-manifold edge"));
    click(at({0, 30, 34}));
    EXPECT_THAT(text_of("uses"), HasSubstr("has 2 faces"));
    EXPECT_TRUE(widget<QWidget>("radial").isVisible());

    run("explain block.r; film page tree");
    const QListView& operands = widget<QListView>("operands");
    click(in_window(operands, operands.visualRect(operands.model()->index(0, 0)).center()));
    EXPECT_THAT(text_of("sentence"), HasSubstr("block.s stands alone"));

    run("explain block.r; view top; film ray -22 0 10 22 0 10");
    EXPECT_EQ(to_text(playback().ray()->rows.back().intervals, 1), "2 to 14, 30 to 42");
    drag(Qt::LeftButton, at({0, 0, 10}), at({0, 14, 10}) - at({0, 0, 10}));
    EXPECT_EQ(playback().ray()->rows.back().intervals.size(), 1);
}

TEST_F(Debugger, switches_to_the_non_regularized_result_and_to_another_operator) {
    run("explain -lesson edge; film step last");
    click_on("policy", 0.95, 0.7);
    EXPECT_THAT(text_of("sentence"), HasSubstr("The result is empty"));
    click_on("loose", 0.03);
    EXPECT_THAT(text_of("sentence"), HasSubstr("1 wire edge"));
}

TEST_F(Debugger, follows_edits_made_while_it_plays) {
    run("explain block.r; film chapter classify; film why 15 14 20; film play");
    run("adjust hole.s H {0 0 10}");
    EXPECT_EQ(film().topology->euler->genus, 0);
    EXPECT_TRUE(playback().playing());
    run("film use edge 0; undo");
    EXPECT_EQ(film().topology->euler->genus, 1);
    run("film play; kill block.r");
    EXPECT_FALSE(window->debugger().playback());
    EXPECT_THAT(transcript(), HasSubstr("the explanation is closed"));
}

TEST_F(Debugger, writes_frames_and_an_animation) {
    const QDir out(folder.filePath("out"));
    run("explain block.r -frames 6 -o " + out.path().toStdString() + " -gif " +
        folder.filePath("film.gif").toStdString());
    const QStringList frames = out.entryList({"step-*.png"});
    ASSERT_EQ(frames.size(), 6);
    EXPECT_TRUE(out.exists("trace.json"));
    const QImage first(out.filePath(frames.front())), last(out.filePath(frames.back()));
    EXPECT_EQ(last.width(), 1440);
    EXPECT_NE(first, last);
    EXPECT_GE(QImageReader(folder.filePath("film.gif")).imageCount(), 6);
}

} // namespace mortise
