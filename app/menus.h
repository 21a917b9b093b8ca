#pragma once

#include "mortise/edit/editor.h"

#include <QList>
#include <QTimer>
#include <QWidget>
#include <functional>
#include <string>

class QAction;
class QMenu;
class QToolBar;
class QToolButton;

namespace mortise {

class MainWindow;

/// An entry of a menu.
struct Entry {
    QString text;
    const char* shortcut = "";
    const char* icon = nullptr;
    const char* tip = nullptr; ///< for an entry whose text does not say enough on a toolbar
    /// The command to run; an empty one means that there is nothing to do after all.
    std::function<std::string()> command = {};
    std::function<bool()> checked = {};
    std::function<bool()> enabled = {};
    /// For an entry that opens a dialog or takes up a tool, which runs its commands later.
    std::function<void()> act = {};
};

inline auto always(std::string command) {
    return [command = std::move(command)] { return command; };
}

/// Makes the window's menus and toolbar, and keeps their actions in step with the editor.
class Menus : public QWidget {
public:
    explicit Menus(MainWindow& window);

    MainWindow& window;
    Editor& editor;
    QToolBar* const toolbar;
    /// Those that act on the selection, for context menus.
    QList<QAction*> selection_actions;

    /// The menu of this title in the bar, which is added at the end if there is none.
    QMenu* menu(const QString& title);
    QAction* add(QMenu* menu, const Entry& entry);
    /// To the toolbar as well.
    QAction* add_tool(QMenu* menu, const Entry& entry, bool labelled = false);
    QToolButton* button_of(QAction* action) const;

    /// The entry as the switch of a preference.
    Entry toggling(Entry entry, bool Preferences::* member);
    /// The entry with a command that is given the selected paths, and needs some.
    Entry on_selection(Entry entry, const std::function<std::string()>& command);
    /// The command with a file that the user is asked for.
    std::function<std::string()> reading(const std::string& command, const QString& title,
                                         const QStringList& filters);
    std::function<std::string()> writing(const std::string& command, const QString& title,
                                         const QStringList& filters);

    /// Keeps a listener for as long as the menus live.
    void keep(Subscription subscription) { subscriptions_.push_back(std::move(subscription)); }

    /// Has the actions checked and enabled afresh, for a change that the editor does not announce.
    void renew() { updater_.start(0); }

private:
    void update_actions();

    QTimer updater_;
    std::vector<std::pair<QAction*, Entry>> entries_;
    std::vector<Subscription> subscriptions_;
};

// Each is defined in the file of its name, and called by the constructor.
void add_file_menu(Menus& menus);
void add_edit_menu(Menus& menus);
void add_create_menu(Menus& menus);
void add_model_menu(Menus& menus);
void add_display_menu(Menus& menus);
void add_view_menu(Menus& menus);
void add_explain_menu(Menus& menus);
void add_render_menu(Menus& menus);
void add_analysis_menu(Menus& menus);
void add_window_menu(Menus& menus);
/// A second toolbar, of the actions that make and move things; with the Create menu.
void add_palette(Menus& menus);
void add_help_menu(Menus& menus);

/// Offers some of the menus' actions over an empty model.
void add_welcome(Menus& menus);

} // namespace mortise
