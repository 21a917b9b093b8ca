#pragma once

// The debugger's diagrams, for its panels and for exported frames alike. Any thread may paint them.

#include "mortise/edit/playback.h"
#include "mortise/widgets/theme.h"

#include <QRectF>

namespace mortise::debugger {

/// Sets the size and the weight of the painter's font.
void set_font(QPainter& painter, int pixels, bool bold = false);

/// The eight classes in their colours, and what each operator does with them. The cell that a step
/// is about is lit.
class PolicyTable {
public:
    static constexpr int height = 236;

    PolicyTable(const Film& film, Index step, const QRectF& place);

    void paint(QPainter& painter, const Theme& colours) const;
    /// The operator whose column is at a point.
    std::optional<Token> column_at(const QPointF& point) const;
    std::optional<Class> row_at(const QPointF& point) const;

private:
    /// Row −1 is the heading.
    QRectF row_place(int row) const;
    QRectF cell_place(int row, int column) const;
    void paint_operands(QPainter& painter, const Theme& colours) const;
    void paint_row(QPainter& painter, const Theme& colours, Class row) const;

    const Film& film_;
    QRectF place_;
    std::optional<Ruling> lit_;
    bool is_decided_; // the cell is lit, and not just its row
    Index node_ = no_index;
    Token op_ = Token::leaf;
    std::array<Token, 3> columns_{Token::subtract, Token::unite, Token::intersect};
};

/// A bar for each chapter, with its name above.
class Timeline {
public:
    static constexpr int height = 34;

    Timeline(const Film& film, const QRectF& place);

    /// `marked` steps get a tick.
    void paint(QPainter& painter, const Theme& colours, const Moment& moment,
               std::span<const Index> marked = {}) const;
    Moment moment_at(double x) const;
    /// The chapter whose name is at a point.
    std::optional<Chapter> name_at(const QPointF& point) const;

private:
    struct Bar {
        Chapter chapter;
        Range steps;
        double left, right;
    };
    double x_of(const Moment& moment) const;

    const Film& film_;
    QRectF place_;
    std::vector<Bar> bars_;
};

} // namespace mortise::debugger
