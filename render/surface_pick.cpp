#include "mortise/render/surface_pick.h"

#include "mortise/math/transform.h"

#include <algorithm>

namespace mortise {
namespace {

/// Replaces `nearest` by any hit on one part that is nearer by more than rounding. `side` is 1
/// for where the sight goes in, and -1 for where it comes out.
void pick_part(const Picture& picture, Index part, const Sight& sight, double side,
               const std::optional<Plane>& section, std::optional<SurfaceHit>& nearest) {
    const RegionInstance& region = picture.scene->regions[part];
    const Boundary& solid = *picture.drawings[part]->boundary;
    const Mat4 region_from_world = region.world_from_region.inverse();
    const Vec3 origin = transform_point(region_from_world, sight.origin);
    const Vec3 direction = side * transform_vector(region_from_world, sight.direction);
    const double rounding = 1e-9 * picture.extent.diagonal();
    for (Index triangle = 0; triangle < solid.triangles.size(); ++triangle) {
        const Vec3 a = solid.points[solid.triangles[triangle][0]] - origin;
        const Vec3 b = solid.points[solid.triangles[triangle][1]] - origin;
        const Vec3 c = solid.points[solid.triangles[triangle][2]] - origin;
        // Neighbours compute the same product for the edge that they share, so none leaves a gap.
        if (direction.dot(a.cross(b)) > 0 || direction.dot(b.cross(c)) > 0 ||
            direction.dot(c.cross(a)) > 0)
            continue;
        const Vec3 normal = (b - a).cross(c - a);
        if (!(normal.dot(direction) < 0)) continue;
        const double distance = side * normal.dot(a) / normal.dot(direction);
        if (distance < sight.start || (section && section->distance(sight.at(distance)) > 0))
            continue;
        // Where two regions share a face, the earlier one shows.
        if (nearest && distance > nearest->distance + (part < nearest->part ? rounding : -rounding))
            continue;
        const Index leaf = solid.faces[solid.face_of[triangle]].leaf;
        nearest = {.part = part,
                   .triangle = triangle,
                   .leaf = leaf < region.tree->leaves.size() ? leaf : no_index,
                   .distance = distance,
                   .point = sight.at(distance),
                   .normal = transform_vector(region.world_from_region, normal).normalized()};
    }
}

} // namespace

Sight sight_through(const View& view, const Vec2& screen) {
    const Vec3 level = view.point_at(screen);
    if (view.perspective > 0) return {view.eye(), (level - view.eye()).normalized()};
    return {level, -view.view_from_world().row(2), -Bounds::infinity};
}

std::optional<double> entry_into(const Bounds& box, const Sight& sight) {
    double enter = sight.start;
    double leave = Bounds::infinity;
    for (int axis = 0; axis < 3; ++axis) {
        const double origin = sight.origin[axis];
        const double step = sight.direction[axis];
        if (step == 0) {
            if (origin < box.min[axis] || origin > box.max[axis]) return std::nullopt;
            continue;
        }
        const double low = (box.min[axis] - origin) / step;
        const double high = (box.max[axis] - origin) / step;
        enter = std::max(enter, std::min(low, high));
        leave = std::min(leave, std::max(low, high));
    }
    return enter <= leave ? std::optional(enter) : std::nullopt;
}

std::optional<SurfaceHit> pick_surface(const Picture& picture, const Sight& sight,
                                       const std::optional<Plane>& section,
                                       const std::function<bool(Index part)>& skip) {
    const double margin = 1e-6 * picture.extent.diagonal();
    std::vector<std::pair<double, Index>> candidates;
    for (Index part = 0; part < picture.drawings.size(); ++part) {
        if (picture.roles[part] == Role::backdrop || !picture.drawings[part] ||
            !picture.drawings[part]->boundary)
            continue;
        const auto entry = entry_into(picture.scene->regions[part].bounds.grown(margin), sight);
        if (entry && !(skip && skip(part))) candidates.emplace_back(*entry, part);
    }
    std::ranges::sort(candidates);
    std::optional<SurfaceHit> nearest;
    for (const auto& [entry, part] : candidates) {
        if (nearest && entry > nearest->distance) break;
        pick_part(picture, part, sight, 1, section, nearest);
    }
    return nearest;
}

std::optional<SurfaceHit> find_exit(const Picture& picture, Index part, const Sight& sight) {
    std::optional<SurfaceHit> nearest;
    pick_part(picture, part, sight, -1, std::nullopt, nearest);
    return nearest;
}

} // namespace mortise
