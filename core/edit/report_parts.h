#pragma once

// What the files that make reports share.

#include "mortise/edit/analysis_reports.h"

#include <limits>

namespace mortise {

inline constexpr double blank = std::numeric_limits<double>::quiet_NaN();

/// A report whose rows are pointed out by `report show`, with marks that replace those of the
/// analysis before it.
Report analysis_report(std::string title, std::vector<std::string> columns);
Report::Row& add_row(Report& report, std::vector<Report::Cell> cells);
void append(std::vector<Report::Cell>& cells, const Vec3& numbers);

/// With zero for what is only the rounding of numbers of this size.
Vec3 without_noise(const Vec3& numbers, double size);

/// "1 plate" or "2 plates".
std::string plural(std::size_t count, std::string_view singular);

void add_line(Marks& marks, const LineSegment& line, Colour colour);
void add_triangle(Marks& marks, const TriangleCorners& corners, Colour colour,
                  std::uint8_t opacity = 255);

} // namespace mortise
