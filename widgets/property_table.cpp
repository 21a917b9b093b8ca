#include "mortise/widgets/property_rows.h"
#include "mortise/widgets/theme.h"

#include <QAbstractTableModel>
#include <QBoxLayout>
#include <QHeaderView>
#include <QKeyEvent>
#include <QLabel>
#include <QTableView>
#include <QToolButton>
#include <algorithm>

namespace mortise {
namespace {

constexpr int row_height = 22;
constexpr int most_visible_rows = 7;

class TableModel : public QAbstractTableModel {
public:
    std::function<bool(const QModelIndex&, const QString&)> entered;

    void show_table(const PropertyTable& table, double mm_per_unit) {
        const bool reshaped =
            table.rows != table_.rows || table.columns.size() != table_.columns.size();
        if (reshaped) beginResetModel();
        table_ = table;
        mm_per_unit_ = mm_per_unit;
        if (reshaped) endResetModel();
    }

    int rowCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : int(table_.rows);
    }
    int columnCount(const QModelIndex& /*parent*/) const override {
        return int(table_.columns.size());
    }
    Qt::ItemFlags flags(const QModelIndex& index) const override {
        return QAbstractTableModel::flags(index) | Qt::ItemIsEditable;
    }
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (role != Qt::DisplayRole) return {};
        return orientation == Qt::Vertical ? QString::number(section)
                                           : to_qt(table_.columns[section].title);
    }
    QVariant data(const QModelIndex& index, int role) const override {
        if (role != Qt::DisplayRole && role != Qt::EditRole) return {};
        return to_qt(format_quantity(table_.value(index.row(), index.column()),
                                     table_.columns[index.column()].dimension, mm_per_unit_));
    }
    bool setData(const QModelIndex& index, const QVariant& value, int role) override {
        return value != data(index, role) && entered(index, value.toString());
    }

private:
    PropertyTable table_;
    double mm_per_unit_ = 1;
};

class TableRow : public PropertyRow {
public:
    TableRow(const Property& property, Attempt attempt)
        : PropertyRow(property, std::move(attempt)), view_(new QTableView),
          count_(plain_label({}, "quiet")),
          add_(icon_button("plus", "Add a row after the current one")),
          remove_(icon_button("minus", "Remove the current row")) {
        model_.entered = [this](const QModelIndex& cell, const QString& text) {
            const std::size_t part = cell.row() * property_.table->columns.size() + cell.column();
            return try_to([&] { apply(part, text.toStdString()); });
        };
        view_->setObjectName(to_qt(property.id));
        view_->setModel(&model_);
        view_->setSelectionMode(QAbstractItemView::SingleSelection);
        view_->setEditTriggers(
            QAbstractItemView::DoubleClicked | QAbstractItemView::SelectedClicked |
            QAbstractItemView::AnyKeyPressed | QAbstractItemView::EditKeyPressed);
        view_->setTabKeyNavigation(false);
        view_->setCornerButtonEnabled(false);
        view_->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
        view_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        view_->verticalHeader()->setMinimumSectionSize(row_height);
        view_->verticalHeader()->setDefaultSectionSize(row_height);
        view_->verticalHeader()->setSectionResizeMode(QHeaderView::Fixed);
        view_->installEventFilter(this);
        add_->setObjectName("add row");
        remove_->setObjectName("remove row");
        connect(add_, &QToolButton::clicked, this,
                [this] { change_row(property_.table->adding, 1); });
        connect(remove_, &QToolButton::clicked, this,
                [this] { change_row(property_.table->removing, 0); });

        auto* top = new QHBoxLayout;
        top->setSpacing(0);
        top->addWidget(count_, 1);
        top->addWidget(add_);
        top->addWidget(remove_);
        auto* column = new QVBoxLayout;
        column->addLayout(top);
        column->addWidget(view_);
        lay_out_bare(column);
    }

    // The view refers to the model, and an open editor would hand its text to a row that has gone.
    ~TableRow() override { view_->setModel(nullptr); }

private:
    void show_values() override {
        const PropertyTable& table = *property_.table;
        model_.show_table(table, mm_per_unit_);
        count_->setText(QString("%1 (%2)").arg(to_qt(property_.label)).arg(table.rows));
        for (QToolButton* button : {add_, remove_}) button->setVisible(bool(table.adding));
        const bool fits = table.columns.size() <= 4;
        QHeaderView& header = *view_->horizontalHeader();
        header.setSectionResizeMode(fits ? QHeaderView::Stretch : QHeaderView::Interactive);
        for (int column = 0; !fits && column < header.count(); ++column)
            header.resizeSection(column, std::max(header.sectionSizeHint(column), 76));
        view_->setFixedHeight(header.sizeHint().height() + (fits ? 2 : 12) +
                              row_height *
                                  int(std::min<std::size_t>(table.rows, most_visible_rows)));
        if (next_row_ && !view_->currentIndex().isValid())
            view_->setCurrentIndex(model_.index(std::min(*next_row_, int(table.rows) - 1), 0));
        if (view_->currentIndex().row() == next_row_) next_row_.reset();
        view_->viewport()->update();
    }

    void change_row(const std::function<std::string(std::size_t)>& command, int step) {
        const int row = view_->currentIndex().isValid() ? view_->currentIndex().row()
                                                        : int(property_.table->rows) - 1;
        if (try_to([&] { attempt_(command(std::max(row, 0))); })) next_row_ = row + step;
    }

    /// Digits and signs start an edit here, and are not the window's shortcuts.
    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        if (event->type() == QEvent::ShortcutOverride &&
            !(static_cast<QKeyEvent*>(event)->modifiers() &
              (Qt::ControlModifier | Qt::AltModifier)))
            event->accept();
        return event->type() == QEvent::ShortcutOverride && event->isAccepted();
    }

    TableModel model_;
    QTableView* view_;
    QLabel* count_;
    QToolButton* add_;
    QToolButton* remove_;
    std::optional<int> next_row_; ///< to be the current one once the change has arrived
};

} // namespace

PropertyRow* make_table_row(const Property& property, Attempt attempt) {
    return new TableRow(property, std::move(attempt));
}

} // namespace mortise
