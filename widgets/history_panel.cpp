#include "mortise/widgets/history_panel.h"

#include "mortise/widgets/theme.h"

#include <QScopedValueRollback>
#include <QStyledItemDelegate>

namespace mortise {
namespace {

/// Writes the steps that have been undone faintly.
class StepDelegate : public QStyledItemDelegate {
public:
    explicit StepDelegate(QListView* list) : QStyledItemDelegate(list), list_(*list) {}

private:
    void initStyleOption(QStyleOptionViewItem* option, const QModelIndex& index) const override {
        QStyledItemDelegate::initStyleOption(option, index);
        option->font.setItalic(index.row() > list_.currentIndex().row());
        if (option->font.italic()) option->palette.setColor(QPalette::Text, theme().muted);
    }

    const QListView& list_;
};

} // namespace

HistoryPanel::HistoryPanel(Workbench& bench) : bench_(bench) {
    setObjectName("history");
    setModel(&steps_);
    setItemDelegate(new StepDelegate(this));
    setUniformItemSizes(true);
    setEditTriggers(NoEditTriggers);
    setTextElideMode(Qt::ElideMiddle);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setViewportMargins(6, 6, 6, 6);
    connect(selectionModel(), &QItemSelectionModel::currentRowChanged, this,
            [this](const QModelIndex& step) {
                if (!following_ && step.isValid()) go_to(step.row());
            });
    // Once for a whole script, and not at all for a drag.
    updater_.setSingleShot(true);
    connect(&updater_, &QTimer::timeout, this, [this] { follow_document(); });
    subscription_ = bench.editor.document.subscribe([this] {
        if (!bench_.editor.document.pending()) updater_.start(0);
    });
    follow_document();
}

void HistoryPanel::follow_document() {
    const QScopedValueRollback guard(following_, true);
    const History& history = bench_.editor.document.history();
    QStringList labels{"As opened"};
    for (const std::span<const History::Step> steps : {history.done(), history.undone()})
        for (const History::Step& step : steps) labels << to_qt(step.label);
    if (labels != steps_.stringList()) steps_.setStringList(labels);
    setCurrentIndex(steps_.index(int(history.done().size())));
    viewport()->update();
}

void HistoryPanel::go_to(int step_count) {
    const int forward = step_count - int(bench_.editor.document.history().done().size());
    if (forward != 0)
        bench_.run((forward > 0 ? "redo " : "undo ") + std::to_string(std::abs(forward)));
    updater_.start(0);
}

} // namespace mortise
