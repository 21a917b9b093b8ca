#pragma once

#include "mortise/commands/property_sheet.h"
#include "mortise/widgets/workbench.h"

#include <QWidget>
#include <functional>

class QLabel;

namespace mortise {

/// The widgets for one property. They last for as long as it keeps its form, whatever its values
/// are and whichever object it is of.
class PropertyRow : public QWidget {
public:
    static PropertyRow* make(const Property& property, Attempt attempt);

    bool suits(const Property& property) const;
    /// Unless it is of the `same_subject`, what has been typed and not entered is dropped.
    void show_property(const Property& property, double mm_per_unit, bool same_subject);
    /// In the order of the Tab key.
    QList<QWidget*> stops() const;

protected:
    PropertyRow(const Property& property, Attempt attempt);

    /// Brings the widgets up to date with `property_`.
    virtual void show_values() = 0;
    /// Puts the label to the left of `content`, or above it.
    void lay_out(QLayout* content, bool label_above = false);
    void lay_out_bare(QLayout* content);
    /// Gives a part of the property a value. Throws Error if that is refused.
    void apply(std::size_t part, const std::string& value) const;
    /// For a control that cannot show a refusal itself: says it under the row, and returns false.
    bool try_to(const std::function<void()>& change);

    Property property_;
    double mm_per_unit_ = 1;
    Attempt attempt_;
    QLabel* refusal_;
};

PropertyRow* make_table_row(const Property& property, Attempt attempt);

/// A label that wraps to whatever width it is given, and the way to change its text.
QLabel* paragraph(const char* role = "");
void set_paragraph(QLabel& label, QString text);

} // namespace mortise
