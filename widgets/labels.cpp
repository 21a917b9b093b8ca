#include "mortise/widgets/labels.h"

#include "mortise/edit/marks.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/viewport.h"

#include <QPainter>
#include <algorithm>

namespace mortise {

QSizeF label_size(const QPainter& painter, const QString& text) {
    return QSizeF(painter.fontMetrics().size(0, text)) + QSizeF(12, 5);
}

void paint_label(QPainter& painter, const QRectF& card, const QString& text, const QColor& colour) {
    QColor paper = theme().raised;
    paper.setAlpha(228);
    painter.setPen(theme().border);
    painter.setBrush(paper);
    painter.drawRoundedRect(QRectF(card.toRect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4);
    painter.setPen(colour);
    painter.drawText(card, Qt::AlignCenter, text);
}

void paint_mark_labels(QPainter& painter, const Viewport& viewport, const Editor& editor) {
    const std::optional<Plane>& section = *editor.section;
    std::vector<QRectF> taken;
    const auto is_free = [&](const QRectF& card) {
        return std::ranges::none_of(taken, [&](const QRectF& t) { return t.intersects(card); });
    };
    for (const auto& [name, marks] : *editor.marks)
        for (const Marks::Label& label : marks->labels) {
            if (!viewport.faces(label.position)) continue;
            if (section && section->distance(label.position) > 0) continue;
            const QPointF place = viewport.place_of(label.position);
            // A smallest card first, so that a crowd of labels is not measured one by one.
            if (!QRectF(viewport.rect()).contains(place) ||
                !is_free(QRectF(place + QPointF(6, -12), QSizeF(6, 6))))
                continue;
            const QString text = to_qt(label.text);
            QRectF card({}, label_size(painter, text));
            card.moveBottomLeft(place + QPointF(6, -6));
            card.moveRight(std::min<double>(card.right(), viewport.width() - 2));
            card.moveTop(std::max(card.top(), 2.0));
            if (!is_free(card)) continue;
            paint_label(painter, taken.emplace_back(card), text, theme().text);
        }
}

} // namespace mortise
