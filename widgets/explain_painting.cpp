#include "mortise/widgets/explain_painting.h"

#include "mortise/boolean/trace_words.h"

#include <QPainter>
#include <algorithm>

namespace mortise::debugger {
namespace {

constexpr double operand_height = 18, row_height = 21, column_width = 40, bar_gap = 5;

QColor washed(QColor colour, int alpha) {
    colour.setAlpha(alpha);
    return colour;
}

void fill_rounded(QPainter& painter, const QRectF& place, const QColor& colour, double radius) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawRoundedRect(place, radius, radius);
}

void write(QPainter& painter, const QRectF& place, const QColor& colour, const QString& text,
           int alignment = Qt::AlignLeft) {
    painter.setPen(colour);
    painter.drawText(
        place, alignment | Qt::AlignVCenter,
        painter.fontMetrics().elidedText(text, Qt::ElideMiddle, qRound(place.width())));
}

} // namespace

void set_font(QPainter& painter, int pixels, bool bold) {
    QFont font = painter.font();
    font.setPixelSize(pixels);
    font.setWeight(bold ? QFont::DemiBold : QFont::Normal);
    painter.setFont(font);
}

PolicyTable::PolicyTable(const Film& film, Index step, const QRectF& place)
    : film_(film), place_(place), lit_(film.trace.ruling_at(step)),
      is_decided_(film.trace.chapter_of(step) == Chapter::evaluate) {
    const Tree& tree = film.trace.tree;
    if (lit_ && lit_->row == Class::none) lit_.reset();
    if (tree.size() > 0) node_ = lit_ ? lit_->node : tree.root();
    // The root of an unbounded solid is the kernel's own, and clips it.
    if (!lit_ && node_ != no_index && film.whole_node(node_) == no_index) node_ = tree[node_].left;
    if (node_ != no_index) op_ = tree[node_].op;
    if (op_ == Token::exclusive_or) columns_.back() = op_;
}

QRectF PolicyTable::row_place(int row) const {
    const double top = place_.top() + 2 * operand_height + 6 + (row + 1) * row_height;
    return {place_.left(), top + (row >= class_count / 2 ? 5 : 0), place_.width(), row_height};
}

QRectF PolicyTable::cell_place(int row, int column) const {
    const QRectF line = row_place(row);
    return {line.right() - (3 - column) * column_width, line.top(), column_width, line.height()};
}

std::optional<Token> PolicyTable::column_at(const QPointF& point) const {
    for (int column = 0; column < 3; ++column)
        if ((cell_place(-1, column) | cell_place(class_count - 1, column)).contains(point))
            return columns_[column];
    return std::nullopt;
}

std::optional<Class> PolicyTable::row_at(const QPointF& point) const {
    for (int row = 0; row < class_count; ++row)
        if (row_place(row).contains(point)) return static_cast<Class>(row);
    return std::nullopt;
}

void PolicyTable::paint_operands(QPainter& painter, const Theme& colours) const {
    const Trace& trace = film_.trace;
    const bool has_two = node_ != no_index && trace.tree[node_].left != no_index;
    for (int side = 0; side < 2; ++side) {
        const QRectF line(place_.left() + 4, place_.top() + side * operand_height,
                          place_.width() - 4, operand_height);
        set_font(painter, 12, true);
        write(painter, line, colours.muted, side == 0 ? "A" : "B");
        set_font(painter, 12);
        write(painter, line.adjusted(17, 0, 0, 0), has_two ? colours.text : colours.faint,
              !has_two ? "none"
                       : to_qt(node_name(trace, side == 0 ? trace.tree[node_].left
                                                          : trace.tree[node_].right)));
    }
}

void PolicyTable::paint_row(QPainter& painter, const Theme& colours, Class row) const {
    const int index = static_cast<int>(row);
    const QRectF line = row_place(index);
    const QColor own = to_qt(colour_of(row));
    const bool is_lit = lit_ && lit_->row == row;
    const bool occurs = is_lit || film_.class_counts[index] > 0;
    if (is_lit) fill_rounded(painter, line, washed(own, 60), 4);
    fill_rounded(painter, {line.left() + 4, line.center().y() - 5, 10, 10},
                 washed(own, occurs ? 255 : 110), 3);
    set_font(painter, 12);
    write(painter, line.adjusted(21, 0, -3 * column_width, 0),
          occurs ? colours.text : colours.faint, to_qt(name_of(row)));

    const Regularity regularity =
        node_ == no_index ? Regularity::regularized : film_.trace.tree.regularity_at(node_);
    for (int column = 0; column < 3; ++column) {
        const Fate fate = table_cell(row, columns_[column], regularity);
        const bool is_used = columns_[column] == op_, glows = is_lit && is_used && is_decided_;
        const QRectF cell = cell_place(index, column);
        if (glows) fill_rounded(painter, cell.adjusted(1, 1, -1, -1), own, 4);
        set_font(painter, 12, glows || (is_used && fate != Fate::kill));
        write(painter, cell,
              glows                 ? QColor(0x10141a)
              : !is_used || !occurs ? colours.faint
              : fate == Fate::kill  ? colours.muted
                                    : colours.text,
              to_qt(name_of(fate)), Qt::AlignHCenter);
    }
}

void PolicyTable::paint(QPainter& painter, const Theme& colours) const {
    painter.setRenderHint(QPainter::Antialiasing);
    paint_operands(painter, colours);
    set_font(painter, 11, true);
    write(painter, row_place(-1).adjusted(4, 0, 0, 0), colours.muted, "Class");
    for (int column = 0; column < 3; ++column) {
        const bool is_used = columns_[column] == op_;
        if (is_used)
            fill_rounded(painter, cell_place(-1, column) | cell_place(class_count - 1, column),
                         colours.hover, 5);
        write(painter, cell_place(-1, column), is_used ? colours.accent : colours.muted,
              "A" + QString(QChar(0x2009)) + to_qt(symbol_of(columns_[column])) + QChar(0x2009) +
                  "B",
              Qt::AlignHCenter);
    }
    for (int row = 0; row < class_count; ++row)
        paint_row(painter, colours, static_cast<Class>(row));
}

Timeline::Timeline(const Film& film, const QRectF& place) : film_(film), place_(place) {
    // Every chapter has room for its name, and the rest is shared by time.
    double total = 0;
    for (int i = 0; i < chapter_count; ++i) {
        const Range steps{film.trace.chapter_starts[i], film.trace.chapter_starts[i + 1]};
        if (steps.size() == 0) continue;
        const double share =
            (film.starts[steps.end] - film.starts[steps.first]) / film.starts.back();
        bars_.push_back({static_cast<Chapter>(i), steps, total, total + 0.3 + share});
        total = bars_.back().right;
    }
    const double scale = (place.width() + bar_gap) / total;
    for (Bar& bar : bars_) {
        bar.left = place.left() + scale * bar.left;
        bar.right = place.left() + scale * bar.right - bar_gap;
    }
}

double Timeline::x_of(const Moment& moment) const {
    const Bar& bar = *std::ranges::find(bars_, film_.trace.chapter_of(moment.step), &Bar::chapter);
    const double start = film_.starts[bar.steps.first], end = film_.starts[bar.steps.end];
    return std::lerp(bar.left, bar.right, (film_.seconds_at(moment) - start) / (end - start));
}

Moment Timeline::moment_at(double x) const {
    const Bar& bar = *std::find_if(bars_.begin(), bars_.end() - 1,
                                   [&](const Bar& each) { return x <= each.right + bar_gap; });
    const double part = std::clamp((x - bar.left) / (bar.right - bar.left), 0.0, 1.0);
    return film_.moment_at(
        std::lerp(film_.starts[bar.steps.first], film_.starts[bar.steps.end], part));
}

std::optional<Chapter> Timeline::name_at(const QPointF& point) const {
    for (const Bar& bar : bars_)
        if (point.y() < place_.top() + 15 && point.x() >= bar.left && point.x() <= bar.right)
            return bar.chapter;
    return std::nullopt;
}

void Timeline::paint(QPainter& painter, const Theme& colours, const Moment& moment,
                     std::span<const Index> marked) const {
    painter.setRenderHint(QPainter::Antialiasing);
    const double head = x_of(moment), middle = place_.top() + 24;
    for (const Bar& bar : bars_) {
        const bool is_current = bar.chapter == film_.trace.chapter_of(moment.step);
        set_font(painter, 11, is_current);
        write(painter, {bar.left, place_.top(), bar.right - bar.left + bar_gap, 15},
              is_current ? colours.text : colours.muted, to_qt(name_of(bar.chapter)));
        QRectF track(bar.left, middle - 2.5, bar.right - bar.left, 5);
        fill_rounded(painter, track, colours.border, 2.5);
        track.setRight(std::min(head, bar.right));
        if (head > bar.left) fill_rounded(painter, track, colours.accent, 2.5);
    }
    int last = -1;
    for (const Index step : marked)
        if (const int x = qRound(x_of({step, 1})); std::exchange(last, x) != x)
            fill_rounded(painter, {x - 1.0, middle - 6, 2, 12}, colours.warning, 1);
    painter.setPen(QPen(colours.panel, 2));
    painter.setBrush(colours.text);
    painter.drawEllipse(QPointF(head, middle), 6.5, 6.5);
}

} // namespace mortise::debugger
