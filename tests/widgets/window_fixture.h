#pragma once

#include "mortise/app/main_window.h"
#include "mortise/io/database_file.h"
#include "mortise/widgets/viewport.h"
#include "widgets/virtual_display.h"

#include <QtTest/qtest_widgets.h>
#include <QtTest/qtestkeyboard.h>
#include <QtTest/qtestmouse.h>
#include <gmock/gmock.h>

#include <QApplication>
#include <QLabel>
#include <QPlainTextEdit>
#include <QTemporaryDir>
#include <QWindow>

namespace mortise {

// A red block 40 mm wide with a hole through it along z, and a green ball beside it.
inline constexpr const char* block_and_ball = R"(title Test
put block.s arb8 V1 {20 -20 0} V2 {20 20 0} V3 {20 20 20} V4 {20 -20 20} V5 {-20 -20 0} V6 {-20 20 0} V7 {-20 20 20} V8 {-20 -20 20}
put hole.s tgc V {0 0 0} H {0 0 20} A {8 0 0} B {0 8 0} C {8 0 0} D {0 8 0}
put ball.s ell V {50 0 10} A {10 0 0} B {0 10 0} C {0 0 10}
put block.r comb region yes tree {- {l block.s} {l hole.s}}
attr set block.r color 220/30/30
put ball.r comb region yes tree {l ball.s}
attr set ball.r color 30/200/30
put all comb region no tree {u {l block.r} {l ball.r}}
)";

inline bool is_red(const QColor& colour) {
    return colour.red() > colour.green() + 40 && colour.red() > colour.blue() + 40;
}
inline bool is_green(const QColor& colour) {
    return colour.green() > colour.red() + 40 && colour.green() > colour.blue() + 40;
}

/// The window on a display of its own. Input goes to the native window, and so takes the same way
/// through focus, shortcuts and overlapping widgets as a user's.
class Window : public testing::Test {
protected:
    Window() {
        qputenv("DISPLAY", display_.name().toUtf8());
        qputenv("QT_QPA_PLATFORM", "xcb");
        qputenv("XDG_RUNTIME_DIR", folder.path().toUtf8());
        qputenv("XDG_CONFIG_HOME", folder.path().toUtf8());
        QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
        QSurfaceFormat::setDefaultFormat(Viewport::surface_format());
        application_.emplace(argument_count_, arguments_.data());
        window.emplace().show();
        window->activateWindow();
        EXPECT_TRUE(QTest::qWaitForWindowActive(&*window, 60'000));
        open("");
    }

    void open(const std::string& more) {
        window->open(parse_database(block_and_ball + more, "test.asc").database, {}, {});
        run("pref grid off; B all; ev; view top; autoview");
    }

    /// Runs a command, and then lets the picture come to rest.
    void run(const std::string& command) {
        window->console().run(command);
        settle();
    }
    void settle() {
        EXPECT_TRUE(QTest::qWaitFor(
            [&] { return editor().jobs.idle() && !window->console().busy(); }, 120'000));
        QCoreApplication::processEvents();
        viewport().settle();
    }

    Editor& editor() { return window->editor(); }
    Viewport& viewport() { return window->viewport(); }
    template <class Widget> Widget& widget(const char* name) {
        return *window->findChild<Widget*>(name);
    }
    std::string transcript() {
        return widget<QPlainTextEdit>("transcript").toPlainText().toStdString();
    }
    std::string inspector_text() {
        QString text;
        for (const QLabel* label : widget<QWidget>("inspector").findChildren<QLabel*>())
            if (label->isVisible()) text += label->text() + '|';
        return text.toStdString();
    }

    QPoint in_window(const QWidget& within, const QPoint& place) {
        return within.mapTo(&*window, place);
    }
    QPoint at(const Vec3& point) {
        return in_window(viewport(), viewport().place_of(point).toPoint());
    }
    void click(const QPoint& place, Qt::KeyboardModifiers modifiers = {}) {
        QTest::mouseClick(window->windowHandle(), Qt::LeftButton, modifiers, place);
        settle();
    }
    void drag(Qt::MouseButton button, const QPoint& from, const QPoint& step) {
        QTest::mousePress(window->windowHandle(), button, {}, from);
        for (int i = 1; i <= 4; ++i) QTest::mouseMove(window->windowHandle(), from + step * i / 4);
        QTest::mouseRelease(window->windowHandle(), button, {}, from + step);
        settle();
    }
    void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
        QTest::keyClick(window->windowHandle(), key, modifiers);
    }
    void type(std::string_view text) {
        for (const char letter : text) QTest::keyClick(window->windowHandle(), letter);
    }

    QColor colour_at(const Vec3& point) {
        return viewport().grabFramebuffer().pixelColor(viewport().place_of(point).toPoint());
    }
    /// How many pixels within a few of the point pass the test.
    int count_near(const Vec3& point, bool (*test)(const QColor&), int reach = 2) {
        const QImage image = viewport().grabFramebuffer();
        const QPoint middle = viewport().place_of(point).toPoint();
        int count = 0;
        for (int y = -reach; y <= reach; ++y)
            for (int x = -reach; x <= reach; ++x)
                count += test(image.pixelColor(middle + QPoint(x, y)));
        return count;
    }

    QTemporaryDir folder;

private:
    VirtualDisplay display_;
    int argument_count_ = 1;
    std::string program_name_ = "window_test";
    std::array<char*, 2> arguments_{program_name_.data(), nullptr};
    std::optional<QApplication> application_;

protected:
    std::optional<MainWindow> window;
};

} // namespace mortise
