#include "widgets/virtual_display.h"

#include <gmock/gmock.h>

#include <QFile>
#include <QImage>
#include <QTemporaryDir>

namespace mortise {
namespace {

using testing::HasSubstr;

/// The real program, started as a user would start it.
class Launch : public testing::Test {
protected:
    /// Its exit status, or -1 if it crashed or hung.
    int run(const QString& display, const QStringList& arguments) {
        environment.insert("DISPLAY", display);
        environment.insert("HOME", folder.path());
        environment.insert("PATH", qEnvironmentVariable("PATH"));
        environment.insert("XDG_RUNTIME_DIR", folder.path());
        QProcess program;
        program.setProcessEnvironment(environment);
        program.setWorkingDirectory(folder.path());
        program.start(MORTISE_PROGRAM, arguments);
        const bool ended = program.waitForFinished(240'000);
        output = program.readAllStandardOutput().toStdString();
        errors = program.readAllStandardError().toStdString();
        return ended && program.exitStatus() == QProcess::NormalExit ? program.exitCode() : -1;
    }

    QTemporaryDir folder;
    QProcessEnvironment environment;
    std::string output;
    std::string errors;
};

TEST_F(Launch, no_display_is_a_message) {
    EXPECT_EQ(run("", {}), 1);
    EXPECT_THAT(errors, HasSubstr("needs a display"));
}

TEST_F(Launch, no_opengl_or_an_old_one_is_a_message) {
    // Without GLX, Qt would turn to EGL.
    environment.insert("__EGL_VENDOR_LIBRARY_FILENAMES", folder.filePath("none.json"));
    EXPECT_EQ(run(VirtualDisplay({"-extension", "GLX"}).name(), {"--script", "quit"}), 1);
    EXPECT_THAT(errors, HasSubstr("OpenGL 3.3"));
    environment.insert("MESA_GL_VERSION_OVERRIDE", "2.1");
    EXPECT_EQ(run(VirtualDisplay().name(), {"--script", "quit"}), 1);
    EXPECT_THAT(errors, HasSubstr("OpenGL 3.3"));
}

TEST_F(Launch, a_missing_or_foreign_file_is_a_message) {
    EXPECT_EQ(run("", {"absent.g"}), 1);
    EXPECT_THAT(errors, HasSubstr("absent.g"));
    QImage(4, 4, QImage::Format_Mono).save(folder.filePath("photo.g"), "PNG");
    EXPECT_EQ(run("", {"photo.g"}), 1);
    EXPECT_THAT(errors, HasSubstr("photo.g"));
}

TEST_F(Launch, a_script_runs_on_the_example_at_twice_the_scale) {
    environment.insert("QT_SCALE_FACTOR", "2");
    const VirtualDisplay display({"-screen", "0", "2560x1440x24"});
    EXPECT_EQ(run(display.name(), {"--script", "puts [who]; wait; screengrab -w all.png; "
                                               "export engine.stl; quit"}),
              0);
    EXPECT_EQ(errors, "");
    EXPECT_EQ(output, "engine\n");
    EXPECT_EQ(QImage(folder.filePath("all.png")).size(), QSize(2560, 1440));
    EXPECT_GT(QFile(folder.filePath("engine.stl")).size(), 100'000);
}

TEST_F(Launch, the_edits_of_a_killed_window_can_be_recovered) {
    const VirtualDisplay display;
    EXPECT_EQ(
        run(display.name(), {"--script", "in ball.s sph 0 0 0 5; exec sh -c {kill -9 $PPID}"}), -1);
    EXPECT_EQ(run(display.name(), {"--script", "recover 1; wait; puts [who]; quit -f"}), 0);
    EXPECT_EQ(output, "ball.s engine\n");
}

TEST_F(Launch, a_failed_command_shows_in_the_status) {
    EXPECT_EQ(run(VirtualDisplay().name(), {"--script", "e absent\nquit -f"}), 1);
    EXPECT_THAT(errors, HasSubstr("line 1: e: "));
}

} // namespace
} // namespace mortise
