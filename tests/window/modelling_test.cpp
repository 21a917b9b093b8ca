#include "mortise/edit/facetize.h"
#include "mortise/widgets/quantity_field.h"
#include "window/window_fixture.h"

#include <QAction>
#include <QClipboard>
#include <QPushButton>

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

} // namespace
} // namespace mortise
