#include "mortise/widgets/status_bar.h"

#include "mortise/widgets/theme.h"

#include <fmt/core.h>

#include <QHBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QProgressBar>
#include <QToolButton>
#include <algorithm>

namespace mortise {
namespace {

/// In milliseconds. Most jobs are over sooner, and would only make the bar flicker.
constexpr int patience = 150;
constexpr int progress_steps = 1000;

QToolButton* menu_button(const QString& title, const QString& tip) {
    auto* button = new QToolButton;
    button->setMenu(new QMenu(title, button));
    button->setToolTip(tip);
    button->setPopupMode(QToolButton::InstantPopup);
    button->setFocusPolicy(Qt::NoFocus);
    return button;
}

} // namespace

QString tolerance_text(const Tolerance& tolerance, double unit) {
    QStringList parts;
    if (tolerance.absolute > 0)
        parts << to_qt(fmt::format("{:.4g} {}", tolerance.absolute / unit, unit_name(unit)));
    if (tolerance.relative > 0) parts << to_qt(fmt::format("{:.4g}%", tolerance.relative * 100));
    if (tolerance.normal > 0) parts << to_qt(fmt::format("{:.4g}°", tolerance.normal));
    return "Tolerance " + (parts.isEmpty() ? "none" : parts.join(", "));
}

StatusBar::StatusBar(Workbench& bench)
    : bench_(bench), hint_(plain_label(bench.tools.current()->hint())), job_area_(new QHBoxLayout),
      triangles_(plain_label({}, "triangles")),
      tolerance_(menu_button("&Tolerance", "How closely facets follow curved surfaces")),
      units_(menu_button("&Units", "The unit in which lengths are typed and shown")) {
    setSizeGripEnabled(false);
    setFixedHeight(28);
    hint_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* jobs = new QWidget;
    jobs->setLayout(job_area_);
    job_area_->setContentsMargins({});
    addPermanentWidget(hint_, 1);
    for (QWidget* part : std::initializer_list<QWidget*>{jobs, triangles_, tolerance_, units_})
        addPermanentWidget(part);

    ticker_.setInterval(100);
    connect(&ticker_, &QTimer::timeout, this, [this] { follow_jobs(); });
    const auto renew = [this] { follow_settings(); };
    const auto hint = [this] { hint_->setText(bench_.tools.current()->hint()); };
    subscriptions_ = {bench.tools.changed.subscribe(hint), bench.editor.document.subscribe(renew),
                      bench.editor.tolerance.subscribe(renew),
                      bench.stage.picture.subscribe(renew)};
    renew();
}

QMenu* StatusBar::tolerance_menu() const {
    return tolerance_->menu();
}

QMenu* StatusBar::units_menu() const {
    return units_->menu();
}

void StatusBar::follow_settings() {
    const double unit = millimetres_per_unit(bench_.editor.document.database());
    triangles_->setText(count_of((*bench_.stage.picture)->triangles, "triangle"));
    tolerance_->setText(tolerance_text(*bench_.editor.tolerance, unit));
    units_->setText("Units " + to_qt(unit_name(unit)));
}

void StatusBar::add_widgets(JobRow& row, JobId id) {
    row.widget = new QWidget;
    row.label = plain_label({}, "job");
    row.bar = new QProgressBar;
    row.bar->setTextVisible(false);
    row.bar->setFixedWidth(120);
    auto* cancel = new QToolButton;
    cancel->setObjectName("cancel");
    cancel->setText("Cancel");
    cancel->setIcon(icon("cancel"));
    cancel->setIconSize({12, 12});
    cancel->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    cancel->setToolTip("Stop this job (Esc)");
    cancel->setFocusPolicy(Qt::NoFocus);
    connect(cancel, &QToolButton::clicked, this, [this, id] { bench_.editor.jobs.cancel(id); });

    auto* layout = new QHBoxLayout(row.widget);
    layout->setContentsMargins({});
    for (QWidget* part : std::initializer_list<QWidget*>{row.label, row.bar, cancel})
        layout->addWidget(part);
    job_area_->addWidget(row.widget);
}

bool StatusBar::cancel_long_jobs() {
    bool any = false;
    for (const JobStatus& job : bench_.editor.jobs.running()) {
        const auto row = jobs_.find(job.id);
        if (row == jobs_.end() || !row->second.widget || job.stopping ||
            job.kind == JobKind::upkeep)
            continue;
        bench_.editor.jobs.cancel(job.id);
        any = true;
    }
    return any;
}

void StatusBar::follow_jobs() {
    const std::vector<JobStatus> running = bench_.editor.jobs.running();
    std::erase_if(jobs_, [&](const auto& entry) {
        if (std::ranges::count(running, entry.first, &JobStatus::id) > 0) return false;
        delete entry.second.widget;
        return true;
    });
    for (const JobStatus& job : running) {
        JobRow& row = jobs_[job.id];
        if (!row.age.isValid()) row.age.start();
        if (!row.age.hasExpired(patience)) continue;
        if (!row.widget) add_widgets(row, job.id);
        row.label->setText(job.stopping ? "Stopping"
                           : job.total > 1
                               ? to_qt(fmt::format("{} {} of {}", job.title, job.done, job.total))
                               : to_qt(job.title));
        row.bar->setMaximum(job.total > 1 ? progress_steps : 0);
        if (job.total > 1)
            row.bar->setValue(static_cast<int>(job.done * progress_steps / job.total));
    }
    if (running.empty())
        ticker_.stop();
    else if (!ticker_.isActive())
        ticker_.start();
}

} // namespace mortise
