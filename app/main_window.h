#pragma once

#include "mortise/app/file_dialogs.h"
#include "mortise/edit/display_follower.h"
#include "mortise/widgets/catalogue.h"
#include "mortise/widgets/console.h"
#include "mortise/widgets/workbench.h"

#include <QMainWindow>
#include <atomic>

class QSettings;
class QSplitter;

namespace mortise {

class Inspector;
class ModelTree;
namespace debugger {
class Session;
}
class PanelStack;
class StatusBar;
class TracedPicture;
class TreePanel;
class Viewport;

/// The editor's window. It owns the editor, and is its frontend.
class MainWindow : public QMainWindow, private Frontend {
public:
    MainWindow();
    ~MainWindow() override;

    Editor& editor() { return editor_; }
    Workbench& bench() { return bench_; }
    Console& console() { return *console_; }
    Viewport& viewport() { return *viewport_; }
    TracedPicture& traced_picture() { return *traced_picture_; }
    const Catalogue& catalogue() const { return catalogue_; }
    ModelTree& tree() { return *tree_; }
    TreePanel& tree_panel() { return *tree_panel_; }
    FileDialogs dialogs() { return {*this, editor_.document}; }
    debugger::Session& debugger() { return *debugger_; }
    StatusBar& status() { return *status_; }
    /// Right of the viewport, with the inspector.
    PanelStack& side_panels() { return *side_panels_; }
    /// Between the viewport and the console.
    PanelStack& lower_panels() { return *lower_panels_; }

    /// Opens a database that has been read already, after whatever the console is running.
    void open(const Database& database, const std::string& path,
              const std::vector<std::string>& warnings);
    /// One of resources/examples. Asks first about unsaved edits.
    void open_example(const QString& name = "engine.asc");
    /// Opens a single database, after asking about unsaved edits, and imports anything else.
    void take_files(const QStringList& paths);
    /// The files that have been opened or saved, the latest first.
    Observed<QStringList> recent_files;
    /// Runs a script in the console. What it prints also goes to the terminal.
    void run_script(const std::string& script);
    bool script_failed() const { return script_failed_; }

    void reset_layout();
    /// The layout, the preferences, the recent files and the console's history.
    void load_settings(const QSettings& settings);
    void save_settings(QSettings& settings) const;

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    bool has_window() const override { return true; }
    void print(std::string_view text) override;
    void warn(std::string_view message) override;
    std::optional<std::string> ask(std::string_view prompt) override;
    void wait_until(JobQueue& jobs, const std::function<bool()>& done) override;
    void stay_responsive() override;
    void save_picture(const std::string& path, bool whole_window) override;
    void explain(const ExplainRequest& request) override;
    void trace_view(const TraceRequest& request) override;
    bool may_quit() override;
    std::string clipboard() const override;
    void set_clipboard(const std::string& text) override;

    void open_now(const Database& database, const std::string& path);
    void lay_out();
    void wake();
    void follow_preferences();
    void follow_document();

    std::atomic<bool> woken_ = false;
    Editor editor_{*this};
    Interpreter interpreter_{editor_};
    DisplayFollower follower_{editor_};
    Stage stage_{editor_};
    Catalogue catalogue_{editor_};
    Workbench bench_;

    Console* console_;
    Viewport* viewport_;
    TracedPicture* traced_picture_;
    ModelTree* tree_;
    TreePanel* tree_panel_;
    Inspector* inspector_;
    StatusBar* status_;
    debugger::Session* debugger_;
    PanelStack* side_panels_;
    PanelStack* lower_panels_;
    QSplitter* columns_ = nullptr;
    QSplitter* rows_ = nullptr;
    QSplitter* middle_ = nullptr;
    std::optional<int> folded_from_;  ///< the height to which a folded console returns
    std::optional<Database> example_; ///< while it is open, as it was at first
    QString example_name_;
    std::string remembered_path_; ///< the last to go into the recent files
    bool in_script_ = false;
    bool script_failed_ = false;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
