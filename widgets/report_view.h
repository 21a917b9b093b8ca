#pragma once

#include "mortise/edit/editor.h"

#include <QObject>
#include <QPointer>

namespace mortise {

class PanelStack;
class ReportPanel;

/// Shows the editor's report as a tab of a panel stack, for as long as there is one. Closing the
/// tab closes the report, and a report's marks go with it.
class ReportView : public QObject {
public:
    struct Hooks {
        /// Runs a command, with the view gliding to wherever that puts it.
        std::function<void(const std::string&)> run;
        /// The command with a file that the user is asked for; empty if none is given.
        std::function<std::string(const std::string& command, const QStringList& filters)> writing;
    };

    /// It belongs to `panels`.
    ReportView(Editor& editor, PanelStack& panels, Hooks hooks);

private:
    void follow();

    Editor& editor_;
    PanelStack& panels_;
    Hooks hooks_;
    QPointer<ReportPanel> panel_;
    std::string marks_; ///< of the report that is shown
    Subscription subscription_;
};

} // namespace mortise
