#include "mortise/app/main_window.h"
#include "mortise/app/menus.h"
#include "mortise/edit/clipboard.h"
#include "mortise/edit/fresh_names.h"
#include "mortise/edit/places.h"
#include "mortise/widgets/arrange_panel.h"
#include "mortise/widgets/facet_session.h"
#include "mortise/widgets/facet_tool.h"
#include "mortise/widgets/viewport.h"

#include <QApplication>
#include <QClipboard>
#include <QMenu>
#include <QPlainTextEdit>

namespace mortise {
namespace {

/// What must be selected for an entry, as a test and in words.
struct Need {
    const char* advice;
    std::size_t fewest = 1;
    bool (*suits_one)(const ResolvedPath&) = nullptr; ///< for a selection of one
};

constexpr Need anything{"Select something first."};
constexpr Need two_objects{"Select two objects or more: click one, then Ctrl+click the others.", 2};
constexpr Need target_and_cutters{
    "Select what is to be cut, then Ctrl+click what is to be taken out of it.", 2};
constexpr Need no_region{"Select primitives or groups that are in no region yet.", 1,
                         [](const ResolvedPath& place) {
                             return !place.objects.back()->is_region() && !region_above(place);
                         }};
constexpr Need a_group{"Select a group first.", 1, [](const ResolvedPath& place) {
                           return place.objects.back()->combination() &&
                                  !place.objects.back()->is_region();
                       }};

bool is_met(const Need& need, const Editor& editor) {
    const Selection& paths = *editor.selection;
    const Database& database = editor.document.database();
    // A selected member may have no object.
    if (paths.size() < need.fewest || !object_at(database, paths.back())) return false;
    return !need.suits_one || paths.size() > 1 || need.suits_one(resolve_path(database, paths[0]));
}

/// Has the tooltip of a disabled action say what to do.
void advise(QAction* action, const char* advice) {
    QObject::connect(action, &QAction::changed, action, [action, advice, tip = action->toolTip()] {
        const QString wanted = action->isEnabled() ? tip : tip + '\n' + advice;
        if (action->toolTip() != wanted) action->setToolTip(wanted);
    });
}

QAction* add_command(Menus& menus, QMenu* menu, Entry entry, const std::string& command,
                     const Need& need) {
    Editor& editor = menus.editor;
    entry.command = [&editor, command] { return command_on(command, *editor.selection); };
    if (!entry.enabled)
        entry.enabled = [&editor, need] {
            return is_met(need, editor) && !editor.document.pending();
        };
    QAction* action = menus.add(menu, entry);
    action->setAutoRepeat(false);
    advise(action, need.advice);
    return action;
}

void add_panel(Menus& menus, QMenu* menu, Entry entry, Arranging arranging) {
    Workbench& bench = menus.window.bench();
    entry.act = [&menus, &bench, arranging] {
        open_arrange_panel(bench, menus.window.side_panels(), arranging);
    };
    entry.enabled = [&bench] {
        return is_met(anything, bench.editor) &&
               (!bench.editor.document.pending() || bench.tools.holds(arranging_tool));
    };
    advise(menus.add(menu, entry), anything.advice);
}

/// Text that is selected in the console's transcript is what Copy means there.
QPlainTextEdit* transcript_with_selection() {
    auto* text = qobject_cast<QPlainTextEdit*>(QApplication::focusWidget());
    return text && text->textCursor().hasSelection() ? text : nullptr;
}

void add_paste(Menus& menus, QMenu* menu) {
    // While it is disabled its shortcut pastes text in the console. Another program may be slow
    // to hand over the clipboard, so that is read only when it changes.
    const auto is_filled = std::make_shared<bool>();
    const auto look = [&menus, is_filled] {
        *is_filled = is_clipboard_text(QApplication::clipboard()->text().toStdString());
        menus.renew();
    };
    QObject::connect(QApplication::clipboard(), &QClipboard::dataChanged, &menus, look);
    QTimer::singleShot(0, &menus, look);
    Editor& editor = menus.editor;
    const auto command = [&editor] {
        return is_met(anything, editor) ? command_on("paste_objects", {editor.selection->back()})
                                        : "paste_objects";
    };
    advise(menus.add(menu, {.text = "&Paste",
                            .shortcut = "Ctrl+V",
                            .icon = "paste",
                            .command = command,
                            .enabled = [is_filled] { return *is_filled; }}),
           "Copy some objects first, in this window or another.");
}

void add_clipboard_entries(Menus& menus) {
    QMenu* menu = menus.menu("&Edit");
    const QList<QAction*> others = menu->actions();
    add_command(menus, menu, {.text = "Cu&t", .shortcut = "Ctrl+X", .icon = "cut"}, "cut_objects",
                anything);
    Editor& editor = menus.editor;
    const auto copy = [&editor] {
        QPlainTextEdit* text = transcript_with_selection();
        if (text) text->copy();
        return text ? "" : command_on("copy_objects", *editor.selection);
    };
    advise(menus.add(menu, {.text = "Cop&y",
                            .shortcut = "Ctrl+C",
                            .icon = "copy",
                            .command = copy,
                            .enabled = [&editor] { return is_met(anything, editor); }}),
           anything.advice);
    add_paste(menus, menu);
    // Their usual place is after Undo and Redo.
    const QList<QAction*> added = menu->actions().mid(others.size());
    QAction* first_gap = *std::ranges::find_if(others, &QAction::isSeparator);
    menu->insertSeparator(first_gap);
    menu->insertActions(first_gap, added);
}

void add_combining_entries(Menus& menus, QMenu* menu) {
    add_command(menus, menu,
                {"&Union", "U", "boolean-union", "Union: join the selected objects into one"},
                "unite", two_objects);
    add_command(menus, menu,
                {"&Subtract", "D", "boolean-subtract",
                 "Subtract: cut the others out of the one that was selected first"},
                "subtract", target_and_cutters);
    add_command(menus, menu,
                {"&Intersect", "Shift+I", "boolean-intersect",
                 "Intersect: keep only what the selected objects have in common"},
                "intersect", two_objects);
    menu->addSeparator();
    add_command(menus, menu, {"&Group", "Ctrl+G", "group", "Group: gather the selected objects"},
                "make_group", anything);
    add_command(menus, menu, {"Ungr&oup", "Ctrl+Shift+G", "ungroup"}, "ungroup", a_group);
    add_command(menus, menu,
                {"Make &Region", "Ctrl+R", "region-outline",
                 "Make Region: turn the selection into one part, with a colour and a material"},
                "make_region", no_region);
}

void add_copying_entries(Menus& menus, QMenu* menu) {
    menus.selection_actions += add_command(
        menus, menu,
        {"&Duplicate", "Ctrl+D", "duplicate", "Duplicate: make a copy that is edited by itself"},
        "duplicate", anything);
    add_command(menus, menu,
                {"I&nstance", "Ctrl+Shift+D", "instance",
                 "Instance: make a copy that changes with the original"},
                "make_instance", anything);
    add_panel(menus, menu, {"&Mirror…", "", "mirror", "Mirror: add a mirror image"},
              Arranging::mirror);
    add_panel(menus, menu,
              {"&Linear Pattern…", "", "linear-pattern", "Linear Pattern: repeat it in a row"},
              Arranging::row);
    add_panel(
        menus, menu,
        {"&Circular Pattern…", "", "circular-pattern", "Circular Pattern: repeat it round an axis"},
        Arranging::ring);
}

void add_facet_entries(Menus& menus, QMenu* menu) {
    Workbench& bench = menus.window.bench();
    const auto is_editing = [&bench] { return bench.tools.holds(facet_tool); };
    const auto toggle = [&menus, &bench, is_editing] {
        if (is_editing()) return bench.tools.put_down();
        take_facet_tool(bench, menus.window.side_panels());
        menus.window.viewport().setFocus();
    };
    QAction* edit = menus.add(menu, {.text = "Edit &Facets",
                                     .shortcut = "Tab",
                                     .icon = "edit-facets",
                                     .tip = "Edit Facets: drag a solid's vertices, edges and faces",
                                     .checked = is_editing,
                                     .act = toggle});
    // In the console and among fields, Tab has its usual meanings.
    edit->setShortcutContext(Qt::WidgetWithChildrenShortcut);
    edit->setAutoRepeat(false);
    menus.selection_actions += edit;

    QMenu* actions = menu->addMenu("F&acet Actions");
    actions->setToolTipsVisible(true);
    for (const FacetAction& action : facet_actions) {
        Entry entry{.text = action.menu_text, .tip = action.tip};
        entry.act = [&bench, &action] {
            if (FacetSession* session = facet_session(bench)) action.take(*session);
        };
        entry.enabled = [&bench, &action] {
            const FacetSession* session = facet_session(bench);
            return session && (action.is_mode() || session->can(action.verb));
        };
        QAction* added = menus.add(actions, entry);
        // The key is the tool's own, and means something else without it.
        added->setText(added->text() + '\t' + QKeySequence(action.key).toString());
        advise(added, "Choose Edit Facets, and pick some first.");
    }
}

void add_meshing_entry(Menus& menus, QMenu* menu) {
    const Editor& editor = menus.editor;
    const auto command = [&editor] {
        Selection words = *editor.selection;
        words.push_back(FreshNames(editor.document.database()).take("meshed"));
        return command_on("facetize -B", words);
    };
    advise(menus.add(menu, {.text = "Make Overlap-Free Mes&hes",
                            .tip = "Add a mesh for each selected region, such that those of parts "
                                   "that touch only touch",
                            .command = command,
                            .enabled =
                                [&editor] {
                                    return is_met(anything, editor) && !editor.document.pending();
                                }}),
           anything.advice);
}

} // namespace

void add_model_menu(Menus& menus) {
    add_clipboard_entries(menus);
    QMenu* menu = menus.menu("&Model");
    menu->setToolTipsVisible(true);
    add_combining_entries(menus, menu);
    menu->addSeparator();
    add_copying_entries(menus, menu);
    menu->addSeparator();
    add_facet_entries(menus, menu);
    add_meshing_entry(menus, menu);
    menu->addSeparator();
    // A member whose object is missing can be deleted too.
    const Editor& editor = menus.editor;
    const auto can_delete = [&editor] {
        return !editor.selection->empty() && !editor.document.pending();
    };
    menus.selection_actions +=
        add_command(menus, menu,
                    {.text = "D&elete", .shortcut = "Del", .icon = "delete", .enabled = can_delete},
                    "delete", anything);
}

} // namespace mortise
