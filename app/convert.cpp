#include "convert.h"

#include "model_input.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/edit/framing.h"
#include "mortise/io/database_file.h"
#include "mortise/io/mesh_import.h"
#include "mortise/math/error.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

std::vector<RegionResult> evaluate_all(const Scene& scene, const ConvertRequest& request) {
    EvaluateOptions options;
    options.tolerance = request.tolerance;
    options.facet_limit = request.facet_limit.value_or(options.facet_limit);
    Progress progress;
    const ProgressBar bar("evaluating regions", progress);
    std::vector<RegionResult> results = Evaluator().evaluate(scene, options, progress);
    if (request.overlap_free)
        print_warnings(
            part_meshes(scene, results, options, request.parting, progress).warnings(scene));
    return results;
}

ExitStatus export_meshes(const Database& database, const ConvertRequest& request,
                         const ExportFormat& format) {
    const Scene scene =
        expand_objects(database, request.input, request.objects, {.tolerance = request.tolerance});
    print_warnings(scene);
    // Opened first, so that a mistyped folder does not waste a long evaluation.
    AtomicFile file(request.output);

    ExitStatus status = done;
    const std::vector<Role> roles = roles_in(scene);
    std::vector<PlacedMesh> meshes;
    for (RegionResult& result :
         in_file(request.input, [&] { return evaluate_all(scene, request); })) {
        const RegionInstance& region = scene.regions[result.region];
        if (!result.warning.empty())
            print_warning(fmt::format("{}: {}", region.path, result.warning));
        // A sky or a ground would be all that a drawing showed.
        if (format.holds == ExportFormat::drawing && roles[result.region] == Role::backdrop)
            continue;
        if (result.boundary) {
            meshes.push_back({region.path, std::move(result.boundary), region.world_from_region,
                              region.properties.colour});
        } else {
            print_error(fmt::format("{}: {}", region.path, result.error));
            status = failed;
        }
    }
    ExportOptions options = request.options;
    options.facet_limit = request.facet_limit.value_or(options.facet_limit);
    print_warnings(
        in_file(request.output, [&] { return write_meshes(file, format, meshes, options); }));
    file.commit();
    return status;
}

} // namespace

ExitStatus convert(const ConvertRequest& request) {
    const ExportFormat* format = nullptr;
    try {
        if (!has_database_ending(request.output))
            format = &export_format(request.output, request.options);
        if (request.mm_per_unit && !has_mesh_ending(request.input))
            throw Error(request.input + ": only a mesh file needs --units");
    } catch (const Error& error) {
        const bool is_unknown = !has_database_ending(request.output) &&
                                std::ranges::count(export_formats(), file_ending(request.output),
                                                   &ExportFormat::ending) == 0;
        print_error(fmt::format("{}{}", error.what(),
                                is_unknown ? ", or for a database in .g or .asc" : ""));
        return wrong_usage;
    }
    LoadedDatabase loaded =
        request.mm_per_unit
            ? import_meshes(request.input, request.mm_per_unit, Progress::unwatched()).loaded
            : read_database(request.input);
    print_warnings(loaded.warnings);
    if (format) return export_meshes(loaded.database, request, *format);

    if (!request.objects.empty())
        loaded.database =
            in_file(request.input, [&] { return extract(loaded.database, request.objects, true); });
    print_warnings(write_database(loaded.database, request.output));
    return done;
}

} // namespace mortise
