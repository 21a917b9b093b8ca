#include "mortise/boolean/evaluator.h"
#include "mortise/math/transform.h"
#include "ray_peers.h"

#include <embree3/rtcore.h>

namespace mortise::bench {
namespace {

void add_mesh(RTCDevice device, RTCScene scene, const Boundary& mesh, const Mat4& placement) {
    RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    auto* const points = static_cast<Eigen::Vector3f*>(
        rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                sizeof(Eigen::Vector3f), mesh.points.size()));
    for (std::size_t index = 0; index < mesh.points.size(); ++index)
        points[index] = transform_point(placement, mesh.points[index]).cast<float>();
    std::ranges::copy(mesh.triangles, static_cast<Triangle*>(rtcSetNewGeometryBuffer(
                                          geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                          sizeof(Triangle), mesh.triangles.size())));
    rtcCommitGeometry(geometry);
    rtcAttachGeometry(scene, geometry);
    rtcReleaseGeometry(geometry);
}

/// For all hits, a filter turns each one down. They are not even sorted.
Shooter shooter(const std::shared_ptr<RTCSceneTy>& scene, bool first_only) {
    return [=](std::span<const Ray> rays) {
        RTCIntersectContext context;
        rtcInitIntersectContext(&context);
        context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
        if (!first_only)
            context.filter = [](const RTCFilterFunctionNArguments* hits) {
                std::fill_n(hits->valid, hits->N, 0);
            };
        std::array<RTCRayHit, 64> stream{};
        double sum = 0;
        for (std::size_t first = 0; first < rays.size(); first += stream.size()) {
            const std::size_t count = std::min(stream.size(), rays.size() - first);
            for (std::size_t lane = 0; lane < count; ++lane) {
                const Eigen::Vector3f from = rays[first + lane].origin.cast<float>();
                const Eigen::Vector3f way = rays[first + lane].direction.cast<float>();
                stream[lane].ray = {from.x(), from.y(), from.z(),         0,   way.x(), way.y(),
                                    way.z(),  0,        float(unreached), ~0U, 0,       0};
                stream[lane].hit.geomID = RTC_INVALID_GEOMETRY_ID;
            }
            rtcIntersect1M(scene.get(), &context, stream.data(), count, sizeof(RTCRayHit));
            for (const RTCRayHit& shot : std::span(stream).first(count))
                sum += shot.hit.geomID != RTC_INVALID_GEOMETRY_ID;
        }
        return sum;
    };
}

} // namespace

RayPeer embree_peer(const Scene& scene) {
    RTCDevice device = rtcNewDevice(nullptr);
    const std::shared_ptr<RTCSceneTy> triangles(rtcNewScene(device), rtcReleaseScene);
    rtcSetSceneFlags(triangles.get(), RTC_SCENE_FLAG_CONTEXT_FILTER_FUNCTION);
    Progress progress;
    for (const RegionResult& result : Evaluator().evaluate(scene, {}, progress))
        if (result.boundary && !result.boundary->triangles.empty())
            add_mesh(device, triangles.get(), *result.boundary,
                     scene.regions[result.region].world_from_region);
    rtcCommitScene(triangles.get());
    rtcReleaseDevice(device);
    return {shooter(triangles, false), shooter(triangles, true)};
}

} // namespace mortise::bench
