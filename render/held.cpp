#include "mortise/render/held.h"

#include "mortise/edit/census.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/placement.h"

#include <algorithm>

namespace mortise {
namespace {

constexpr std::size_t most_wire_points = 4000;
constexpr std::size_t most_landmarks = 120;
constexpr double most_facets = 20'000;

Wireframe box_wires(const Bounds& box) {
    Wireframe wires;
    for (unsigned corner = 0; corner < 8 && box.finite(); ++corner)
        for (const unsigned axis : {1U, 2U, 4U})
            if ((corner & axis) == 0)
                wires.push_back({box.corner(corner), box.corner(corner | axis)});
    return wires;
}

bool is_small(const Scene& scene, const Tolerance& tolerance) {
    double facets = 0;
    for (const RegionInstance& region : scene.regions) {
        if (!region.bounds.finite()) return false;
        for (const CsgTree::Leaf& leaf : region.tree->leaves)
            if (leaf.primitive) facets += leaf.primitive->facet_estimate(tolerance);
        if (facets > most_facets) return false;
    }
    return true;
}

std::vector<Landmark> landmarks_in(const Scene& scene, const EvaluateOptions& options,
                                   Evaluator& evaluator, Progress& progress) {
    std::vector<Landmark> marks;
    if (!is_small(scene, options.tolerance)) return marks;
    for (const RegionResult& result : evaluator.evaluate(scene, options, progress)) {
        const RegionInstance& region = scene.regions[result.region];
        if (!result.boundary) continue;
        for (const Landmark& mark : landmarks_of(*result.boundary, *region.tree))
            if (mark.kind != Landmark::Kind::middle)
                marks.push_back(mark.moved(region.world_from_region));
    }
    // Those on the outside are the ones that meet other things.
    std::ranges::stable_sort(marks, std::greater(), [&](const Landmark& mark) {
        const double out = (mark.point - scene.bounds.centre()).norm();
        return std::pair(mark.kind != Landmark::Kind::corner, out);
    });
    marks.resize(std::min(marks.size(), most_landmarks));
    return marks;
}

void take_frame(Held& held, const ResolvedPath& place) {
    const Mat4 world = place.world_from_last();
    if (!is_similarity(world)) return;
    const Mat3 turn = world.topLeftCorner<3, 3>().colwise().normalized();
    const PrimitivePtr& primitive = place.objects.back()->primitive();
    held.axes = upright(turn * (primitive ? natural_axes(*primitive) : Mat3::Identity()));
    if (!primitive) return;
    held.anchor = transform_point(world, primitive->keypoint());
    if (!held.bounds.finite()) held.pivot = held.anchor;
}

} // namespace

Held hold(const Database& database, const Selection& paths, const EvaluateOptions& options,
          Evaluator& evaluator, Progress& progress) {
    const Census census(database, {}, progress);
    Held held{database, paths, Mover(census, paths)};
    const Scene scene = expand(database, paths, {options.tolerance}, progress);
    held.bounds = scene.bounds;
    if (held.bounds.finite()) {
        held.pivot = held.bounds.centre();
        held.anchor = held.bounds.min;
    }
    held.wires = ghost_wires(scene);
    held.landmarks = landmarks_in(scene, options, evaluator, progress);
    if (paths.size() == 1) {
        take_frame(held, resolve_path(database, paths[0]));
        held.handles = handles_at(database, paths[0]);
    }
    held.landmarks.push_back({Landmark::Kind::centre, held.pivot});
    for (auto path = paths.rbegin(); path != paths.rend() && held.sharing.empty(); ++path)
        held.sharing = sharing_note(census, *path);
    return held;
}

Wireframe ghost_wires(const Scene& scene) {
    Wireframe wires;
    std::size_t points = 0;
    for (const RegionInstance& region : scene.regions)
        for (const CsgTree::Leaf& leaf : region.tree->leaves) {
            if (!leaf.primitive) continue;
            if (leaf.primitive->facet_estimate({}) > most_facets) return box_wires(scene.bounds);
            for (std::vector<Vec3>& wire : leaf.primitive->wireframe()) {
                points += wire.size();
                if (points > most_wire_points) return box_wires(scene.bounds);
                for (Vec3& point : wire) point = transform_point(region.world_from_region, point);
                wires.push_back(std::move(wire));
            }
        }
    return wires;
}

} // namespace mortise
