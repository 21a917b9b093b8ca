#include "mortise/edit/report_parts.h"

#include "mortise/edit/report_text.h"
#include "mortise/model/globals.h"

#include <fmt/core.h>

namespace mortise {
namespace {

std::string symbol_of(const Unit& unit, int power) {
    return unit_name(unit.millimetres) + std::array{"", "", "²", "³"}[power];
}

} // namespace

std::string Unit::title(std::string_view quantity, int power) const {
    return fmt::format("{} ({})", quantity, symbol_of(*this, power));
}

std::string Unit::text(double value, int power) const {
    return fmt::format("{} {}", cell_text((*this)(value, power)), symbol_of(*this, power));
}

Report analysis_report(std::string title, std::vector<std::string> columns) {
    return {.title = std::move(title), .columns = std::move(columns), .marks = "analysis"};
}

Report::Row& add_row(Report& report, std::vector<Report::Cell> cells) {
    report.rows.push_back(
        {std::move(cells), fmt::format("report show {}", report.rows.size() + 1)});
    return report.rows.back();
}

void append(std::vector<Report::Cell>& cells, const Vec3& numbers) {
    cells.insert(cells.end(), numbers.begin(), numbers.end());
}

Vec3 without_noise(const Vec3& numbers, double size) {
    return (numbers.array().abs() > 1e-12 * size).select(numbers, 0);
}

std::string plural(std::size_t count, std::string_view singular) {
    return fmt::format("{} {}{}", count, singular, count == 1 ? "" : "s");
}

void add_line(Marks& marks, const LineSegment& line, Colour colour) {
    marks.lines.push_back({{{line.from, colour}, {line.to, colour}}});
}

void add_triangle(Marks& marks, const TriangleCorners& corners, Colour colour,
                  std::uint8_t opacity) {
    marks.triangles.push_back({{{corners[0], colour, opacity},
                                {corners[1], colour, opacity},
                                {corners[2], colour, opacity}}});
}

} // namespace mortise
