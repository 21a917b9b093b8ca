#include "mortise/analysis/chording.h"

#include "mortise/boolean/polyhedron.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/faceting.h"
#include "mortise/primitives/mesh_repair.h"

#include <algorithm>
#include <optional>

namespace mortise {
namespace {

struct LeafChording {
    Chording curved;
    std::vector<Index> flat_surfaces = {}; ///< sorted
};

/// The sag of the longest chord of a unit circle.
double unit_sag(const Turns& turns) {
    double step = 1 + turns.front() - turns.back();
    for (std::size_t i = 1; i < turns.size(); ++i) step = std::max(step, turns[i] - turns[i - 1]);
    const double sine = std::sin(step * full_turn / 4);
    return 2 * sine * sine;
}

LeafChording measure(const Polytope& /*polytope*/) {
    return {};
}

LeafChording measure(const Frustum& frustum) {
    const double radius = std::max(frustum.a.norm(), frustum.b.norm());
    return {{radius * unit_sag(frustum.turns), radius}, {1, 2}};
}

/// A chord of length h that turns by an angle a sags by h·a/8. This takes four times that, for
/// surfaces that curve both ways and unevenly.
LeafChording measure(const Mesh& mesh) {
    LeafChording found;
    for (const Mesh::Face& face : mesh.faces)
        if (face.flat) found.flat_surfaces.push_back(face.surface);
    if (found.flat_surfaces.size() == mesh.faces.size()) return {};

    const Edges edges(mesh);
    const auto face_at = [&](Index side) { return mesh.faces[mesh.face_of[side / 3]]; };
    for (Index edge = 0; edge < edges.size(); ++edge) {
        const Index one = edges[edge].front(), other = edges[edge].back();
        if (face_at(one).flat || face_at(one).surface != face_at(other).surface) continue;
        const Vec3 first = area_normal(mesh, mesh.triangles[one / 3]);
        const Vec3 second = area_normal(mesh, mesh.triangles[other / 3]);
        const double angle = angle_between(first, second);
        const double width =
            std::max(first.norm(), second.norm()) /
            (mesh.points[side_end(mesh, one)] - mesh.points[side_start(mesh, one)]).norm();
        if (width * angle / 2 > found.curved.sag) found.curved = {width * angle / 2, width / angle};
    }
    // An arc of one chord has no edge to measure, and is left to the tolerance.
    if (!found.curved.is_curved()) found.curved = {Bounds::infinity, Bounds::infinity};
    return found;
}

LeafChording measure(const Lathe& lathe) {
    const auto* profile = std::get_if<EllipticProfile>(&lathe.profile);
    if (!profile) return measure(to_mesh(lathe));
    const Vec2 scale(std::max(lathe.a.norm(), lathe.b.norm()), lathe.axis.norm());
    const Vec2 u = profile->u.cwiseProduct(scale), v = profile->v.cwiseProduct(scale);
    const double tube = std::max(u.norm(), v.norm());
    const double outermost = profile->centre.x() * scale.x() + std::hypot(u.x(), v.x());
    return {{outermost * unit_sag(lathe.turns) + tube * unit_sag(profile->turns), tube}};
}

LeafChording measure(const Primitive& primitive, const Tolerance& tolerance) {
    LeafChording found;
    // Mending a mesh a second time would only show that it is flat.
    if (!dynamic_cast<const Bot*>(&primitive))
        found = std::visit([](const auto& shape) { return measure(shape); },
                           primitive.shape(tolerance));
    Chording& curved = found.curved;
    curved.size = primitive.bounds().diagonal();
    if (!curved.is_curved()) return found;

    const double hexagon_sag = curved.size / 2 * unit_sag(even_turns(6));
    curved.sag = std::min({curved.sag, Fineness(tolerance, curved.size).distance, 2 * hexagon_sag});
    curved.radius = std::min(curved.radius, curved.size / 2);
    if (found.flat_surfaces.empty()) return found;
    const Hash hash = primitive.hash();
    for (Index& surface : found.flat_surfaces) surface = kernel::surface_name(hash, surface);
    std::ranges::sort(found.flat_surfaces);
    return found;
}

} // namespace

std::vector<Chording> chording_of(const CsgTree& tree, const Boundary& boundary,
                                  const Tolerance& tolerance) {
    std::vector<std::optional<LeafChording>> leaves(tree.leaves.size());
    std::vector<Chording> faces;
    faces.reserve(boundary.faces.size());
    for (const FaceOrigin& face : boundary.faces) {
        Chording& chording = faces.emplace_back(Chording{.size = Bounds::infinity});
        if (face.leaf == no_index) continue;
        std::optional<LeafChording>& leaf = leaves[face.leaf];
        if (!leaf) leaf = measure(*tree.leaves[face.leaf].primitive, tolerance);
        chording = leaf->curved;
        if (std::ranges::binary_search(leaf->flat_surfaces, face.surface))
            chording = {.size = chording.size};
    }
    return faces;
}

} // namespace mortise
