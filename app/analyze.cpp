#include "analyze.h"

#include "model_input.h"
#include "mortise/edit/analysis_reports.h"
#include "mortise/edit/report_text.h"
#include "mortise/io/database_file.h"
#include "mortise/io/file.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/nmg/survey.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <cstdio>

namespace mortise {
namespace {

using Json = nlohmann::ordered_json;

struct Topology {
    nmg::Counts counts;
    std::optional<nmg::Euler> euler; ///< if it is closed
};

struct Analysis {
    SolvedScene solved;                    ///< air too
    std::vector<Topology> topologies = {}; ///< of its solids
    std::vector<Bulk> bulks = {}, ray_bulks = {};
    Densities densities = {};
    Scene counted = {}; ///< the regions that weigh and collide
    std::vector<Bulk> counted_bulks = {}, counted_ray_bulks = {};
    Contacts contacts = {};
    std::vector<Finding> findings = {};
};

/// As the command line prints paths: without the numbers that tell repeated members apart.
std::string unnumbered(const Database& database, const std::string& path) {
    if (!object_at(database, path)) return path;
    std::string plain;
    for (const ObjectPtr& object : resolve_path(database, path).objects)
        plain += '/' + object->name();
    return plain;
}

Analysis run_analysis(const Database& database, const AnalyzeRequest& request) {
    const std::vector<std::string> objects =
        request.objects.empty() ? default_objects(database) : request.objects;
    if (objects.empty()) print_warning(request.input + ": it holds no geometry");
    const EvaluateOptions& options = request.options;
    Evaluator evaluator;
    Progress progress;
    const ProgressBar bar("analysing", progress);
    Analysis found{
        solve(expand(database, objects, {.tolerance = options.tolerance, .merge_repeats = true}),
              evaluator, options, progress)};
    const Scene& scene = found.solved.scene;

    found.bulks = bulk_from_boundaries(found.solved);
    if (request.rays)
        found.ray_bulks =
            bulk_from_rays(scene, options.tolerance, usual_ray_count(scene), progress);
    found.topologies.resize(found.solved.solids.size());
    for_each_index(found.topologies.size(), 1, [&](std::size_t i) {
        const nmg::Model model(*found.solved.solids[i].boundary);
        found.topologies[i] = {nmg::count(model), nmg::euler(model)};
    });

    found.counted.bounds = scene.bounds;
    for (std::size_t i = 0; i < scene.regions.size(); ++i) {
        if (is_air(scene.regions[i]) && !request.with_air) continue;
        found.counted.regions.push_back(scene.regions[i]);
        found.counted_bulks.push_back(found.bulks[i]);
        if (request.rays) found.counted_ray_bulks.push_back(found.ray_bulks[i]);
    }
    found.contacts =
        find_contacts(solve_for_contacts(found.counted, evaluator, options, progress), progress);
    found.findings = check_model(database, objects, evaluator, options, progress);
    for (Finding& finding : found.findings) finding.path = unnumbered(database, finding.path);
    return found;
}

Json json_of(const Vec3& vector) {
    return {vector.x(), vector.y(), vector.z()};
}

Json rows_of(const Mat3& matrix) {
    return {json_of(matrix.row(0)), json_of(matrix.row(1)), json_of(matrix.row(2))};
}

Json json_of(const Bulk& bulk) {
    const PrincipalAxes principal = principal_axes(bulk.volume.inertia());
    return {{"volume", bulk.volume.amount},
            {"volume_error", bulk.volume_error},
            {"area", bulk.area},
            {"centroid", json_of(bulk.volume.centroid)},
            {"inertia", rows_of(bulk.volume.inertia())},
            {"principal_moments", json_of(principal.moments)},
            {"principal_axes", rows_of(principal.axes.transpose())}};
}

Json regions_json(const Analysis& found) {
    Json list = Json::array();
    for (std::size_t i = 0; i < found.bulks.size(); ++i) {
        const RegionInstance& region = found.solved.scene.regions[i];
        const Index solid = found.solved.solid_of[i];
        const Topology topology = solid == no_index ? Topology() : found.topologies[solid];
        const auto density = effective_density(found.densities.table, region.properties);
        Json& entry = list.emplace_back(Json{{"path", region.path}});
        entry.update(json_of(found.bulks[i]));
        entry.update({{"closed", topology.euler.has_value()},
                      {"vertices", topology.counts.vertices},
                      {"edges", topology.counts.edges},
                      {"faces", topology.counts.faces},
                      {"holes", topology.counts.holes},
                      {"shells", topology.counts.shells},
                      {"genus", topology.euler ? topology.euler->genus : 0},
                      {"air", is_air(region)},
                      {"material", region.properties.material_id},
                      {"mass", density ? Json(*density * found.bulks[i].volume.amount) : Json()}});
        if (!found.ray_bulks.empty()) entry["rays"] = json_of(found.ray_bulks[i]);
    }
    return list;
}

Json assemblies_json(const Analysis& found) {
    Json list = Json::array();
    for (const Weighed& assembly :
         weigh(found.counted, found.counted_bulks, found.densities.table)) {
        if (assembly.region != no_index) continue;
        Json& entry = list.emplace_back(Json{{"path", assembly.path}});
        entry.update(json_of(assembly.bulk));
        const PrincipalAxes principal = principal_axes(assembly.mass.inertia());
        entry.update({{"regions", assembly.regions},
                      {"without_density", assembly.without_density},
                      {"mass", assembly.mass.amount},
                      {"mass_centroid", json_of(assembly.mass.centroid)},
                      {"mass_inertia", rows_of(assembly.mass.inertia())},
                      {"mass_axes", rows_of(principal.axes.transpose())}});
    }
    return list;
}

std::string json_document(const Analysis& found) {
    Json contacts = Json::array(), findings = Json::array();
    for (const auto& [a, b, meeting] : found.contacts.list) {
        const RegionInstance& first = found.counted.regions[a];
        const auto size_if = [&, &met = *meeting](Contact kind) {
            return met.kind == kind ? met.size : 0;
        };
        contacts.push_back(
            {{"a", first.path},
             {"b", found.counted.regions[b].path},
             {"kind", name_of(meeting->kind)},
             {"volume", size_if(Contact::volume)},
             {"area", size_if(Contact::face)},
             {"length", size_if(Contact::edge)},
             {"at", json_of(transform_point(first.world_from_region, meeting->box.centre()))}});
    }
    for (const Finding& finding : found.findings)
        findings.push_back({{"kind", name_of(finding.flaw)},
                            {"path", finding.path},
                            {"message", finding.message}});
    const Json whole{{"regions", regions_json(found)},
                     {"assemblies", assemblies_json(found)},
                     {"contacts", std::move(contacts)},
                     {"findings", std::move(findings)},
                     {"densities", found.densities.source}};
    return whole.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

Report topology_report(const Analysis& found) {
    Report report{.title = "Topology",
                  .columns = {"Region", "Closed", "Vertices", "Edges", "Faces", "Shells", "Genus"}};
    for (std::size_t i = 0; i < found.bulks.size(); ++i) {
        if (found.solved.solid_of[i] == no_index) continue;
        const auto& [counts, euler] = found.topologies[found.solved.solid_of[i]];
        report.rows.push_back({{found.solved.scene.regions[i].path, euler ? "yes" : "no",
                                double(counts.vertices), double(counts.edges), double(counts.faces),
                                double(counts.shells), double(euler ? euler->genus : 0)}});
    }
    return report;
}

std::string tables(const Analysis& found, const Database& database) {
    std::vector<Report> reports;
    for (const std::vector<Bulk>* bulks : {&found.counted_bulks, &found.counted_ray_bulks})
        if (!bulks->empty())
            reports.push_back(
                mass_report(found.counted, *bulks, found.densities, false, {}).report);
    if (reports.size() > 1) reports.back().title += " by Rays";
    std::vector<std::string> failures;
    for (std::size_t i = 0; i < found.solved.solid_of.size(); ++i)
        if (found.solved.solid_of[i] == no_index)
            failures.push_back(found.solved.scene.regions[i].path);
    if (!reports.empty()) note_failures(reports.front(), failures);
    reports.push_back(topology_report(found));
    reports.push_back(contact_report(found.counted, found.contacts.list, {}).report);
    note_failures(reports.back(), failures);
    reports.push_back(flaw_report(database, found.findings, found.solved.options.tolerance).report);
    std::string text;
    for (const Report& report : reports)
        text +=
            fmt::format("{}{}\n\n{}", text.empty() ? "" : "\n", report.title, table_text(report));
    return text;
}

} // namespace

ExitStatus analyze(const AnalyzeRequest& request) {
    const LoadedDatabase loaded = read_database(request.input);
    print_warnings(loaded.warnings);
    Densities densities = find_densities(loaded.database, request.densities);
    Analysis found = in_file(request.input, [&] { return run_analysis(loaded.database, request); });
    found.densities = std::move(densities);

    print_warnings(found.solved.warnings);
    for (const std::string& error : found.solved.errors) print_error(error);
    for (const std::string& error : found.contacts.errors) print_error(error);
    const std::string text = request.json ? json_document(found) : tables(found, loaded.database);
    if (std::fwrite(text.data(), 1, text.size(), stdout) < text.size() || std::fflush(stdout) != 0)
        throw_file_error("standard output", "cannot be written");
    return found.solved.errors.empty() && found.contacts.errors.empty() ? done : failed;
}

} // namespace mortise
