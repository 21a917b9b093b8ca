#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/widgets/export_panel.h"
#include "mortise/widgets/panel_stack.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"
#include "mortise/widgets/welcome.h"

#include <QDir>
#include <QMenu>
#include <QPointer>
#include <QToolBar>
#include <algorithm>

namespace mortise {
namespace {

/// After a file has been chosen, the keys are for its model.
std::string opening_in(MainWindow& window, std::string command) {
    if (!command.empty()) window.viewport().setFocus();
    return command;
}

void add_recent_files(Menus& menus, QMenu* menu) {
    MainWindow& window = menus.window;
    const auto fill = [&window, menu] {
        // One of them may be the action that is opening a file.
        for (QAction* old : menu->actions()) {
            menu->removeAction(old);
            old->deleteLater();
        }
        for (const QString& path : *window.recent_files) {
            const QString name = QFileInfo(path).fileName();
            QAction* action = menu->addAction(icon("open"), QString(name).replace('&', "&&"));
            action->setIconText(name);
            action->setToolTip("<nobr>" + path.toHtmlEscaped() + "</nobr>");
            QObject::connect(
                action, &QAction::triggered, &window,
                [&window, path] {
                    const std::string opening = command_on("opendb", {path.toStdString()});
                    if (const std::string command =
                            opening_in(window, window.dialogs().leaving(opening));
                        !command.empty())
                        window.console().run(command);
                },
                Qt::QueuedConnection);
        }
        menu->setEnabled(!menu->isEmpty());
        if (menu->isEmpty()) return;
        menu->addSeparator();
        menu->addAction("&Forget These", &window, [&window] { window.recent_files.set({}); });
    };
    menu->setObjectName("recent");
    menu->setToolTipsVisible(true);
    menus.keep(window.recent_files.subscribe(fill));
    fill();
}

void add_examples(Menus& menus, QMenu* menu) {
    menu->setObjectName("examples");
    for (const QString& name : QDir(":/examples").entryList({"*.asc", "*.g"}))
        menus.add(menu, {.text = example_title(name),
                         .icon = "region-outline",
                         .tip = "Open this example",
                         .act = [&menus, name] {
                             menus.window.viewport().setFocus();
                             menus.window.open_example(name);
                         }});
}

/// Those at the top of a menu, before its first separator.
QList<QAction*> first_actions(const QMenu* menu) {
    QList<QAction*> actions = menu ? menu->actions() : QList<QAction*>();
    actions.erase(std::ranges::find_if(actions, &QAction::isSeparator), actions.end());
    return actions;
}

} // namespace

void add_welcome(Menus& menus) {
    MainWindow& window = menus.window;
    new Welcome(window.bench(), *window.viewport().parentWidget(), [&window] {
        const auto named = [&](const char* name) { return window.findChild<QAction*>(name); };
        const auto listed = [&](const char* name) {
            return first_actions(window.findChild<QMenu*>(name));
        };
        return std::vector<Welcome::Column>{
            {"Place", listed("&Create")},
            {"Files", QList{named("Open…"), named("Import…")} + listed("recent")},
            {"Examples", listed("examples")}};
    });
}

void add_file_menu(Menus& menus) {
    Editor& editor = menus.editor;
    QMenu* menu = menus.menu("&File");
    const FileDialogs ask = menus.window.dialogs();
    menus.add_tool(menu, {"&New", "Ctrl+N", "new", nullptr, [&menus, ask] {
                              return opening_in(menus.window, ask.leaving("closedb"));
                          }});
    menus.add_tool(menu, {"&Open…", "Ctrl+O", "open", nullptr,
                          [&menus, ask] { return opening_in(menus.window, ask.open()); }});
    add_recent_files(menus, menu->addMenu("Open &Recent"));
    add_examples(menus, menu->addMenu("E&xamples"));
    menu->addSeparator();
    menus.add_tool(menu, {"&Save", "Ctrl+S", "save", nullptr, [ask] { return ask.save(); }});
    menus.add(menu,
              {"Save &As…", "Ctrl+Shift+S", nullptr, nullptr, [ask] { return ask.save_as(); }});
    menu->addSeparator();
    menus.add(menu,
              {"&Import…", "Ctrl+Shift+I", "import", "Add the objects of another file",
               [&menus, ask] { return opening_in(menus.window, ask.import(import_filters())); }});
    menus.add_tool(menu, {.text = "&Export…",
                          .shortcut = "Ctrl+E",
                          .icon = "export",
                          .tip = "Export what is shown as a mesh",
                          .command = menus.writing("export", "Export", export_filters()),
                          .enabled = [&] { return !editor.display->empty(); }});
    menus.add(menu, {.text = "Export &With Options…",
                     .tip = "Export polygons, short edges for analysis codes, or a drawing",
                     .act = [&menus, ask, panel = QPointer<QWidget>()]() mutable {
                         if (!panel)
                             panel = make_export_panel(
                                 menus.window.bench(),
                                 [&menus](const std::string& command) {
                                     menus.window.console().attempt(command);
                                 },
                                 [ask](const std::string& command, const QStringList& filters) {
                                     return ask.writing(command, "Export", filters);
                                 });
                         menus.window.side_panels().open("Export", panel);
                     }});
    menus.add(menu, {.text = "Save &Picture…",
                     .command = menus.writing("screengrab", "Save Picture", {"PNG (*.png)"})});
    menu->addSeparator();
    menus.add(menu, {.text = "&Quit", .shortcut = "Ctrl+Q", .act = [&] { menus.window.close(); }});
    menus.toolbar->addSeparator();
}

} // namespace mortise
