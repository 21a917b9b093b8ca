#include "mortise/io/file.h"
#include "mortise/render/buffers.h"
#include "mortise/widgets/model_tree.h"
#include "mortise/widgets/theme.h"
#include "widgets/window_fixture.h"

#include <fmt/core.h>

#include <QGridLayout>
#include <QLineEdit>
#include <QMessageBox>
#include <QOpenGLContext>
#include <QPointer>
#include <QToolButton>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST_F(Window, each_mode_draws_what_it_should) {
    const Vec3 on_top(14, 6, 20);
    const Vec3 on_edge(20, 5, 20);
    EXPECT_TRUE(is_red(colour_at(on_top)));
    EXPECT_TRUE(is_green(colour_at({50, 0, 20})));
    EXPECT_FALSE(is_red(colour_at({2, 2, 20}))) << "the hole goes through";

    viewport().setFocus();
    for (const Qt::Key mode : {Qt::Key_E, Qt::Key_W}) {
        press(mode);
        settle();
        EXPECT_EQ(count_near(on_top, is_red), 0);
        EXPECT_GE(count_near(on_edge, is_red), 5);
    }
    EXPECT_THAT(transcript(), testing::EndsWith("> style facets\n> style wireframe"));

    const auto is_whisker = [](const QColor& c) {
        return c.green() > 100 && c.red() > c.blue() + 30;
    };
    press(Qt::Key_S);
    settle();
    EXPECT_EQ(count_near({-21.5, 0, 10}, is_whisker), 0);
    press(Qt::Key_N);
    settle();
    EXPECT_GE(count_near({-21.5, 0, 10}, is_whisker), 5);
}

TEST_F(Window, a_mirrored_instance_far_from_the_origin_looks_like_the_original) {
    run("tol norm 7.5; B block.r; ev; ae 90 30; autoview");
    const QImage original = viewport().grabFramebuffer();
    open("put far comb region no tree {l block.r {-1 0 0 1e9 0 1 0 -2e9 0 0 1 3e9 0 0 0 1}}");
    run("B far; ev; ae 90 30; autoview");
    const QImage far = viewport().grabFramebuffer();
    int different = 0;
    for (int y = 0; y < far.height(); ++y)
        for (int x = 0; x < far.width(); ++x)
            different += std::abs(qRed(far.pixel(x, y)) - qRed(original.pixel(x, y))) > 24;
    EXPECT_LT(different, far.width() * far.height() / 5000);
}

TEST_F(Window, a_half_space_neither_hides_the_model_nor_spoils_the_fit) {
    const View fitted = *editor().view;
    open("put lid.s half N {0 0 -1} d -25");
    run("ev lid.s; autoview");
    EXPECT_EQ(*editor().view, fitted);
    EXPECT_TRUE(is_red(colour_at({14, 6, 20})));
}

TEST_F(Window, the_mouse_orbits_pans_and_zooms_and_none_of_it_uploads) {
    const RenderStatistics& statistics = viewport().renderer()->statistics();
    const std::size_t uploaded = statistics.uploaded_bytes;
    const Vec3 mark(50, 0, 20);
    drag(Qt::LeftButton, at(mark), {-100, -100});
    EXPECT_NEAR(editor().view->azimuth, 310, 1e-9);
    EXPECT_NEAR(editor().view->elevation, 50, 1e-9);
    EXPECT_THAT(*editor().selection, IsEmpty());

    const QPoint before = at(mark);
    drag(Qt::RightButton, before, {-60, -40});
    EXPECT_EQ(at(mark), before + QPoint(-60, -40));

    const double size = editor().view->size;
    const QPointF cursor = viewport().place_of(mark).toPoint();
    QWheelEvent wheel(cursor, {}, {}, {0, 240}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&viewport(), &wheel);
    settle();
    EXPECT_NEAR(editor().view->size, size / 1.44, 1e-9);
    EXPECT_LT((viewport().place_of(mark) - cursor).manhattanLength(), 1.5);
    EXPECT_EQ(statistics.uploaded_bytes, uploaded);

    QTest::qWait(50);
    const std::size_t frames = statistics.frames;
    QTest::qWait(600);
    EXPECT_EQ(statistics.frames, frames) << "it redraws at rest";
}

TEST_F(Window, the_viewport_draws_again_when_qt_has_replaced_its_context) {
    const QPointer<QOpenGLContext> first = viewport().context();
    auto& grid = static_cast<QGridLayout&>(*viewport().parentWidget()->layout());
    viewport().setParent(nullptr);
    EXPECT_TRUE(first.isNull());
    EXPECT_EQ(viewport().renderer(), nullptr);
    grid.addWidget(&viewport(), 0, 0);
    viewport().show();
    settle();
    EXPECT_TRUE(is_red(colour_at({14, 6, 20})));
}

TEST_F(Window, the_view_cube_turns_the_view) {
    run("ae 10 5");
    const QWidget& cube = widget<QWidget>("view_cube");
    click(in_window(cube, cube.rect().center()));
    EXPECT_EQ(editor().view->azimuth, 0);
    EXPECT_EQ(editor().view->elevation, 0);
    click(in_window(cube, cube.rect().center() + QPoint(25, 0)));
    EXPECT_EQ(editor().view->azimuth, 45);
}

TEST_F(Window, a_click_selects_in_the_picture_the_tree_and_the_inspector) {
    click(at({14, 6, 20}));
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r"));
    EXPECT_EQ(widget<ModelTree>("model_tree").currentIndex().data(), "block.r");
    EXPECT_THAT(inspector_text(), HasSubstr("Size|40 × 40 × 20 mm"));
    EXPECT_GT(colour_at({14, 6, 20}).blue(), 100);

    click(at({50, 0, 20}), Qt::ControlModifier);
    EXPECT_THAT(*editor().selection, ElementsAre("/all/block.r", "/all/ball.r"));
    press(Qt::Key_Escape);
    EXPECT_THAT(*editor().selection, IsEmpty());
}

TEST_F(Window, the_tree_hides_and_shows_and_names_a_problem) {
    auto& tree = widget<ModelTree>("model_tree");
    const QModelIndex ball = tree.model()->index(1, 0, tree.model()->index(0, 0));
    click(in_window(*tree.viewport(), tree.eye_of(ball).center()));
    EXPECT_THAT(transcript(), testing::EndsWith("> erase /all/ball.r"));
    EXPECT_FALSE(is_green(colour_at({50, 0, 20})));
    click(in_window(*tree.viewport(), tree.eye_of(ball).center()));
    EXPECT_TRUE(is_green(colour_at({50, 0, 20})));

    open("put {<b>odd} comb region yes tree {l absent.s}");
    run("ev <b>odd; select <b>odd");
    EXPECT_THAT(tree.problem_at(tree.currentIndex()).toStdString(), HasSubstr("absent.s"));
    EXPECT_THAT(inspector_text(), HasSubstr("<b>odd|"));
}

TEST_F(Window, the_console_completes_recalls_and_continues) {
    auto& line = widget<QLineEdit>("command_line");
    type("autov");
    press(Qt::Key_Tab);
    type("all/blo");
    press(Qt::Key_Tab);
    EXPECT_EQ(line.text(), "autoview all/block.r ");
    press(Qt::Key_Return);
    settle();
    EXPECT_LT(editor().view->centre.head<2>().norm(), 1e-9);

    type("if 1 {");
    press(Qt::Key_Return);
    type("expr 6*7 }");
    press(Qt::Key_Return);
    EXPECT_THAT(transcript(), testing::EndsWith("\n42"));
    for (int i = 0; i < 3; ++i) press(Qt::Key_Up);
    EXPECT_EQ(line.text(), "autoview all/block.r ");
}

TEST_F(Window, folding_the_console_gives_its_room_to_the_viewport) {
    const int before = viewport().height();
    press(Qt::Key_J, Qt::ControlModifier);
    settle();
    EXPECT_GT(viewport().height(), before + 60);
    run("who");
    EXPECT_NEAR(viewport().height(), before, 2) << "an answer unfolds it";
}

TEST_F(Window, escape_stops_a_script_that_loops_sleeps_or_waits) {
    for (QWidget* focus : std::initializer_list<QWidget*>{&window->console(), &viewport()})
        for (const std::string script :
             {"while 1 {}", "while 1 {catch {while 1 {}}}", "after 100000", "vwait x"}) {
            focus->setFocus();
            QTimer::singleShot(0, [&] { press(Qt::Key_Escape); });
            run(script);
            EXPECT_THAT(transcript(), testing::EndsWith("> " + script + "\nstopped"));
        }
    run("expr 6*7");
    EXPECT_THAT(transcript(), testing::EndsWith("\n42"));
}

TEST_F(Window, closing_stops_a_script_and_the_jobs) {
    editor().jobs.start("Waiting", [](Job& job) {
        for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) job.progress().check();
    });
    QTimer::singleShot(0, [&] { window->close(); });
    window->console().run("while 1 {}");
    EXPECT_TRUE(
        QTest::qWaitFor([&] { return !window->isVisible() && editor().jobs.idle(); }, 60'000));
}

TEST_F(Window, cancel_in_the_status_bar_stops_a_job) {
    editor().jobs.start("Waiting", [](Job& job) {
        for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) job.progress().check();
    });
    const auto button = [&] { return window->findChild<QToolButton*>("cancel"); };
    ASSERT_TRUE(QTest::qWaitFor([&] { return button() && button()->isVisible(); }, 60'000));
    QCoreApplication::processEvents();
    click(in_window(*button(), button()->rect().center()));
    EXPECT_EQ(button(), nullptr);
}

TEST_F(Window, the_light_theme_reaches_the_viewport_and_the_panels) {
    const QPoint panel = in_window(widget<QWidget>("model_tree"), {100, 300});
    EXPECT_LT(colour_at({2, 2, 20}).lightness(), 100);
    EXPECT_LT(window->grab().toImage().pixelColor(panel).lightness(), 100);
    press(Qt::Key_T, Qt::ControlModifier | Qt::ShiftModifier);
    settle();
    EXPECT_GT(colour_at({2, 2, 20}).lightness(), 200);
    EXPECT_GT(window->grab().toImage().pixelColor(panel).lightness(), 200);
}

TEST_F(Window, the_picture_and_the_tree_follow_edits_undo_and_redo) {
    const Vec3 corner(18, 18, 20);
    type("in notch.s sph");
    // The command is still running, and asking, when the answer is typed.
    QTimer::singleShot(0, [&] {
        EXPECT_NE(widget<QLabel>("prompt").text(), ">");
        type("20 20 20 30");
        press(Qt::Key_Return);
    });
    press(Qt::Key_Return);
    run("r block.r - notch.s");
    EXPECT_FALSE(is_red(colour_at(corner)));
    EXPECT_EQ(editor().shown().shown(), std::vector<std::string>{"/all"});
    EXPECT_THAT(window->windowTitle().toStdString(), HasSubstr("*"));

    press(Qt::Key_Z, Qt::ControlModifier);
    settle();
    EXPECT_EQ(widget<ModelTree>("model_tree").model()->rowCount(), 2);
    press(Qt::Key_Z, Qt::ControlModifier);
    settle();
    EXPECT_TRUE(is_red(colour_at(corner)));
    EXPECT_EQ(widget<ModelTree>("model_tree").model()->rowCount(), 1);
    press(Qt::Key_Y, Qt::ControlModifier);
    EXPECT_TRUE(editor().document.database().contains("notch.s"));
}

TEST_F(Window, an_edit_under_way_is_announced_and_escape_rejects_it) {
    run("sed ball.s; tra 0 15 0");
    EXPECT_TRUE(widget<QWidget>("notice").isVisible());
    EXPECT_FALSE(is_green(colour_at({50, -5, 20})));
    press(Qt::Key_Escape);
    settle();
    EXPECT_FALSE(widget<QWidget>("notice").isVisible());
    EXPECT_TRUE(is_green(colour_at({50, -5, 20})));
}

TEST_F(Window, closing_asks_about_unsaved_edits) {
    const std::string path = folder.filePath("part.g").toStdString();
    run(command_on("save", {path}) + "; title Edited");
    const auto close_and_answer = [&](QMessageBox::StandardButton answer) {
        bool asked = false;
        QTimer user;
        QObject::connect(&user, &QTimer::timeout, [&] {
            auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
            if (box && !std::exchange(asked, true))
                QTest::mouseClick(box->button(answer), Qt::LeftButton);
        });
        user.start(10);
        window->close();
        EXPECT_TRUE(QTest::qWaitFor([&] { return asked; }, 60'000));
    };
    close_and_answer(QMessageBox::Cancel);
    EXPECT_TRUE(window->isVisible());
    EXPECT_EQ(title(read_database(path).database), "Test");
    close_and_answer(QMessageBox::Save);
    EXPECT_FALSE(window->isVisible());
    EXPECT_EQ(title(read_database(path).database), "Edited");
}

TEST_F(Window, export_writes_what_is_shown_and_adds_the_ending) {
    run("erase ball.r");
    QTimer user;
    QObject::connect(&user, &QTimer::timeout, [&] {
        if (QWidget* dialog = QApplication::activeModalWidget()) {
            user.stop();
            auto* name = dialog->findChild<QLineEdit*>();
            name->setText(folder.filePath("block"));
            QTest::keyClick(name, Qt::Key_Return);
        }
    });
    user.start(10);
    press(Qt::Key_E, Qt::ControlModifier);
    settle();
    const std::string mesh = read_file(folder.filePath("block.obj").toStdString());
    EXPECT_THAT(mesh, HasSubstr("o /all/block.r"));
    EXPECT_THAT(mesh, testing::Not(HasSubstr("ball.r")));
}

TEST_F(Window, ten_thousand_instances_take_a_few_calls) {
    std::string text;
    std::string below = "block.r";
    for (int level = 0; level < 4; ++level) {
        const double step = level < 2 ? 50 : 500;
        std::string tree = "{l " + below + "}";
        for (int i = 1; i < 10; ++i)
            tree = fmt::format("{{u {} {{l {} {{1 0 0 {} 0 1 0 {} 0 0 1 0 0 0 0 1}}}}}}", tree,
                               below, level % 2 ? i * step : 0, level % 2 ? 0 : i * step);
        below = fmt::format("row{}", level);
        text += fmt::format("put {} comb region no tree {}\n", below, tree);
    }
    window->open(parse_database(block_and_ball + text, "rows.asc").database, {}, {});
    run("tol rel 0; Z; ev row3");
    EXPECT_EQ((*window->bench().stage.picture)->layer(Layer::surfaces).placements.size(), 10'000);
    // The background, the surfaces and the edges; and two for occlusion, unless drawing is slow.
    EXPECT_THAT(viewport().renderer()->statistics().draw_calls, testing::AnyOf(3, 5));
}

} // namespace
} // namespace mortise
