#include "mortise/app/menus.h"

#include "mortise/app/main_window.h"
#include "mortise/math/text.h"
#include "mortise/widgets/status_bar.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QMenuBar>
#include <QToolBar>
#include <QToolButton>

namespace mortise {
namespace {

/// An entry of a menu.
struct Entry {
    const char* text;
    const char* shortcut = "";
    const char* icon = nullptr;
    const char* tip = nullptr; ///< for an entry whose text does not say enough on a toolbar
    /// The command to run; an empty one means that there is nothing to do after all.
    std::function<std::string()> command = {};
    std::function<bool()> checked = {};
    std::function<bool()> enabled = {};
};

/// Makes the actions, and keeps them in step with the editor for as long as the window lives.
class Menus : public QWidget {
public:
    explicit Menus(MainWindow& window)
        : QWidget(&window), window_(window), editor_(window.editor()),
          bar_(window.addToolBar("Tools")) {
        hide();
        bar_->setMovable(false);
        bar_->setIconSize({20, 20});
        add_file_menu();
        add_edit_menu();
        add_display_menu();
        add_view_menu();
        add_window_menu();
        add_help_menu();

        // Once for a whole script, and not for each of its edits.
        updater_.setSingleShot(true);
        connect(&updater_, &QTimer::timeout, this, [this] { update_actions(); });
        const auto renew = [this] { updater_.start(0); };
        subscriptions_ = {editor_.document.subscribe(renew),
                          editor_.display.subscribe(renew),
                          editor_.selection.subscribe(renew),
                          editor_.view.subscribe(renew),
                          editor_.preferences.subscribe(renew),
                          window.console().rested.subscribe([this] { update_actions(); })};
        renew();
    }

    QList<QAction*> selection_actions;

private:
    static auto always(std::string command) {
        return [command = std::move(command)] { return command; };
    }

    QAction* add(QMenu* menu, const Entry& entry) {
        QAction* action = menu->addAction(entry.text);
        const QString name = action->iconText();
        action->setObjectName(name);
        action->setShortcuts(QKeySequence::listFromString(entry.shortcut));
        action->setCheckable(static_cast<bool>(entry.checked));
        if (entry.icon) action->setIcon(icon(entry.icon));
        const QString keys = action->shortcut().toString(QKeySequence::NativeText);
        action->setToolTip((entry.tip ? entry.tip : name) +
                           (keys.isEmpty() ? "" : " (" + keys + ')'));
        if (entry.command)
            connect(action, &QAction::triggered, this, [this, command = entry.command] {
                if (const std::string text = command(); !text.empty())
                    window_.viewport().glide(text);
            });
        entries_.emplace_back(action, entry);
        return action;
    }

    void add_tool(QMenu* menu, const Entry& entry, bool labelled = false) {
        QAction* action = add(menu, entry);
        bar_->addAction(action);
        if (labelled) button_of(action)->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    }

    QToolButton* button_of(QAction* action) const {
        return static_cast<QToolButton*>(bar_->widgetForAction(action));
    }

    void update_actions() {
        for (const auto& [action, entry] : entries_) {
            if (entry.checked) action->setChecked(entry.checked());
            if (entry.enabled) action->setEnabled(entry.enabled());
        }
    }

    Entry toggling(Entry entry, const std::string& name, bool Preferences::* member) {
        entry.checked = [this, member] { return (*editor_.preferences).*member; };
        entry.command = [name, on = entry.checked] {
            return "pref " + name + (on() ? " off" : " on");
        };
        return entry;
    }

    auto reading(const std::string& command, const QString& title, const QStringList& filters) {
        return [=, this] { return window_.dialogs().reading(command, title, filters); };
    }
    auto writing(const std::string& command, const QString& title, const QStringList& filters) {
        return [=, this] { return window_.dialogs().writing(command, title, filters); };
    }

    void add_file_menu() {
        QMenu* menu = window_.menuBar()->addMenu("&File");
        const FileDialogs ask = window_.dialogs();
        add_tool(menu,
                 {"&New", "Ctrl+N", "new", nullptr, [ask] { return ask.leaving("closedb"); }});
        add_tool(menu, {"&Open…", "Ctrl+O", "open", nullptr, [ask] { return ask.open(); }});
        connect(add(menu, {"Open E&xample"}), &QAction::triggered, this,
                [this] { window_.open_example(); });
        menu->addSeparator();
        add_tool(menu, {"&Save", "Ctrl+S", "save", nullptr, [ask] { return ask.save(); }});
        add(menu, {"Save &As…", "Ctrl+Shift+S", nullptr, nullptr, [ask] { return ask.save_as(); }});
        add_tool(menu,
                 {.text = "&Export…",
                  .shortcut = "Ctrl+E",
                  .icon = "export",
                  .tip = "Export what is shown as a mesh",
                  .command = writing("export", "Export", {"Wavefront OBJ (*.obj)", "STL (*.stl)"}),
                  .enabled = [this] { return !editor_.display->empty(); }});
        add(menu, {.text = "Save &Picture…",
                   .command = writing("screengrab", "Save Picture", {"PNG (*.png)"})});
        menu->addSeparator();
        connect(add(menu, {"&Quit", "Ctrl+Q"}), &QAction::triggered, &window_, &QWidget::close);
        bar_->addSeparator();
    }

    /// Stops the most passing of these: a command, an edit under way, the jobs, the selection.
    void escape() {
        if (window_.console().busy())
            window_.console().interrupt();
        else if (editor_.document.pending())
            window_.console().run("reject");
        else if (!editor_.jobs.idle())
            editor_.jobs.cancel_all();
        else
            editor_.selection.set({});
    }

    void add_edit_menu() {
        QMenu* menu = window_.menuBar()->addMenu("&Edit");
        const Document& document = editor_.document;
        add_tool(menu, {.text = "&Undo",
                        .shortcut = "Ctrl+Z",
                        .icon = "undo",
                        .command = always("undo"),
                        .enabled = [&] { return !document.history().done().empty(); }});
        add_tool(menu, {.text = "&Redo",
                        .shortcut = "Ctrl+Shift+Z; Ctrl+Y",
                        .icon = "redo",
                        .command = always("redo"),
                        .enabled = [&] { return !document.history().undone().empty(); }});
        bar_->addSeparator();
        menu->addSeparator();
        QAction* accept = add(menu, {.text = "&Accept Edit",
                                     .shortcut = "Return; Enter",
                                     .command = always("accept"),
                                     .enabled = [&] { return document.pending() != nullptr; }});
        accept->setAutoRepeat(false);
        connect(add(menu, {"&Cancel or Deselect", "Esc"}), &QAction::triggered, this,
                [this] { escape(); });
        menu->addSeparator();
        menu->addMenu(window_.status().tolerance_menu());
        menu->addMenu(window_.status().units_menu());
    }

    Entry restyling(Entry entry, DisplayMode mode) {
        entry.checked = [this, mode] {
            const std::optional<DisplayStyle> style = editor_.display->common_style();
            return style && style->mode == mode;
        };
        entry.command = [this, mode] {
            return drawing_command(
                {mode, editor_.display->common_style().value_or(DisplayStyle{}).whiskers});
        };
        entry.enabled = [this] { return !editor_.display->empty(); };
        return entry;
    }

    Entry on_selection(Entry entry, const std::function<std::string()>& command) {
        entry.command = [this, command] { return command_on(command(), *editor_.selection); };
        entry.enabled = [this] { return !editor_.selection->empty(); };
        return entry;
    }

    void add_display_menu() {
        using enum DisplayMode;
        QMenu* menu = window_.menuBar()->addMenu("&Display");
        add_tool(
            menu,
            restyling({"&Shaded", "S", "shaded", "Shaded solids, with booleans evaluated"}, shaded),
            true);
        add_tool(menu,
                 restyling({"&Facets", "E", "evaluated", "The edges of the evaluated faces"},
                           evaluated_wireframe),
                 true);
        add_tool(menu,
                 restyling({"&Wireframe", "W", "wireframe",
                            "The primitives, unevaluated; subtracted ones are dashed"},
                           wireframe),
                 true);
        menu->addSeparator();
        bar_->addSeparator();
        const auto style = [this] {
            return editor_.display->common_style().value_or(DisplayStyle{});
        };
        add_tool(menu, {"&Normals", "N", "whiskers", "Stand a normal on each evaluated face",
                        [style] { return drawing_command({style().mode, !style().whiskers}); },
                        [style] { return style().whiskers; },
                        [this, style] {
                            return !editor_.display->empty() && style().mode != wireframe;
                        }});
        add_tool(menu, toggling({"&Grid", "G", "grid"}, "grid", &Preferences::grid));
        add(menu, toggling({"&Edges on Solids", "Shift+E"}, "edges", &Preferences::edges));
        menu->addSeparator();

        const auto drawing = [this] { return drawing_command(editor_); };
        selection_actions = {
            add(menu, on_selection({"&Hide", "H", "hidden"}, always("erase"))),
            add(menu, on_selection({"Sh&ow", "Shift+H", "shown"}, drawing)),
            add(menu, on_selection({"Show &Alone", "I"}, [drawing] { return "Z; " + drawing(); })),
            add(menu, {.text = "Show A&ll", .shortcut = "A", .command = [this] {
                           return show_all_command(editor_);
                       }})};
        bar_->addSeparator();
    }

    void add_view_menu() {
        QMenu* menu = window_.menuBar()->addMenu("&View");
        add_tool(
            menu,
            {"&Fit", "F; Home", "fit", "Fit the view to all that is shown", always("autoview")},
            true);
        selection_actions << add(
            menu, on_selection({"Fit to &Selection", "Shift+F"}, always("autoview")));
        add(menu, {.text = "Zoom &In", .shortcut = "+; =", .command = always("zoom 1.5")});
        add(menu, {.text = "Zoom &Out", .shortcut = "-", .command = always("zoom 0.6667")});
        menu->addSeparator();

        auto* views = new QMenu("Views", &window_);
        // The digits are those of Blender's number pad.
        for (const auto& [text, keys] : {std::pair{"Front", "1"},
                                         {"Rear", "Ctrl+1"},
                                         {"Right", "3"},
                                         {"Left", "Ctrl+3"},
                                         {"Top", "7"},
                                         {"Bottom", "Ctrl+7"},
                                         {"Oblique", "0"}}) {
            const std::string turn = "view " + QString(text).toLower().toStdString();
            views->addAction(add(menu, {.text = text, .shortcut = keys, .command = [this, turn] {
                                            return turning_command(editor_, turn);
                                        }}));
        }
        views->setIcon(icon("views"));
        bar_->addAction(views->menuAction());
        views->menuAction()->setToolTip("Look from a named direction");
        button_of(views->menuAction())->setPopupMode(QToolButton::InstantPopup);
        button_of(views->menuAction())->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        menu->addSeparator();

        const auto in_perspective = [this] { return editor_.view->perspective > 0; };
        add_tool(menu,
                 {"&Perspective", "5; P", "perspective", nullptr,
                  [this, in_perspective] {
                      const double angle = in_perspective() ? 0 : View::usual_perspective;
                      return turning_command(editor_, "view perspective " + format_number(angle));
                  },
                  in_perspective},
                 true);
        menu->addSeparator();
        const QStringList filters{"View scripts (*.view)"};
        add(menu, {.text = "Save &View…", .command = writing("saveview", "Save View", filters)});
        add(menu, {.text = "&Load View…", .command = reading("loadview", "Load View", filters)});
    }

    void add_window_menu() {
        QMenu* menu = window_.menuBar()->addMenu("&Window");
        auto* gap = new QWidget;
        gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
        bar_->addWidget(gap);
        add_tool(menu, toggling({"Model &Tree", "Ctrl+T", "tree"}, "tree", &Preferences::tree));
        add_tool(menu,
                 toggling({"&Console", "Ctrl+J", "console"}, "console", &Preferences::console));
        add_tool(menu, toggling({"&Inspector", "Ctrl+I", "inspector"}, "inspector",
                                &Preferences::inspector));
        connect(add(menu, {"Type a Co&mmand", "Ctrl+L; :; `"}), &QAction::triggered, this,
                [this] { window_.console().setFocus(); });
        menu->addSeparator();
        bar_->addSeparator();
        Entry other_theme = toggling({"Switch T&heme", "Ctrl+Shift+T", "theme",
                                      "Switch between the light and the dark theme"},
                                     "dark", &Preferences::dark);
        other_theme.checked = {};
        add_tool(menu, other_theme);
    }

    void add_help_menu() {
        QMenu* menu = window_.menuBar()->addMenu("&Help");
        add(menu, {.text = "&Commands", .shortcut = "F1", .command = always("help")});
    }

    MainWindow& window_;
    Editor& editor_;
    QToolBar* bar_;
    QTimer updater_;
    std::vector<std::pair<QAction*, Entry>> entries_;
    std::vector<Subscription> subscriptions_;
};

} // namespace

QList<QAction*> add_menus(MainWindow& window) {
    return (new Menus(window))->selection_actions;
}

} // namespace mortise
