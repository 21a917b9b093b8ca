#include "convert.h"

#include "model_input.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/io/database_file.h"
#include "mortise/io/mesh_file.h"
#include "mortise/math/error.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

namespace mortise {
namespace {

std::vector<RegionResult> evaluate_all(const Scene& scene, const ConvertRequest& request) {
    EvaluateOptions options;
    options.tolerance = request.tolerance;
    options.facet_limit = request.facet_limit.value_or(options.facet_limit);
    Progress progress;
    const ProgressBar bar("evaluating regions", progress);
    return Evaluator().evaluate(scene, options, progress);
}

ExitStatus export_meshes(const Database& database, const ConvertRequest& request,
                         MeshWriter write) {
    const Scene scene =
        expand_objects(database, request.input, request.objects, {.tolerance = request.tolerance});
    print_warnings(scene);
    // Opened first, so that a mistyped folder does not waste a long evaluation.
    AtomicFile file(request.output);

    ExitStatus status = done;
    std::vector<PlacedMesh> meshes;
    for (RegionResult& result :
         in_file(request.input, [&] { return evaluate_all(scene, request); })) {
        const RegionInstance& region = scene.regions[result.region];
        if (!result.warning.empty())
            print_warning(fmt::format("{}: {}", region.path, result.warning));
        if (result.boundary) {
            meshes.push_back({region.path, std::move(result.boundary), region.world_from_region});
        } else {
            print_error(fmt::format("{}: {}", region.path, result.error));
            status = failed;
        }
    }
    print_warnings(write(file, meshes, Progress::unwatched()));
    file.commit();
    return status;
}

} // namespace

ExitStatus convert(const ConvertRequest& request) {
    const MeshWriter write_meshes = find_mesh_writer(request.output);
    if (!write_meshes && !has_database_ending(request.output)) {
        print_error(request.output + ": the name must end in .obj, .stl, .g or .asc");
        return wrong_usage;
    }
    LoadedDatabase loaded = read_database(request.input);
    print_warnings(loaded.warnings);
    if (write_meshes) return export_meshes(loaded.database, request, write_meshes);

    if (!request.objects.empty())
        loaded.database =
            in_file(request.input, [&] { return extract(loaded.database, request.objects, true); });
    print_warnings(write_database(loaded.database, request.output));
    return done;
}

} // namespace mortise
