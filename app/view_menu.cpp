#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/edit/mouse.h"
#include "mortise/math/text.h"
#include "mortise/widgets/measure_tool.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QMenu>
#include <QToolBar>
#include <QToolButton>

namespace mortise {
namespace {

void add_measure_entries(Menus& menus, QMenu* menu) {
    Workbench& bench = menus.window.bench();
    const auto measuring = [&](Entry entry, Measure what) {
        entry.checked = [&, what] { return bench.tools.holds(measure_tool_name(what)); };
        entry.act = [&, what, held = entry.checked] {
            bench.tools.take(held() ? nullptr : make_measure_tool(bench, what));
            menus.window.viewport().setFocus();
        };
        return entry;
    };
    menus.add_tool(menu, measuring({"Measure &Distance", "Shift+M", "measure",
                                    "Measure a distance; then A for an angle, or R for a radius"},
                                   Measure::distance));
    menus.add(menu, measuring({"Measure A&ngle"}, Measure::angle));
    menus.add(menu, measuring({"Measure &Radius"}, Measure::radius));
    menus.add(menu, {.text = "&Clear Measurements", .command = always("measure clear")});
}

void add_mouse_entries(Menus& menus, QMenu* menu) {
    for (const auto& [text, preset] : {std::pair{"&Mortise Mouse", MousePreset::mortise},
                                       {"&Blender Mouse", MousePreset::blender},
                                       {"&Fusion Mouse", MousePreset::fusion},
                                       {"Free&CAD Mouse", MousePreset::freecad}})
        menus.add(menu,
                  {.text = text,
                   .command = always("mouse " + std::string(name_of(preset))),
                   .checked = [&menus, wanted = preset] { return *menus.editor.mouse == wanted; }});
    menu->addSeparator();
    menus.add(menu, menus.toggling({"&Trackpad"}, &Preferences::trackpad));
}

} // namespace

void add_view_menu(Menus& menus) {
    Editor& editor = menus.editor;
    QMenu* menu = menus.menu("&View");
    menus.add_tool(
        menu, {"&Fit", "F; Home", "fit", "Fit the view to all that is shown", always("autoview")},
        true);
    menus.selection_actions << menus.add(
        menu, menus.on_selection({"Fit to &Selection", "Shift+F"}, always("autoview")));
    menus.add(menu, {.text = "Zoom &In", .shortcut = "+; =", .command = always("zoom 1.5")});
    menus.add(menu, {.text = "Zoom &Out", .shortcut = "-", .command = always("zoom 0.6667")});
    menu->addSeparator();

    auto* views = new QMenu("Views", &menus.window);
    // The digits are those of Blender's number pad.
    for (const auto& [text, keys] : {std::pair{"Front", "1"},
                                     {"Rear", "Ctrl+1"},
                                     {"Right", "3"},
                                     {"Left", "Ctrl+3"},
                                     {"Top", "7"},
                                     {"Bottom", "Ctrl+7"},
                                     {"Oblique", "0"}}) {
        const std::string turn = "view " + QString(text).toLower().toStdString();
        views->addAction(menus.add(menu, {.text = text, .shortcut = keys, .command = [&, turn] {
                                              return turning_command(editor, turn);
                                          }}));
    }
    views->setIcon(icon("views"));
    menus.toolbar->addAction(views->menuAction());
    views->menuAction()->setToolTip("Look from a named direction");
    menus.button_of(views->menuAction())->setPopupMode(QToolButton::InstantPopup);
    menus.button_of(views->menuAction())->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    menu->addSeparator();

    const auto in_perspective = [&] { return editor.view->perspective > 0; };
    menus.add_tool(menu, {"&Perspective", "5; P", "perspective", nullptr,
                          [&, in_perspective] {
                              const double angle = in_perspective() ? 0 : View::usual_perspective;
                              return turning_command(editor,
                                                     "view perspective " + format_number(angle));
                          },
                          in_perspective});
    menus.add_tool(menu,
                   menus.toggling({"Four &Views", "4", "four-views"}, &Preferences::four_views));
    menu->addSeparator();
    add_measure_entries(menus, menu);
    menu->addSeparator();
    add_mouse_entries(menus, menu->addMenu("&Mouse"));
    const QStringList filters{"View scripts (*.view)"};
    menus.add(menu,
              {.text = "S&ave View…", .command = menus.writing("saveview", "Save View", filters)});
    menus.add(menu,
              {.text = "&Load View…", .command = menus.reading("loadview", "Load View", filters)});
}

} // namespace mortise
