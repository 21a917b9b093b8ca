#include "launch.h"

#include "mortise/app/main_window.h"
#include "mortise/edit/journal.h"
#include "mortise/io/database_file.h"
#include "mortise/io/file.h"
#include "mortise/io/text.h"
#include "mortise/widgets/notice_board.h"
#include "mortise/widgets/viewport.h"

#include <QApplication>
#include <QOpenGLContext>
#include <QSettings>
#include <clocale>
#include <cstdlib>
#include <filesystem>

namespace mortise {
namespace {

constexpr const char* without_a_window = "\"mortise convert\" and \"mortise -c\" work without";

/// Qt aborts when it cannot have what it needs. While this lives, the program instead ends with a
/// message and status 1.
class FailureGuard {
public:
    explicit FailureGuard(const std::string& message) {
        message_ = message;
        previous_ = qInstallMessageHandler(handle);
    }
    FailureGuard(const FailureGuard&) = delete;
    FailureGuard& operator=(const FailureGuard&) = delete;
    ~FailureGuard() { qInstallMessageHandler(previous_); }

private:
    static void handle(QtMsgType type, const QMessageLogContext& /*context*/,
                       const QString& /*text*/) {
        if (type != QtFatalMsg) return;
        print_error(message_);
        std::_Exit(failed);
    }

    static inline std::string message_;
    QtMessageHandler previous_;
};

std::unique_ptr<QApplication> connect_to_display() {
    const std::string display = qEnvironmentVariable("DISPLAY").toStdString();
    const FailureGuard guard((display.empty() ? "the editor needs a display, and DISPLAY is not set"
                                              : "the editor cannot open the display " + display) +
                             "; " + without_a_window + " one");
    QApplication::setAttribute(Qt::AA_EnableHighDpiScaling);
    QApplication::setAttribute(Qt::AA_UseHighDpiPixmaps);
    QSurfaceFormat::setDefaultFormat(Viewport::surface_format());

    static int count = 1;
    static std::string name = "mortise";
    static std::array<char*, 2> arguments{name.data(), nullptr};
    auto application = std::make_unique<QApplication>(count, arguments.data());
    // Qt has just adopted the user's locale, in which the C library may write 0,5 for a half.
    std::setlocale(LC_NUMERIC, "C");
    // A blinking cursor would have the whole window composed again twice a second, for ever.
    QApplication::setCursorFlashTime(0);
    QApplication::setDesktopFileName("mortise");
    return application;
}

void require_opengl() {
    const std::string message =
        std::string("the editor needs OpenGL 3.3, which this display lacks; ") + without_a_window +
        " it";
    const FailureGuard guard(message);
    QOpenGLContext context;
    if (!context.create() || context.isOpenGLES() || context.format().version() < qMakePair(3, 3))
        throw Error(message);
}

std::string script_text(const std::string& script) {
    std::error_code no_such_file;
    return std::filesystem::is_regular_file(script, no_such_file) ? decode_text(read_file(script))
                                                                  : script;
}

} // namespace

ExitStatus run_editor(const EditorRequest& request) {
    std::optional<LoadedDatabase> loaded;
    if (!request.file.empty()) loaded = read_database(request.file);
    const std::string script = script_text(request.script);

    const std::unique_ptr<QApplication> application = connect_to_display();
    require_opengl();
    QSettings settings("mortise", "mortise");
    MainWindow window;
    window.load_settings(settings);
    window.editor().document.keep_journal_in(default_journal_folder());
    window.show();
    QTimer::singleShot(0, &window, [&] {
        if (loaded)
            window.open(loaded->database, request.file, loaded->warnings);
        else
            window.open_example();
        loaded.reset();
        if (script.empty())
            window.viewport().notices().offer_recovery();
        else
            window.run_script(script);
    });
    QApplication::exec();
    // A script's changes of theme and layout are its own affair.
    if (script.empty()) window.save_settings(settings);
    return window.script_failed() ? failed : done;
}

} // namespace mortise
