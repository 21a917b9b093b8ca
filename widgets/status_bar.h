#pragma once

#include "mortise/widgets/workbench.h"

#include <QElapsedTimer>
#include <QStatusBar>
#include <QTimer>
#include <map>

class QHBoxLayout;
class QLabel;
class QMenu;
class QProgressBar;
class QToolButton;

namespace mortise {

/// Such as "Tolerance 1%, 4°".
QString tolerance_text(const Tolerance& tolerance, double unit);

/// The running jobs, each with its progress and a Cancel; the triangle count; and the tolerance
/// and the units, each with a menu of usual values.
class StatusBar : public QStatusBar {
public:
    explicit StatusBar(Workbench& bench);

    /// To be called when a job may have started or ended.
    void follow_jobs();
    /// Cancels the jobs that it shows, but for those that keep the panels and tools up to date.
    /// Returns whether there were any.
    bool cancel_long_jobs();

    // For the Edit menu to fill.
    QMenu* tolerance_menu() const;
    QMenu* units_menu() const;

private:
    struct JobRow {
        QElapsedTimer age;
        QWidget* widget = nullptr; ///< null until the job has lasted long enough to mention
        QLabel* label = nullptr;
        QProgressBar* bar = nullptr;
    };

    void add_widgets(JobRow& row, JobId id);
    void follow_settings();

    Workbench& bench_;
    QLabel* hint_;
    QHBoxLayout* job_area_;
    QLabel* triangles_;
    QToolButton* tolerance_;
    QToolButton* units_;
    std::map<JobId, JobRow> jobs_;
    QTimer ticker_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
