#include "mortise/edit/report_text.h"

#include "mortise/io/file.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace mortise {
namespace {

std::size_t characters_in(std::string_view utf8) {
    return std::ranges::count_if(utf8, [](unsigned char byte) { return (byte & 0xC0U) != 0x80; });
}

bool looks_like_formula(std::string_view text) {
    if (text.starts_with('\t') || text.starts_with('\r')) return true;
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    // Spreadsheets in East Asian locales take the wide forms too.
    return std::ranges::any_of(std::array{"=", "+", "-", "@", "＝", "＋", "－", "＠"},
                               [&](const char* sign) { return text.starts_with(sign); });
}

std::string csv_field(const Report::Cell& cell) {
    if (const double* number = std::get_if<double>(&cell))
        return std::isfinite(*number) ? format_number(*number) : "";
    const auto& text = std::get<std::string>(cell);
    // Always quoted, since some locales part fields at semicolons or tabs.
    std::string field = looks_like_formula(text) ? "\"'" : "\"";
    for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
    return field + '"';
}

template <class Cells> std::string csv_line(const Cells& cells) {
    std::string line;
    for (std::size_t i = 0; i < cells.size(); ++i) line += (i > 0 ? "," : "") + csv_field(cells[i]);
    return line + "\r\n";
}

} // namespace

std::string cell_text(const Report::Cell& cell) {
    if (const double* number = std::get_if<double>(&cell)) {
        if (!std::isfinite(*number)) return {};
        const bool is_long = std::abs(*number) >= 1e6 && std::abs(*number) < 1e12;
        return is_long ? fmt::format("{:.0f}", *number) : fmt::format("{:.7g}", *number + 0.0);
    }
    // Names come from files, and must not be able to drive a terminal.
    std::string text = std::get<std::string>(cell);
    std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
    return text;
}

void note_failures(Report& report, std::span<const std::string> paths) {
    if (paths.empty()) return;
    report.summary +=
        fmt::format(" Incomplete: {}{} could not be evaluated.", paths.front(),
                    paths.size() > 1 ? fmt::format(" and {} more", paths.size() - 1) : "");
}

std::string table_text(const Report& report) {
    const std::size_t count = report.columns.size();
    std::vector<std::vector<std::string>> lines;
    if (!report.rows.empty()) lines.push_back(report.columns);
    std::vector<bool> holds_numbers(count);
    for (const Report::Row& row : report.rows) {
        std::vector<std::string>& line = lines.emplace_back(count);
        for (std::size_t i = 0; i < std::min(count, row.cells.size()); ++i) {
            line[i] = cell_text(row.cells[i]);
            if (std::holds_alternative<double>(row.cells[i])) holds_numbers[i] = true;
        }
    }
    std::vector<std::size_t> widths(count);
    for (const auto& line : lines)
        for (std::size_t i = 0; i < count; ++i)
            widths[i] = std::max(widths[i], characters_in(line[i]));

    std::string text;
    for (const auto& line : lines) {
        for (std::size_t i = 0; i < count; ++i) {
            const std::string padding(widths[i] - characters_in(line[i]), ' ');
            text += (holds_numbers[i] ? padding + line[i] : line[i] + padding) + "  ";
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return report.summary.empty() ? text : text + cell_text(report.summary) + '\n';
}

std::string csv_text(const Report& report) {
    std::string text = csv_line(report.columns);
    for (const Report::Row& row : report.rows) text += csv_line(row.cells);
    return text;
}

std::string json_text(const Report& report) {
    using Json = nlohmann::ordered_json;
    Json rows = Json::array();
    for (const Report::Row& row : report.rows) {
        Json& entry = rows.emplace_back(Json::object());
        for (std::size_t i = 0; i < std::min(report.columns.size(), row.cells.size()); ++i)
            std::visit([&](const auto& value) { entry[report.columns[i]] = value; }, row.cells[i]);
    }
    const Json whole{{"title", report.title},
                     {"summary", report.summary},
                     {"columns", report.columns},
                     {"rows", std::move(rows)}};
    return whole.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

void save_report(const Report& report, const std::string& path) {
    const std::string ending = file_ending(path);
    if (ending != ".csv" && ending != ".json" && ending != ".txt")
        throw Error(path + ": the name must end in .csv, .json or .txt");
    AtomicFile file(path);
    file.write(ending == ".csv"    ? csv_text(report)
               : ending == ".json" ? json_text(report)
                                   : table_text(report));
    file.commit();
}

} // namespace mortise
