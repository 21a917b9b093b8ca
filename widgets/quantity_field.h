#pragma once

#include "mortise/model/quantity.h"
#include "mortise/widgets/text_field.h"

namespace mortise {

/// A field for a length, an angle or a number, which takes units and arithmetic. Up and Down step
/// it: with Shift ten times as far, with Ctrl a tenth. Values are millimetres and degrees.
class QuantityField : public TextField {
public:
    explicit QuantityField(Dimension dimension, double mm_per_unit = 1, QWidget* parent = nullptr);

    /// Given each value that the user enters or steps to. It throws Error to refuse it.
    std::function<void(double)> entered;
    /// How far an arrow key goes, as the value is shown. Zero is one in the second digit.
    double step = 1;
    /// Whether the unit is written at the right end.
    void show_unit(bool shown);
    /// Whether an angle is written in degrees, minutes and seconds.
    void show_minutes(bool shown);
    void set_working_unit(double mm_per_unit);

    /// The last that was set or accepted; nothing for several values that differ.
    std::optional<double> value() const { return value_; }
    void set_value(std::optional<double> value);

    /// Hands over what has been typed so far if that is acceptable, and leaves the text alone.
    void try_typed();

    QSize sizeHint() const override;

protected:
    void keyPressEvent(QKeyEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    void enter(const QString& text);
    QString text_of(double value) const;
    QString suffix() const;
    void refresh();

    Dimension dimension_;
    double mm_per_unit_;
    std::optional<double> value_ = 0;
    bool unit_shown_ = true;
    bool minutes_shown_ = false;
};

} // namespace mortise
