#include "mortise/commands/reporting.h"

#include "mortise/edit/report_text.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <cmath>

namespace mortise {
namespace {

std::string list_text(const Report& report) {
    std::vector<std::string> rows;
    for (const Report::Row& row : report.rows) {
        std::vector<std::string> words;
        for (const Report::Cell& cell : row.cells) {
            const double* number = std::get_if<double>(&cell);
            words.push_back(!number                  ? std::get<std::string>(cell)
                            : std::isfinite(*number) ? format_number(*number)
                                                     : "");
        }
        rows.push_back(join_list(words));
    }
    return join_list(rows);
}

void point_out(Call& call, const Report& report, std::size_t row) {
    Spotlight spotlight;
    Editor& editor = call.editor;
    editor.run_job("Showing the finding", [&](Progress&) { spotlight = report.spotlight(row); });
    std::erase_if(spotlight.paths,
                  [&](const std::string& path) { return !object_at(call.database(), path); });
    editor.selection.set(std::move(spotlight.paths));
    if (editor.report->get() == &report) editor.set_marks(report.marks, std::move(spotlight.marks));
    if (spotlight.box.finite())
        editor.view.update([&](View& view) { view.fit({&spotlight.box, 1}); });
}

} // namespace

std::string present(const Call& call, Report report, const std::string& again) {
    const bool is_listed = call.editor.frontend.has_window();
    if (is_listed && !again.empty()) report.actions.push_back({std::string(renewal_label), again});
    std::string result = is_listed ? "" : table_text(report);
    call.editor.report.set(std::make_shared<const Report>(std::move(report)));
    return result;
}

std::string act_on_report(Call& call) {
    const std::string action = call.arguments.empty() ? "text" : call.arguments[0];
    if ((action == "save" || action == "show") != (call.arguments.size() == 2)) throw UsageError();
    const std::shared_ptr<const Report> report = *call.editor.report;
    if (action == "close") {
        call.editor.report.set(nullptr);
        return {};
    }
    if (!report) throw Error("there is no report yet");
    if (action == "text") return table_text(*report);
    if (action == "csv") return csv_text(*report);
    if (action == "json") return json_text(*report);
    if (action == "list") return list_text(*report);
    if (action == "show") {
        if (!report->spotlight || report->rows.empty())
            throw Error("the report has nothing to show");
        point_out(call, *report, call.integer(1, 1, static_cast<int>(report->rows.size())) - 1);
        return {};
    }
    if (action != "save") throw UsageError();
    call.editor.run_job("Saving the report",
                        [&](Progress&) { save_report(*report, call.arguments[1]); });
    return {};
}

} // namespace mortise
