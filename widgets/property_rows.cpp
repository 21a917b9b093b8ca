#include "mortise/widgets/property_rows.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/widgets/quantity_field.h"
#include "mortise/widgets/theme.h"

#include <QCheckBox>
#include <QColorDialog>
#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QPainter>
#include <QRegularExpression>
#include <QToolButton>
#include <QWheelEvent>
#include <algorithm>

namespace mortise {
namespace {

using Kind = Property::Kind;

constexpr int label_width = 104;
constexpr int narrow_label_width = 60;

QHBoxLayout* row_of(std::initializer_list<QWidget*> widgets) {
    auto* row = new QHBoxLayout;
    row->setSpacing(3);
    for (QWidget* widget : widgets) row->addWidget(widget);
    return row;
}

template <class Field> Field* prepared(Field* field, const QString& name, QLabel* refusal) {
    field->setObjectName(name);
    field->setMaxLength(1 << 24);
    field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    field->explain_in(refusal);
    return field;
}

std::optional<QString> text_of(const Property& property) {
    return property.text ? std::optional(to_qt(*property.text)) : std::nullopt;
}

class WordsRow : public PropertyRow {
public:
    WordsRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)),
          words_(paragraph(property.kind == Kind::problem   ? "problem"
                           : property.kind == Kind::caution ? "caution"
                           : property.kind == Kind::note    ? "quiet"
                                                            : "")) {
        property.kind == Kind::fact ? lay_out(row_of({words_})) : lay_out_bare(row_of({words_}));
    }

private:
    void show_values() override {
        const std::string text = property_.text.value_or("");
        set_paragraph(*words_, property_.kind == Kind::problem ? sentence(text) : to_qt(text));
    }

    QLabel* words_;
};

class NumbersRow : public PropertyRow {
public:
    NumbersRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)) {
        const std::size_t count = property.numbers.size();
        auto* grid = new QGridLayout;
        grid->setSpacing(3);
        for (const Property::Number& number : property.numbers) {
            const std::size_t part = fields_.size();
            const std::string name = property.id + (count > 1 ? '.' + number.name : "");
            auto* field = prepared(new QuantityField(number.dimension), to_qt(name), refusal_);
            field->show_unit(count == 1 || number.dimension == Dimension::angle);
            field->setProperty("axis", to_qt(number.name));
            field->setAccessibleName(to_qt(property.label + ' ' + number.name));
            field->entered = [this, part, dimension = number.dimension](double value) {
                apply(part, format_quantity(value, dimension, mm_per_unit_, 15));
            };
            grid->addWidget(field, int(part / 4), int(part % 4));
            fields_.push_back(field);
        }
        const int room = count == 1 ? label_width * 2 : narrow_label_width;
        lay_out(grid, count > 3 || fontMetrics().horizontalAdvance(to_qt(property.label)) > room);
    }

private:
    void show_values() override {
        for (std::size_t k = 0; k < fields_.size(); ++k) {
            const Property::Number& number = property_.numbers[k];
            QuantityField& field = *fields_[k];
            field.step = number.step;
            field.set_working_unit(mm_per_unit_);
            field.set_value(number.value);
            if (number.value)
                field.setToolTip(
                    to_qt((number.name.empty() ? "" : capitalised(number.name) + ": ") +
                          format_quantity(*number.value, number.dimension, mm_per_unit_, 12) + ' ' +
                          unit_symbol(number.dimension, mm_per_unit_)));
            else
                field.setToolTip("The selected objects differ");
        }
    }

    std::vector<QuantityField*> fields_;
};

class TextRow : public PropertyRow {
public:
    TextRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)),
          field_(prepared(new TextField, to_qt(property.id), refusal_)) {
        field_->text_entered = [this](const QString& text) { apply(0, text.toStdString()); };
        QHBoxLayout* row = row_of({field_});
        if (property.kind == Kind::attribute) {
            QToolButton* cross = icon_button("cancel", "Remove this attribute");
            cross->setObjectName("remove " + to_qt(property.label));
            connect(cross, &QToolButton::clicked, this,
                    [this] { try_to([this] { apply(1, {}); }); });
            row->addWidget(cross);
        }
        lay_out(row);
    }

private:
    void show_values() override { field_->show_text(text_of(property_)); }

    TextField* field_;
};

class NewAttributeRow : public PropertyRow {
public:
    NewAttributeRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)),
          key_(prepared(new TextField, "new key", refusal_)),
          value_(prepared(new TextField, "new value", refusal_)) {
        key_->setPlaceholderText("New key");
        key_->setFixedWidth(label_width);
        value_->setPlaceholderText("Value");
        QToolButton* plus = icon_button("plus", "Add this attribute (Enter)");
        connect(plus, &QToolButton::clicked, this, [this] { add(); });
        connect(value_, &QLineEdit::returnPressed, this, [this] { add(); });
        connect(key_, &QLineEdit::returnPressed, this, [this] { value_->setFocus(); });
        lay_out_bare(row_of({key_, value_, plus}));
    }

private:
    void show_values() override {}

    void add() {
        const std::array words{key_->text().trimmed().toStdString(), value_->text().toStdString()};
        const bool added = try_to([&] {
            if (words[0].empty()) throw Error("an attribute needs a key");
            apply(0, join_list(words));
        });
        if (added)
            for (TextField* field : {key_, value_}) field->restore();
        key_->setFocus();
    }

    TextField* key_;
    TextField* value_;
};

/// Leaves the wheel to the panel, which would otherwise change whatever scrolled under the cursor.
class CalmComboBox : public QComboBox {
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

class ChoiceRow : public PropertyRow {
public:
    ChoiceRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)), box_(new CalmComboBox) {
        box_->setObjectName(to_qt(property.id));
        box_->setFocusPolicy(Qt::StrongFocus);
        box_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        connect(box_, qOverload<int>(&QComboBox::activated), this, [this] {
            const std::string chosen = box_->currentText().toStdString();
            if (box_->currentIndex() >= int(property_.choices.size()) || chosen == property_.text ||
                !try_to([&] { apply(0, chosen); }))
                show_values();
        });
        lay_out(row_of({box_}));
    }

private:
    void show_values() override {
        QStringList items;
        for (const std::string& choice : property_.choices) items << to_qt(choice);
        const QString current = text_of(property_).value_or("mixed");
        if (!items.contains(current)) items << current;
        if (items != items_) {
            box_->clear();
            box_->addItems(items_ = items);
        }
        box_->setCurrentIndex(items.indexOf(current));
    }

    QComboBox* box_;
    QStringList items_;
};

class FlagRow : public PropertyRow {
public:
    FlagRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)), box_(new QCheckBox(to_qt(property.label))) {
        box_->setObjectName(to_qt(property.id));
        connect(box_, &QCheckBox::clicked, this, [this] {
            if (!try_to([this] { apply(0, box_->isChecked() ? "1" : "0"); })) show_values();
        });
        lay_out_bare(row_of({box_}));
    }

private:
    void show_values() override {
        box_->setTristate(!property_.text);
        box_->setCheckState(!property_.text         ? Qt::PartiallyChecked
                            : property_.text == "1" ? Qt::Checked
                                                    : Qt::Unchecked);
    }

    QCheckBox* box_;
};

class ColourRow : public PropertyRow {
public:
    ColourRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)), swatch_(icon_button({}, "Choose a colour")),
          field_(prepared(new TextField, "colour", refusal_)) {
        swatch_->setObjectName("swatch");
        swatch_->setIconSize({18, 18});
        field_->setToolTip("Red, green and blue from 0 to 255, #rrggbb, or a name such as orange");
        field_->text_entered = [this](const QString& text) { apply(0, read(text.trimmed())); };
        connect(swatch_, &QToolButton::clicked, this, [this] { choose(); });
        lay_out(row_of({swatch_, field_}));
    }

private:
    static std::string stored(const QColor& colour) { return to_string(to_colour(colour)); }

    static std::string read(const QString& text) {
        if (text.isEmpty() || text == "none") return {};
        static const QRegularExpression three(R"(^(\d{1,3})[\s,;/]+(\d{1,3})[\s,;/]+(\d{1,3})$)");
        const QRegularExpressionMatch match = three.match(text);
        const auto part = [&](int index) { return match.captured(index).toInt(); };
        if (match.hasMatch() && std::max({part(1), part(2), part(3)}) <= 255)
            return stored({part(1), part(2), part(3)});
        if (QColor::isValidColor(text)) return stored(QColor(text));
        throw Error("a colour is three numbers from 0 to 255, #rrggbb, or a name such as orange");
    }

    void show_values() override {
        const std::optional<Colour> colour = parse_colour(property_.text.value_or(""));
        shown_ = colour ? to_qt(*colour) : QColor();
        field_->show_text(property_.text ? std::optional(to_qt(*property_.text).replace('/', ' '))
                                         : std::nullopt);
        if (property_.text) field_->setPlaceholderText("none");
        QPixmap patch(QSize(18, 18) * 3);
        patch.fill(Qt::transparent);
        QPainter painter(&patch);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(QPen(QColor(128, 134, 145), 3));
        painter.setBrush(colour ? QBrush(shown_) : QBrush());
        painter.drawRoundedRect(patch.rect().adjusted(2, 2, -2, -2), 11, 11);
        if (!colour) painter.drawLine(8, patch.height() - 8, patch.width() - 8, 8);
        painter.end();
        swatch_->setIcon(patch);
    }

    void choose() {
        auto* dialog = new QColorDialog(shown_.isValid() ? shown_ : Qt::gray, this);
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        dialog->setWindowTitle("Colour");
        connect(dialog, &QColorDialog::colorSelected, this,
                [this](const QColor& colour) { try_to([&] { apply(0, stored(colour)); }); });
        dialog->open();
    }

    QToolButton* swatch_;
    TextField* field_;
    QColor shown_;
};

} // namespace

QLabel* paragraph(const char* role) {
    QLabel* label = plain_label({}, role);
    label->setWordWrap(true);
    label->setMinimumWidth(1);
    // A style sheet's padding would otherwise bring an indent with it.
    label->setIndent(0);
    return label;
}

void set_paragraph(QLabel& label, QString text) {
    // A name can be longer than the panel is wide, with no space at which to break.
    static const QRegularExpression long_run(R"((\S{14})(?=\S{3}))");
    label.setText(text.replace(long_run, QStringLiteral("\\1\u200b")));
}

PropertyRow* PropertyRow::make(const Property& property, Attempt attempt) {
    switch (property.kind) {
    case Kind::numbers:
        return new NumbersRow(property, std::move(attempt));
    case Kind::text:
    case Kind::attribute:
        return new TextRow(property, std::move(attempt));
    case Kind::new_attribute:
        return new NewAttributeRow(property, std::move(attempt));
    case Kind::choice:
        return new ChoiceRow(property, std::move(attempt));
    case Kind::flag:
        return new FlagRow(property, std::move(attempt));
    case Kind::colour:
        return new ColourRow(property, std::move(attempt));
    case Kind::table:
        return make_table_row(property, std::move(attempt));
    default:
        return new WordsRow(property, std::move(attempt));
    }
}

PropertyRow::PropertyRow(const Property& property, Attempt attempt)
    : property_(property), attempt_(std::move(attempt)), refusal_(paragraph("refusal")) {}

bool PropertyRow::suits(const Property& property) const {
    return property.kind == property_.kind && property.id == property_.id &&
           property.label == property_.label &&
           std::ranges::equal(property.numbers, property_.numbers, {}, &Property::Number::dimension,
                              &Property::Number::dimension);
}

void PropertyRow::show_property(const Property& property, double mm_per_unit, bool same_subject) {
    property_ = property;
    mm_per_unit_ = mm_per_unit;
    if (!same_subject) {
        for (QWidget* stop : stops())
            if (auto* field = dynamic_cast<TextField*>(stop)) field->restore();
        refusal_->hide();
    }
    show_values();
}

QList<QWidget*> PropertyRow::stops() const {
    QList<QWidget*> widgets = findChildren<QWidget*>(QString(), Qt::FindDirectChildrenOnly);
    widgets.erase(std::remove_if(widgets.begin(), widgets.end(),
                                 [](const QWidget* widget) {
                                     return !(widget->focusPolicy() & Qt::TabFocus) ||
                                            widget->isWindow();
                                 }),
                  widgets.end());
    return widgets;
}

void PropertyRow::lay_out(QLayout* content, bool label_above) {
    QLabel* label = paragraph("quiet");
    set_paragraph(*label, to_qt(property_.label).left(60));
    if (!label_above)
        label->setFixedWidth(property_.numbers.size() > 1 ? narrow_label_width : label_width);
    if (property_.kind == Kind::fact) label->setAlignment(Qt::AlignTop);
    auto* both = new QBoxLayout(label_above ? QBoxLayout::TopToBottom : QBoxLayout::LeftToRight);
    both->setSpacing(3);
    both->addWidget(label);
    both->addLayout(content, 1);
    lay_out_bare(both);
}

void PropertyRow::lay_out_bare(QLayout* content) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(3);
    column->addLayout(content);
    column->addWidget(refusal_);
    refusal_->hide();
    setToolTip(to_qt(property_.tip));
}

void PropertyRow::apply(std::size_t part, const std::string& value) const {
    attempt_(property_.command(part, value));
}

bool PropertyRow::try_to(const std::function<void()>& change) {
    refusal_->hide();
    try {
        change();
        return true;
    } catch (const Error& error) {
        set_paragraph(*refusal_, sentence(error.what()));
        refusal_->show();
        return false;
    }
}

} // namespace mortise
