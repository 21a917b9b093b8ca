#include "mortise/api/meshes.h"

#include "mortise/api/content.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/io/mesh/pieces.h"

namespace mortise::api {
namespace {

Mesh mesh_of(const RegionInstance& region, const RegionResult& result) {
    Mesh mesh;
    mesh.path = region.path;
    mesh.error = result.error;
    if (!result.boundary) return mesh;
    const Boundary boundary = placed(*result.boundary, region.world_from_region);
    mesh.points.reserve(boundary.points.size());
    for (const Vec3& point : boundary.points) mesh.points.push_back(to_public(point));
    mesh.triangles = boundary.triangles;
    mesh.volume = volume(*result.boundary);
    mesh.area = area(*result.boundary);
    return mesh;
}

} // namespace

Evaluation evaluate(const Model& model, const std::vector<std::string>& objects,
                    const Tolerance& tolerance) {
    return publicly([&] {
        const EvaluateOptions options{.tolerance = checked(tolerance)};
        const Scene scene = scene_of(model, objects, {.tolerance = options.tolerance});
        Evaluation evaluation{{}, warnings_of(scene)};
        Progress progress;
        for (const RegionResult& result : Evaluator().evaluate(scene, options, progress)) {
            const RegionInstance& region = scene.regions[result.region];
            evaluation.meshes.push_back(mesh_of(region, result));
            if (!result.warning.empty())
                evaluation.warnings.push_back(region.path + ": " + result.warning);
        }
        return evaluation;
    });
}

} // namespace mortise::api
