#pragma once

#include "mortise/widgets/workbench.h"

#include <QObject>
#include <QPointer>
#include <optional>

namespace mortise {

class PanelStack;
class ReportPanel;

/// Shows the editor's report as a tab of a panel stack, for as long as there is one. Closing the
/// tab closes the report, and a report's marks go with it. While the model is not the one that
/// the report was made of, the report says so and its marks are put aside.
class ReportView : public QObject {
public:
    struct Hooks {
        /// Runs a command, with the view gliding to wherever that puts it.
        std::function<void(const std::string&)> run;
        Writing writing;
    };

    /// It belongs to `panels`.
    ReportView(Editor& editor, PanelStack& panels, Hooks hooks);

private:
    void follow();
    void follow_model();
    void make_room(std::size_t row_count, bool is_new);

    Editor& editor_;
    PanelStack& panels_;
    Hooks hooks_;
    QPointer<ReportPanel> panel_;
    int room_ = 0;                    ///< the most height that has been made for the open panel
    std::string marks_;               ///< of the report that is shown
    std::optional<Database> subject_; ///< what it was made of, if it can go out of date
    std::shared_ptr<const Marks> put_aside_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
