#include "mortise/edit/report_parts.h"

#include <fmt/core.h>

namespace mortise {
namespace {

/// A level with more partial cells is drawn as the deepest one that has no more.
constexpr std::size_t most_cells_shown = 120'000;

constexpr Colour full_colour{70, 140, 235}, full_edge{20, 50, 105}, partial_colour{245, 175, 70};

/// Full cells are solid, and partial ones a veil over them. Only walls that can be seen are drawn.
std::shared_ptr<const Marks> cell_marks(const Octree& octree, int level) {
    Marks marks{.company = Marks::Company::instead, .line_width = 1};
    const auto add_wall = [&](const Bounds& box, unsigned axis, unsigned upper, Fill fill) {
        const unsigned base = upper << axis, u = 1U << (axis + 1) % 3, v = 1U << (axis + 2) % 3;
        const std::array wall{box.corner(base), box.corner(base | u), box.corner(base | u | v),
                              box.corner(base | v)};
        const bool is_full = fill == Fill::full;
        for (const int half : {1, 2})
            add_triangle(marks, {wall[0], wall[half], wall[half + 1]},
                         is_full ? full_colour : partial_colour, is_full ? 255 : 60);
        const auto end = [&](int k) {
            return is_full ? Marks::Corner{wall[k % 4], full_edge, 200}
                           : Marks::Corner{wall[k % 4], partial_colour, 45};
        };
        for (int k = 0; k < 4; ++k) marks.lines.push_back({end(k), end(k + 1)});
    };
    octree.for_each_cell(level, [&](const Cell& cell, Fill fill) {
        for (unsigned wall = 0; wall < 6 && fill != Fill::empty; ++wall) {
            Cell beyond = cell;
            beyond.place[wall / 2] += wall % 2 == 1 ? 1 : -1;
            if (const Fill other = octree.fill_of(beyond); other != fill && other != Fill::full)
                add_wall(octree.cube().box_of(cell), wall / 2, wall % 2, fill);
        }
    });
    return std::make_shared<const Marks>(std::move(marks));
}

} // namespace

Findings octree_report(Octree octree, int level, Unit unit) {
    Report report =
        analysis_report("Octree", {"Level", unit.title("Cell"), "Full", "Partial", "Empty",
                                   unit.title("Least volume", 3), unit.title("Most volume", 3)});
    int deepest_shown = 0;
    for (int own = 0; own <= octree.depth(); ++own) {
        const Octree::Census census = octree.census(own);
        const auto count = [&](Fill fill) { return census.cells[static_cast<std::size_t>(fill)]; };
        add_row(report, {double(own), unit(octree.cube().side_at(own)), double(count(Fill::full)),
                         double(count(Fill::partial)), double(count(Fill::empty)),
                         unit(census.least_volume, 3), unit(census.most_volume, 3)});
        if (count(Fill::partial) <= most_cells_shown) deepest_shown = own;
        report.summary =
            fmt::format("The volume is between {} and {}.", unit.text(census.least_volume, 3),
                        unit.text(census.most_volume, 3));
    }
    if (deepest_shown < octree.depth())
        report.summary += fmt::format(" Levels below {} are too fine to draw.", deepest_shown);
    report.spotlight = [deepest_shown, octree = std::move(octree)](std::size_t row) {
        return Spotlight{.marks =
                             cell_marks(octree, std::min(static_cast<int>(row), deepest_shown))};
    };
    const auto overview = level >= 0 ? report.spotlight(level).marks : nullptr;
    return {std::move(report), overview};
}

} // namespace mortise
