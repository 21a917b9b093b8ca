#include "mortise/widgets/report_model.h"

#include "mortise/edit/report_text.h"
#include "mortise/widgets/theme.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace mortise {
namespace {

const Report::Cell& cell_of(const Report::Row& row, int column) {
    static const Report::Cell blank;
    const auto index = static_cast<std::size_t>(column);
    return index < row.cells.size() ? row.cells[index] : blank;
}

bool is_blank(const Report::Cell& cell) {
    const double* number = std::get_if<double>(&cell);
    return number ? !std::isfinite(*number) : std::get<std::string>(cell).empty();
}

/// Numbers before text, and r2 before r10.
bool precedes(const Report::Cell& a, const Report::Cell& b) {
    if (a.index() != b.index()) return std::holds_alternative<double>(a);
    if (const double* number = std::get_if<double>(&a)) return *number < std::get<double>(b);
    return strverscmp(std::get<std::string>(a).c_str(), std::get<std::string>(b).c_str()) < 0;
}

bool mentions(const Report::Row& row, const QString& wanted) {
    return std::ranges::any_of(row.cells, [&](const Report::Cell& cell) {
        const auto* text = std::get_if<std::string>(&cell);
        return text && to_qt(*text).contains(wanted, Qt::CaseInsensitive);
    });
}

} // namespace

void ReportModel::set_report(std::shared_ptr<const Report> report) {
    beginResetModel();
    report_ = std::move(report);
    holds_numbers_.assign(report_->columns.size(), false);
    for (const Report::Row& row : report_->rows)
        for (int column = 0; column < columnCount(); ++column)
            if (std::holds_alternative<double>(cell_of(row, column))) holds_numbers_[column] = true;
    arrange();
    endResetModel();
}

void ReportModel::set_filter(const QString& text) {
    beginResetModel();
    filter_ = text;
    arrange();
    endResetModel();
}

void ReportModel::sort(int column, Qt::SortOrder order) {
    beginResetModel();
    sorted_by_ = column;
    order_ = order;
    arrange();
    endResetModel();
}

void ReportModel::arrange() {
    rows_.clear();
    for (const Report::Row& row : report_->rows)
        if (filter_.isEmpty() || mentions(row, filter_)) rows_.push_back(&row);
    if (sorted_by_ < 0) return;
    std::ranges::stable_sort(rows_, [&](const Report::Row* first, const Report::Row* second) {
        const Report::Cell& a = cell_of(*first, sorted_by_);
        const Report::Cell& b = cell_of(*second, sorted_by_);
        // Blanks come last in either direction.
        if (is_blank(a) || is_blank(b)) return !is_blank(a);
        return order_ == Qt::AscendingOrder ? precedes(a, b) : precedes(b, a);
    });
}

const Report::Row* ReportModel::row_at(const QModelIndex& place) const {
    return place.isValid() ? rows_[place.row()] : nullptr;
}

QModelIndex ReportModel::place_of(const Report::Row* row) const {
    return index(static_cast<int>(std::ranges::find(rows_, row) - rows_.begin()), 0);
}

int ReportModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int ReportModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(report_->columns.size());
}

int ReportModel::alignment_of(int column) const {
    return (holds_numbers_[column] ? Qt::AlignRight : Qt::AlignLeft) | Qt::AlignVCenter;
}

QVariant ReportModel::data(const QModelIndex& place, int role) const {
    if (role == Qt::TextAlignmentRole) return alignment_of(place.column());
    if (role != Qt::DisplayRole && role != Qt::ToolTipRole) return {};
    const QString text = to_qt(cell_text(cell_of(*row_at(place), place.column())));
    if (role == Qt::DisplayRole) return text;
    // A tip is taken for markup if it looks like some, so it is always given as such.
    constexpr int longest_whole = 30;
    return text.size() > longest_whole ? "<qt>" + text.toHtmlEscaped() + "</qt>" : QVariant();
}

QVariant ReportModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || section < 0 || section >= columnCount()) return {};
    if (role == Qt::TextAlignmentRole) return alignment_of(section);
    return role == Qt::DisplayRole ? to_qt(report_->columns[section]) : QVariant();
}

} // namespace mortise
