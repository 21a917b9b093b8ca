#include "mortise/widgets/report_view.h"

#include "mortise/edit/report_text.h"
#include "mortise/widgets/panel_stack.h"
#include "mortise/widgets/report_model.h"
#include "mortise/widgets/theme.h"

#include <QBoxLayout>
#include <QEvent>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QResizeEvent>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <QSplitter>
#include <QTableView>
#include <QToolButton>
#include <algorithm>

namespace mortise {
namespace {

bool is_renewal(const Report::Action& action) {
    return action.label == renewal_label;
}

} // namespace

/// A report's summary and buttons, over its table.
class ReportPanel : public QWidget {
public:
    ReportPanel(ReportView::Hooks hooks, std::function<void(const ReportPanel*)> closed)
        : hooks_(std::move(hooks)), closed_(std::move(closed)) {
        setObjectName("report");
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins({});
        column->setSpacing(0);
        column->addLayout(make_bar());
        column->addWidget(make_table());
    }

    void show_report(const std::shared_ptr<const Report>& report) {
        // A report that is made afresh, as after a fix, stays as the user had arranged it.
        const bool is_renewed =
            report_ && report_->title == report->title && report_->columns == report->columns;
        const int scrolled = table_->verticalScrollBar()->value();
        chosen_ = nullptr;
        if (!is_renewed) {
            filter_->clear();
            table_->sortByColumn(-1, Qt::AscendingOrder);
        }
        report_ = report;
        model_->set_report(report);
        is_stale_ = false;
        renew_summary();
        filter_->setVisible(report->rows.size() > rows_at_a_glance || !filter_->text().isEmpty());
        fit_columns();
        table_->verticalScrollBar()->setValue(is_renewed ? scrolled : 0);
        renew_buttons();
    }

    void set_stale(bool stale) {
        if (std::exchange(is_stale_, stale) == stale) return;
        renew_summary();
        renew_buttons();
    }

protected:
    void resizeEvent(QResizeEvent* event) override {
        if (report_ && event->size().width() != event->oldSize().width()) fit_columns();
    }

    bool event(QEvent* event) override {
        // That is how the cross on its tab closes it.
        if (event->type() == QEvent::DeferredDelete) closed_(this);
        return QWidget::event(event);
    }

private:
    static constexpr std::size_t rows_at_a_glance = 12;

    void renew_summary() {
        summary_->setText(is_stale_
                              ? "Out of date: the model has changed since this report was made."
                              : to_qt(cell_text(report_->summary)));
        summary_->setStyleSheet(is_stale_ ? "color: " + theme().warning.name() : "");
        summary_->setToolTip("<qt>" + summary_->text().toHtmlEscaped() + "</qt>");
    }

    QLayout* make_bar() {
        summary_->setObjectName("summary");
        summary_->setWordWrap(true);
        summary_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
        summary_->setMaximumHeight(2 * fontMetrics().lineSpacing() + 2);
        filter_->setObjectName("report_filter");
        filter_->setPlaceholderText("Filter");
        filter_->setClearButtonEnabled(true);
        filter_->setFixedWidth(110);
        connect(filter_, &QLineEdit::textChanged, model_, &ReportModel::set_filter);

        auto* save = new QToolButton;
        save->setObjectName("report_save");
        save->setIcon(icon("save"));
        save->setToolTip("Save the table as CSV or JSON");
        connect(save, &QToolButton::clicked, this, [this] {
            run_with_file("report save", {"CSV (*.csv)", "JSON (*.json)", "Text (*.txt)"});
        });

        auto* bar = new QHBoxLayout;
        bar->setContentsMargins(12, 2, 6, 2);
        bar->setSpacing(4);
        bar->addWidget(summary_, 1);
        bar->addLayout(buttons_);
        bar->addWidget(filter_);
        bar->addWidget(save);
        return bar;
    }

    QWidget* make_table() {
        table_->setObjectName("report_table");
        table_->setModel(model_);
        table_->setFrameShape(QFrame::NoFrame);
        table_->setShowGrid(false);
        table_->setWordWrap(false);
        table_->setTabKeyNavigation(false);
        table_->setTextElideMode(Qt::ElideMiddle);
        table_->setSelectionBehavior(QAbstractItemView::SelectRows);
        table_->setSelectionMode(QAbstractItemView::SingleSelection);
        table_->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
        table_->setContextMenuPolicy(Qt::CustomContextMenu);
        table_->setSortingEnabled(true);
        table_->verticalHeader()->hide();
        table_->verticalHeader()->setMinimumSectionSize(0);
        table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 5);
        table_->horizontalHeader()->setHighlightSections(false);
        table_->horizontalHeader()->setResizeContentsPrecision(200);

        connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
                [this](const QItemSelection& selected) {
                    if (!restoring_) choose(selected.indexes().value(0));
                });
        connect(table_, &QTableView::activated, this, &ReportPanel::choose);
        connect(model_, &ReportModel::modelReset, this, [this] {
            const QScopedValueRollback guard(restoring_, true);
            if (chosen_) table_->setCurrentIndex(model_->place_of(chosen_));
        });
        connect(table_, &QWidget::customContextMenuRequested, this, &ReportPanel::offer_actions);
        return table_;
    }

    /// Numbers are shown whole, and text gives way so that more of them are in sight.
    void fit_columns() {
        constexpr int widest = 340, narrowest = 200, heading_margins = 16;
        table_->horizontalHeader()->setStretchLastSection(false);
        const int last = model_->columnCount() - 1;
        int excess = table_->verticalScrollBar()->sizeHint().width() - width();
        for (int column = 0; column <= last; ++column) {
            const QString heading =
                model_->headerData(column, Qt::Horizontal, Qt::DisplayRole).toString();
            const int cells = static_cast<QAbstractItemView*>(table_)->sizeHintForColumn(column);
            table_->setColumnWidth(
                column, std::max(std::min(cells, widest),
                                 fontMetrics().horizontalAdvance(heading) + heading_margins));
            excess += table_->columnWidth(column);
        }
        for (int column = 0; column <= last && excess > 0; ++column) {
            const int spare = std::clamp(table_->columnWidth(column) - narrowest, 0, excess);
            table_->setColumnWidth(column, table_->columnWidth(column) - spare);
            excess -= spare;
        }
        const int alignment =
            model_->headerData(last, Qt::Horizontal, Qt::TextAlignmentRole).toInt();
        table_->horizontalHeader()->setStretchLastSection((alignment & Qt::AlignLeft) != 0);
    }

    void choose(const QModelIndex& place) {
        chosen_ = model_->row_at(place);
        renew_buttons();
        if (chosen_) run(chosen_->command);
    }

    /// Later, since the command may replace the report whose row or button is being clicked.
    void run(const std::string& command) {
        if (command.empty()) return;
        QMetaObject::invokeMethod(
            parent(), [runner = hooks_.run, command] { runner(command); }, Qt::QueuedConnection);
    }

    /// A script may close the report while the dialog is open.
    void run_with_file(const std::string& command, const QStringList& filters) {
        const QPointer<ReportPanel> alive(this);
        const Writing writing = hooks_.writing;
        const std::string whole = writing(command, filters);
        if (alive) run(whole);
    }

    void act(const Report::Action& action) {
        if (action.file_filter.empty()) return run(action.command);
        run_with_file(action.command, {to_qt(action.file_filter)});
    }

    std::vector<Report::Action> actions_now() const {
        std::vector<Report::Action> offered;
        if (chosen_) offered = chosen_->actions;
        offered.insert(offered.end(), report_->actions.begin(), report_->actions.end());
        if (!is_stale_) std::erase_if(offered, is_renewal);
        return offered;
    }

    static QString label_of(const Report::Action& action) {
        return to_qt(cell_text(action.label)).replace('&', "&&");
    }

    void renew_buttons() {
        // One of them may be waiting for a dialog.
        while (const std::unique_ptr<QLayoutItem> item{buttons_->takeAt(0)}) {
            item->widget()->hide();
            item->widget()->deleteLater();
        }
        for (const Report::Action& action : actions_now()) {
            constexpr int widest = 150;
            auto* button = new QToolButton;
            button->setObjectName("report_action");
            button->setText(fontMetrics().elidedText(label_of(action), Qt::ElideMiddle, widest));
            button->setToolTip("<qt>" + to_qt(action.command).toHtmlEscaped() + "</qt>");
            connect(button, &QToolButton::clicked, this, [this, action] { act(action); });
            buttons_->addWidget(button);
        }
    }

    void offer_actions(const QPoint& place) {
        const std::vector<Report::Action> offered = actions_now();
        if (offered.empty()) return;
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        for (const Report::Action& action : offered)
            menu->addAction(label_of(action), this, [this, action] { act(action); });
        menu->popup(table_->viewport()->mapToGlobal(place));
    }

    ReportView::Hooks hooks_;
    std::function<void(const ReportPanel*)> closed_;
    std::shared_ptr<const Report> report_;
    const Report::Row* chosen_ = nullptr;
    bool restoring_ = false;
    bool is_stale_ = false;
    ReportModel* model_ = new ReportModel(this);
    QTableView* table_ = new QTableView;
    QLabel* summary_ = plain_label({});
    QLineEdit* filter_ = new QLineEdit;
    QHBoxLayout* buttons_ = new QHBoxLayout;
};

ReportView::ReportView(Editor& editor, PanelStack& panels, Hooks hooks)
    : QObject(&panels), editor_(editor), panels_(panels), hooks_(std::move(hooks)),
      subscriptions_{editor.report.subscribe([this] { follow(); }),
                     editor.document.subscribe([this] { follow_model(); }),
                     editor.marks.subscribe([this] { follow_model(); })} {}

void ReportView::follow() {
    const std::shared_ptr<const Report> report = *editor_.report;
    subject_.reset();
    put_aside_ = nullptr;
    const std::string old_marks = std::exchange(marks_, report ? report->marks : "");
    if (!old_marks.empty() && old_marks != marks_) editor_.set_marks(old_marks, nullptr);
    if (!report) {
        // It may be showing a dialog, so it only leaves the stack for now.
        if (ReportPanel* const old = std::exchange(panel_, nullptr)) {
            panels_.removeTab(panels_.indexOf(old));
            old->setObjectName({});
            old->deleteLater();
        }
        return;
    }
    const bool is_new = !panel_;
    if (is_new)
        panel_ = new ReportPanel(hooks_, [this](const ReportPanel* closed) {
            if (closed != panel_) return;
            panel_ = nullptr;
            editor_.report.set(nullptr);
        });
    panels_.open(to_qt(report->title), panel_);
    make_room(report->rows.size(), is_new);
    panel_->show_report(report);
    if (std::ranges::any_of(report->actions, is_renewal)) subject_ = editor_.document.database();
}

void ReportView::follow_model() {
    if (!subject_ || !panel_) return;
    const bool stale = !subject_->is_same_snapshot(editor_.document.database());
    panel_->set_stale(stale);
    if (const auto drawn = editor_.marks->find(marks_); stale && drawn != editor_.marks->end()) {
        put_aside_ = drawn->second;
        editor_.set_marks(marks_, nullptr);
    } else if (!stale && put_aside_) {
        editor_.set_marks(marks_, std::exchange(put_aside_, nullptr));
    }
}

void ReportView::make_room(std::size_t row_count, bool is_new) {
    constexpr int around_rows = 120, row_height = 21;
    auto* rows = qobject_cast<QSplitter*>(panels_.parentWidget());
    if (!rows) return;
    rows->refresh();
    const int in_sight = static_cast<int>(std::clamp<std::size_t>(row_count, 1, 6));
    const int height = std::min(around_rows + in_sight * row_height, rows->height() / 2);
    // Once it is open it only grows, and not again after the user has made it smaller.
    if (!is_new && height <= std::max(room_, rows->sizes().back())) return;
    room_ = height;
    rows->setSizes({rows->height() - height, height});
}

} // namespace mortise
