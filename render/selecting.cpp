#include "mortise/render/selecting.h"

#include "mortise/math/transform.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/tgc.h"

#include <algorithm>

namespace mortise {
namespace {

/// Whether the point is on a flat face with this outward normal. For the types that are not
/// quick to ask, whether it may be.
bool has_face_at(const Primitive& primitive, const Vec3& point, const Vec3& normal, double slack) {
    if (!primitive.bounds().grown(slack).contains(point)) return false;
    if (const auto* cone = dynamic_cast<const Tgc*>(&primitive)) {
        const bool is_top = normal.dot(cone->height) > 0;
        const Vec3 out = point - cone->base - (is_top ? cone->height : Vec3::Zero());
        const Vec3& a = is_top ? cone->c : cone->a;
        const Vec3& b = is_top ? cone->d : cone->b;
        return std::abs(out.dot(normal)) <= slack &&
               std::hypot(out.dot(a) / a.squaredNorm(), out.dot(b) / b.squaredNorm()) <= 1;
    }
    if (!dynamic_cast<const Arb8*>(&primitive)) return true;
    const Shape shape = primitive.shape({});
    const std::vector<Plane>& planes = std::get<Polytope>(shape).planes;
    return std::ranges::all_of(planes,
                               [&](const Plane& side) { return side.distance(point) <= slack; }) &&
           std::ranges::any_of(planes, [&](const Plane& side) {
               return side.distance(point) >= -slack && side.normal.dot(normal) > 0.999;
           });
}

} // namespace

Index leaf_at(const Picture& picture, const SurfaceHit& hit) {
    if (hit.leaf == no_index) return no_index;
    const RegionInstance& region = picture.scene->regions[hit.part];
    const Mat4 region_from_world = region.world_from_region.inverse();
    const Vec3 point = transform_point(region_from_world, hit.point);
    const Vec3 normal = transform_vector(region_from_world, hit.normal);
    const std::vector<bool> subtracted = subtracted_leaves(*region.tree);
    const auto is_there = [&](Index leaf) {
        const PrimitivePtr& primitive = region.tree->leaves[leaf].primitive;
        return primitive &&
               has_face_at(*primitive, point, subtracted[leaf] ? Vec3(-normal) : normal,
                           2 * picture.tolerance.distance);
    };
    if (is_there(hit.leaf) || is_curved(picture, hit)) return hit.leaf;
    for (Index leaf = 0; leaf < subtracted.size(); ++leaf)
        if (is_there(leaf)) return leaf;
    return hit.leaf;
}

bool is_curved(const Picture& picture, const SurfaceHit& hit) {
    const Boundary& solid = *picture.drawings[hit.part]->boundary;
    const FaceOrigin& own = solid.faces[solid.face_of[hit.triangle]];
    return std::ranges::any_of(solid.faces, [&](const FaceOrigin& face) {
        return face.surface == own.surface && face.plane != own.plane;
    });
}

std::string path_meant(const Picture& picture, const SurfaceHit& hit, const Selection& selection,
                       bool deep) {
    const RegionInstance& region = picture.scene->regions[hit.part];
    if (hit.leaf == no_index) return region.path;
    const std::string leaf = leaf_path(region, region.tree->leaves[hit.leaf]);
    const bool again = selection.size() == 1 && selection[0] == region.path;
    return deep || again || subtracted_leaves(*region.tree)[hit.leaf] ? leaf : region.path;
}

std::optional<SurfaceHit> pick_cap(const Picture& picture, const Sight& sight,
                                   const Plane& section) {
    const double rate = section.normal.dot(sight.direction);
    const double distance = -section.distance(sight.origin) / rate;
    if (!(rate < 0) || distance < sight.start) return std::nullopt;
    const Sight onward{sight.origin, sight.direction, distance};
    const Vec3 point = sight.at(distance);
    for (Index part = 0; part < picture.drawings.size(); ++part) {
        if (picture.roles[part] == Role::backdrop || !picture.drawings[part] ||
            !picture.drawings[part]->boundary ||
            !picture.scene->regions[part].bounds.contains(point))
            continue;
        const std::optional<SurfaceHit> exit = find_exit(picture, part, onward);
        if (!exit) continue;
        const auto entry =
            pick_surface(picture, onward, {}, [&](Index other) { return other != part; });
        if (!entry || exit->distance < entry->distance)
            return SurfaceHit{part, no_index, no_index, distance, point, section.normal};
    }
    return std::nullopt;
}

Index leaf_near(const RegionInstance& region, const Vec3& point) {
    const Vec3 own = transform_point(region.world_from_region.inverse(), point);
    const double reach = 0.02 * region.bounds.diagonal();
    std::pair nearest(Bounds::infinity, no_index);
    for (Index leaf = 0; leaf < region.tree->leaves.size(); ++leaf) {
        const PrimitivePtr& primitive = region.tree->leaves[leaf].primitive;
        if (!primitive || !primitive->bounds().grown(reach).contains(own)) continue;
        for (const std::vector<Vec3>& wire : primitive->wireframe())
            for (std::size_t end = 1; end < wire.size(); ++end) {
                const Vec3 along = wire[end] - wire[end - 1];
                const Vec3 apart = own - wire[end - 1];
                const double share = std::clamp(apart.dot(along) / along.squaredNorm(), 0.0, 1.0);
                if (const double gap = (apart - share * along).norm(); gap < nearest.first)
                    nearest = {gap, leaf};
            }
    }
    return nearest.second;
}

Selection paths_within(const Picture& picture, const View& view, const Eigen::AlignedBox2d& box) {
    const Mat3 view_from_world = view.view_from_world();
    const double eye = view.eye_distance();
    const auto is_inside = [&](const Vec3& point) {
        const Vec3 seen = view_from_world * (point - view.centre);
        const double shrink = view.perspective > 0 ? 1 - seen.z() / eye : 1;
        return shrink > 0 && box.contains(seen.head<2>() / (shrink * view.size / 2));
    };
    Selection paths;
    for (Index part = 0; part < picture.drawings.size(); ++part) {
        const RegionInstance& region = picture.scene->regions[part];
        if (picture.roles[part] == Role::backdrop || !region.bounds.finite()) continue;
        bool inside = true;
        for (unsigned corner = 0; corner < 8; ++corner)
            inside = inside && is_inside(region.bounds.corner(corner));
        if (const auto& drawing = picture.drawings[part];
            !inside && drawing && drawing->boundary && !drawing->boundary->points.empty())
            inside = std::ranges::all_of(drawing->boundary->points, [&](const Vec3& point) {
                return is_inside(transform_point(region.world_from_region, point));
            });
        if (inside) paths.push_back(region.path);
    }
    return paths;
}

Wireframe outline_of(const Picture& picture, Index part, const Adjacency& adjacency,
                     const View& view) {
    const Mat4& world = picture.scene->regions[part].world_from_region;
    const std::vector<Vec3>& points = picture.drawings[part]->boundary->points;
    const Vec3 eye = transform_point(world.inverse(), view.eye());
    const Vec3 back = transform_vector(world.inverse(), view.view_from_world().row(2));
    Wireframe lines;
    for (const Adjacency::Edge& edge : adjacency.edges) {
        const Vec3 to_eye = view.perspective > 0 ? Vec3(eye - points[edge.ends[0]]) : back;
        const int facing = std::ranges::count_if(
            edge.faces, [&](Index face) { return adjacency.normals[face].dot(to_eye) > 1e-9; });
        if (facing == 1 || (facing == 2 && edge.is_true))
            lines.push_back({transform_point(world, points[edge.ends[0]]),
                             transform_point(world, points[edge.ends[1]])});
    }
    return lines;
}

double depth_through(const Picture& picture, const SurfaceHit& hit, double radius) {
    const Vec3 u = radius * hit.normal.unitOrthogonal();
    const Vec3 v = hit.normal.cross(u);
    constexpr int spokes = 12;
    const auto exit_from = [&](const Vec3& origin) {
        return find_exit(picture, hit.part, {origin, -hit.normal, 1e-6 * radius});
    };
    std::vector<SurfaceHit> exits;
    for (int spoke = 0; spoke < spokes; ++spoke) {
        const Vec2 turn = unit_circle(static_cast<double>(spoke) / spokes);
        if (const auto exit = exit_from(hit.point + turn.x() * u + turn.y() * v))
            exits.push_back(*exit);
    }
    std::ranges::sort(exits, {}, &SurfaceHit::distance);
    // The middle meets nothing where a smaller hole is being widened.
    std::optional<SurfaceHit> middle = exit_from(hit.point);
    if (!middle && exits.empty()) return radius;
    if (!middle) middle = exits[exits.size() / 2];
    // A far side that is parallel is left flush. Any other is passed by all of the rim.
    if (middle->normal.dot(hit.normal) < -1 + 1e-9) return middle->distance;
    const double depth = std::max(middle->distance, exits.empty() ? 0 : exits.back().distance);
    return depth + radius / 4;
}

} // namespace mortise
