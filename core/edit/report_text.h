#pragma once

// A report as text, for terminals, spreadsheets and programs.

#include "mortise/edit/report.h"

#include <span>
#include <string_view>

namespace mortise {

/// The label of the action that makes a report afresh. A report that has one goes out of date when
/// the model changes, and only then is it offered.
inline constexpr std::string_view renewal_label = "Run Again";

/// Says in the summary that the regions at these paths are left out, if there are any. A saved
/// report has no warnings beside it, and its totals would pass for the whole.
void note_failures(Report& report, std::span<const std::string> paths);

/// As people read it: a number has up to seven digits, and one that is not finite is left blank.
std::string cell_text(const Report::Cell& cell);

/// Columns lined up under their titles, and then the summary.
std::string table_text(const Report& report);

/// As in RFC 4180, with every digit of each number. Text that a spreadsheet would take for a
/// formula gets an apostrophe in front.
std::string csv_text(const Report& report);

/// `{"title", "summary", "columns", "rows"}`, each row an object keyed by the columns' titles.
std::string json_text(const Report& report);

/// In the form that the ending names: .csv, .json or .txt. Throws Error.
void save_report(const Report& report, const std::string& path);

} // namespace mortise
