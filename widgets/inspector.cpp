#include "mortise/widgets/inspector.h"

#include "mortise/widgets/theme.h"

#include <QGridLayout>
#include <QLabel>
#include <QRegularExpression>
#include <algorithm>

namespace mortise {
namespace {

constexpr int widest_label = 116;

/// A label that wraps to whatever width it is given.
QLabel* paragraph(QString text, const char* role = "") {
    // A name can be longer than the panel is wide, with no space at which to break.
    static const QRegularExpression long_run(R"((\S{16})(?=\S{3}))");
    QLabel* label = plain_label(text.replace(long_run, QStringLiteral("\\1\u200b")), role);
    label->setWordWrap(true);
    label->setMinimumWidth(1);
    label->setAlignment(Qt::AlignTop);
    label->setTextInteractionFlags(Qt::TextSelectableByMouse);
    return label;
}

void add_fact(QGridLayout& grid, const FactSheet::Fact& fact) {
    const int row = grid.rowCount();
    QLabel* label = paragraph(to_qt(fact.label), "quiet");
    label->setMinimumWidth(
        std::min(label->fontMetrics().horizontalAdvance(label->text()) + 6, widest_label));
    grid.addWidget(label, row, 0);
    auto* value = new QHBoxLayout;
    if (const std::optional<Colour> colour = fact.swatch) {
        auto* swatch = new QFrame;
        swatch->setFixedSize(14, 14);
        swatch->setStyleSheet(
            QString("background: %1; border: 1px solid #60808080; border-radius: 3px")
                .arg(QColor(colour->red, colour->green, colour->blue).name()));
        value->addWidget(swatch);
    }
    value->addWidget(paragraph(to_qt(fact.value)), 1);
    grid.addLayout(value, row, 1);
}

} // namespace

Inspector::Inspector(Workbench& bench)
    : bench_(bench),
      inspecting_(bench.editor.jobs, "Measuring", [this] { return inspecting_work(); }) {
    setObjectName("inspector");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    const auto renew = [this] { inspecting_.request(); };
    subscriptions_ = {bench.editor.selection.subscribe(renew),
                      bench.editor.document.subscribe(renew), bench.stage.picture.subscribe(renew)};
    renew();
}

JobQueue::Work Inspector::inspecting_work() {
    return [this, database = bench_.editor.document.database(),
            selection = *bench_.editor.selection, picture = *bench_.stage.picture](Job& job) {
        job.post([this, sheet = fact_sheet(database, selection, *picture, job.progress())] {
            show_sheet(sheet);
        });
    };
}

void Inspector::show_sheet(const FactSheet& sheet) {
    if (sheet == shown_) return;
    shown_ = sheet;
    auto* page = new QWidget;
    page->setObjectName("sheet");
    auto* grid = new QGridLayout(page);
    grid->setContentsMargins(12, 2, 12, 12);
    grid->setSpacing(6);
    grid->setColumnStretch(0, 1);
    grid->setColumnStretch(1, 3);
    const auto add_wide = [&](QLabel* label) {
        // A style sheet's padding would otherwise bring an indent with it.
        label->setIndent(0);
        grid->addWidget(label, grid->rowCount(), 0, 1, 2);
    };

    add_wide(paragraph(to_qt(sheet.heading), "heading"));
    add_wide(paragraph(to_qt(sheet.kind), "quiet"));
    for (const std::string& problem : sheet.problems)
        add_wide(paragraph(sentence(problem), "problem"));
    for (const FactSheet::Section& section : sheet.sections) {
        add_wide(plain_label(to_qt(section.title), "section"));
        for (const FactSheet::Fact& fact : section.facts) add_fact(*grid, fact);
    }
    grid->setRowStretch(grid->rowCount(), 1);
    // One of the old labels may be running its context menu, so they cannot go at once.
    if (QWidget* old = takeWidget()) {
        old->setParent(this);
        old->deleteLater();
    }
    setWidget(page);
}

} // namespace mortise
