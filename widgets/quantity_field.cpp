#include "mortise/widgets/quantity_field.h"

#include "mortise/math/error.h"
#include "mortise/widgets/theme.h"

#include <QKeyEvent>
#include <QPainter>
#include <cmath>

namespace mortise {

QuantityField::QuantityField(Dimension dimension, double mm_per_unit, QWidget* parent)
    : TextField(parent), dimension_(dimension), mm_per_unit_(mm_per_unit) {
    text_entered = [this](const QString& text) { enter(text); };
    refresh();
}

void QuantityField::show_unit(bool shown) {
    unit_shown_ = shown;
    refresh();
}

void QuantityField::show_minutes(bool shown) {
    minutes_shown_ = shown;
    refresh();
}

void QuantityField::set_working_unit(double mm_per_unit) {
    mm_per_unit_ = mm_per_unit;
    refresh();
}

void QuantityField::set_value(std::optional<double> value) {
    value_ = value;
    show_text(value ? std::optional(text_of(*value)) : std::nullopt);
}

QSize QuantityField::sizeHint() const {
    return {88, TextField::sizeHint().height()};
}

void QuantityField::enter(const QString& text) {
    const std::optional<double> old = value_;
    // First, so that the listener finds it there, and has the last word if it sets another.
    set_value(read_quantity(text.toStdString(), dimension_, mm_per_unit_));
    try {
        if (entered) entered(*value_);
    } catch (const Error&) {
        set_value(old);
        throw;
    }
}

void QuantityField::try_typed() {
    if (!isModified()) return;
    const std::optional<double> old = value_;
    try {
        set_value(read_quantity(text().toStdString(), dimension_, mm_per_unit_));
        if (entered) entered(*value_);
    } catch (const Error&) {
        // It may yet become something else; Enter will say what is wrong.
        set_value(old);
    }
}

QString QuantityField::text_of(double value) const {
    if (minutes_shown_) return to_qt(format_degrees(value));
    // A count or a code keeps all its digits.
    const bool is_whole = dimension_ == Dimension::number && value == std::trunc(value);
    return to_qt(is_whole ? format_quantity(value, dimension_, 1, 15)
                          : format_quantity(value, dimension_, mm_per_unit_));
}

QString QuantityField::suffix() const {
    return unit_shown_ && !minutes_shown_ ? to_qt(unit_symbol(dimension_, mm_per_unit_)) : "";
}

void QuantityField::refresh() {
    setTextMargins(0, 0, suffix().isEmpty() ? 0 : fontMetrics().horizontalAdvance(suffix()) + 3, 0);
    set_value(value_);
    update();
}

void QuantityField::keyPressEvent(QKeyEvent* event) {
    if (event->key() != Qt::Key_Up && event->key() != Qt::Key_Down)
        return TextField::keyPressEvent(event);
    if (isReadOnly() || !commit() || !value_) return;
    const bool up = event->key() == Qt::Key_Up;
    double distance = step * (dimension_ == Dimension::length ? mm_per_unit_ : 1);
    if (step == 0) {
        const double unit = dimension_ == Dimension::length ? mm_per_unit_ : 1;
        const double shown = *value_ == 0 ? 1 : std::abs(*value_) / unit * (up ? 1.001 : 0.999);
        distance = unit * std::pow(10, std::floor(std::log10(shown)) - 1);
    }
    if (event->modifiers() & Qt::ShiftModifier) distance *= 10;
    if (event->modifiers() & Qt::ControlModifier) distance /= 10;
    setText(text_of(*value_ + (up ? distance : -distance)));
    setModified(true);
    commit();
    selectAll();
}

void QuantityField::paintEvent(QPaintEvent* event) {
    TextField::paintEvent(event);
    QPainter painter(this);
    painter.setPen(isEnabled() ? theme().muted : theme().faint);
    painter.drawText(rect().adjusted(0, 0, -6, 0), Qt::AlignRight | Qt::AlignVCenter, suffix());
}

} // namespace mortise
