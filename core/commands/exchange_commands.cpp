#include "mortise/commands/arguments.h"
#include "mortise/commands/command.h"
#include "mortise/commands/reporting.h"
#include "mortise/edit/census.h"
#include "mortise/edit/framing.h"
#include "mortise/edit/manipulate.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/objects.h"
#include "mortise/io/mesh_file.h"
#include "mortise/io/mesh_import.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace mortise {
namespace {

constexpr const char* unit_attribute = "mesh_unit";
constexpr std::string_view unit_sentence = " The file names no unit; it is taken to be in ";
constexpr std::array offered_units{"mm", "cm", "m", "inches"};

double require_unit(const std::string& word) {
    const std::optional<double> unit = parse_unit(word);
    if (!unit) throw UsageError(fmt::format("\"{}\" is no unit of length", word));
    return *unit;
}

std::string unit_command(const std::string& top, const char* unit) {
    return fmt::format("mesh_unit {} {}; autoview {}", quote_word(top), unit,
                       quote_word(full_path(top)));
}

void offer_units(Report& report, const std::string& top, double unit) {
    std::string name = unit_name(unit);
    report.actions.clear();
    for (const char* offered : offered_units) {
        report.actions.push_back({offered, unit_command(top, offered)});
        if (parse_unit(offered) == unit) name = offered;
    }
    report.summary += fmt::format("{}{}.", unit_sentence, name);
}

std::optional<double> take_unit(Call& call) {
    const std::optional<std::string> word = take_word(call, "-u");
    return word ? std::optional(require_unit(*word)) : std::nullopt;
}

Report report_on(const MeshImport& imported, const std::string& top,
                 const std::function<std::string(const std::string&)>& renamed) {
    const auto unsound = std::ranges::count_if(
        imported.meshes, [](const ImportedMesh& mesh) { return !mesh.problem.empty(); });
    Report report{.title = "Import",
                  .summary = fmt::format(
                      "Imported {}{}.", top,
                      unsound > 0 ? fmt::format("; {} of its meshes are no solids", unsound) : ""),
                  .columns = {"Region", "Triangles", "Repairs", "Problem"}};
    for (const ImportedMesh& mesh : imported.meshes) {
        const std::string region = renamed(mesh.region);
        report.rows.push_back(
            {{region, double(mesh.triangles), mesh.repairs, mesh.problem},
             "select " +
                 quote_word(full_path(region == top ? top : fmt::format("{}/{}", top, region)))});
    }
    if (imported.unit_is_guessed) offer_units(report, top, 1);
    return report;
}

std::string choose_mesh_unit(Call& call) {
    const std::string& top = call.arguments[0];
    const std::string* const noted = call.database().at(top)->attributes().find(unit_attribute);
    const double old_unit = noted ? parse_unit(*noted).value_or(1) : 1;
    const double unit = call.arguments.size() > 1 ? require_unit(call.arguments[1]) : old_unit;
    if (unit != old_unit)
        call.edit([&](Database& database) {
            const std::vector<std::string> paths{full_path(top)};
            const Mover mover(Census(database, {}, Progress::unwatched()), paths);
            mover.move(database, scaling(unit / old_unit), *call.editor.tolerance);
            Attributes attributes = database.at(top)->attributes();
            attributes.set(unit_attribute, unit_name(unit));
            database.put(database.at(top)->with_attributes(std::move(attributes)));
        });
    const std::shared_ptr<const Report> shown = *call.editor.report;
    if (!shown || shown->actions.empty() ||
        shown->actions[0].command != unit_command(top, offered_units[0]))
        return unit_name(unit);
    Report report = *shown;
    report.summary.erase(report.summary.rfind(unit_sentence));
    offer_units(report, top, unit);
    present(call, std::move(report), "mesh_unit " + quote_word(top));
    return {};
}

std::string import_file(Call& call) {
    const std::optional<double> unit = take_unit(call);
    if (call.arguments.size() != 1) throw UsageError();
    const std::string& path = call.arguments[0];
    if (unit && !has_mesh_ending(path)) throw Error(path + ": only a mesh file needs a unit");
    MeshImport imported;
    call.editor.run_job("Importing", [&](Progress& progress) {
        if (has_mesh_ending(path))
            imported = import_meshes(path, unit, progress);
        else
            imported.loaded = read_database(path, progress);
    });
    std::vector<std::pair<std::string, std::string>> clashes;
    call.edit([&](Database& database) { clashes = merge(database, imported.loaded.database, {}); });
    const std::map<std::string, std::string> new_names(clashes.begin(), clashes.end());
    const auto renamed = [&](const std::string& name) {
        return new_names.contains(name) ? new_names.at(name) : name;
    };
    for (const std::string& warning : imported.loaded.warnings) call.warn(warning);

    std::vector<std::string> tops = default_objects(imported.loaded.database);
    for (std::string& top : tops) top = renamed(top);
    if (call.editor.frontend.has_window()) {
        call.editor.show(tops, call.editor.display->common_style().value_or(DisplayStyle{}));
        Selection paths;
        for (const std::string& top : tops) paths.push_back(full_path(top));
        call.editor.selection.set(std::move(paths));
        if (!imported.meshes.empty())
            present(call, report_on(imported, renamed(imported.top), renamed));
    }
    return join_list(tops);
}

ExportOptions take_export_options(Call& call) {
    const Editor& editor = call.editor;
    ExportOptions options{.polygons = call.take_flag("-polygons"),
                          .facet_limit = *editor.facet_limit,
                          .view_from_world = editor.view->view_from_world(),
                          .hidden_lines = call.take_flag("-hidden")};
    if (const std::vector<double> edge = call.take_numbers("-edge", 1); !edge.empty()) {
        if (edge[0] <= 0) throw UsageError("the length must be more than zero");
        options.longest_edge = edge[0] * call.unit();
    }
    if (const std::vector<double> frequency = call.take_numbers("-radar", 1); !frequency.empty()) {
        if (options.longest_edge > 0)
            throw UsageError("-edge and -radar both set the longest edge");
        options.longest_edge = radar_edge(frequency[0]);
    }
    if (call.take_flag("-section")) {
        if (!*editor.section) throw Error("there is no section to draw; make one with section on");
        options.section = *editor.section;
    }
    if (call.arguments.empty()) throw UsageError();
    return options;
}

std::string export_file(Call& call) {
    Editor& editor = call.editor;
    const std::optional<PartingOptions> parting = take_parting_flags(call);
    const ExportOptions options = take_export_options(call);
    const std::string& path = call.arguments[0];
    const ExportFormat& format = export_format(path, options);
    DisplayList list = call.arguments.size() > 1 ? DisplayList() : editor.shown();
    for (const std::string& object : std::span(call.arguments).subspan(1))
        list.show(full_path(object), {});
    if (list.roots().empty()) throw UsageError("nothing is shown, and no object is named");

    AtomicFile file(path);
    std::vector<std::string> warnings;
    std::vector<PlacedMesh> meshes;
    const auto work = [&, database = call.database(),
                       evaluation = editor.evaluate_options()](Progress& progress) {
        const Scene scene = expand_shown(database, list, evaluation.tolerance, progress);
        for (const SceneWarning& warning : scene.warnings)
            warnings.push_back(warning.path + ": " + warning.message);
        const std::vector<Role> roles = roles_in(scene);
        std::vector<RegionResult> results = editor.evaluator.evaluate(scene, evaluation, progress);
        if (parting)
            std::ranges::move(
                part_meshes(scene, results, evaluation, *parting, progress).warnings(scene),
                std::back_inserter(warnings));
        for (const RegionResult& result : results) {
            const RegionInstance& region = scene.regions[result.region];
            if (!result.boundary) throw Error(region.path + ": " + result.error);
            if (!result.warning.empty()) warnings.push_back(region.path + ": " + result.warning);
            if (format.holds != ExportFormat::drawing || roles[result.region] != Role::backdrop)
                meshes.push_back({region.path, result.boundary, region.world_from_region,
                                  region.properties.colour});
        }
        for (std::string& warning : write_meshes(file, format, meshes, options, progress))
            warnings.push_back(std::move(warning));
        file.commit();
    };
    editor.run_job("Exporting", work);
    for (const std::string& warning : warnings) editor.frontend.warn(warning);
    return fmt::format("wrote {} region{} to {}", meshes.size(), meshes.size() == 1 ? "" : "s",
                       path);
}

constexpr std::array commands{
    Command{.name = "import",
            .usage = "[-u UNIT] FILE",
            .help =
                "Add the objects of a mesh, STEP, IGES or database file, and return their tops.\n"
                "Each mesh of an .stl, .obj, .ply, .off or .3mf file becomes a region of one "
                "bot, and what was repaired is reported. Without -u it is in millimetres, "
                "unless the file says otherwise.",
            .run = import_file,
            .fewest_arguments = 1},
    Command{.name = "mesh_unit",
            .usage = "OBJECT [UNIT]",
            .help = "Give the unit that an imported mesh is taken to be in, or choose another.\n"
                    "The object is scaled about the origin. Each choice replaces the last, which "
                    "the attribute mesh_unit holds; at first it is mm.",
            .run = choose_mesh_unit,
            .fewest_arguments = 1,
            .most_arguments = 2},
    Command{.name = "export",
            .usage = "[-polygons | -edge LENGTH | -radar GHZ | -hidden | -section] [-B [-t DEPTH] "
                     "[--max-time SECONDS]] FILE [OBJECT...]",
            .help =
                "Write objects, or all that is shown, as a mesh or a drawing.\n"
                "FILE ends in .stl, .obj, .3mf, .ply, .off, .glb, .gltf or .svg. The objects are "
                "evaluated at the tolerance that tol has set; if a region cannot be, nothing is "
                "written. -polygons keeps faces whole. -edge limits the sides of triangles, and "
                "-radar limits them to a fifth of a wavelength. An .svg shows the edges as seen "
                "from the view's direction, with -hidden the hidden ones too, and with -section "
                "the faces that the section plane cuts. -B keeps the meshes of parts that only "
                "touch from overlapping, as in facetize.",
            .run = export_file,
            .fewest_arguments = 1,
            .first_pattern = 1},
};

} // namespace

CommandGroup exchange_commands() {
    return {"Other formats", commands};
}

} // namespace mortise
