#include "mortise/api/meshes.h"

#include "mortise/api/content.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/math/transform.h"

namespace mortise::api {
namespace {

Mesh placed(const RegionInstance& region, const RegionResult& result) {
    Mesh mesh;
    mesh.path = region.path;
    mesh.error = result.error;
    if (!result.boundary) return mesh;
    const Boundary& boundary = *result.boundary;
    mesh.points.reserve(boundary.points.size());
    for (const Vec3& point : boundary.points)
        mesh.points.push_back(to_public(transform_point(region.world_from_region, point)));
    mesh.triangles = boundary.triangles;
    if (mirrors(region.world_from_region))
        for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
    mesh.volume = volume(boundary);
    mesh.area = area(boundary);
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
            evaluation.meshes.push_back(placed(region, result));
            if (!result.warning.empty())
                evaluation.warnings.push_back(region.path + ": " + result.warning);
        }
        return evaluation;
    });
}

} // namespace mortise::api
