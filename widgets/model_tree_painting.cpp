#include "mortise/edit/dimensions.h"
#include "mortise/widgets/model_tree.h"
#include "mortise/widgets/theme.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>

namespace mortise {
namespace {

constexpr int icon_side = 16;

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

Badge badge_for(Token op) {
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

void paint_badge(QPainter& painter, Token op, const QRect& square) {
    const Badge badge = badge_for(op);
    QColor wash = badge.colour;
    wash.setAlpha(42);
    painter.setPen(Qt::NoPen);
    painter.setBrush(wash);
    painter.drawRoundedRect(square, 4, 4);
    paint_icon(painter, badge.icon, square, badge.colour);
}

void paint_kind(QPainter& painter, const TreeItem& item, const QRect& square) {
    if (item.object && item.object->is_region() && !item.in_region) {
        const Colour colour = display_colour({.colour = item.colour, .shader = {}});
        paint_icon(painter, "region", square, to_qt(colour));
        paint_icon(painter, "region-outline", square, theme().faint);
        return;
    }
    if (item.object && item.object->primitive())
        if (const auto shape = familiar_shape(*item.object->primitive()))
            return paint_icon(painter, "shape-" + to_qt(*shape), square, theme().muted);
    const char* name = !item.object                 ? "other"
                       : item.object->combination() ? "group"
                       : item.object->primitive()   ? "primitive"
                                                    : "other";
    paint_icon(painter, name, square, theme().muted);
}

/// The name of what holds the end of a path; empty for a top.
QString holder_in(const std::string& path) {
    return to_qt(path).section('/', -2, -2);
}

} // namespace

QString ModelTree::problem_at(const QModelIndex& index) const {
    const TreeItem& item = model_.item_at(index);
    const auto& problems = (*bench_.stage.picture)->problems;
    if (!item.object)
        return "There is no object of this name. Create one, or remove the member from " +
               holder_in(item.path) + '.';
    if (const auto own = problems.find(item.path); own != problems.end())
        return sentence(own->second);
    if (item.repeats) return "It contains itself. Remove this member to break the cycle.";
    if (!item.object->body().damage.empty()) return sentence(item.object->why_not_drawable());

    const auto first = problems.lower_bound(item.path + '/');
    if (first == problems.end() || !is_within(first->first, item.path)) return {};
    return "Below this, " + to_qt(first->first.substr(item.path.size() + 1)) + ": " +
           to_qt(first->second) + '.';
}

QRect ModelTree::eye_of(const QModelIndex& index) const {
    const TreeItem& item = model_.item_at(index);
    if (item.in_region || !item.object) return {};
    return {viewport()->width() - row_height - 6, visualRect(index).top(), row_height, row_height};
}

QRect ModelTree::badge_of(const QModelIndex& index) const {
    QRect room = visualRect(index).adjusted(1, 0, 0, 0);
    return model_.item_at(index).op ? take_left(room) : QRect();
}

QRect ModelTree::name_of(const QModelIndex& index) const {
    QRect room = visualRect(index).adjusted(1, 0, 0, 0);
    if (model_.item_at(index).op) take_left(room);
    take_left(room);
    return room;
}

void ModelTree::paint_status(QPainter& painter, const QModelIndex& index, QRect& room) const {
    const TreeItem& item = model_.item_at(index);
    const DisplayList& display = *bench_.editor.display;
    if (eye_of(index).isValid()) {
        const bool shown = display.style_of(item.path).has_value();
        const bool partly = display.partly_shown(item.path);
        if (index == hovered_ || !shown || partly)
            paint_icon(painter,
                       partly  ? "partly-shown"
                       : shown ? "shown"
                               : "hidden",
                       take_right(room), index == hovered_ ? theme().text : theme().faint);
    }
    if (!problem_at(index).isEmpty())
        paint_icon(painter, "warning", take_right(room), theme().warning);
    if (model_.census().uses(item.name) > 1)
        paint_icon(painter, "shared", QRectF(take_right(room)).adjusted(1, 1, -1, -1),
                   theme().muted);
}

void ModelTree::drawRow(QPainter* painter, const QStyleOptionViewItem& option,
                        const QModelIndex& index) const {
    const TreeItem& item = model_.item_at(index);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    const bool selected = selectionModel()->isSelected(index);
    if (selected || (index == hovered_ && !(drag_ && drag_->under_way))) {
        painter->setPen(Qt::NoPen);
        painter->setBrush(selected ? theme().selected : theme().hover);
        painter->drawRoundedRect(QRect(2, option.rect.top(), viewport()->width() - 6, row_height),
                                 5, 5);
    }

    QRect room(visualRect(index).left(), option.rect.top(), 0, row_height);
    room.setRight(viewport()->width() - 10);
    if (model_.rowCount(index) > 0)
        paint_icon(*painter, isExpanded(index) ? "chevron-down" : "chevron-right",
                   QRectF(room.left() - 15, room.top() + 5, 14, 14), theme().muted);
    room.setLeft(room.left() + 1);
    paint_status(*painter, index, room);

    const DisplayList& display = *bench_.editor.display;
    if (!display.style_of(item.path) && !display.partly_shown(item.path)) painter->setOpacity(0.5);
    if (item.op) paint_badge(*painter, *item.op, take_left(room));
    paint_kind(*painter, item, take_left(room));
    const auto write = [&](const QString& text, const QColor& colour, Qt::TextElideMode elision) {
        const QString fitted = fontMetrics().elidedText(text, elision, room.width());
        painter->setPen(colour);
        painter->drawText(room.adjusted(1, 0, 2, 0), Qt::AlignVCenter | Qt::TextSingleLine, fitted);
        room.setLeft(room.left() + fontMetrics().horizontalAdvance(fitted) + 7);
    };
    write(to_qt(item.name), item.object ? theme().text : theme().muted, Qt::ElideMiddle);
    if (!index.parent().isValid() && room.width() > 30)
        write(holder_in(item.path), theme().faint, Qt::ElideRight);
    painter->restore();
}

QString ModelTree::tip_at(const QPoint& place) const {
    const QModelIndex index = indexAt(place);
    if (!index.isValid()) return {};
    if (eye_of(index).contains(place)) return "Show or hide; with Ctrl, show it alone";
    const TreeItem& item = model_.item_at(index);
    QString text = "<b>" + to_qt(item.name).toHtmlEscaped() + "</b>";
    if (model_.is_searching()) text += "<br>" + to_qt(item.path).toHtmlEscaped();
    if (item.op) text += QString("<br>") + badge_for(*item.op).words;
    if (const double count = model_.census().instances(item.name); count > 1)
        text += QString("<br>Shared: one of %1 instances").arg(count, 0, 'f', 0);
    if (const QString problem = problem_at(index); !problem.isEmpty())
        text += "<br>" + problem.toHtmlEscaped();
    return text;
}

bool ModelTree::viewportEvent(QEvent* event) {
    if (event->type() == QEvent::HoverMove || event->type() == QEvent::HoverLeave) {
        const QModelIndex index = indexAt(static_cast<QHoverEvent*>(event)->pos());
        if (index != std::exchange(hovered_, index)) viewport()->update();
    }
    if (event->type() != QEvent::ToolTip) return QTreeView::viewportEvent(event);
    const auto& help = *static_cast<QHelpEvent*>(event);
    QToolTip::showText(help.globalPos(), tip_at(help.pos()), this);
    return true;
}

} // namespace mortise
