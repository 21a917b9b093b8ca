#include "mortise/edit/report_parts.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"

namespace mortise {
namespace {

Spotlight spotlight_of(const Database& database, const Finding& finding,
                       const Tolerance& tolerance) {
    Spotlight spotlight{{finding.path}};
    if (!object_at(database, finding.path)) return spotlight;
    spotlight.box = expand(database, spotlight.paths, {.tolerance = tolerance}).bounds;
    spotlight.box = spotlight.box.grown(spotlight.box.diagonal() / 4);

    const ResolvedPath path = resolve_path(database, finding.path);
    std::vector<LineSegment> lines = finding.edges;
    // What is subtracted, or has failed, is not in the picture.
    if (const PrimitivePtr& primitive = path.objects.back()->primitive();
        lines.empty() && primitive && spotlight.box.finite() &&
        primitive->problem(tolerance).empty())
        for (const std::vector<Vec3>& line : primitive->wireframe())
            for (std::size_t i = 1; i < line.size(); ++i) lines.push_back({line[i - 1], line[i]});
    Marks marks{.company = Marks::Company::over, .line_width = 2.5F};
    const Mat4 matrix = path.world_from_last();
    for (const auto& [from, to] : lines)
        add_line(marks, {transform_point(matrix, from), transform_point(matrix, to)},
                 {255, 60, 60});
    if (!lines.empty()) spotlight.marks = std::make_shared<const Marks>(std::move(marks));
    return spotlight;
}

} // namespace

Findings flaw_report(const Database& database, std::vector<Finding> findings,
                     const Tolerance& tolerance) {
    Report report = analysis_report("Model Check", {"Problem", "Object", "Detail"});
    for (const Finding& finding : findings)
        add_row(report, {std::string(name_of(finding.flaw)), finding.path, finding.message});
    report.summary = findings.empty() ? "No problems." : plural(findings.size(), "problem") + '.';
    report.spotlight = [database, tolerance, findings = std::move(findings)](std::size_t row) {
        return spotlight_of(database, findings[row], tolerance);
    };
    return {std::move(report)};
}

} // namespace mortise
