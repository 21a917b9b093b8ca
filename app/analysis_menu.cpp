#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"

#include <QMenu>

namespace mortise {

void add_analysis_menu(Menus& menus) {
    Editor& editor = menus.editor;
    QMenu* menu = menus.menu("&Analyze");
    menu->setToolTipsVisible(true);
    // These take what is shown and not the selection, which choosing a row of their tables changes.
    const auto add = [&](const char* text, const char* keys, const char* tip, const char* command) {
        menus.add(menu, {.text = text, .shortcut = keys, .tip = tip, .command = always(command)});
    };
    add("&Mass Properties", "F8", "Mass, volume, centroid and inertia of what is shown", "mass -i");
    add("Mass by &Rays", "Shift+F8", "The same from the true surfaces, with an error bound",
        "mass -i -rays");
    menus.selection_actions << menus.add(
        menu, menus.on_selection({"&Weigh Selection"}, always("mass -i -air")));
    add("&Densities", "", "List the densities in force", "density");
    menus.add(menu, {.text = "&Load Densities…",
                     .tip = "Keep a table of densities in the database",
                     .command = menus.reading("density load", "Load Densities",
                                              {"Density tables (*.density .density *.txt)"})});
    menu->addSeparator();

    add("&Contacts", "F9", "Find the regions that overlap or touch", "contacts");
    add("Contacts with &Air", "Shift+F9", "The same, with the regions of air", "contacts -air");
    add("Chec&k Model", "F10", "Find missing members, cycles, faulty meshes and more", "lint");
    menu->addSeparator();

    menus.add(menu, {.text = "&Octree",
                     .tip = "Cut the selection, or what is shown, into cells",
                     .command = [&] { return command_on("octree", *editor.selection); }});
    QMenu* combined = menu->addMenu("Com&bine Octrees");
    for (const auto& [text, sign] : {std::pair{"Octree &Union", "u"},
                                     {"Octree &Intersection", "+"},
                                     {"Octree &Difference", "-"}})
        menus.add(combined, {.text = text,
                             .tip = "Of the first selected object and the others",
                             .command =
                                 [&editor, sign] {
                                     Selection words = *editor.selection;
                                     words.insert(words.begin() + 1, sign);
                                     return command_on("octree", words);
                                 },
                             .enabled = [&] { return editor.selection->size() > 1; }});
    add("Radar &Features", "", "List the plates, dihedrals and trihedrals of what is shown",
        "features");
}

} // namespace mortise
