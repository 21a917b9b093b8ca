#include "mortise/widgets/inspector.h"

#include "mortise/math/error.h"
#include "mortise/widgets/fact_sheet.h"
#include "mortise/widgets/theme.h"

#include <QApplication>
#include <QBoxLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QScopeGuard>
#include <QToolButton>
#include <algorithm>

namespace mortise {
namespace {

/// Makes the widgets at the front of a layout, from `first` on, be these. Returns whether they
/// were not already. One that goes may be in the middle of an event, so it is deleted later.
template <class Widget>
bool replace_all(QBoxLayout& layout, int first, std::vector<Widget*>& old,
                 std::vector<Widget*> now) {
    if (old == now) return false;
    for (Widget* widget : old) {
        layout.removeWidget(widget);
        if (std::ranges::count(now, widget) > 0) continue;
        // Else the focus would wander on to some field that the user has not asked for.
        if (QWidget* focus = QApplication::focusWidget(); widget->isAncestorOf(focus))
            focus->clearFocus();
        widget->hide();
        widget->deleteLater();
    }
    for (Widget* widget : now) layout.insertWidget(first++, widget);
    old = std::move(now);
    return true;
}

} // namespace

class Inspector::SectionView : public QWidget {
public:
    SectionView(Inspector& inspector, const std::string& id)
        : id(to_qt(id)), inspector_(inspector), header_(new QToolButton),
          column_(new QVBoxLayout(this)) {
        header_->setObjectName("fold");
        header_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        header_->setIconSize({12, 12});
        header_->setFocusPolicy(Qt::NoFocus);
        header_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        connect(header_, &QToolButton::clicked, this, [this] {
            inspector_.folds[this->id] = !folded_;
            // A row whose command is still running must stay; the sheet is shown when that ends.
            if (!inspector_.attempting_) inspector_.show_sheet(true);
        });
        column_->setContentsMargins({});
        column_->setSpacing(4);
        column_->addWidget(header_);
    }

    /// Returns whether rows have come or gone.
    bool show_section(const PropertySection& section, double mm_per_unit, bool same_subject) {
        const bool folded = inspector_.folds.value(id, section.starts_folded).toBool();
        if (header_->icon().isNull() || folded != folded_)
            header_->setIcon(icon(folded ? "chevron-right" : "chevron-down"));
        folded_ = folded;
        header_->setHidden(section.title.empty());
        header_->setText(
            fontMetrics()
                .elidedText(to_qt(section.title), Qt::ElideMiddle, inspector_.width() - 20)
                .replace('&', "&&"));
        std::vector<PropertyRow*> wanted;
        for (const Property& property : folded ? std::span<const Property>() : section.properties) {
            const auto kept = std::ranges::find_if(rows, [&](PropertyRow* row) {
                return row->suits(property) && std::ranges::count(wanted, row) == 0;
            });
            wanted.push_back(kept != rows.end()
                                 ? *kept
                                 : PropertyRow::make(property, [this](const std::string& command) {
                                       inspector_.attempt(command);
                                   }));
            wanted.back()->show_property(property, mm_per_unit, same_subject);
        }
        return replace_all(*column_, 1, rows, std::move(wanted));
    }

    const QString id;
    std::vector<PropertyRow*> rows;

private:
    Inspector& inspector_;
    QToolButton* header_;
    QVBoxLayout* column_;
    bool folded_ = false;
};

Inspector::Inspector(Workbench& bench, const Catalogue& catalogue, Attempt attempt)
    : bench_(bench), catalogue_(catalogue), attempt_(std::move(attempt)),
      heading_(paragraph("heading")), kind_(paragraph("quiet")), column_(new QVBoxLayout),
      reading_(
          bench.editor.jobs, "Inspecting", [this] { return reading_work(); },
          [this](const JobOutcome& outcome) {
              if (out_of_date_ || outcome.cancelled) reading_.request();
          },
          JobKind::upkeep),
      measuring_(
          bench.editor.jobs, "Measuring", [this] { return measuring_work(); }, {},
          JobKind::upkeep) {
    setObjectName("inspector");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusPolicy(Qt::NoFocus);
    heading_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    column_->setContentsMargins(12, 4, 10, 12);
    column_->setSpacing(4);
    column_->addWidget(heading_);
    column_->addWidget(kind_);
    column_->addStretch(1);
    auto* page = new QWidget;
    page->setObjectName("sheet");
    page->setLayout(column_);
    setWidget(page);

    const auto read = [this] { reread(); };
    const auto measure = [this] { measuring_.request(); };
    Editor& editor = bench.editor;
    subscriptions_ = {editor.selection.subscribe(read),    editor.document.subscribe(read),
                      catalogue.census.subscribe(read),    editor.selection.subscribe(measure),
                      catalogue.census.subscribe(measure), bench.stage.picture.subscribe(measure)};
    read();
}

void Inspector::reread() {
    // The job is left to finish, or the values would stand still for as long as a drag goes on.
    out_of_date_ = true;
    if (!reading_.running()) reading_.request();
}

JobQueue::Work Inspector::reading_work() {
    if (attempting_) return {};
    out_of_date_ = false;
    return [this, database = bench_.editor.document.database(),
            selection = *bench_.editor.selection, census = *catalogue_.census](Job& job) {
        job.post([this, selection,
                  sheet = property_sheet(database, selection, *census, job.progress())]() mutable {
            sheet_ = std::move(sheet);
            const bool same_subject = std::exchange(subject_, selection) == selection;
            show_sheet(same_subject);
        });
    };
}

JobQueue::Work Inspector::measuring_work() {
    return [this, database = bench_.editor.document.database(),
            selection = *bench_.editor.selection, picture = *bench_.stage.picture](Job& job) {
        job.post([this, facts = fact_sections(database, selection, *picture, job.progress())] {
            facts_ = facts;
            // Otherwise a newer sheet is on its way, and will bring them.
            if (!attempting_ && !reading_.running())
                show_sheet(true);
            else
                reread();
        });
    };
}

void Inspector::attempt(const std::string& command) {
    if (bench_.editor.document.pending())
        throw Error("an edit is under way; accept or reject it first");
    // A sheet that was read before this would bring the old value back for a moment, and the rows
    // must stay as they are while a command that one of them began keeps the window alive.
    attempting_ = true;
    reading_.request();
    const auto resume = qScopeGuard([this] {
        attempting_ = false;
        reread();
    });
    attempt_(command);
}

void Inspector::show_sheet(bool same_subject) {
    set_paragraph(*heading_, to_qt(sheet_.heading));
    set_paragraph(*kind_, to_qt(sheet_.kind));
    std::vector<SectionView*> wanted;
    bool changed = false;
    const auto show = [&](const PropertySection& section) {
        if (section.properties.empty()) return;
        const auto kept = std::ranges::find(sections_, to_qt(section.id), &SectionView::id);
        wanted.push_back(kept != sections_.end() ? *kept : new SectionView(*this, section.id));
        changed |= wanted.back()->show_section(section, sheet_.mm_per_unit, same_subject);
    };
    // The problems come first, and the other facts last.
    const std::span<const PropertySection> facts = facts_;
    std::ranges::for_each(facts.first(!facts.empty()), show);
    std::ranges::for_each(sheet_.sections, show);
    std::ranges::for_each(facts.subspan(!facts.empty()), show);
    if (replace_all(*column_, 2, sections_, std::move(wanted)) || changed) order_tabs();
}

void Inspector::order_tabs() {
    QWidget* last = nullptr;
    for (const SectionView* section : sections_)
        for (const PropertyRow* row : section->rows)
            for (QWidget* stop : row->stops())
                if (QWidget* before = std::exchange(last, stop)) setTabOrder(before, stop);
}

bool Inspector::event(QEvent* event) {
    if (event->type() == QEvent::ShortcutOverride) {
        const QList<int> own{Qt::Key_Tab, Qt::Key_Backtab, Qt::Key_Space, Qt::Key_Delete};
        if (own.contains(static_cast<QKeyEvent*>(event)->key())) {
            event->accept();
            return true;
        }
    }
    return QScrollArea::event(event);
}

} // namespace mortise
