#include "mortise/math/transform.h"
#include "mortise/widgets/gizmo.h"
#include "widgets/window_fixture.h"

#include <QToolButton>
#include <numbers>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Of a circle in 36 chords.
double disc_area(double radius) {
    return 18 * radius * radius * std::sin(std::numbers::pi / 18);
}

class Dragging : public Window {
protected:
    Dragging() { run("tol rel 0 norm 5; view oblique; center 10 0 10; size 250"); }

    void click_button(const QString& text) {
        for (const QToolButton* button : widget<QWidget>("palette").findChildren<QToolButton*>())
            if (button->text() == text) return click(in_window(*button, button->rect().center()));
        FAIL() << "there is no button " << text.toStdString();
    }
    void move_to(const QPoint& place, Qt::KeyboardModifiers modifiers = {}) {
        QTest::mouseEvent(QTest::MouseMove, window->windowHandle(), Qt::NoButton, modifiers, place);
    }
    void grab(const QPoint& from, const QPoint& to) {
        move_to(from);
        QTest::mousePress(window->windowHandle(), Qt::LeftButton, {}, from);
        for (int step = 1; step <= 4; ++step) move_to(from + (to - from) * step / 4);
        held_at_ = to;
        settle();
    }
    void let_go() {
        QTest::mouseRelease(window->windowHandle(), Qt::LeftButton, {}, held_at_);
        settle();
    }
    void pull(const Vec3& from, const Vec3& to) {
        grab(at(from), at(to));
        let_go();
    }
    void enter(std::string_view text) {
        type(text);
        press(Qt::Key_Return);
        settle();
    }

    /// A point on the arrow or the ring of a gizmo at `pivot`.
    Vec3 on_gizmo(const Vec3& pivot, const Vec3& direction, double share = 1) {
        return pivot + direction * share * gizmo_arm * editor().view->size / viewport().width();
    }
    double volume_shown() {
        double sum = 0;
        for (const auto& drawing : (*window->bench().stage.picture)->drawings)
            sum += volume(*drawing->boundary);
        return sum;
    }
    Bounds box_of(const std::string& path) {
        return expand(editor().document.database(), {&path, 1}).bounds;
    }
    std::size_t steps_done() { return editor().document.history().done().size(); }

private:
    QPoint held_at_;
};

TEST_F(Dragging, a_bracket_is_built_drilled_changed_saved_and_opened_again) {
    run("closedb -f; view oblique; center 0 0 20; size 400");
    click_button("Box");
    pull({-60, -40, 0}, {60, 40, 0});
    enter("10");
    click_button("Box");
    pull({-60, -40, 10}, {-50, 40, 10});
    enter("2in - 0,8");
    EXPECT_EQ(editor().view->size, 400) << "the view stays as it was";

    click(at({30, -20, 10}));
    click(at({-50, 20, 45}), Qt::ControlModifier);
    click_button("Union");
    const double blank = 120 * 80 * 10 + 10 * 80 * 50;
    EXPECT_NEAR(volume_shown(), blank, 1e-6);

    click_button("Hole");
    grab(at({20, 20, 10}), at({20, 30, 10}));
    type("24");
    let_go();
    click(at({-50, -20, 40}));
    press(Qt::Key_Escape);
    press(Qt::Key_Escape);
    const double drilled = blank - 2 * 10 * disc_area(12);
    EXPECT_NEAR(volume_shown(), drilled, 1e-6);

    click(at({20 - 12 * std::cos(0.6), 20 - 12 * std::sin(0.6), 6}));
    ASSERT_THAT(*editor().selection, ElementsAre(testing::EndsWith("/hole1.s")));
    const std::size_t steps = steps_done();
    grab(at({20, 20, 5}), at({60, 20, 5}));
    EXPECT_NEAR(volume_shown(), drilled + 5 * disc_area(12), 1e-6) << "the cut follows the drag";
    EXPECT_EQ(steps_done(), steps);
    let_go();
    EXPECT_NEAR(volume_shown(), drilled + 5 * disc_area(12), 1e-6);
    EXPECT_EQ(steps_done(), steps + 1);
    EXPECT_THAT(transcript(), HasSubstr("shift 40 0 0"));

    press(Qt::Key_Z, Qt::ControlModifier);
    settle();
    EXPECT_NEAR(volume_shown(), drilled, 1e-6);
    run("tol norm 30");
    const double hexagonal = blank - 2 * 10 * 144 * 1.5 * std::sqrt(3);
    EXPECT_NEAR(volume_shown(), hexagonal, 1e-6);

    const std::string file = folder.filePath("bracket.g").toStdString();
    run("save " + file + "; closedb; opendb " + file);
    EXPECT_NEAR(volume_shown(), hexagonal, 1e-6);
    EXPECT_EQ((*window->bench().stage.picture)->drawings.size(), 1);
}

TEST_F(Dragging, a_box_without_width_is_finished_by_a_click) {
    run("closedb -f; view oblique; center 0 0 20; size 400");
    click_button("Box");
    pull({-60, -40, 0}, {60, -40, 0});
    click(at({60, 40, 0}));
    enter("10");
    EXPECT_NEAR(volume_shown(), 120 * 80 * 10, 1e-6);
}

TEST_F(Dragging, the_welcome_returns_after_a_change_of_gizmo) {
    click_button("Turn");
    run("closedb -f");
    EXPECT_TRUE(QTest::qWaitFor([&] { return widget<QWidget>("welcome").isVisible(); }, 60'000));
}

TEST_F(Dragging, an_arrow_stops_flush_unless_snapping_is_off) {
    run("in cube.s rpp 30.3 40.3 -40 -30 0 10; select cube.s");
    const Vec3 start = on_gizmo({35.3, -35, 5}, Vec3::UnitX(), 0.8);
    pull(start, start - Vec3(9.6, 0, 0));
    EXPECT_NEAR(box_of("cube.s").min.x(), 20, 1e-9) << "the side of the block";

    run("undo; pref snap off");
    pull(start, start - Vec3(9.6, 0, 0));
    EXPECT_NEAR(box_of("cube.s").min.x(), 20.7, 0.6) << "two pixels";
}

TEST_F(Dragging, a_typed_number_wins_and_escape_leaves_nothing) {
    run("select /all/ball.r");
    const Vec3 start = on_gizmo({50, 0, 10}, Vec3::UnitZ(), 0.8);
    grab(at(start), at(start + Vec3(0, 0, 20)));
    EXPECT_NEAR(box_of("/all/ball.r").min.z(), 20, 1e-9);
    press(Qt::Key_Escape);
    let_go();
    EXPECT_EQ(box_of("/all/ball.r").min.z(), 0);
    EXPECT_EQ(steps_done(), 0);

    grab(at(start), at(start + Vec3(0, 0, 20)));
    enter("1/2in");
    let_go();
    EXPECT_NEAR(box_of("/all/ball.r").min.z(), 12.7, 1e-9);
    EXPECT_EQ(steps_done(), 1);
}

TEST_F(Dragging, handles_set_sizes_and_refuse_what_is_no_solid) {
    run("select /all/block.r/block.s");
    pull({0, 0, 20}, {0, 0, 30});
    EXPECT_EQ(box_of("block.s").max.z(), 30);

    click(at({0, 0, 30}));
    enter("-5");
    EXPECT_EQ(box_of("block.s").max.z(), 30);
    for (int letter = 0; letter < 2; ++letter) press(Qt::Key_Backspace);
    enter("15");
    EXPECT_EQ(box_of("block.s").max.z(), 15);

    press(Qt::Key_Q);
    settle();
    pull({20, 0, 15}, {20, 0, 5});
    EXPECT_NEAR(
        volume(evaluate(CsgTree::of(editor().document.database().at("block.s")->primitive()))),
        40 * 40 * (15 + 5) / 2.0, 1e-6);
}

TEST_F(Dragging, rings_turn_and_the_hoop_scales) {
    run("in bar.s rpp -10 10 50 54 0 4; select bar.s");
    const Vec3 pivot(0, 52, 2);
    viewport().setFocus();
    press(Qt::Key_R);
    settle();
    pull(on_gizmo(pivot, {0.8, 0.6, 0}), on_gizmo(pivot, {-0.6, 0.8, 0}));
    EXPECT_LT((box_of("bar.s").max - Vec3(2, 62, 4)).norm(), 1e-9);

    press(Qt::Key_T);
    settle();
    const QPoint out(-1.25 * gizmo_arm, 0);
    grab(at(pivot) + out, at(pivot) + 2 * out);
    let_go();
    EXPECT_LT((box_of("bar.s").max - Vec3(4, 72, 6)).norm(), 1e-9);
}

TEST_F(Dragging, a_box_pushed_into_a_face_is_a_pocket) {
    const double before = volume_shown();
    click_button("Box");
    pull({10, 5, 20}, {15, 15, 20});
    move_to(at({15, 15, 19}));
    move_to(at({15, 15, 10}));
    enter("5");
    EXPECT_NEAR(volume_shown(), before - 5 * 10 * 5, 1e-6);
    EXPECT_EQ(steps_done(), 1);
}

TEST_F(Dragging, a_sphere_is_sunk_in_a_face_and_a_new_model_is_finely_faceted) {
    click_button("Sphere");
    pull({15, 10, 20}, {15, 15, 20});
    EXPECT_EQ(box_of("sphere1.s").centre(), Vec3(15, 10, 20));
    run("tol rel 0.01 norm 0; closedb -f");
    EXPECT_EQ(editor().tolerance->normal, 4);
    open("");
    EXPECT_EQ(editor().tolerance->normal, 0);
}

TEST_F(Dragging, a_hole_begun_in_the_mouth_of_another_widens_it) {
    const double before = volume_shown();
    click_button("Hole");
    grab(at({0, 0, 20}), at({0, 12, 20}));
    type("24");
    let_go();
    EXPECT_NEAR(volume_shown(), before - 20 * (disc_area(12) - disc_area(8)), 1e-6);
}

TEST_F(Dragging, a_prism_is_drawn_corner_by_corner) {
    const double before = volume_shown();
    click_button("Prism");
    for (const Vec3& corner : {Vec3(0, 40, 0), {30, 40, 0}, {30, 70, 0}, {0, 40, 0}}) {
        move_to(at(corner));
        click(at(corner));
    }
    enter("7");
    EXPECT_NEAR(volume_shown(), before + 30 * 30 / 2.0 * 7, 1e-6);
}

TEST_F(Dragging, hovering_names_what_a_click_would_select_and_a_box_selects_several) {
    move_to(at({50, 0, 19}));
    EXPECT_THAT(window->bench().tools.current()->hint().toStdString(), HasSubstr("/all/ball.r"));
    viewport().setFocus();
    press(Qt::Key_B);
    grab(at({10, 0, 10}) - QPoint(220, 170), at({10, 0, 10}) + QPoint(220, 170));
    let_go();
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r", "/all/ball.r"));
}

} // namespace
} // namespace mortise
