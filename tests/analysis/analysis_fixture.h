#pragma once

#include "commands/console_fixture.h"
#include "mortise/edit/report.h"
#include "mortise/edit/report_text.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <filesystem>
#include <numbers>
#include <random>

namespace mortise {

inline constexpr double pi = std::numbers::pi;

/// Models are typed in, and the answers read from the report.
class AnalysisTest : public ConsoleTest {
protected:
    AnalysisTest() {
        open("");
        std::filesystem::create_directory(folder);
    }
    ~AnalysisTest() override { std::filesystem::remove_all(folder); }

    const Report& report_of(std::string_view script) {
        result_of(script);
        return **editor.report;
    }

    /// The first cells of each row, parted by spaces.
    std::vector<std::string> rows_of(std::string_view script, std::size_t cells) {
        std::vector<std::string> rows;
        for (const Report::Row& row : report_of(script).rows) {
            std::string& text = rows.emplace_back(cell_text(row.cells[0]));
            for (std::size_t i = 1; i < cells; ++i) text += ' ' + cell_text(row.cells[i]);
        }
        return rows;
    }

    /// From the newest report, in the first column whose title starts so.
    double number(std::size_t row, std::string_view column) {
        const Report& report = **editor.report;
        const auto title = std::ranges::find_if(
            report.columns, [&](const std::string& own) { return own.starts_with(column); });
        return std::get<double>(report.rows.at(row).cells.at(title - report.columns.begin()));
    }

    Scene scene_of(const std::string& object) {
        return expand(editor.document.database(), {&object, 1});
    }

    /// A rigid motion, as `putmat` takes it.
    static std::string text_of(const Mat4& matrix) {
        const Mat4 by_rows = matrix.transpose();
        return format_numbers({by_rows.data(), 16});
    }
    static Mat4 random_motion(std::mt19937& random, double reach = 100) {
        std::uniform_real_distribution<double> any(-1, 1);
        const auto vector = [&] { return Vec3{any(random), any(random), any(random)}; };
        const Vec3 shift = reach * vector(), axis = vector().normalized();
        return Eigen::Affine3d(Eigen::Translation3d(shift) *
                               Eigen::AngleAxisd(3 * any(random), axis))
            .matrix();
    }

    const std::filesystem::path folder =
        std::filesystem::temp_directory_path() / fmt::format("mortise-{}", std::random_device()());
};

} // namespace mortise
