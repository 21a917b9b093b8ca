#pragma once

#include "mortise/model/quantity.h"

#include <QPointF>
#include <QString>
#include <vector>

class QKeyEvent;
class QPainter;
class QRectF;

namespace mortise {

/// The numbers of a drag, beside the cursor. Each follows the mouse until it is typed over.
class Readout {
public:
    struct Field {
        QString label;
        Dimension dimension = Dimension::length;
        double aimed = 0;
        QString typed = {};
    };

    Readout() = default;
    Readout(std::vector<Field> fields, double mm_per_unit)
        : fields_(std::move(fields)), unit_(mm_per_unit) {}

    void aim(std::size_t field, double value) { fields_[field].aimed = value; }
    double aimed(std::size_t field) const { return fields_[field].aimed; }
    /// Throws Error if what is typed there cannot be read.
    double value(std::size_t field) const;
    bool is_typed(std::size_t field) const { return !fields_[field].typed.isEmpty(); }
    bool is_typed() const;

    /// Text, Backspace, Tab for the next field, and Enter, which is for the caller to act on.
    static bool wants(const QKeyEvent& key);

    void type(const QKeyEvent& key);

    /// `problem`, if there is one, goes under the numbers.
    void paint(QPainter& painter, const QPointF& cursor, const QRectF& room,
               const QString& problem) const;

private:
    std::vector<Field> fields_;
    std::size_t current_ = 0;
    double unit_ = 1;
};

} // namespace mortise
