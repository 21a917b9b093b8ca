#include "mortise/widgets/model_tree.h"

#include "mortise/model/hierarchy.h"
#include "mortise/widgets/theme.h"

#include <QHeaderView>
#include <QHelpEvent>
#include <QPainter>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <QStyledItemDelegate>
#include <QToolTip>
#include <algorithm>

namespace mortise {
namespace {

constexpr int row_height = 24;
constexpr int icon_side = 16;

class RowSize : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;
    QSize sizeHint(const QStyleOptionViewItem& /*option*/,
                   const QModelIndex& /*index*/) const override {
        return {row_height, row_height};
    }
};

/// Takes a square for an icon off the left of `room`.
QRect take_left(QRect& room) {
    const QRect square(room.left(), room.center().y() - icon_side / 2 + 1, icon_side, icon_side);
    room.setLeft(square.right() + 5);
    return square;
}

QRect take_right(QRect& room) {
    const QRect square(room.right() - icon_side, room.center().y() - icon_side / 2 + 1, icon_side,
                       icon_side);
    room.setRight(square.left() - 4);
    return square;
}

struct Badge {
    const char* icon;
    const char* words;
    QColor colour;
};

Badge badge_of(Token op) {
    switch (op) {
    case Token::subtract:
        return {"subtract", "Subtracted", theme().error};
    case Token::intersect:
        return {"intersect", "Intersected", theme().accent};
    case Token::exclusive_or:
        return {"exclusive-or", "Exclusive or", theme().warning};
    default:
        return {"unite", "United", theme().muted};
    }
}

/// An assembly is all unions, and would only be cluttered by saying so.
bool wears_badge(const TreeNode& node) {
    return node.op && !node.parent->only_unites;
}

void paint_badge(QPainter& painter, Token op, const QRect& square) {
    const Badge badge = badge_of(op);
    QColor wash = badge.colour;
    wash.setAlpha(42);
    painter.setPen(Qt::NoPen);
    painter.setBrush(wash);
    painter.drawRoundedRect(square, 4, 4);
    paint_icon(painter, badge.icon, square, badge.colour);
}

void paint_kind(QPainter& painter, const TreeNode& node, const QRect& square) {
    if (node.object && node.object->is_region() && !node.in_region) {
        const Colour colour = display_colour({.colour = node.colour, .shader = {}});
        paint_icon(painter, "region", square, QColor(colour.red, colour.green, colour.blue));
        paint_icon(painter, "region-outline", square, theme().faint);
        return;
    }
    const char* name = !node.object                 ? "other"
                       : node.object->combination() ? "group"
                       : node.object->primitive()   ? "primitive"
                                                    : "other";
    paint_icon(painter, name, square, theme().muted);
}

} // namespace

ModelTree::ModelTree(Workbench& bench)
    : bench_(bench),
      listing_(bench.editor.jobs, "Listing objects", [this] { return listing_work(); }) {
    setObjectName("model_tree");
    setModel(&model_);
    setItemDelegate(new RowSize(this));
    setHeaderHidden(true);
    setUniformRowHeights(true);
    setIndentation(17);
    setSelectionMode(ExtendedSelection);
    setContextMenuPolicy(Qt::ActionsContextMenu);
    viewport()->setAttribute(Qt::WA_Hover);

    connect(this, &QTreeView::expanded, this,
            [this](const QModelIndex& index) { expanded_.insert(TreeModel::node_at(index).path); });
    connect(this, &QTreeView::collapsed, this,
            [this](const QModelIndex& index) { expanded_.erase(TreeModel::node_at(index).path); });

    Editor& editor = bench.editor;
    const auto relist = [this] { listing_.request(); };
    const auto repaint_rows = [this] { viewport()->update(); };
    subscriptions_ = {editor.document.subscribe(relist), editor.display.subscribe(relist),
                      editor.display.subscribe(repaint_rows),
                      bench.stage.picture.subscribe(repaint_rows),
                      editor.selection.subscribe([this] { follow_selection(true); })};
    relist();
}

JobQueue::Work ModelTree::listing_work() {
    return [this, database = bench_.editor.document.database(),
            shown = bench_.editor.shown().roots()](Job& job) {
        std::vector<std::string> names = default_objects(database);
        // What is drawn on its own is a top of the picture, even if it is not one of the database.
        for (const std::string& path : shown) names.push_back(split_path(path).front());
        for (std::string& name : tops(database)) names.push_back(std::move(name));
        std::ranges::sort(names);
        names.erase(std::unique(names.begin(), names.end()), names.end());
        job.post([this, database, names = std::move(names)] { rebuild(database, names); });
    };
}

void ModelTree::rebuild(const Database& database, const std::vector<std::string>& tops) {
    if (database.is_same_snapshot(listed_) && tops == tops_) return;
    // A few new tops open, so that the tree does not start as a single line.
    for (const std::string& name : tops)
        if (tops.size() <= 3 && !std::ranges::binary_search(tops_, name))
            expanded_.insert(full_path(name));
    listed_ = database;
    tops_ = tops;

    const int scrolled = verticalScrollBar()->value();
    {
        const QScopedValueRollback guard(following_, true);
        model_.reset(database, tops);
    }
    for (const std::string& path : std::exchange(expanded_, {}))
        if (const QModelIndex index = model_.find(path); index.isValid()) {
            if (model_.rowCount(index) == 0) model_.fetchMore(index);
            expand(index);
        }
    follow_selection(false);
    doItemsLayout();
    verticalScrollBar()->setValue(scrolled);
}

void ModelTree::follow_selection(bool reveal) {
    if (following_) return;
    const QScopedValueRollback guard(following_, true);
    QItemSelection rows;
    QModelIndex last;
    for (const std::string& path : *bench_.editor.selection)
        if (const QModelIndex index = model_.find(path); index.isValid())
            rows.select(last = index, index);
    selectionModel()->select(rows, QItemSelectionModel::ClearAndSelect);
    if (!last.isValid() || !reveal) return;
    selectionModel()->setCurrentIndex(last, QItemSelectionModel::NoUpdate);
    scrollTo(last);
}

void ModelTree::selectionChanged(const QItemSelection& selected, const QItemSelection& deselected) {
    QTreeView::selectionChanged(selected, deselected);
    viewport()->update();
    if (following_) return;
    const QScopedValueRollback guard(following_, true);
    Selection paths;
    for (const QModelIndex& index : selectionModel()->selectedIndexes())
        paths.push_back(TreeModel::node_at(index).path);
    bench_.editor.selection.set(std::move(paths));
}

void ModelTree::verticalScrollbarValueChanged(int value) {
    QTreeView::verticalScrollbarValueChanged(value);
    // Qt asks for more rows only at the very end of the view, not at the end of each branch.
    for (int y = 0; y < viewport()->height(); y += row_height) {
        const QModelIndex index = indexAt({0, y});
        if (index.isValid() && index.row() + 1 == model_.rowCount(index.parent()))
            model_.fetchMore(index.parent());
    }
}

QString ModelTree::problem_at(const QModelIndex& index) const {
    const TreeNode& node = TreeModel::node_at(index);
    const auto& problems = (*bench_.stage.picture)->problems;
    if (!node.object)
        return "There is no object of this name. Create one, or remove the member from " +
               to_qt(node.parent->name) + '.';
    if (const auto own = problems.find(node.path); own != problems.end())
        return sentence(own->second);
    if (node.repeats) return "It contains itself. Remove this member to break the cycle.";
    if (!node.object->body().damage.empty()) return sentence(node.object->why_not_drawable());

    const auto first = problems.lower_bound(node.path + '/');
    if (first == problems.end() || !is_within(first->first, node.path)) return {};
    return "Below this, " + to_qt(first->first.substr(node.path.size() + 1)) + ": " +
           to_qt(first->second) + '.';
}

QRect ModelTree::eye_of(const QModelIndex& index) const {
    const TreeNode& node = TreeModel::node_at(index);
    if (node.in_region || !node.object) return {};
    return {viewport()->width() - row_height - 6, visualRect(index).top(), row_height, row_height};
}

void ModelTree::paint_status(QPainter& painter, const QModelIndex& index, QRect& room) const {
    const TreeNode& node = TreeModel::node_at(index);
    const DisplayList& display = *bench_.editor.display;
    if (eye_of(index).isValid()) {
        const bool shown = display.style_of(node.path).has_value();
        const bool partly = display.partly_shown(node.path);
        if (index == hovered_ || !shown || partly)
            paint_icon(painter,
                       partly  ? "partly-shown"
                       : shown ? "shown"
                               : "hidden",
                       take_right(room), index == hovered_ ? theme().text : theme().faint);
    }
    if (!problem_at(index).isEmpty())
        paint_icon(painter, "warning", take_right(room), theme().warning);
}

void ModelTree::drawRow(QPainter* painter, const QStyleOptionViewItem& option,
                        const QModelIndex& index) const {
    const TreeNode& node = TreeModel::node_at(index);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    const bool selected = selectionModel()->isSelected(index);
    if (selected || index == hovered_) {
        painter->setPen(Qt::NoPen);
        painter->setBrush(selected ? theme().selected : theme().hover);
        painter->drawRoundedRect(QRect(2, option.rect.top(), viewport()->width() - 6, row_height),
                                 5, 5);
    }

    QRect room(visualRect(index).left(), option.rect.top(), 0, row_height);
    room.setRight(viewport()->width() - 10);
    if (model_.hasChildren(index))
        paint_icon(*painter, isExpanded(index) ? "chevron-down" : "chevron-right",
                   QRectF(room.left() - 15, room.top() + 5, 14, 14), theme().muted);
    room.setLeft(room.left() + 1);
    paint_status(*painter, index, room);

    const DisplayList& display = *bench_.editor.display;
    if (!display.style_of(node.path) && !display.partly_shown(node.path)) painter->setOpacity(0.5);
    if (wears_badge(node)) paint_badge(*painter, *node.op, take_left(room));
    paint_kind(*painter, node, take_left(room));
    painter->setPen(node.object ? theme().text : theme().muted);
    painter->drawText(room.adjusted(1, 0, 0, 0), Qt::AlignVCenter | Qt::TextSingleLine,
                      fontMetrics().elidedText(to_qt(node.name), Qt::ElideMiddle, room.width()));
    painter->restore();
}

bool ModelTree::click_eye(const QMouseEvent& event) {
    const QModelIndex index = indexAt(event.pos());
    if (event.button() != Qt::LeftButton || !index.isValid() ||
        !eye_of(index).contains(event.pos()))
        return false;
    const std::string path = TreeModel::node_at(index).path;
    const DisplayList& display = *bench_.editor.display;
    const bool whole = display.style_of(path) && !display.partly_shown(path);
    bench_.run(command_on(whole ? "erase" : drawing_command(bench_.editor), {path}));
    return true;
}

void ModelTree::mousePressEvent(QMouseEvent* event) {
    if (!click_eye(*event)) QTreeView::mousePressEvent(event);
}

void ModelTree::mouseDoubleClickEvent(QMouseEvent* event) {
    if (!click_eye(*event)) QTreeView::mouseDoubleClickEvent(event);
}

bool ModelTree::viewportEvent(QEvent* event) {
    if (event->type() == QEvent::HoverMove || event->type() == QEvent::HoverLeave) {
        const QModelIndex index = indexAt(static_cast<QHoverEvent*>(event)->pos());
        if (index != std::exchange(hovered_, index)) viewport()->update();
    }
    if (event->type() != QEvent::ToolTip) return QTreeView::viewportEvent(event);

    const auto& help = *static_cast<QHelpEvent*>(event);
    const QModelIndex index = indexAt(help.pos());
    QString text;
    if (index.isValid() && eye_of(index).contains(help.pos())) {
        text = "Show or hide";
    } else if (index.isValid()) {
        const TreeNode& node = TreeModel::node_at(index);
        text = "<b>" + to_qt(node.name).toHtmlEscaped() + "</b>";
        if (wears_badge(node)) text += QString("<br>") + badge_of(*node.op).words;
        if (const QString problem = problem_at(index); !problem.isEmpty())
            text += "<br>" + problem.toHtmlEscaped();
    }
    QToolTip::showText(help.globalPos(), text, this);
    return true;
}

} // namespace mortise
