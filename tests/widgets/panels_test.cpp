#include "mortise/edit/preview.h"
#include "mortise/primitives/ellipsoid.h"
#include "widgets/panel_fixture.h"

#include <fmt/core.h>

#include <QCheckBox>
#include <QComboBox>
#include <QMenu>
#include <QScrollBar>
#include <QTableView>
#include <QToolButton>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

class Tree : public Panels {
protected:
    /// On the name of a row, at a share of its height.
    QPoint row(const std::string& path, double share = 0.5) {
        const QRect name = tree().name_of(tree().find(path));
        return in_window(*tree().viewport(),
                         {name.left() + 8, name.top() + int(share * name.height())});
    }
    void drag_row(const QPoint& from, const QPoint& to) { drag(Qt::LeftButton, from, to - from); }

    void open_many(int count) {
        Database many = new_database();
        std::vector<ListedMember> members;
        const PrimitivePtr ball = std::make_shared<Ellipsoid>(Vec3::Zero(), 1);
        for (int i = 0; i < count; ++i) {
            members.push_back({Token::unite, fmt::format("ball{}", i)});
            many.put(Object::make(members.back().member.name, Body::of(ball)));
        }
        many.put(Object::make("heap", Body::of(from_list(members))));
        editor().display.set({});
        editor().document.open(many, {});
        settle();
    }
};
using Inspecting = Panels;

TEST_F(Tree, a_row_is_renamed_in_place_and_a_taken_name_is_refused_there) {
    tree().expand(tree().find("/all/block.r"));
    click(row("/all/block.r"));
    press(Qt::Key_F2);
    type("ball");
    press(Qt::Key_Return);
    EXPECT_EQ(control<QLabel>("bubble").text(), "ball.r already exists.");

    run("in other.s sph 0 0 0 1");
    EXPECT_EQ(control("new_name").text(), "ball.r") << "an edit elsewhere leaves the field open";
    enter("new_name", "plate.r");
    EXPECT_THAT(transcript(), EndsWith("> mvall block.r plate.r"));
    EXPECT_THAT(*editor().selection, ElementsAre("/all/plate.r"));
    EXPECT_TRUE(tree().isExpanded(tree().find("/all/plate.r")));
    EXPECT_TRUE(tree().hasFocus());

    QTest::mouseDClick(window->windowHandle(), Qt::LeftButton, {}, row("/all/ball.r"));
    enter("new_name", "never", Qt::Key_Escape);
    EXPECT_TRUE(database().contains("ball.r"));
}

TEST_F(Tree, dragging_reorders_and_reparents_without_moving_anything) {
    run("g sub ball.r; rm all ball.r; g all sub; pose all/sub move.y 20");
    const std::size_t steps = steps_done();
    drag_row(row("/all/sub"), row("/all/block.r", 0.1));
    EXPECT_EQ(tree().find("/all/sub").row(), 0);
    drag_row(row("/all/block.r"), row("/all/sub"));
    EXPECT_THAT(transcript(), EndsWith("> reparent /all/block.r /all/sub"));
    EXPECT_EQ(answer("pose sub/block.r move"), "0 -20 0");
    EXPECT_EQ(tree().currentIndex(), tree().find("/all/sub/block.r"));
    run("select -c");
    EXPECT_TRUE(is_red(colour_at({14, -16, 20})));

    drag_row(row("/all/sub"), row("/all/sub/block.r"));
    QTest::mousePress(window->windowHandle(), Qt::LeftButton, {}, row("/all/sub/block.r"));
    QTest::mouseMove(window->windowHandle(), row("/all"));
    press(Qt::Key_Escape);
    QTest::mouseRelease(window->windowHandle(), Qt::LeftButton, {}, row("/all"));
    EXPECT_EQ(steps_done(), steps + 2) << "neither into itself, nor after Esc";

    drag_row(row("/all/sub/block.r"), row("/all") + QPoint(0, 300));
    EXPECT_TRUE(tree().find("/block.r").isValid());
    run("select -c");
    EXPECT_TRUE(is_red(colour_at({14, -16, 20})));
}

TEST_F(Tree, the_badge_and_the_context_menu_change_the_operator) {
    tree().expand(tree().find("/all/block.r"));
    click_on(*tree().viewport(), tree().badge_of(tree().find("/all/block.r/hole.s")).center());
    ASSERT_NE(QApplication::activePopupWidget(), nullptr);
    QTest::keyClick(QApplication::activePopupWidget(), Qt::Key_I);
    settle();
    EXPECT_EQ(format_expression(*database().at("block.r")->combination()), "block.s + hole.s");
    EXPECT_TRUE(is_red(colour_at({2, 2, 20})));

    QTimer user;
    QObject::connect(&user, &QTimer::timeout, [&] {
        auto* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
        for (QAction* action : menu ? menu->actions() : QList<QAction*>())
            if (action->text() == "Change &Operator" || action->text() == "To &Subtraction") {
                menu->setActiveAction(action);
                if (QApplication::activePopupWidget() == menu)
                    QTest::keyClick(menu, Qt::Key_Return);
            }
    });
    user.start(10);
    QTest::mouseClick(window->windowHandle(), Qt::RightButton, {}, row("/all/block.r/hole.s"));
    settle();
    EXPECT_THAT(transcript(), EndsWith("> operator /all/block.r/hole.s -"));
}

TEST_F(Tree, a_search_finds_one_of_a_hundred_thousand) {
    open_many(100'000);
    press(Qt::Key_F, Qt::ControlModifier);
    type("ALL 9999");
    EXPECT_EQ(tree().model()->rowCount(), 19);
    type("9");
    press(Qt::Key_Return);
    EXPECT_THAT(*editor().selection, ElementsAre("/heap/ball99999"));
    press(Qt::Key_F, Qt::ControlModifier);
    press(Qt::Key_Escape);
    EXPECT_EQ(tree().currentIndex().row(), 99'999);
    EXPECT_TRUE(
        tree().viewport()->rect().contains(tree().visualRect(tree().currentIndex()).center()));
}

TEST_F(Tree, edits_leave_the_view_where_it_is_and_a_drag_rebuilds_nothing) {
    open_many(3000);
    tree().verticalScrollBar()->setValue(2500);
    const QVariant top = tree().indexAt({60, 5}).data();
    run("rm heap ball7 ball8");
    EXPECT_EQ(tree().indexAt({60, 5}).data(), top);

    int resets = 0;
    QObject::connect(tree().model(), &QAbstractItemModel::modelReset, [&] { ++resets; });
    run("oed heap ball9; tra 1 0 0; wait; tra 1 0 0; wait; accept; param ball9 radius 3");
    EXPECT_EQ(answer("pose heap/ball9 move.x"), "2");
    EXPECT_EQ(resets, 0);
}

TEST_F(Inspecting, values_take_units_and_tab_goes_on_to_the_next) {
    run("select all/block.r/block.s");
    enter("size.x", "2in + 3mm", Qt::Key_Tab);
    EXPECT_THAT(transcript(), EndsWith("> param block.s size.x 53.8"));
    EXPECT_EQ(control("size.x").text(), "53.8");
    EXPECT_EQ(control("centre.x").text(), "6.9");
    EXPECT_TRUE(control("size.y").hasFocus());
    type("42,5");
    press(Qt::Key_Tab);
    press(Qt::Key_Up, Qt::ShiftModifier);
    press(Qt::Key_Up);
    settle();
    EXPECT_TRUE(control("size.z").hasFocus());
    EXPECT_EQ(answer("param block.s size"), "53.8 42.5 31");
    EXPECT_EQ(steps_done(), 4);

    press(Qt::Key_Z, Qt::ControlModifier);
    run("units cm");
    EXPECT_EQ(control("size.z").text(), "3");
}

TEST_F(Inspecting, a_bad_value_is_refused_at_its_field_and_escape_restores_it) {
    run("select all/ball.r/ball.s");
    enter("radius", "3 furlongs");
    EXPECT_THAT(inspector_text(), HasSubstr("There is no unit called \"furlongs\"."));
    enter("radius", "-2");
    EXPECT_THAT(inspector_text(), HasSubstr("The radius must be more than zero."));
    EXPECT_EQ(control("radius").text(), "-2");
    press(Qt::Key_Escape);
    EXPECT_EQ(control("radius").text(), "10");
    EXPECT_THAT(inspector_text(), Not(HasSubstr("must be")));
    EXPECT_THAT(*editor().selection, ElementsAre("/all/ball.r/ball.s"));
    EXPECT_EQ(steps_done(), 0);
}

TEST_F(Inspecting, it_follows_a_drag_with_the_same_widgets) {
    run("select all/ball.r/ball.s");
    const QLineEdit* field = &control("radius");
    for (const int radius : {11, 12}) {
        editor().document.set_pending(std::make_shared<Preview>("drag", [=](Database& edited) {
            edited.put(Object::make("ball.s",
                                    Body::of(std::make_shared<Ellipsoid>(Vec3::Zero(), radius))));
        }));
        settle();
        EXPECT_EQ(&control("radius"), field);
        EXPECT_EQ(field->text().toInt(), radius);
    }
}

TEST_F(Inspecting, the_placement_of_a_shared_object_moves_one_instance) {
    run("g all ball.r; select all/ball.r@1");
    enter("move.y", "1in");
    enter("turn.z", "12°30'");
    EXPECT_EQ(answer("list [pose all/ball.r move] [pose all/ball.r@1 turn]"), "{0 0 0} {0 0 12.5}");
    run("select -c");
    EXPECT_TRUE(is_green(colour_at({50, 22, 20})));
    EXPECT_TRUE(is_green(colour_at({50, 0, 20})));
}

TEST_F(Inspecting, colour_shader_codes_and_attributes_of_several_regions) {
    run("select all/block.r all/ball.r");
    EXPECT_EQ(control("colour").placeholderText(), "mixed");
    enter("colour", "#20c020");
    EXPECT_EQ(steps_done(), 1);
    control<QComboBox>("shader").setFocus();
    press(Qt::Key_Down);
    settle();
    enter("specular", "25%");
    enter("material_id", "2.5");
    EXPECT_THAT(inspector_text(), HasSubstr("whole number"));
    enter("material_id", "7");
    enter("new key", "part no", Qt::Key_Tab);
    enter("new value", "A {1");
    enter("attribute part no", "[B] $2");
    for (const char* name : {"block.r", "ball.r"}) {
        const Attributes& attributes = database().at(name)->attributes();
        EXPECT_EQ(properties_of(attributes).colour, (Colour{32, 192, 32}));
        EXPECT_EQ(properties_of(attributes).shader, "plastic {sp 0.25}");
        EXPECT_EQ(properties_of(attributes).material_id, 7);
        EXPECT_THAT(attributes.find("part no"), testing::Pointee(std::string("[B] $2")));
    }
    click_on(control<QToolButton>("remove part no"));
    click_on(control<QCheckBox>("region"));
    EXPECT_EQ(database().at("ball.r")->attributes().find("part no"), nullptr);
    EXPECT_FALSE(database().at("block.r")->is_region());
}

TEST_F(Inspecting, a_long_list_is_one_table) {
    run("tol norm 3; facetize mesh ball.s; tol norm 0; select mesh");
    auto& table = control<QTableView>("V");
    EXPECT_GT(table.model()->rowCount(), 1000);
    EXPECT_LT(widget<QWidget>("inspector").findChildren<QWidget*>().size(), 200);
    click_on(*table.viewport(), table.visualRect(table.model()->index(2, 1)).center());
    type("1/4in");
    press(Qt::Key_Return);
    settle();
    EXPECT_THAT(transcript(), EndsWith("> param mesh V(2).y 1/4in"));
    EXPECT_EQ(table.model()->index(2, 1).data(), "6.35");

    run("make tube pipe; select tube");
    const int points = control<QTableView>("V").model()->rowCount();
    click_on(control<QToolButton>("add row"));
    EXPECT_EQ(control<QTableView>("V").model()->rowCount(), points + 1);
}

} // namespace
} // namespace mortise
