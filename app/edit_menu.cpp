#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/widgets/status_bar.h"
#include "mortise/widgets/traced_picture.h"

#include <QMenu>
#include <QToolBar>

namespace mortise {
namespace {

/// Stops the most passing of these: a command, the tool's work, the tool, an edit under way, the
/// jobs, the ray-traced picture, the selection.
void escape(Menus& menus) {
    Editor& editor = menus.editor;
    Console& console = menus.window.console();
    if (console.busy()) return console.interrupt();
    if (menus.window.bench().tools.escape()) return;
    if (editor.document.pending())
        console.run("reject");
    else if (!editor.jobs.idle())
        editor.jobs.cancel_all();
    else if (menus.window.traced_picture().tracer().state() != ViewTracer::State::closed)
        console.run("rt --close");
    else
        editor.selection.set({});
}

} // namespace

void add_edit_menu(Menus& menus) {
    Editor& editor = menus.editor;
    QMenu* menu = menus.menu("&Edit");
    const Document& document = editor.document;
    menus.add_tool(menu, {.text = "&Undo",
                          .shortcut = "Ctrl+Z",
                          .icon = "undo",
                          .command = always("undo"),
                          .enabled = [&] { return !document.history().done().empty(); }});
    menus.add_tool(menu, {.text = "&Redo",
                          .shortcut = "Ctrl+Shift+Z; Ctrl+Y",
                          .icon = "redo",
                          .command = always("redo"),
                          .enabled = [&] { return !document.history().undone().empty(); }});
    menus.toolbar->addSeparator();
    menu->addSeparator();
    QAction* accept = menus.add(menu, {.text = "&Accept Edit",
                                       .shortcut = "Return; Enter",
                                       .command = always("accept"),
                                       .enabled = [&] { return document.pending() != nullptr; }});
    accept->setAutoRepeat(false);
    menus.add(menu,
              {.text = "&Cancel or Deselect", .shortcut = "Esc", .act = [&] { escape(menus); }});
    menu->addSeparator();
    menu->addMenu(menus.window.status().tolerance_menu());
    menu->addMenu(menus.window.status().units_menu());
}

} // namespace mortise
