#include "mortise/edit/edit_state.h"
#include "mortise/render/buffers.h"
#include "widgets/window_fixture.h"

#include <QSettings>

namespace mortise {
namespace {

using testing::EndsWith;
using testing::HasSubstr;

bool is_magenta(const QColor& colour) {
    return colour.red() > colour.green() + 50 && colour.blue() > colour.green() + 40;
}

class Seeing : public Window {
protected:
    /// How many shades there are along a line, not counting those that last under five pixels.
    int bands_between(const Vec3& from, const Vec3& to) {
        const QImage image = viewport().grabFramebuffer();
        const QPoint start = viewport().place_of(from).toPoint();
        int bands = 0;
        for (int x = start.x(), since = x; x < viewport().place_of(to).x(); ++x) {
            if (std::abs(qGreen(image.pixel(x + 1, start.y())) -
                         qGreen(image.pixel(x, start.y()))) < 4)
                continue;
            bands += x - since >= 5;
            since = x;
        }
        return bands;
    }
    void key(Qt::Key which, Qt::KeyboardModifiers modifiers = {}) {
        viewport().setFocus();
        press(which, modifiers);
        settle();
    }
    void scroll(const QPoint& pixels, Qt::KeyboardModifiers modifiers = {}) {
        QWheelEvent event(viewport().rect().center(), {}, pixels, pixels * 3, {}, modifiers,
                          Qt::ScrollUpdate, false);
        QApplication::sendEvent(&viewport(), &event);
    }
    const RenderStatistics& statistics() { return viewport().renderer()->statistics(); }

    const Vec3 on_top{14, 6, 20};
};

TEST_F(Seeing, each_style_has_its_look) {
    run("tol rel 0 norm 15; ae 0 0; autoview");
    // From here the ball is in front of the block, and the hole is inside that.
    const Vec3 on_ball(59, 1, 11);
    const Vec3 hole_wall(0, 8, 1.2);
    const Vec3 left(55, -8, 12);
    const Vec3 right(55, 8, 12);
    const int smooth_bands = bands_between(left, right);
    const QColor solid = colour_at(on_ball);
    key(Qt::Key_S, Qt::ShiftModifier);
    EXPECT_GE(bands_between(left, right), smooth_bands + 2);

    key(Qt::Key_X);
    EXPECT_LT(colour_at(on_ball).green(), solid.green() - 40);
    EXPECT_GT(colour_at(on_ball).green(), colour_at({0, 15, 10}).green() + 10);
    EXPECT_GT(colour_at(on_ball).red(), colour_at({0, 0, 22}).red() + 10) << "the block shows";

    key(Qt::Key_L);
    EXPECT_EQ(count_near(on_ball, is_green), 0);
    EXPECT_GE(count_near({50, 9.33, 12.5}, is_green, 4), 5) << "the ball has an outline";
    EXPECT_GE(count_near({20, 20, 10}, is_red), 5);
    EXPECT_EQ(count_near(hole_wall, is_red), 0);
    key(Qt::Key_W);
    EXPECT_GE(count_near({0, 20, 10}, is_red), 5);
}

TEST_F(Seeing, a_style_acts_on_the_selection_or_else_on_everything) {
    run("select /all/ball.r");
    key(Qt::Key_W);
    EXPECT_THAT(transcript(), EndsWith("> style wireframe /all/ball.r"));
    run("select -c");
    EXPECT_TRUE(is_red(colour_at(on_top)));
    EXPECT_FALSE(is_green(colour_at({53, 4, 18})));
    key(Qt::Key_S);
    EXPECT_TRUE(is_green(colour_at({53, 4, 18})));
}

TEST_F(Seeing, a_section_is_capped_and_hatched_in_each_regions_colour) {
    for (const char* command : {"section z 10", "section z 20"}) {
        run(command);
        EXPECT_EQ(count_near({14, 6, 10}, is_red, 8), 17 * 17) << command;
        EXPECT_FALSE(is_red(colour_at({2, 2, 10}))) << "the hole stays open";
        EXPECT_GE(bands_between({-18, 14, 10}, {18, 14, 10}), 10) << command;
    }
    run("section z 5");
    EXPECT_EQ(count_near({50, 0, 5}, is_green, 8), 17 * 17);
    EXPECT_FALSE(is_green(colour_at({59.5, 0, 5}))) << "the equator is cut away";
    EXPECT_NEAR(viewport().pick(viewport().place_of(on_top))->point.z(), 5, 0.01);
}

TEST_F(Seeing, the_section_plane_follows_its_arrow) {
    run("ae 35 60; autoview");
    key(Qt::Key_C);
    ASSERT_EQ(*editor().section, (Plane{Vec3::UnitZ(), 10}));
    drag(Qt::LeftButton, at({20, 0, 10}), at({20, 0, 16}) - at({20, 0, 10}));
    EXPECT_THAT(transcript(), EndsWith("> section z 16"));
    key(Qt::Key_X);
    EXPECT_EQ(*editor().section, (Plane{Vec3::UnitX(), 20}));
    key(Qt::Key_C);
    EXPECT_FALSE(*editor().section);
    EXPECT_TRUE(window->bench().tools.holds("select"));
}

TEST_F(Seeing, back_faces_are_marked_on_a_sheet_and_from_inside_a_solid) {
    open("put sheet.s bot mode surf orient rh flags {} V {{0 0 0} {9 0 0} {0 9 0}} F {{0 1 2}}");
    run("B sheet.s; ev");
    EXPECT_GT(colour_at({2, 2, 0}).lightness(), 120);
    EXPECT_FALSE(is_magenta(colour_at({2, 2, 0})));
    run("view bottom");
    EXPECT_TRUE(is_magenta(colour_at({2, 2, 0})));
    run("pref back_faces off");
    EXPECT_FALSE(is_magenta(colour_at({2, 2, 0})));
    run("pref back_faces on; B ball.r; ev; view perspective 60; size 2; center 50 0 10");
    EXPECT_TRUE(is_magenta(colour_at({50, 0, 10})));
}

TEST_F(Seeing, occlusion_darkens_a_crease_and_leaves_an_open_face) {
    run("adjust hole.s V {0 0 17}");
    const Vec3 by_the_wall(7, 0.3, 17);
    const QColor crease = colour_at(by_the_wall);
    const QColor face = colour_at({-14, 14, 20});
    run("pref occlusion off");
    EXPECT_LT(crease.red(), colour_at(by_the_wall).red() - 15);
    EXPECT_NEAR(face.red(), colour_at({-14, 14, 20}).red(), 2);
}

TEST_F(Seeing, a_selected_cutter_is_a_clear_solid) {
    const QColor through_the_hole = colour_at({2, 2, 20});
    run("select /all/block.r/hole.s");
    EXPECT_GT(colour_at({2, 2, 20}).blue(), through_the_hole.blue() + 20);
}

TEST_F(Seeing, four_views_share_the_geometry_and_the_tools) {
    const std::size_t uploaded = statistics().uploaded_bytes;
    key(Qt::Key_4);
    auto& right = widget<Viewport>("right_viewport");
    const auto place = [&](const Vec3& point) { return right.place_of(point).toPoint(); };
    EXPECT_TRUE(is_green(right.grabFramebuffer().pixelColor(place({50, 0, 10}))));
    EXPECT_TRUE(is_red(right.grabFramebuffer().pixelColor(place({-15, 0, 10}))));
    EXPECT_EQ(statistics().uploaded_bytes, uploaded);

    const QPoint before = place({50, 0, 10});
    drag(Qt::LeftButton, in_window(right, before), {-20, 12});
    EXPECT_LE((place({50, 0, 10}) - before - QPoint(-20, 12)).manhattanLength(), 1);
    click(in_window(right, place({50, 0, 10})));
    ASSERT_EQ(editor().selection->size(), 1);
    EXPECT_THAT(editor().selection->front(), HasSubstr("/all/ball.r"));
}

TEST_F(Seeing, measuring_snaps_to_corners_and_centres) {
    run("ae 35 50; autoview");
    key(Qt::Key_M, Qt::ShiftModifier);
    const QPoint off(3, -2);
    click(at({20, 20, 20}) + off);
    click(at({0, 0, 20}) + off);
    EXPECT_THAT(transcript(), EndsWith("\n28.28427125"));
    key(Qt::Key_A);
    for (const Vec3& corner : {Vec3(20, 20, 20), Vec3(-20, 20, 20), Vec3(20, -20, 20)})
        click(at(corner) + off);
    EXPECT_THAT(transcript(), EndsWith("\n45"));
    key(Qt::Key_R);
    click(at({-6.4, -4.5, 16}));
    EXPECT_THAT(transcript(), EndsWith("\n8"));
}

TEST_F(Seeing, each_mouse_preset_and_the_trackpad_move_the_view_their_way) {
    run("ae 30 30; mouse blender");
    const QPoint empty = in_window(viewport(), {viewport().width() / 2, viewport().height() - 20});
    drag(Qt::MiddleButton, empty, {-50, 0});
    EXPECT_EQ(editor().view->azimuth, 50);
    const View turned = *editor().view;
    drag(Qt::LeftButton, empty, {-50, 0});
    EXPECT_EQ(*editor().view, turned) << "that drew a box";
    EXPECT_THAT(window->bench().tools.current()->hint().toStdString(),
                HasSubstr("Middle-drag to orbit"));

    run("mouse freecad");
    drag(Qt::MiddleButton, empty, {-50, 0});
    EXPECT_NE(editor().view->centre, turned.centre);
    QTest::mousePress(window->windowHandle(), Qt::MiddleButton, {}, empty);
    drag(Qt::LeftButton, empty, {-50, 0});
    QTest::mouseRelease(window->windowHandle(), Qt::MiddleButton, {}, empty - QPoint(50, 0));
    EXPECT_EQ(editor().view->azimuth, 70);

    run("mouse fusion; pref trackpad on");
    const QPoint before = at(on_top);
    scroll({30, -10});
    EXPECT_LE((at(on_top) - before - QPoint(30, -10)).manhattanLength(), 1);
    scroll({-50, 0}, Qt::ShiftModifier);
    EXPECT_EQ(editor().view->azimuth, 90);
    QNativeGestureEvent pinch(Qt::ZoomNativeGesture, nullptr, viewport().rect().center(), {}, {}, 1,
                              0, 0);
    QApplication::sendEvent(&viewport(), &pinch);
    EXPECT_NEAR(editor().view->size, turned.size / 2, 1e-9);

    QSettings settings(folder.filePath("settings.conf"), QSettings::IniFormat);
    window->save_settings(settings);
    run("mouse mortise");
    window->load_settings(settings);
    EXPECT_EQ(*editor().mouse, MousePreset::fusion);
}

TEST_F(Seeing, a_drag_step_uploads_only_the_region_that_it_changes) {
    const std::size_t start = statistics().uploaded_bytes;
    run("tol rel 0 norm 2");
    const std::size_t whole = statistics().uploaded_bytes - start;
    EditState state =
        EditState::of_primitive(resolve_path(editor().document.database(), "hole.s"), {});
    state.translate({10, 10, 0});
    editor().document.set_pending(std::make_shared<const EditState>(state));
    settle();
    EXPECT_TRUE(is_red(colour_at({-2, -2, 20})));
    EXPECT_FALSE(is_red(colour_at({10, 10, 20})));
    EXPECT_LT(statistics().uploaded_bytes - start - whole, whole / 5);
}

} // namespace
} // namespace mortise
