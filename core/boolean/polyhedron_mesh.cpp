#include "mortise/boolean/polyhedron.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/buckets.h"

#include <algorithm>
#include <unordered_map>

namespace mortise::kernel {
namespace {

/// Moves vertices into the planes of their flat faces. A vertex can follow three planes; a face
/// that would need a fourth, or would drag a vertex far along a shallow edge, does without.
class Flattener {
public:
    Flattener(const Geometry& geometry, const std::vector<Vec3>& original, double tolerance)
        : geometry_(geometry), original_(original), reach_(8 * tolerance) {}

    bool put_on(PlaneId plane, std::span<const Index> vertices) {
        std::vector<std::pair<Index, Point>> moves;
        for (const Index vertex : vertices) {
            const auto found = moved_.find(vertex);
            const Recipe before = found == moved_.end() ? Recipe{} : found->second.recipe;
            if (before.lists(plane)) continue;
            const std::optional<Recipe> after = with_plane(before, plane);
            if (!after) return false;
            const Point point = geometry_.make_rounded(*after, original_[vertex]);
            if ((point.at - original_[vertex]).norm() > reach_) return false;
            moves.emplace_back(vertex, point);
        }
        for (const auto& [vertex, point] : moves) moved_.insert_or_assign(vertex, point);
        return true;
    }

    Point point(Index vertex) const {
        const auto found = moved_.find(vertex);
        return found == moved_.end() ? Point{original_[vertex], 0, no_index, {}} : found->second;
    }
    const std::unordered_map<Index, Point>& moved() const { return moved_; }

private:
    std::optional<Recipe> with_plane(Recipe recipe, PlaneId plane) const {
        constexpr double least_sine = 1e-6;
        const auto normal = [&](PlaneId id) { return geometry_.filter({id, false}).normal; };
        const int count = recipe.plane_count();
        if (count == 3) return std::nullopt;
        if (count == 2) {
            if (std::abs(normal(recipe.of[0]).cross(normal(recipe.of[1])).dot(normal(plane))) <
                least_sine)
                return std::nullopt;
            return Recipe::meet(recipe.of[0], recipe.of[1], plane);
        }
        const Vec3 direction =
            count == 0 ? normal(plane) : normal(recipe.of[0]).cross(normal(plane));
        int axis = 0;
        if (direction.cwiseAbs().maxCoeff(&axis) < least_sine) return std::nullopt;
        recipe.kind = count == 0 ? Recipe::Kind::lifted : Recipe::Kind::slid;
        recipe.axis = axis;
        recipe.of[count] = plane;
        return recipe;
    }

    const Geometry& geometry_;
    const std::vector<Vec3>& original_;
    double reach_;
    std::unordered_map<Index, Point> moved_;
};

void flatten_faces(const Geometry& geometry, std::vector<Operand::Flat>& flats,
                   Flattener& flattener, Polyhedron& result) {
    Buckets<Index> triangles;
    triangles.assign(result.surfaces.size(), [&](auto add) {
        for (Index i = 0; i < result.triangles.size(); ++i) add(result.facet_of[i], i);
    });
    result.planes.assign(result.triangles.size(), {triangle_plane, false});
    std::ranges::stable_sort(flats, std::greater(), &Operand::Flat::priority);
    std::vector<Index> vertices;
    for (const Operand::Flat& flat : flats) {
        vertices.clear();
        for (const Index i : triangles[flat.index])
            vertices.insert(vertices.end(), result.triangles[i].begin(), result.triangles[i].end());
        std::ranges::sort(vertices);
        vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
        if (!flattener.put_on(flat.plane.id, vertices)) continue;
        for (const Index i : triangles[flat.index]) result.planes[i] = flat.plane;
    }

    // A narrow triangle may have turned over on the way.
    for (Index i = 0; i < result.triangles.size(); ++i) {
        OrientedPlane& plane = result.planes[i];
        if (plane.id == triangle_plane) continue;
        const PlaneFilter filter = geometry.filter(plane);
        const View view(filter);
        const auto& [a, b, c] = result.triangles[i];
        if (geometry.orientation(view, flattener.point(a), flattener.point(b),
                                 flattener.point(c)) == (view.faces_up(filter) ? 1 : -1))
            continue;
        plane = -plane;
        result.may_cross_itself = true;
    }
}

/// A triangle with no area has no plane. Its neighbours then touch without sharing an edge, which
/// is found as any other contact of a mesh with itself is.
void drop_degenerate_triangles(const Geometry& geometry, const Flattener& flattener,
                               Polyhedron& result) {
    std::vector<std::uint8_t> degenerate(result.triangles.size());
    for_each_index(result.triangles.size(), 1U << 15U, [&](std::size_t i) {
        const auto& [a, b, c] = result.triangles[i];
        const Vec3 ab = result.coordinates[b] - result.coordinates[a];
        const Vec3 ac = result.coordinates[c] - result.coordinates[a];
        const double doubt = 64 * geometry.vertex_error();
        degenerate[i] =
            ab.cross(ac).lpNorm<1>() <= doubt * (ab.lpNorm<1>() + ac.lpNorm<1>() + doubt) &&
            geometry.collinear(flattener.point(a), flattener.point(b), flattener.point(c));
    });
    if (std::ranges::find(degenerate, 1) == degenerate.end()) return;
    const auto drop = [&](auto& list) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < list.size(); ++i)
            if (!degenerate[i]) list[kept++] = list[i];
        list.resize(kept);
    };
    drop(result.triangles);
    drop(result.facet_of);
    drop(result.planes);
    drop(result.crossing);
    result.may_cross_itself = true;
}

} // namespace

Polyhedron mesh_polyhedron(const Geometry& geometry, Operand& operand, double tolerance) {
    Mesh mesh = std::get<Mesh>(std::move(operand.shape));
    Polyhedron result;
    result.coordinates = std::move(mesh.points);
    for (Vec3& point : result.coordinates) point = quantized(point);
    result.triangles = std::move(mesh.triangles);
    result.facet_of = std::move(mesh.face_of);
    result.surfaces.reserve(mesh.faces.size());
    for (const Mesh::Face& face : mesh.faces)
        result.surfaces.push_back(surface_name(operand.hash, face.surface));
    result.may_cross_itself = mesh.may_cross_itself;
    result.crossing = std::move(operand.crossing);

    Flattener flattener(geometry, result.coordinates, tolerance);
    if (!operand.flats.empty()) flatten_faces(geometry, operand.flats, flattener, result);
    for (const auto& [vertex, point] : flattener.moved()) {
        result.coordinates[vertex] = point.at;
        result.recipes.push_back({vertex, {point.recipe, point.error == 0}});
    }
    drop_degenerate_triangles(geometry, flattener, result);
    return result;
}

} // namespace mortise::kernel
