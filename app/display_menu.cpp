#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"

#include <QMenu>
#include <QToolBar>

namespace mortise {
namespace {

Entry restyling(Editor& editor, Entry entry, DisplayMode mode) {
    entry.checked = [&, mode] {
        const std::optional<DisplayStyle> style = editor.display->common_style();
        return style && style->mode == mode;
    };
    entry.command = [&, mode] {
        return drawing_command(
            {mode, editor.display->common_style().value_or(DisplayStyle{}).whiskers});
    };
    entry.enabled = [&] { return !editor.display->empty(); };
    return entry;
}

} // namespace

void add_display_menu(Menus& menus) {
    Editor& editor = menus.editor;
    using enum DisplayMode;
    QMenu* menu = menus.menu("&Display");
    menus.add_tool(menu,
                   restyling(editor,
                             {"&Shaded", "S", "shaded", "Shaded solids, with booleans evaluated"},
                             shaded),
                   true);
    menus.add_tool(menu,
                   restyling(editor,
                             {"&Facets", "E", "evaluated", "The edges of the evaluated faces"},
                             evaluated_wireframe),
                   true);
    menus.add_tool(menu,
                   restyling(editor,
                             {"&Wireframe", "W", "wireframe",
                              "The primitives, unevaluated; subtracted ones are dashed"},
                             wireframe),
                   true);
    menu->addSeparator();
    menus.toolbar->addSeparator();
    const auto style = [&] { return editor.display->common_style().value_or(DisplayStyle{}); };
    menus.add_tool(menu,
                   {"&Normals", "N", "whiskers", "Stand a normal on each evaluated face",
                    [style] { return drawing_command({style().mode, !style().whiskers}); },
                    [style] { return style().whiskers; },
                    [&, style] { return !editor.display->empty() && style().mode != wireframe; }});
    menus.add_tool(menu, menus.toggling({"&Grid", "G", "grid"}, &Preferences::grid));
    menus.add(menu, menus.toggling({"&Edges on Solids", "Shift+E"}, &Preferences::edges));
    menu->addSeparator();

    const auto drawing = [&] { return drawing_command(editor); };
    menus.selection_actions = {
        menus.add(menu, menus.on_selection({"&Hide", "H", "hidden"}, always("erase"))),
        menus.add(menu, menus.on_selection({"Sh&ow", "Shift+H", "shown"}, drawing)),
        menus.add(menu, menus.on_selection({"Show &Alone", "I"},
                                           [drawing] { return "Z; " + drawing(); })),
        menus.add(menu, {.text = "Show A&ll", .shortcut = "A", .command = [&] {
                             return show_all_command(editor);
                         }})};
    menus.toolbar->addSeparator();
}

} // namespace mortise
