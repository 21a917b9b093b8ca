#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/math/text.h"
#include "mortise/widgets/explain_session.h"
#include "mortise/widgets/history_panel.h"
#include "mortise/widgets/model_tree.h"
#include "mortise/widgets/panel_stack.h"
#include "mortise/widgets/status_bar.h"
#include "mortise/widgets/tolerance_dialog.h"
#include "mortise/widgets/traced_picture.h"
#include "mortise/widgets/viewport.h"

#include <QMenu>
#include <QToolBar>

namespace mortise {
namespace {

/// Stops the most passing of these: a command, the tool's work, the tool, an edit under way, the
/// long jobs, the ray-traced picture, the selection. A film goes before the selection in the
/// viewport, and after it elsewhere.
void escape(Menus& menus) {
    Editor& editor = menus.editor;
    MainWindow& window = menus.window;
    Console& console = window.console();
    if (console.busy()) return console.interrupt();
    // A film's tool cannot be put down while the film is open.
    Toolbox& tools = window.bench().tools;
    const bool in_film = window.debugger().has_tool_in_hand();
    if (in_film ? tools.current()->cancel() : tools.escape()) return;
    if (editor.document.pending()) return console.run("reject");
    if (window.status().cancel_long_jobs()) return;
    if (window.traced_picture().tracer().state() != ViewTracer::State::closed)
        console.run("rt --close");
    else if (in_film && (window.viewport().hasFocus() || editor.selection->empty()))
        console.run("film close");
    else
        editor.selection.set({});
}

void reveal(Menus& menus, bool Preferences::* panel) {
    menus.editor.preferences.update([panel](Preferences& wanted) { wanted.*panel = true; });
}

void toggle_history(Menus& menus) {
    PanelStack& panels = menus.window.side_panels();
    QWidget* panel = panels.findChild<QWidget*>("history");
    if (panel && panel->isVisible()) return panel->deleteLater();
    reveal(menus, &Preferences::inspector);
    panels.open("History", panel ? panel : new HistoryPanel(menus.window.bench()));
}

void add_tree_entries(Menus& menus, QMenu* menu) {
    Editor& editor = menus.editor;
    menus.add(menu, {.text = "&Find in Tree", .shortcut = "Ctrl+F", .icon = "search", .act = [&] {
                         reveal(menus, &Preferences::tree);
                         menus.window.tree_panel().begin_search();
                     }});
    menus.selection_actions << menus.add(menu,
                                         {.text = "Re&name",
                                          .shortcut = "F2",
                                          .enabled = [&] { return editor.selection->size() == 1; },
                                          .act =
                                              [&] {
                                                  reveal(menus, &Preferences::tree);
                                                  menus.window.tree().rename_selected();
                                              }});
    QMenu* operators = menu->addMenu("Change &Operator");
    for (const auto& [text, icon, sign] : {std::tuple{"To &Union", "unite", " u"},
                                           {"To &Subtraction", "subtract", " -"},
                                           {"To &Intersection", "intersect", " +"}})
        menus.add(
            operators,
            {.text = text,
             .icon = icon,
             .tip = "Change how the selected members join those before them",
             .command = [&, op = sign] { return command_on("operator", *editor.selection) + op; },
             .enabled =
                 [&] {
                     return !editor.selection->empty() && editor.selection->back().rfind('/') > 0;
                 }});
    menus.selection_actions << operators->menuAction();
}

void open_tolerance_dialog(MainWindow& window) {
    auto* dialog = window.findChild<QDialog*>("tolerances");
    if (!dialog || dialog->isHidden()) {
        dialog = new ToleranceDialog(window.bench(), &window);
        // Over the inspector, so that it hides little of the preview.
        dialog->adjustSize();
        const QWidget& area = *window.centralWidget();
        dialog->move(area.mapToGlobal({area.width() - dialog->width() - 8, 8}));
    }
    dialog->show();
    dialog->raise();
    dialog->activateWindow();
}

void add_tolerance_entries(Menus& menus, QMenu* menu) {
    const Editor& editor = menus.editor;
    for (const TolerancePreset& preset : tolerance_presets)
        menus.add(menu, {.text = preset.name,
                         .command = always("tol abs 0 rel " + format_number(preset.relative) +
                                           " norm " + format_number(preset.normal)),
                         .checked = [&] { return preset.matches(*editor.tolerance); }});
    menu->addSeparator();
    menus.add(menu, {.text = "&Tolerances…",
                     .shortcut = "Ctrl+,",
                     .icon = "tolerance",
                     .tip = "Set each tolerance, with a preview and the measured error",
                     .act = [&] { open_tolerance_dialog(menus.window); }});
}

void add_unit_entries(Menus& menus, QMenu* menu) {
    const Document& document = menus.editor.document;
    for (const auto& [text, unit] : {std::pair<const char*, std::string>{"&Millimetres", "mm"},
                                     {"&Centimetres", "cm"},
                                     {"M&etres", "m"},
                                     {"&Inches", "in"},
                                     {"&Feet", "ft"}})
        menus.add(menu,
                  {.text = text, .command = always("units " + unit), .checked = [&, name = unit] {
                       return unit_name(millimetres_per_unit(document.database())) == name;
                   }});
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
    menus.add(menu, {.text = "Undo &History", .shortcut = "Ctrl+H", .icon = "history", .act = [&] {
                         toggle_history(menus);
                     }});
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
    add_tree_entries(menus, menu);
    menu->addSeparator();
    StatusBar& status = menus.window.status();
    add_tolerance_entries(menus, status.tolerance_menu());
    add_unit_entries(menus, status.units_menu());
    menu->addMenu(status.tolerance_menu());
    menu->addMenu(status.units_menu());
}

} // namespace mortise
