#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"

#include <QMenu>
#include <QToolBar>

namespace mortise {

void add_window_menu(Menus& menus) {
    QMenu* menu = menus.menu("&Window");
    auto* gap = new QWidget;
    gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    menus.toolbar->addWidget(gap);
    menus.add_tool(menu, menus.toggling({"Model &Tree", "Ctrl+T", "tree"}, &Preferences::tree));
    menus.add_tool(menu, menus.toggling({"&Console", "Ctrl+J", "console"}, &Preferences::console));
    menus.add_tool(menu,
                   menus.toggling({"&Inspector", "Ctrl+I", "inspector"}, &Preferences::inspector));
    menus.add(menu, {.text = "Type a Co&mmand", .shortcut = "Ctrl+L; :; `", .act = [&] {
                         menus.window.console().setFocus();
                     }});
    menus.add(menu, {.text = "C&lear Console", .act = [&] { menus.window.console().clear(); }});
    menu->addSeparator();
    menus.toolbar->addSeparator();
    Entry other_theme = menus.toggling(
        {"Switch T&heme", "Ctrl+Shift+T", "theme", "Switch between the light and the dark theme"},
        &Preferences::dark);
    other_theme.checked = {};
    menus.add_tool(menu, other_theme);
    menus.add(menu, {.text = "&Reset Layout", .act = [&] { menus.window.reset_layout(); }});
}

} // namespace mortise
