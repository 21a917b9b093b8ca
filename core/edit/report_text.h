#pragma once

// A report as text, for terminals, spreadsheets and programs.

#include "mortise/edit/report.h"

namespace mortise {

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
