#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/primitives/forms.h"
#include "mortise/widgets/place_tool.h"
#include "mortise/widgets/select_tool.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QCoreApplication>
#include <QCursor>
#include <QEvent>
#include <QMenu>
#include <QStyle>
#include <QToolBar>
#include <QToolButton>

namespace mortise {
namespace {

/// An entry that takes up a tool, or puts it down again.
Entry taking(Menus& menus, Entry entry, const QString& name,
             const std::function<std::shared_ptr<Tool>()>& make) {
    Toolbox& tools = menus.window.bench().tools;
    entry.checked = [&tools, name] { return tools.holds(name); };
    entry.act = [&tools, &window = menus.window, name, make] {
        tools.take(tools.holds(name) ? nullptr : make());
        window.viewport().setFocus();
    };
    return entry;
}

QAction* add_shape(Menus& menus, QMenu* menu, const Entry& entry, const std::string& shape) {
    Workbench& bench = menus.window.bench();
    return menus.add(menu, taking(menus, entry, to_qt(shape),
                                  [&bench, shape] { return make_place_tool(bench, shape); }));
}

void add_other_shapes(Menus& menus, QMenu* more) {
    add_shape(menus, more, {"Wedge", "", "shape-wedge", "Draw a wedge"}, "wedge");
    add_shape(menus, more, {"Torus", "", "shape-torus", "Draw a ring"}, "torus");
    more->addSeparator();
    for (const char* name :
         {"arb4", "arb5", "arb6", "arb7", "arbn", "half", "ell",      "rec", "tgc",  "eto",
          "epa",  "ehy",  "hyp",  "rpc",  "rhc",  "part", "superell", "hrt", "pipe", "metaball"}) {
        const QString title = with_capital(to_qt(find_form(name)->title)) + " (" + name + ')';
        add_shape(menus, more, {title}, name);
    }
}

void add_gizmo_choices(Menus& menus, QMenu* menu) {
    using enum GizmoMode;
    Workbench& bench = menus.window.bench();
    const auto choice = std::make_shared<GizmoChoice>();
    const auto choose = [&bench, choice] {
        bench.tools.put_down();
        bench.tools.set_usual(make_select_tool(bench, *choice));
    };
    for (auto [entry, mode] :
         {std::pair{Entry{"&Move", "M", "gizmo-move", "Move the selection, or drag its handles"},
                    move},
          {{"&Turn", "R", "gizmo-turn", "Turn the selection"}, turn},
          {{"&Scale", "T", "gizmo-scale", "Scale or stretch the selection"}, scale},
          {{"&Points", "Q", "gizmo-points", "Drag a primitive's corners, edges and points"},
           points}}) {
        entry.checked = [&bench, choice, mode = mode] {
            return choice->mode == mode && bench.tools.holds("select");
        };
        entry.act = [choose, choice, mode = mode] {
            choice->mode = mode;
            choose();
        };
        menus.add(menu, entry);
    }
    menu->addSeparator();
    menus.add(menu, {.text = "Along &World Axes",
                     .tip = "Move and turn along X, Y and Z, not along the object's own axes",
                     .checked = [choice] { return choice->along_world; },
                     .act =
                         [choose, choice] {
                             choice->along_world = !choice->along_world;
                             choose();
                         }});
    menus.add(menu,
              menus.toggling({"S&nap", "Shift+Tab", "snap",
                              "Snap to the grid, corners, centres and faces; Ctrl reverses it"},
                             &Preferences::snap));
    menus.add(menu, taking(menus, {"Select with a &Box", "B"}, "box select",
                           [&bench] { return make_box_tool(bench); }));
    Entry unique = menus.on_selection(
        {.text = "Make &Unique", .tip = "Copy what the selection shares with other instances"},
        always("unshare"));
    unique.enabled = [&editor = menus.editor] { return editor.selection->size() == 1; };
    menus.add(menu, unique);
}

} // namespace

void add_create_menu(Menus& menus) {
    QMenu* menu = menus.menu("&Create");
    add_shape(menus, menu, {"&Box", "", "shape-box", "Draw a box on the grid or on a face"}, "box");
    add_shape(menus, menu, {"&Cylinder", "", "shape-cylinder", "Draw a cylinder"}, "cylinder");
    add_shape(menus, menu, {"&Sphere", "", "shape-sphere", "Draw a ball"}, "sphere");
    add_shape(menus, menu, {"Co&ne", "", "shape-cone", "Draw a cone"}, "cone");
    add_shape(menus, menu, {"&Prism", "", "shape-outline", "Draw an outline and pull it up"},
              "outline");
    QMenu* more = menu->addMenu(icon("shape-more"), "&More");
    more->menuAction()->setObjectName("More");
    more->menuAction()->setToolTip("The other primitives");
    add_other_shapes(menus, more);
    menu->addSeparator();
    add_shape(menus, menu, {"&Hole", "", "shape-hole", "Drill through a face"}, "hole");
    menu->addSeparator();
    menus.add(menu, {.text = "Show This Menu at the Cursor", .shortcut = "Shift+A", .act = [menu] {
                         menu->popup(QCursor::pos());
                     }});

    add_gizmo_choices(menus, menus.menu("&Drag"));
}

void add_palette(Menus& menus) {
    menus.window.addToolBarBreak();
    QToolBar* palette = menus.window.addToolBar("Modelling");
    palette->setObjectName("palette");
    // A toolbar takes its spacing from the style sheet as it is made, before it has a name.
    palette->style()->unpolish(palette);
    palette->style()->polish(palette);
    QEvent restyled(QEvent::StyleChange);
    QCoreApplication::sendEvent(palette, &restyled);
    palette->setMovable(false);
    palette->setIconSize({18, 18});
    const auto add = [&](std::initializer_list<const char*> names, bool labelled) {
        for (const char* name : names) {
            auto* action = menus.window.findChild<QAction*>(name);
            palette->addAction(action);
            auto* button = static_cast<QToolButton*>(palette->widgetForAction(action));
            button->setPopupMode(QToolButton::InstantPopup);
            if (labelled) button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        }
    };
    add({"Box", "Cylinder", "Sphere", "Cone", "Prism"}, true);
    add({"More"}, false);
    palette->addSeparator();
    add({"Hole", "Union", "Subtract", "Intersect"}, true);
    palette->addSeparator();
    add({"Move", "Turn", "Scale"}, true);
    add({"Points", "Edit Facets", "Snap"}, false);
    palette->addSeparator();
    add({"Duplicate", "Mirror…", "Linear Pattern…", "Circular Pattern…"}, false);
}

} // namespace mortise
