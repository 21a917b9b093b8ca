#include "mortise/widgets/command_palette.h"

#include "mortise/widgets/console.h"
#include "mortise/widgets/theme.h"

#include <QApplication>
#include <QBoxLayout>
#include <QKeyEvent>
#include <QLineEdit>
#include <QListWidget>
#include <QMenu>
#include <QMenuBar>
#include <QPainter>
#include <QPointer>
#include <QStyledItemDelegate>
#include <algorithm>

namespace mortise {
namespace {

constexpr int row_height = 28;
constexpr int visible_rows = 11;
constexpr std::size_t most_objects = 200;
constexpr int detail_role = Qt::UserRole;
constexpr int keys_role = Qt::UserRole + 1;

void add_actions(const QList<QAction*>& actions, const QStringList& menus,
                 std::vector<MenuAction>& all) {
    for (QAction* action : actions)
        if (action->menu())
            add_actions(action->menu()->actions(), menus + QStringList(action->iconText()), all);
        else if (!action->isSeparator())
            all.push_back({menus, action});
}

/// How well the words fit, from 0 for a name that is the very text; nothing if one is not there.
std::optional<int> rank_of(const QString& wanted, const QString& name, const QString& about) {
    if (name.compare(wanted, Qt::CaseInsensitive) == 0) return 0;
    if (name.startsWith(wanted, Qt::CaseInsensitive)) return 1;
    int rank = 2;
    for (const QString& word : wanted.split(' ', Qt::SkipEmptyParts)) {
        if (!name.contains(word, Qt::CaseInsensitive)) rank = 4;
        if (!(name + ' ' + about).contains(word, Qt::CaseInsensitive)) return std::nullopt;
    }
    return rank;
}

class OfferDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    QSize sizeHint(const QStyleOptionViewItem& /*option*/,
                   const QModelIndex& /*index*/) const override {
        return {row_height, row_height};
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option,
               const QModelIndex& index) const override {
        const bool enabled = option.state & QStyle::State_Enabled;
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        if (enabled && option.state & (QStyle::State_Selected | QStyle::State_MouseOver)) {
            painter->setPen(Qt::NoPen);
            painter->setBrush(option.state & QStyle::State_Selected ? theme().selected
                                                                    : theme().hover);
            painter->drawRoundedRect(option.rect, 5, 5);
        }
        index.data(Qt::DecorationRole)
            .value<QIcon>()
            .paint(painter, QRect(option.rect.topLeft() + QPoint(7, 6), QSize(16, 16)),
                   Qt::AlignCenter, enabled ? QIcon::Normal : QIcon::Disabled);
        QRect room = option.rect.adjusted(32, 0, -8, 0);
        const auto write = [&](int role, const QColor& colour, Qt::Alignment side) {
            const QString text = option.fontMetrics.elidedText(index.data(role).toString(),
                                                               Qt::ElideRight, room.width());
            painter->setPen(enabled ? colour : theme().faint);
            painter->drawText(room, int(side | Qt::AlignVCenter) | Qt::TextSingleLine, text);
            const int used = option.fontMetrics.horizontalAdvance(text) + 10;
            side == Qt::AlignLeft ? room.adjust(used, 0, 0, 0) : room.adjust(0, 0, -used, 0);
        };
        write(keys_role, theme().muted, Qt::AlignRight);
        write(Qt::DisplayRole, theme().text, Qt::AlignLeft);
        write(detail_role, theme().muted, Qt::AlignLeft);
        painter->restore();
    }
};

} // namespace

std::vector<MenuAction> actions_in(const QMenuBar& bar) {
    std::vector<MenuAction> all;
    add_actions(bar.actions(), {}, all);
    return all;
}

CommandPalette::CommandPalette(QWidget& window, QWidget& next_focus, const QMenuBar& bar,
                               Workbench& bench, const Catalogue& catalogue, Console& console)
    : QFrame(&window), bench_(bench), catalogue_(catalogue), console_(console),
      actions_(actions_in(bar)), next_focus_(next_focus), field_(new QLineEdit),
      list_(new QListWidget) {
    setObjectName("command_palette");
    field_->setPlaceholderText("Find a menu entry, a command or an object");
    field_->installEventFilter(this);
    list_->setItemDelegate(new OfferDelegate(list_));
    list_->setUniformItemSizes(true);
    list_->setFocusPolicy(Qt::NoFocus);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFocusProxy(field_);
    setFocusPolicy(Qt::ClickFocus);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(8, 8, 8, 8);
    column->addWidget(field_);
    column->addWidget(list_);
    connect(field_, &QLineEdit::textChanged, this, [this] { list_offers(); });
    connect(list_, &QListWidget::clicked, this,
            [this](const QModelIndex& index) { take(index.row()); });

    setFixedWidth(std::min(600, window.width() - 40));
    move((window.width() - width()) / 2, 76);
    list_offers();
    show();
    field_->setFocus();
}

void CommandPalette::offer_actions(const QString& wanted) {
    for (const auto& [menus, action] : actions_) {
        const QString name = action->iconText();
        const auto rank = rank_of(wanted, name, menus.join(' ') + ' ' + action->toolTip());
        if (!rank || !action->isVisible()) continue;
        Offer offer{name,
                    menus.join(" › "),
                    action->shortcut().toString(QKeySequence::NativeText),
                    action->icon(),
                    action->isEnabled() ? 2 * *rank : 20,
                    {}};
        if (action->isEnabled())
            offer.take = [chosen = QPointer(action)] {
                if (chosen) chosen->trigger();
            };
        offers_.push_back(std::move(offer));
    }
}

void CommandPalette::offer_commands(const QString& wanted) {
    const auto running = [&console = console_](const std::string& line) {
        return [&console, line] { console.run(line); };
    };
    // A command with its arguments, unless a menu entry begins with the same words.
    if (wanted.contains(' ') && find_command(wanted.section(' ', 0, 0).toStdString()))
        offers_.push_back({wanted,
                           "Run this in the console",
                           {},
                           icon("console"),
                           9,
                           running(wanted.toStdString())});
    for (const CommandGroup& group : command_groups())
        for (const Command& command : group.commands) {
            const QString name = to_qt(command.name);
            const QString summary = to_qt(command.help).section('\n', 0, 0);
            const std::optional<int> rank = rank_of(wanted, name, summary);
            if (!rank) continue;
            offers_.push_back(
                {name, summary, {}, icon("console"), 2 * *rank + 3, running(name.toStdString())});
            if (!command.usage.empty())
                offers_.back().take = [&console = console_, name] { console.propose(name + ' '); };
        }
}

void CommandPalette::offer_objects(const QString& wanted) {
    const Census& census = **catalogue_.census;
    std::vector<std::string> names = census.search(wanted.toStdString(), most_objects);
    if (const std::string whole = wanted.toStdString();
        census.database().contains(whole) && std::ranges::count(names, whole) == 0)
        names.push_back(whole);
    for (const std::string& name : names) {
        const ObjectPtr object = census.database().find(name);
        const std::string path = census.path_to(name);
        offers_.push_back({to_qt(name),
                           to_qt(path),
                           {},
                           icon(object->is_region()     ? "region-outline"
                                : object->combination() ? "group"
                                                        : "primitive"),
                           2 * rank_of(wanted, to_qt(name), {}).value_or(2) + 1,
                           [&bench = bench_, path] { bench.run(command_on("select", {path})); }});
    }
}

void CommandPalette::list_offers() {
    const QString wanted = field_->text().trimmed();
    offers_.clear();
    offer_actions(wanted);
    if (!wanted.isEmpty()) {
        offer_commands(wanted);
        offer_objects(wanted);
    }
    std::ranges::stable_sort(offers_, {}, &Offer::rank);
    if (offers_.empty()) offers_.push_back({"Nothing matches", {}, {}, {}, 0, {}});
    list_->clear();
    for (const Offer& offer : offers_) {
        auto* item = new QListWidgetItem(offer.icon, offer.text, list_);
        item->setData(detail_role, offer.detail);
        item->setData(keys_role, offer.keys);
        if (!offer.take) item->setFlags({});
    }
    list_->setCurrentRow(0);
    list_->setFixedHeight(std::min(list_->count(), visible_rows) * row_height);
    adjustSize();
}

void CommandPalette::take(int row) {
    if (row < 0 || !offers_[row].take) return;
    // Later, since it may open a dialog, during which this is deleted.
    QTimer::singleShot(0, parent(), offers_[row].take);
    dismiss();
}

void CommandPalette::dismiss() {
    field_->removeEventFilter(this);
    if (isAncestorOf(window()->focusWidget())) next_focus_.setFocus();
    hide();
    deleteLater();
}

bool CommandPalette::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::FocusOut &&
        static_cast<QFocusEvent*>(event)->reason() != Qt::PopupFocusReason)
        dismiss();
    if (event->type() == QEvent::ShortcutOverride) {
        event->accept();
        return true;
    }
    if (event->type() != QEvent::KeyPress) return false;
    const int key = static_cast<QKeyEvent*>(event)->key();
    if (key == Qt::Key_Escape)
        dismiss();
    else if (key == Qt::Key_Return || key == Qt::Key_Enter)
        take(list_->currentRow());
    else if (key == Qt::Key_Up || key == Qt::Key_Down || key == Qt::Key_PageUp ||
             key == Qt::Key_PageDown)
        QApplication::sendEvent(list_, event);
    else
        return key == Qt::Key_Tab;
    return true;
}

} // namespace mortise
