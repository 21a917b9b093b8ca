#include "mortise/app/menus.h"

#include "mortise/app/main_window.h"
#include "mortise/widgets/explain_session.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QMenuBar>
#include <QToolBar>
#include <QToolButton>
#include <algorithm>

namespace mortise {
namespace {

bool edits_model(const QAction& action, const Entry& entry) {
    for (const QObject* menu = action.parent(); menu; menu = menu->parent())
        if (const QString title = menu->objectName();
            title == "&Create" || title == "&Model" || (title == "&Edit" && entry.command))
            return true;
    return false;
}

} // namespace

Menus::Menus(MainWindow& window)
    : QWidget(&window), window(window), editor(window.editor()),
      toolbar(window.addToolBar("Tools")) {
    hide();
    toolbar->setMovable(false);
    toolbar->setIconSize({20, 20});
    add_file_menu(*this);
    add_edit_menu(*this);
    add_create_menu(*this);
    add_model_menu(*this);
    add_display_menu(*this);
    add_view_menu(*this);
    add_explain_menu(*this);
    add_render_menu(*this);
    add_analysis_menu(*this);
    add_window_menu(*this);
    add_palette(*this);
    add_help_menu(*this);

    // Once for a whole script, and not for each of its edits.
    updater_.setSingleShot(true);
    connect(&updater_, &QTimer::timeout, this, [this] { update_actions(); });
    const auto follow = [this] { renew(); };
    subscriptions_.insert(subscriptions_.end(),
                          {editor.document.subscribe(follow), editor.display.subscribe(follow),
                           editor.selection.subscribe(follow), editor.view.subscribe(follow),
                           editor.preferences.subscribe(follow), editor.tolerance.subscribe(follow),
                           editor.section.subscribe(follow),
                           window.bench().tools.changed.subscribe(follow),
                           window.console().rested.subscribe([this] { update_actions(); })});
    renew();
}

QMenu* Menus::menu(const QString& title) {
    for (const QAction* action : window.menuBar()->actions())
        if (action->text() == title) return action->menu();
    QMenu* added = window.menuBar()->addMenu(title);
    added->setObjectName(title);
    return added;
}

QAction* Menus::add(QMenu* menu, const Entry& entry) {
    QAction* action = menu->addAction(entry.text);
    const QString name = action->iconText();
    action->setObjectName(name);
    action->setShortcuts(QKeySequence::listFromString(entry.shortcut));
    action->setCheckable(static_cast<bool>(entry.checked));
    if (entry.icon) action->setIcon(icon(entry.icon));
    const QString keys = action->shortcut().toString(QKeySequence::NativeText);
    action->setToolTip((entry.tip ? entry.tip : name) + (keys.isEmpty() ? "" : " (" + keys + ')'));
    connect(action, &QAction::triggered, this, [this, entry] {
        // The action's own state catches up with the editor a moment late.
        if (entry.enabled && !entry.enabled()) return;
        if (const std::string text = entry.command ? entry.command() : ""; !text.empty())
            window.viewport().glide(text);
        if (!entry.act) return;
        entry.act();
        renew();
    });
    entries_.emplace_back(action, entry);
    return action;
}

QAction* Menus::add_tool(QMenu* menu, const Entry& entry, bool labelled) {
    QAction* action = add(menu, entry);
    toolbar->addAction(action);
    if (labelled) button_of(action)->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    return action;
}

QToolButton* Menus::button_of(QAction* action) const {
    return static_cast<QToolButton*>(toolbar->widgetForAction(action));
}

void Menus::update_actions() {
    const bool in_lesson = window.debugger().shows_lesson();
    for (const auto& [action, entry] : entries_) {
        if (entry.checked) action->setChecked(entry.checked());
        if (edits_model(*action, entry))
            action->setEnabled(!in_lesson && (!entry.enabled || entry.enabled()));
        else if (entry.enabled)
            action->setEnabled(entry.enabled());
    }
}

Entry Menus::toggling(Entry entry, bool Preferences::* member) {
    const std::string name(std::ranges::find_if(preference_names, [&](const auto& named) {
                               return named.second == member;
                           })->first);
    entry.checked = [this, member] { return (*editor.preferences).*member; };
    entry.command = [name, on = entry.checked] { return "pref " + name + (on() ? " off" : " on"); };
    return entry;
}

Entry Menus::on_selection(Entry entry, const std::function<std::string()>& command) {
    entry.command = [this, command] { return command_on(command(), *editor.selection); };
    entry.enabled = [this] { return !editor.selection->empty(); };
    return entry;
}

std::function<std::string()> Menus::reading(const std::string& command, const QString& title,
                                            const QStringList& filters) {
    return [=, this] { return window.dialogs().reading(command, title, filters); };
}

std::function<std::string()> Menus::writing(const std::string& command, const QString& title,
                                            const QStringList& filters) {
    return [=, this] { return window.dialogs().writing(command, title, filters); };
}

} // namespace mortise
