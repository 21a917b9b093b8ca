#include "mortise/app/main_window.h"

#include "mortise/app/menus.h"
#include "mortise/edit/mouse.h"
#include "mortise/io/database_file.h"
#include "mortise/io/file.h"
#include "mortise/widgets/console_loan.h"
#include "mortise/widgets/explain_session.h"
#include "mortise/widgets/inspector.h"
#include "mortise/widgets/model_tree.h"
#include "mortise/widgets/panel_stack.h"
#include "mortise/widgets/report_view.h"
#include "mortise/widgets/select_tool.h"
#include "mortise/widgets/status_bar.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/traced_picture.h"
#include "mortise/widgets/view_grid.h"
#include "mortise/widgets/viewport.h"

#include <QApplication>
#include <QBuffer>
#include <QClipboard>
#include <QCloseEvent>
#include <QFile>
#include <QFileInfo>
#include <QMimeData>
#include <QPointer>
#include <QScopedValueRollback>
#include <QScreen>
#include <QSettings>
#include <QSplitter>

namespace mortise {
namespace {

constexpr int console_height = 118;
constexpr int most_recent_files = 10;
constexpr Tolerance example_tolerance{.normal = 4};

QSplitter* splitter(Qt::Orientation orientation, std::initializer_list<QWidget*> parts,
                    int stretching) {
    auto* divided = new QSplitter(orientation);
    divided->setHandleWidth(1);
    divided->setChildrenCollapsible(false);
    for (QWidget* part : parts) divided->addWidget(part);
    divided->setStretchFactor(stretching, 1);
    return divided;
}

/// When the widget with the focus goes, Qt hands that to the next text field, or to nothing and
/// later to the first. There, single keys would be typed instead of acting.
void catch_stray_focus(QWidget* home) {
    QObject::connect(qApp, &QApplication::focusChanged, home, [home](QWidget* old, QWidget* now) {
        if (now && (!old || old->isVisible() || old->window() != now->window())) return;
        QTimer::singleShot(0, home, [home, stray = QPointer(now)] {
            if (home->window()->focusWidget() == stray) home->setFocus();
        });
    });
}

QStringList dropped_files(const QDropEvent& event) {
    QStringList paths;
    for (const QUrl& url : event.mimeData()->urls())
        if (url.isLocalFile()) paths << url.toLocalFile();
    return paths;
}

} // namespace

MainWindow::MainWindow()
    : bench_{editor_, stage_, [this](const std::string& command) { console_->run(command); }} {
    apply_theme(editor_.preferences->dark);
    setWindowIcon(icon("mortise"));
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::NoContextMenu);
    bench_.tools.set_usual(make_select_tool(bench_));
    lay_out();

    subscriptions_ = {editor_.preferences.subscribe([this] { follow_preferences(); }),
                      editor_.document.subscribe([this] { follow_document(); }),
                      console_->rested.subscribe([this] {
                          if (interpreter_.quitting()) close();
                      })};
    follow_document();
    editor_.jobs.set_wake([this] { wake(); });
    wake();
}

MainWindow::~MainWindow() {
    editor_.jobs.set_wake({});
    subscriptions_.clear();
    // The widgets refer to the members, so they must go first. One may take another with it.
    while (auto* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) delete child;
}

void MainWindow::lay_out() {
    console_ = new Console(editor_, interpreter_);
    viewport_ = new Viewport(bench_);
    traced_picture_ = new TracedPicture(
        bench_, *viewport_, [this](const std::string& command, const QStringList& filters) {
            return dialogs().writing(command, "Save Render", filters);
        });
    status_ = new StatusBar(bench_);
    const Attempt attempt = [this](const std::string& command) { console_->attempt(command); };
    tree_ = new ModelTree(bench_, catalogue_, attempt);
    tree_panel_ = new TreePanel(tree_);
    inspector_ = new Inspector(bench_, catalogue_, attempt);
    side_panels_ = new PanelStack;
    side_panels_->setMinimumWidth(170);
    lower_panels_ = new PanelStack;
    new ConsoleLoan(editor_, *lower_panels_);
    debugger_ = new debugger::Session(*this, bench_, *side_panels_, *lower_panels_);
    new ReportView(editor_, *lower_panels_,
                   {.run = [this](const std::string& command) { viewport_->glide(command); },
                    .writing =
                        [this](const std::string& command, const QStringList& filters) {
                            return dialogs().writing(command, "Save Table", filters);
                        }});
    middle_ = splitter(Qt::Vertical, {new ViewGrid(bench_, viewport_), lower_panels_}, 0);
    rows_ = splitter(Qt::Vertical, {middle_, console_}, 0);
    columns_ = splitter(Qt::Horizontal, {tree_panel_, rows_, side_panels_}, 1);
    side_panels_->keep("Inspector", inspector_);
    setCentralWidget(columns_);
    setStatusBar(status_);
    auto* menus = new Menus(*this);
    tree_->addActions(menus->selection_actions);
    viewport_->addActions(tree_->actions());
    add_welcome(*menus);
    console_->setFocus();
    catch_stray_focus(viewport_);
    const QSize roomy(1440, 900);
    resize(roomy.boundedTo(screen()->availableSize()));
    reset_layout();
    // The window manager's frame would push the status bar off a small screen.
    if (size() != roomy) setWindowState(Qt::WindowMaximized);
}

void MainWindow::reset_layout() {
    constexpr int tree_width = 230;
    constexpr int inspector_width = 280;
    constexpr int lower_height = 190;
    editor_.preferences.update(
        [](Preferences& wanted) { wanted.tree = wanted.inspector = wanted.console = true; });
    // The viewport takes what is left, whatever is asked for it here.
    columns_->setSizes({tree_width, 1, inspector_width});
    rows_->setSizes({1, console_height});
    middle_->setSizes({1, lower_height});
}

void MainWindow::wake() {
    if (woken_.exchange(true)) return;
    const auto deliver = [this] {
        woken_ = false;
        editor_.jobs.deliver();
        status_->follow_jobs();
    };
    QMetaObject::invokeMethod(this, deliver, Qt::QueuedConnection);
}

void MainWindow::follow_preferences() {
    apply_theme(editor_.preferences->dark);
    // The console limits its own height when it folds, but the splitter does not hand the room on.
    const bool unfolded = editor_.preferences->console;
    if (unfolded == folded_from_.has_value()) {
        const int height = unfolded ? *folded_from_ : console_->maximumHeight();
        folded_from_ =
            unfolded ? std::nullopt : std::optional(std::max(rows_->sizes()[1], console_height));
        rows_->refresh();
        rows_->setSizes({std::max(rows_->height() - height, 1), height});
    }
    columns_->widget(0)->setVisible(editor_.preferences->tree);
    columns_->widget(2)->setVisible(editor_.preferences->inspector);
}

void MainWindow::follow_document() {
    const Document& document = editor_.document;
    // Examples and new models are finely faceted, which would make other files slow to open.
    const bool just_opened = document.history().done().empty() &&
                             document.history().undone().empty() && !document.modified() &&
                             !document.pending() &&
                             !(example_ && example_->is_same_snapshot(document.database()));
    if (just_opened && document.database().size() <= 1) {
        example_ = document.database();
        example_name_ = "Untitled";
        if (*editor_.tolerance == Tolerance()) editor_.tolerance.set(example_tolerance);
    } else if (just_opened && example_) {
        example_.reset();
        if (*editor_.tolerance == example_tolerance) editor_.tolerance.set({});
    }
    const QString name = !document.path().empty() ? QFileInfo(to_qt(document.path())).fileName()
                         : example_               ? example_name_
                                                  : "Untitled";
    setWindowTitle(name + (document.modified() ? "*" : "") + " – Mortise");
    if (std::exchange(remembered_path_, document.path()) == document.path() ||
        document.path().empty())
        return;
    // A QString cannot hold a name that is not UTF-8, and the entry would stand for another file.
    if (to_qt(document.path()).toStdString() != document.path()) return;
    recent_files.update([&](QStringList& paths) {
        paths.prepend(QFileInfo(to_qt(document.path())).absoluteFilePath());
        paths.removeDuplicates();
        paths = paths.mid(0, most_recent_files);
    });
}

void MainWindow::open(const Database& database, const std::string& path,
                      const std::vector<std::string>& warnings) {
    console_->enqueue([=, this] {
        for (const std::string& warning : warnings) warn(warning);
        open_now(database, path);
    });
}

void MainWindow::open_now(const Database& database, const std::string& path) {
    try {
        editor_.open(database, path);
    } catch (const std::exception& error) {
        warn(error.what());
    }
}

void MainWindow::open_example(const QString& name) {
    console_->enqueue([this, name] {
        if (!may_quit()) return;
        QFile file(":/examples/" + name);
        file.open(QIODevice::ReadOnly);
        editor_.display.set({});
        editor_.tolerance.set(example_tolerance);
        editor_.view.set({.azimuth = 305, .aspect = editor_.view->aspect});
        example_name_ = example_title(name) + " (example)";
        example_ = parse_database(file.readAll().toStdString(), "the example").database;
        open_now(*example_, {});
    });
}

bool MainWindow::may_quit() {
    const std::optional<std::string> saving = dialogs().before_leaving();
    if (!saving) return false;
    const Reply reply = interpreter_.run(*saving);
    if (!reply.ok) warn(reply.text);
    return reply.ok;
}

std::string MainWindow::clipboard() const {
    return QApplication::clipboard()->text().toStdString();
}

void MainWindow::set_clipboard(const std::string& text) {
    QApplication::clipboard()->setText(to_qt(text));
}

void MainWindow::run_script(const std::string& script) {
    console_->enqueue([this, script] {
        const QScopedValueRollback guard(in_script_, true);
        script_failed_ = !interpreter_.run_lines(script) || script_failed_;
    });
}

void MainWindow::print(std::string_view text) {
    console_->print(text);
    if (in_script_) Frontend::print(text);
}

void MainWindow::warn(std::string_view message) {
    console_->warn(message);
    if (in_script_) Frontend::warn(message);
}

std::optional<std::string> MainWindow::ask(std::string_view prompt) {
    return in_script_ ? std::nullopt : console_->ask(prompt);
}

void MainWindow::wait_until(JobQueue& /*jobs*/, const std::function<bool()>& done) {
    while (!done()) QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    console_->be_patient();
}

void MainWindow::stay_responsive() {
    QCoreApplication::processEvents();
}

void MainWindow::save_picture(const std::string& path, bool whole_window) {
    if (file_ending(path) != ".png") throw Error(path + ": the name must end in .png");
    // Layouts and labels catch up with the last command only through the event loop.
    QCoreApplication::processEvents();
    viewport_->settle();
    QBuffer png;
    (whole_window ? grab() : viewport_->parentWidget()->grab()).save(&png, "PNG");
    AtomicFile file(path);
    file.write(png.data().toStdString());
    file.commit();
}

void MainWindow::explain(const ExplainRequest& request) {
    debugger_->handle(request);
}

void MainWindow::trace_view(const TraceRequest& request) {
    traced_picture_->tracer().act(request);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (interpreter_.quitting() && !console_->busy()) return event->accept();
    // Through the console, so that whatever is running there has ended before the window goes.
    event->ignore();
    console_->interrupt();
    QTimer::singleShot(0, this, [this] { console_->run("quit"); });
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(!dropped_files(*event).isEmpty());
}

void MainWindow::dropEvent(QDropEvent* event) {
    // Later, so that the program that it was dragged from is not kept waiting.
    QTimer::singleShot(0, this, [this, paths = dropped_files(*event)] { take_files(paths); });
}

void MainWindow::take_files(const QStringList& paths) {
    viewport_->setFocus();
    if (paths.size() != 1 || !has_database_ending(paths[0].toStdString())) {
        for (const QString& path : paths) console_->run(import_command(path.toStdString()));
    } else if (const std::string command =
                   dialogs().leaving(command_on("opendb", {paths[0].toStdString()}));
               !command.empty()) {
        console_->run(command);
    }
}

void MainWindow::load_settings(const QSettings& settings) {
    restoreGeometry(settings.value("geometry").toByteArray());
    columns_->restoreState(settings.value("columns").toByteArray());
    rows_->restoreState(settings.value("rows").toByteArray());
    middle_->restoreState(settings.value("middle").toByteArray());
    inspector_->folds = settings.value("folds").toMap();
    recent_files.set(settings.value("recent").toStringList());
    console_->set_history(settings.value("history").toStringList());
    editor_.mouse.set(mouse_preset_named(settings.value("mouse").toString().toStdString())
                          .value_or(*editor_.mouse));
    editor_.preferences.update([&](Preferences& preferences) {
        for (const auto& [name, member] : preference_names)
            preferences.*member = settings.value(to_qt(name), preferences.*member).toBool();
    });
}

void MainWindow::save_settings(QSettings& settings) const {
    settings.setValue("geometry", saveGeometry());
    settings.setValue("columns", columns_->saveState());
    settings.setValue("rows", rows_->saveState());
    settings.setValue("mouse", to_qt(name_of(*editor_.mouse)));
    settings.setValue("middle", middle_->saveState());
    settings.setValue("folds", inspector_->folds);
    settings.setValue("recent", *recent_files);
    settings.setValue("history", console_->history());
    for (const auto& [name, member] : preference_names)
        settings.setValue(to_qt(name), (*editor_.preferences).*member);
    if (ConsoleLoan::is_held_by(*lower_panels_)) settings.setValue("console", true);
}

} // namespace mortise
