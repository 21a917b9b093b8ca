#include "mortise/edit/marks.h"
#include "mortise/edit/report.h"
#include "mortise/widgets/traced_picture.h"
#include "widgets/window_fixture.h"

#include <QAction>
#include <QPainter>
#include <QToolButton>

namespace mortise {
namespace {

using testing::HasSubstr;
using State = ViewTracer::State;

class Rendering : public Window {
protected:
    const ViewTracer& tracer() { return window->traced_picture().tracer(); }
    bool is_shown() { return window->traced_picture().isVisible(); }
    std::string caption() { return widget<QLabel>("render_caption").text().toStdString(); }

    void click_button(const char* name) {
        const QToolButton& button = widget<QToolButton>(name);
        ASSERT_TRUE(button.isVisible()) << name;
        click(in_window(button, button.rect().center()));
    }

    /// Where a box's red faces are, on the screen with and without the traced picture.
    void expect_lined_up() {
        run("rt --close");
        const QImage drawn = viewport().grab().toImage();
        run("rt");
        ASSERT_TRUE(is_shown());
        const QImage traced = viewport().grab().toImage();
        ASSERT_EQ(traced.size(), QSize(tracer().options().width, tracer().options().height));
        EXPECT_NE(traced, drawn);

        // OpenGL's edges are smoothed, so each picture's are found by their mean place.
        const auto middle_and_area = [](const QImage& image) {
            Vec3 sum = Vec3::Zero();
            for (int y = 110; y < image.height() - 110; ++y)
                for (int x = 0; x < image.width(); ++x)
                    if (is_red(image.pixelColor(x, y))) sum += Vec3(x, y, 1);
            return Vec3(sum.x() / sum.z(), sum.y() / sum.z(), std::sqrt(sum.z()));
        };
        const Vec3 difference = middle_and_area(traced) - middle_and_area(drawn);
        EXPECT_GT(middle_and_area(traced).z(), 50);
        EXPECT_LT(difference.head<2>().norm(), 0.25) << difference;
        EXPECT_LT(std::abs(difference.z()), 1.5) << difference;
    }

    void expect_all_views_lined_up() {
        run("pref edges off; attr set block.r shader {plastic {sp 0 em {.4 0 0}}}; Z; ev block.r; "
            "tol norm 1;"
            "ae 30 50 10; center 12 5 0; size 190");
        expect_lined_up();
        run("view perspective 60");
        expect_lined_up();
    }
};

/// The factor must be set before the application is made.
struct OddScale {
    OddScale() { qputenv("QT_SCALE_FACTOR", "1.5"); }
    ~OddScale() { qunsetenv("QT_SCALE_FACTOR"); }
};
class ScaledRendering : private OddScale, public Rendering {};

TEST_F(Rendering, lines_up_with_the_viewport) {
    expect_all_views_lined_up();
}

TEST_F(ScaledRendering, lines_up_with_the_viewport) {
    ASSERT_EQ(viewport().devicePixelRatioF(), 1.5);
    expect_all_views_lined_up();
}

TEST_F(Rendering, f5_renders_and_the_bar_follows_the_view_and_the_model) {
    widget<QAction>("Dark Corners").trigger();
    widget<QAction>("Smooth Edges").trigger();
    press(Qt::Key_F5);
    settle();
    EXPECT_THAT(transcript(), testing::EndsWith("rt --studio"));
    EXPECT_TRUE(is_shown());
    EXPECT_THAT(caption(), HasSubstr("Rendered in"));

    click(at({50, 0, 20}));
    EXPECT_THAT(*editor().selection, testing::ElementsAre("/all/ball.r"));
    run("attr set ball.r color 9/9/200");
    EXPECT_EQ(caption(), "The model has changed");
    drag(Qt::RightButton, at({30, 10, 0}), {30, 0});
    EXPECT_FALSE(is_shown());
    click_button("render Render Again");
    EXPECT_TRUE(is_shown());

    run("rt --save " + folder.filePath("saved.png").toStdString());
    EXPECT_EQ(QImage(folder.filePath("saved.png")).size(), viewport().size());
    click_button("render Close");
    EXPECT_FALSE(is_shown());
    run("rt");
    press(Qt::Key_Escape);
    EXPECT_EQ(tracer().state(), State::closed);
}

TEST_F(Rendering, a_long_render_lets_editing_go_on_and_can_be_cancelled) {
    window->console().run("rt -H 4000 --occlusion 4000");
    ASSERT_TRUE(QTest::qWaitFor([&] { return is_shown(); }, 60'000));
    window->console().run("in more.s sph 0 0 0 1");
    EXPECT_TRUE(editor().document.database().contains("more.s"));
    EXPECT_EQ(tracer().state(), State::tracing);
    click_button("render Cancel");
    EXPECT_EQ(tracer().state(), State::stopped);
    EXPECT_TRUE(is_shown());
}

TEST_F(Rendering, a_live_render_follows_edits_and_the_size_of_the_viewport) {
    run("rt --live; attr set ball.r color 200/9/9");
    const QPoint ball = viewport().place_of({56, 0, 18}).toPoint();
    const std::uint8_t* pixel = &tracer().pixels()[3 * (ball.y() * viewport().width() + ball.x())];
    EXPECT_TRUE(is_red(QColor(pixel[0], pixel[1], pixel[2])));
    run("pref tree off");
    settle();
    EXPECT_EQ(tracer().options().width, viewport().width());
    EXPECT_TRUE(is_shown());
    press(Qt::Key_F5, Qt::ShiftModifier);
    settle();
    EXPECT_EQ(tracer().state(), State::closed);
}

/// Paints a blue square in the middle of the viewport.
class Brush : public Tool {
    QString name() const override { return "brush"; }
    QString hint() const override { return {}; }
    void paint(QPainter& painter, const Viewport& viewport) const override {
        painter.fillRect(QRect(viewport.rect().center() - QPoint(5, 5), QSize(10, 10)), Qt::blue);
    }
};

TEST_F(Rendering, tools_draw_over_the_picture) {
    window->bench().tools.take(std::make_shared<Brush>());
    run("rt");
    ASSERT_TRUE(is_shown());
    EXPECT_EQ(viewport().grab().toImage().pixelColor(viewport().rect().center()), QColor(Qt::blue));
}

TEST_F(Rendering, the_shotline_tool_shoots_into_the_screen_square_to_a_face_and_across) {
    const auto thicknesses = [&] {
        std::vector<double> values;
        for (const Report::Row& row : (*editor().report)->rows)
            values.push_back(std::round(std::get<double>(row.cells[3])));
        return values;
    };
    press(Qt::Key_F7);
    click(at({-15, 15, 20}));
    EXPECT_THAT(thicknesses(), testing::ElementsAre(20));
    EXPECT_EQ(std::get<std::string>((*editor().report)->rows[0].cells[1]), "/all/block.r");
    EXPECT_THAT(transcript(), testing::Not(HasSubstr("Thickness")));
    EXPECT_TRUE(editor().marks->contains("shotline"));

    run("ae 200 30");
    click(at({-20, 15, 10}), Qt::ShiftModifier);
    EXPECT_THAT(thicknesses(), testing::ElementsAre(40));

    run("view top; center 15 0 10; size 200");
    QWindow* const native = window->windowHandle();
    QTest::mousePress(native, Qt::LeftButton, Qt::ControlModifier, at({-30, 0, 10}));
    QTest::mouseMove(native, at({-10, 0, 10}));
    QTest::mouseRelease(native, Qt::LeftButton, Qt::ControlModifier, at({0, 0, 10}));
    settle();
    EXPECT_THAT(thicknesses(), testing::ElementsAre(12, 16, 12, 20, 20));
}

} // namespace
} // namespace mortise
