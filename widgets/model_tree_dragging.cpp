// Rows are dragged by hand rather than through QDrag, since they go nowhere else, and the desktop's
// drag would stop the event loop that brings in the results of jobs.

#include "mortise/widgets/model_tree.h"
#include "mortise/widgets/theme.h"

#include <QApplication>
#include <QKeyEvent>
#include <QPainter>
#include <QScrollBar>
#include <algorithm>

namespace mortise {
namespace {

/// How many ticks a drag rests on a closed row before that opens.
constexpr int ticks_to_open = 12;

std::string last_step(const std::string& path) {
    return path.substr(path.rfind('/') + 1);
}

} // namespace

std::optional<ModelTree::Drop> ModelTree::drop_at(const QPoint& place) const {
    if (!viewport()->rect().contains(place)) return std::nullopt;
    const QModelIndex index = indexAt(place);
    if (!index.isValid()) return Drop{"/", {}, viewport()->rect().adjusted(2, 1, -5, -2)};
    const TreeItem& item = model_.item_at(index);
    const QRect row = visualRect(index).adjusted(0, 0, -5, 0);
    const int edge = item.combination() ? row_height / 4 : row_height / 2;
    const bool above = place.y() < row.top() + edge;
    const bool below = place.y() > row.bottom() - edge;
    const QRect line(row.left(), above ? row.top() : row.bottom() + 1, row.width(), 0);
    const auto step_at = [&](const QModelIndex& next) {
        return next.isValid() ? last_step(model_.path_at(next)) : std::string();
    };
    if (!above && !below) return Drop{item.path, {}, row};
    if (below && isExpanded(index) && model_.rowCount(index) > 0)
        return Drop{item.path, step_at(model_.index(0, 0, index)),
                    line.adjusted(indentation(), 0, 0, 0)};
    if (index.parent().isValid())
        return Drop{model_.path_at(index.parent()),
                    step_at(above ? index : index.siblingAtRow(index.row() + 1)), line};
    if (model_.is_searching()) return std::nullopt;
    return Drop{"/", {}, line};
}

void ModelTree::follow_drag() {
    std::optional<Drop> drop = drop_at(drag_->place);
    const Selection& dragged = *bench_.editor.selection;
    const auto holds_it = [&](const std::string& path) {
        return is_within(drop->destination, path);
    };
    const auto is_top = [](const std::string& path) { return path.rfind('/') == 0; };
    if (drop && (drop->destination == "/" ? std::ranges::all_of(dragged, is_top)
                                          : std::ranges::any_of(dragged, holds_it)))
        drop.reset();
    if (!drop || !drag_->drop || drop->mark != drag_->drop->mark) drag_->resting = 0;
    drag_->drop = drop;
    viewport()->setCursor(drop ? Qt::ClosedHandCursor : Qt::ForbiddenCursor);
    viewport()->update();
}

void ModelTree::tick_drag() {
    const int y = drag_->place.y();
    const int beyond =
        std::min(y - row_height / 2, 0) + std::max(y + row_height / 2 - viewport()->height(), 0);
    if (beyond != 0)
        verticalScrollBar()->setValue(verticalScrollBar()->value() + beyond / row_height +
                                      (beyond > 0 ? 1 : -1));
    if (drag_->drop && drag_->drop->mark.height() == row_height &&
        ++drag_->resting == ticks_to_open)
        expand(indexAt(drag_->place));
    follow_drag();
}

void ModelTree::end_drag() {
    drag_.reset();
    drag_ticker_.stop();
    viewport()->unsetCursor();
    viewport()->update();
}

void ModelTree::mouseMoveEvent(QMouseEvent* event) {
    if (!drag_) return;
    drag_->place = event->pos();
    if (!drag_->under_way) {
        if ((drag_->place - drag_->start).manhattanLength() < QApplication::startDragDistance())
            return;
        drag_->under_way = true;
        drag_ticker_.start();
    }
    follow_drag();
}

void ModelTree::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<Drag> drag = drag_;
    end_drag();
    if (drag && !drag->under_way) QTreeView::mouseReleaseEvent(event);
    if (!drag || !drag->drop) return;
    const Drop& drop = *drag->drop;
    std::vector<std::string> words = *bench_.editor.selection;
    if (!drop.before.empty()) words.insert(words.begin(), {"-before", drop.before});
    words.push_back(drop.destination);
    bench_.run(command_on("reparent", words));
}

bool ModelTree::event(QEvent* event) {
    if (event->type() != QEvent::ShortcutOverride || !drag_) return QTreeView::event(event);
    event->accept();
    return true;
}

void ModelTree::keyPressEvent(QKeyEvent* event) {
    if (!drag_)
        QTreeView::keyPressEvent(event);
    else if (event->key() == Qt::Key_Escape)
        end_drag();
}

void ModelTree::paintEvent(QPaintEvent* event) {
    QTreeView::paintEvent(event);
    if (!drag_ || !drag_->drop) return;
    QPainter painter(viewport());
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(theme().accent, 2, Qt::SolidLine, Qt::RoundCap));
    const QRectF mark = drag_->drop->mark;
    if (mark.height() > 0) return painter.drawRoundedRect(mark.adjusted(-1, 1, 0, -1), 5, 5);
    painter.drawLine(mark.topLeft() + QPointF(3, 0), mark.topRight());
    painter.drawEllipse(mark.topLeft(), 3, 3);
}

} // namespace mortise
