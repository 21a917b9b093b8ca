#pragma once

#include "mortise/edit/report.h"

#include <QAbstractTableModel>
#include <memory>

namespace mortise {

/// The rows of a report that pass a filter, in a chosen order. No cell is copied.
class ReportModel : public QAbstractTableModel {
public:
    using QAbstractTableModel::QAbstractTableModel;

    /// Keeps the order and the filter.
    void set_report(std::shared_ptr<const Report> report);
    /// Leaves the rows that hold this text, in either case.
    void set_filter(const QString& text);
    /// A negative column stands for the report's own order.
    void sort(int column, Qt::SortOrder order) override;

    /// Null for an index that is not valid.
    const Report::Row* row_at(const QModelIndex& place) const;
    /// Not valid if the row is filtered out.
    QModelIndex place_of(const Report::Row* row) const;

    int rowCount(const QModelIndex& parent = {}) const override;
    int columnCount(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& place, int role) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    void arrange();
    int alignment_of(int column) const;

    std::shared_ptr<const Report> report_ = std::make_shared<const Report>();
    std::vector<const Report::Row*> rows_;
    std::vector<bool> holds_numbers_;
    QString filter_;
    int sorted_by_ = -1;
    Qt::SortOrder order_ = Qt::AscendingOrder;
};

} // namespace mortise
