#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"

#include <QMenu>
#include <QToolBar>

namespace mortise {

void add_file_menu(Menus& menus) {
    Editor& editor = menus.editor;
    QMenu* menu = menus.menu("&File");
    const FileDialogs ask = menus.window.dialogs();
    menus.add_tool(menu,
                   {"&New", "Ctrl+N", "new", nullptr, [ask] { return ask.leaving("closedb"); }});
    menus.add_tool(menu, {"&Open…", "Ctrl+O", "open", nullptr, [ask] { return ask.open(); }});
    menus.add(menu, {.text = "Open E&xample", .act = [&] { menus.window.open_example(); }});
    menu->addSeparator();
    menus.add_tool(menu, {"&Save", "Ctrl+S", "save", nullptr, [ask] { return ask.save(); }});
    menus.add(menu,
              {"Save &As…", "Ctrl+Shift+S", nullptr, nullptr, [ask] { return ask.save_as(); }});
    menus.add_tool(menu, {.text = "&Export…",
                          .shortcut = "Ctrl+E",
                          .icon = "export",
                          .tip = "Export what is shown as a mesh",
                          .command = menus.writing("export", "Export",
                                                   {"Wavefront OBJ (*.obj)", "STL (*.stl)"}),
                          .enabled = [&] { return !editor.display->empty(); }});
    menus.add(menu, {.text = "Save &Picture…",
                     .command = menus.writing("screengrab", "Save Picture", {"PNG (*.png)"})});
    menu->addSeparator();
    menus.add(menu, {.text = "&Quit", .shortcut = "Ctrl+Q", .act = [&] { menus.window.close(); }});
    menus.toolbar->addSeparator();
}

} // namespace mortise
