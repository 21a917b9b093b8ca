#include "mortise/edit/facetize.h"
#include "mortise/widgets/facet_session.h"
#include "mortise/widgets/facet_tool.h"
#include "mortise/widgets/quantity_field.h"
#include "widgets/window_fixture.h"

#include <QAction>
#include <QClipboard>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// A plate of 60 × 40 × 4 and a bar of 4 × 4 through it, seen from above.
class Modelling : public Window {
protected:
    Modelling() {
        run("delete all; in plate.s rpp 0 60 0 40 0 4; in bar.s rpp 8 12 8 12 -2 8;"
            "B plate.s bar.s; ev; autoview; zoom 0.6");
    }

    const Database& database() { return editor().document.database(); }
    QAction& action(const char* name) { return widget<QAction>(name); }
    double volume_of(const std::string& path) {
        return volume(evaluate(union_in_world(expand(database(), {&path, 1}))));
    }
    void strike(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
        press(key, modifiers);
        settle();
    }
    void drill() {
        click(at({40, 30, 4}));
        click(at({10, 10, 8}), Qt::ControlModifier);
        strike(Qt::Key_D);
    }
};

TEST_F(Modelling, two_clicks_and_a_key_cut_a_hole) {
    EXPECT_FALSE(action("Subtract").isEnabled());
    EXPECT_THAT(action("Subtract").toolTip().toStdString(), HasSubstr("Select what is to be cut"));
    drill();
    EXPECT_THAT(transcript(), HasSubstr("subtract /plate.s /bar.s"));
    EXPECT_THAT(*editor().selection, ElementsAre("/plate.r"));
    EXPECT_THAT(editor().shown().shown(), ElementsAre("/plate.r"));
    EXPECT_NEAR(volume_of("plate.r"), 9600 - 64, 1e-6);
    EXPECT_THAT(action("Duplicate").toolTip().toStdString(), Not(HasSubstr("Select")));

    strike(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_THAT(editor().shown().shown(), ElementsAre("/bar.s", "/plate.s"));
    EXPECT_FALSE(action("Duplicate").isEnabled());
}

TEST_F(Modelling, a_pattern_is_previewed_and_then_applied_as_one_step) {
    drill();
    run("select plate.r/bar.s");
    const std::size_t steps = editor().document.history().done().size();
    action("Linear Pattern…").trigger();
    settle();
    EXPECT_NEAR(volume_of("plate.r"), 9600 - 4 * 64, 1e-6);
    type("6");
    strike(Qt::Key_Return);
    EXPECT_NEAR(volume_of("plate.r"), 9600 - 6 * 64, 1e-6);
    EXPECT_EQ(editor().document.history().done().size(), steps);

    strike(Qt::Key_Return);
    EXPECT_THAT(transcript(), HasSubstr("linear_pattern -n 6 -t 6 0 0 /plate.r/bar.s"));
    EXPECT_EQ(editor().document.pending(), nullptr);
    EXPECT_EQ(editor().document.history().done().size(), steps + 1);
    EXPECT_NEAR(volume_of("plate.r"), 9600 - 6 * 64, 1e-6);
}

TEST_F(Modelling, escape_takes_a_preview_back) {
    drill();
    const Database before = database();
    action("Mirror…").trigger();
    settle();
    EXPECT_THAT(editor().shown().shown(), ElementsAre("/plate_group"));
    action("Circular Pattern…").trigger();
    settle();
    EXPECT_EQ(database().at("plate_group")->combination()->members.size(), 6);

    widget<QuantityField>("Angle").setFocus(Qt::TabFocusReason);
    type("0\r");
    settle();
    EXPECT_TRUE(database().is_same_snapshot(before));
    type("90\r");
    strike(Qt::Key_Escape);
    EXPECT_TRUE(database().is_same_snapshot(before));
    EXPECT_THAT(editor().shown().shown(), ElementsAre("/plate.r"));
    EXPECT_FALSE(editor().marks->contains("arrange"));
    EXPECT_EQ(*window->bench().stage.shortfall, "") << "Esc stops nothing but the preview";
}

TEST_F(Modelling, objects_go_through_the_clipboard_to_another_window) {
    drill();
    strike(Qt::Key_X, Qt::ControlModifier);
    EXPECT_FALSE(database().contains("plate.s"));
    strike(Qt::Key_V, Qt::ControlModifier);
    strike(Qt::Key_D, Qt::ControlModifier);
    EXPECT_THAT(editor().shown().shown(), ElementsAre("/plate.r", "/plate2.r"));
    strike(Qt::Key_Delete);
    EXPECT_THAT(editor().shown().shown(), ElementsAre("/plate.r"));

    MainWindow other;
    other.console().run("paste_objects");
    EXPECT_TRUE(QTest::qWaitFor([&] { return !other.console().busy(); }, 120'000));
    EXPECT_TRUE(other.editor().document.database().contains("bar.s"));

    QApplication::clipboard()->setText("tops");
    settle();
    EXPECT_FALSE(action("Paste").isEnabled());
}

/// The plate with its hole, seen from a corner, and the facet tool on it.
class FacetEditing : public Modelling {
protected:
    FacetEditing() {
        run("subtract plate.s bar.s; ae 305 35; autoview; zoom 0.7");
        viewport().setFocus();
        strike(Qt::Key_Tab);
    }

    /// Presses at one point of the world and moves to another.
    void hold(const Vec3& from, const Vec3& to) {
        QTest::mousePress(window->windowHandle(), Qt::LeftButton, {}, at(from));
        for (int step = 1; step <= 4; ++step) {
            cursor = at(from + (to - from) * step / 4);
            QTest::mouseMove(window->windowHandle(), cursor);
            settle();
        }
    }
    void let_go() {
        QTest::mouseRelease(window->windowHandle(), Qt::LeftButton, {}, cursor);
        settle();
    }
    FacetSession& session() { return *facet_session(window->bench()); }
    double shown_volume() {
        return volume(*(*window->bench().stage.picture)->drawings.at(0)->boundary);
    }
    std::size_t steps() { return editor().document.history().done().size(); }

    QPoint cursor;
};

TEST_F(FacetEditing, the_cut_follows_a_dragged_face_and_the_drag_is_one_step) {
    const std::size_t before = steps();
    hold({40, 20, 4}, {40, 20, 8});
    EXPECT_NEAR(shown_volume(), 8 * (2400 - 16), 1e-6);
    EXPECT_EQ(steps(), before);
    let_go();
    EXPECT_THAT(transcript(), testing::ContainsRegex("facet_push /plate.r/plate.s f[0-9] 4"));
    EXPECT_EQ(steps(), before + 1);
    EXPECT_NEAR(volume_of("plate.r"), 8 * (2400 - 16), 1e-6);
    ASSERT_EQ(session().picked().size(), 1);
    EXPECT_EQ(session().solid()->middle_of(session().picked()), Vec3(30, 20, 8));

    hold({40, 20, 8}, {40, 20, 12});
    strike(Qt::Key_Escape);
    let_go();
    EXPECT_NEAR(shown_volume(), 8 * (2400 - 16), 1e-6);
    strike(Qt::Key_Tab);
    EXPECT_EQ(facet_session(window->bench()), nullptr);
    EXPECT_TRUE(editor().marks->empty());
}

TEST_F(FacetEditing, a_typed_distance_is_exact_and_a_bad_one_is_refused_with_the_reason) {
    hold({60, 20, 4}, {50, 20, 4});
    type("-1in\r");
    let_go();
    EXPECT_NEAR(volume_of("plate.r"), 9600 - 64 - 25.4 * 4 * 40 / 2, 1e-6);

    const std::size_t before = steps();
    hold({20, 20, 4}, {20, 20, 6});
    type("-4");
    settle();
    EXPECT_THAT(session().problem(), HasSubstr("shrink an edge"));
    strike(Qt::Key_Return);
    let_go();
    EXPECT_EQ(steps(), before);
    EXPECT_EQ(editor().document.pending(), nullptr);
}

TEST_F(FacetEditing, a_face_is_cut_extruded_and_joined_with_clicks_and_keys) {
    click(at({30, 0, 4}));
    click(at({30, 40, 4}), Qt::ControlModifier);
    strike(Qt::Key_S);
    EXPECT_EQ(session().solid()->model().faces().size(), 7);
    strike(Qt::Key_E);
    hold({45, 20, 4}, {45, 20, 14});
    let_go();
    EXPECT_NEAR(volume_of("plate.r"), 9600 - 64 + 12'000, 1e-6);

    strike(Qt::Key_Z, Qt::ControlModifier);
    click(at({30, 20, 4}));
    strike(Qt::Key_Delete);
    EXPECT_EQ(session().solid()->model().vertices().size(), 8);
    click(at({60, 0, 4}));
    click(at({60, 0, 0}), Qt::ControlModifier);
    strike(Qt::Key_J);
    EXPECT_EQ(session().solid()->model().vertices().size(), 7);
}

TEST_F(FacetEditing, what_is_curved_is_converted_on_enter) {
    run("in rod.s rcc 30 20 4 0 0 10 5; ev rod.s; select rod.s");
    EXPECT_EQ(session().solid(), nullptr);
    strike(Qt::Key_Return);
    EXPECT_EQ(database().at("rod.s")->type_name(), "nmg");
    const double before = volume_of("rod.s");
    hold({30, 20, 14}, {30, 20, 24});
    let_go();
    EXPECT_NEAR(volume_of("rod.s"), 2 * before, 1e-6);
}

} // namespace
} // namespace mortise
