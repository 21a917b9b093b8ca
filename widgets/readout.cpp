#include "mortise/widgets/readout.h"

#include "mortise/widgets/labels.h"
#include "mortise/widgets/theme.h"

#include <QKeyEvent>
#include <QPainter>
#include <algorithm>

namespace mortise {

double Readout::value(std::size_t field) const {
    const Field& each = fields_[field];
    return is_typed(field) ? read_quantity(each.typed.toStdString(), each.dimension, unit_)
                           : each.aimed;
}

bool Readout::is_typed() const {
    return std::ranges::any_of(fields_, [](const Field& field) { return !field.typed.isEmpty(); });
}

bool Readout::wants(const QKeyEvent& key) {
    // Every key but Esc, since a shortcut in the middle of a drag would pull the rug from under it.
    return key.key() != Qt::Key_Escape;
}

void Readout::type(const QKeyEvent& key) {
    if (fields_.empty()) return;
    QString& typed = fields_[current_].typed;
    if (key.key() == Qt::Key_Tab)
        current_ = (current_ + 1) % fields_.size();
    else if (key.key() == Qt::Key_Backspace)
        typed.chop(1);
    else if (!key.text().isEmpty() && key.text().at(0).isPrint())
        typed += key.text();
}

void Readout::paint(QPainter& painter, const QPointF& cursor, const QRectF& room,
                    const QString& problem) const {
    constexpr double gap = 3;
    std::vector<std::pair<QString, QColor>> cards;
    for (const Field& field : fields_) {
        const QString unit = to_qt(unit_symbol(field.dimension, unit_));
        const QString aimed = to_qt(format_quantity(field.aimed, field.dimension, unit_, 6)) +
                              (field.dimension == Dimension::length ? " " : "") + unit;
        const bool has_caret = &field == &fields_[current_] && (is_typed() || current_ > 0);
        const QString text = field.typed.isEmpty() ? aimed : field.typed;
        cards.emplace_back(field.label + "  " + text + (has_caret ? "|" : ""),
                           field.typed.isEmpty() ? theme().text : theme().accent);
    }
    if (!problem.isEmpty()) cards.emplace_back(problem, theme().error);

    QSizeF whole(0, 0);
    for (const auto& [text, colour] : cards) {
        const QSizeF size = label_size(painter, text);
        whole = {std::max(whole.width(), size.width()), whole.height() + size.height() + gap};
    }
    QPointF corner(std::min(cursor.x() + 20, room.right() - whole.width() - gap),
                   std::min(cursor.y() + 18, room.bottom() - whole.height()));
    corner = {std::max(corner.x(), gap), std::max(corner.y(), gap)};
    for (const auto& [text, colour] : cards) {
        const QRectF card(corner, label_size(painter, text));
        paint_label(painter, card, text, colour);
        corner.ry() += card.height() + gap;
    }
}

} // namespace mortise
