#include "mortise/boolean/solids.h"

#include "mortise/boolean/observer.h"
#include "mortise/boolean/polyhedron.h"
#include "mortise/jobs/parallel.h"

#include <bit>

namespace mortise::kernel {
namespace {

constexpr std::size_t faces_per_chunk = 1U << 15U;

/// Stirs a number into a digest.
std::uint64_t mixed(std::uint64_t digest, double number) {
    digest ^= std::bit_cast<std::uint64_t>(number + 0.0);
    for (int round = 0; round < 2; ++round)
        digest = (digest ^ (digest >> 32U)) * 0x9e37'79b9'7f4a'7c15;
    return digest ^ (digest >> 32U);
}

/// Small solids go many to a chunk; a large one must be able to have a thread to itself.
std::size_t solids_per_chunk(std::size_t solids, std::size_t faces) {
    return std::max<std::size_t>(1, 2000 * solids / std::max<std::size_t>(faces, 1));
}

std::vector<Polyhedron> make_polyhedra(Operands& operands, Geometry& geometry, double tolerance,
                                       const Progress& progress) {
    std::vector<Operand>& list = operands.list;
    std::vector<Pyramid> pyramids(list.size());
    std::size_t faces = 0;
    for (Index i = 0; i < list.size(); ++i) {
        const auto* frustum = std::get_if<Frustum>(&list[i].shape);
        const auto* mesh = std::get_if<Mesh>(&list[i].shape);
        faces += frustum ? frustum->turns.size() : mesh ? mesh->triangles.size() / 8 : 12;
        if (frustum && list[i].side_owner == i) pyramids[i] = add_pyramid(geometry, list[i]);
    }
    std::vector<Polyhedron> parts(list.size());
    for_each_index(list.size(), solids_per_chunk(list.size(), faces), [&](std::size_t i) {
        progress.check();
        Operand& operand = list[i];
        if (std::holds_alternative<Frustum>(operand.shape)) {
            parts[i] =
                frustum_polyhedron(geometry, operand, pyramids[operand.side_owner], progress);
        } else if (std::holds_alternative<Mesh>(operand.shape)) {
            parts[i] = mesh_polyhedron(geometry, operand, tolerance);
        } else {
            std::vector<Bound> half_spaces;
            half_spaces.reserve(operand.flats.size());
            for (const Operand::Flat& flat : operand.flats)
                half_spaces.push_back({flat.plane, surface_name(operand.hash, flat.index)});
            parts[i] = intersect_half_spaces(geometry, half_spaces, progress);
        }
    });
    return parts;
}

} // namespace

Solids::Solids(Operands& operands, Geometry& geometry, const EvaluateOptions& options,
               const Progress& progress)
    : operands(operands), geometry(geometry), list(operands.list.size()),
      origin_(operands.universe.centre()) {
    std::vector<Polyhedron> parts =
        make_polyhedra(operands, geometry, options.tolerance.distance, progress);
    gather(parts, geometry);
    index(progress);
    if (options.observer) report(*options.observer);
}

void Solids::report(Observer& observer) const {
    std::vector<Observer::Operand> reported;
    reported.reserve(list.size());
    for (Index i = 0; i < list.size(); ++i) {
        reported.push_back(
            {operands.list[i].leaves, list[i].first_face, list[i].end_face, list[i].box});
        for (Index& leaf : reported.back().leaves) leaf = operands.tree_leaf[leaf];
    }
    observer.tessellated(reported, [this](Index index) {
        Observer::Face face{solid_of(index), surface_of(index), {}};
        face.corners.reserve(corners(index).size());
        for (const Index vertex : corners(index))
            face.corners.push_back(geometry.coordinates[vertex]);
        return face;
    });
}

std::uint64_t Solids::plane_name(Index face, bool reversed) const {
    const OrientedPlane own = plane(face);
    if (own.id >= triangle_plane) {
        const Solid& solid = list[solid_of(face)];
        return mixed(solid.form,
                     (facet_of(face) - facet_of(solid.first_face) + 1.0) * (reversed ? -1 : 1));
    }
    const PlaneFilter filter = geometry.filter(reversed ? -own : own);
    std::uint64_t name = mixed(0, filter.constant);
    for (const double number : filter.normal) name = mixed(name, number);
    return name;
}

void Solids::gather(std::vector<Polyhedron>& parts, Geometry& target) {
    struct Offsets {
        Index vertex = 0, recipe = 0, corner = 0, face = 0, facet = 0;
    };
    std::vector<Offsets> offsets(1);
    for (const Polyhedron& part : parts) {
        Offsets next = offsets.back();
        next.vertex += part.coordinates.size();
        next.recipe += part.recipes.size();
        next.corner += part.corners.size() + 3 * part.triangles.size();
        next.face += part.face_count();
        next.facet += part.surfaces.size();
        offsets.push_back(next);
    }
    const Offsets& total = offsets.back();
    target.coordinates.resize(total.vertex);
    target.recipe_of.resize(total.vertex);
    target.recipes.resize(total.recipe);
    target.corners.resize(total.corner);
    surfaces_.resize(total.facet);
    faces_.resize(total.face + 1);
    faces_.back().start = total.corner;

    for_each_index(
        parts.size(), solids_per_chunk(parts.size(), total.face / 8), [&](std::size_t i) {
            const Polyhedron part = std::move(parts[i]);
            const Offsets& first = offsets[i];
            list[i] = {first.face,
                       offsets[i + 1].face,
                       first.vertex,
                       offsets[i + 1].vertex,
                       {},
                       part.convex,
                       part.may_cross_itself,
                       part.crossing,
                       0,
                       {}};
            for (const Vec3& point : part.coordinates) list[i].box.add(point);
            std::ranges::copy(part.coordinates, target.coordinates.begin() + first.vertex);
            std::fill_n(target.recipe_of.begin() + first.vertex, part.coordinates.size(), no_index);
            for (Index k = 0; k < part.recipes.size(); ++k) {
                target.recipe_of[first.vertex + part.recipes[k].first] = first.recipe + k;
                target.recipes[first.recipe + k] = part.recipes[k].second;
            }
            Index next = first.corner;
            for (const Index corner : part.corners) target.corners[next++] = first.vertex + corner;
            for (const Triangle& triangle : part.triangles)
                for (const Index corner : triangle) target.corners[next++] = first.vertex + corner;
            std::ranges::copy(part.surfaces, surfaces_.begin() + first.facet);
            for (Index k = 0; k < part.face_count(); ++k) {
                const Index start =
                    first.corner + (part.ends.empty() || k == 0 ? 3 * k : part.ends[k - 1]);
                const bool in_table = !part.planes.empty() && part.planes[k].id != triangle_plane;
                faces_[first.face + k] = {
                    start, in_table ? part.planes[k] : OrientedPlane{triangle_plane + start, false},
                    static_cast<Index>(i), first.facet + part.facet_of[k]};
            }
            // The corners of a convex solid may be on the walls of the universe, which come and go.
            for (std::size_t k = 0; !part.convex && k < part.coordinates.size(); ++k)
                list[i].form +=
                    mixed(mixed(mixed(k, part.coordinates[k].x()), part.coordinates[k].y()),
                          part.coordinates[k].z());
            for (Index k = 0; part.convex && k < part.face_count(); ++k)
                if (!Geometry::is_wall(part.planes[k].id))
                    list[i].form += plane_name(first.face + k, false);
        });
}

void Solids::index(const Progress& progress) {
    // Welding has moved things, so what is relevant is worked out again from where they are now.
    std::vector<Bounds> leaf_boxes(operands.expression.leaf_count());
    for (Index i = 0; i < list.size(); ++i) {
        if (list[i].first_face == list[i].end_face) continue;
        tree.items.push_back({box_of(list[i].box), i});
        for (const Index leaf : operands.list[i].leaves)
            leaf_boxes[leaf] = list[i].box.grown(2 * geometry.accuracy());
    }
    const std::vector<Bounds> relevance =
        operands.expression.relevance(operands.expression.extents(leaf_boxes));
    tree.build();
    std::vector<bool> has_neighbour(list.size(), false);
    tree.pair_within([&](Index a, Index b) {
        progress.check();
        neighbours.push_back({a, b});
        has_neighbour[a] = has_neighbour[b] = true;
    });

    candidate_.resize(face_count());
    for_each_index(list.size(), solids_per_chunk(list.size(), face_count() / 2),
                   [&](std::size_t i) {
                       Solid& solid = list[i];
                       Bounds relevant;
                       for (const Index leaf : operands.list[i].leaves)
                           relevant.add(relevance[leaf]);
                       const Index faces = solid.end_face - solid.first_face;
                       const bool needs_tree = has_neighbour[i] || solid.may_cross_itself;
                       if (!needs_tree && relevant.contains(solid.box.min) &&
                           relevant.contains(solid.box.max)) {
                           std::fill_n(candidate_.begin() + solid.first_face, faces, 1);
                           return;
                       }
                       solid.faces.items.resize(faces);
                       for_each_chunk(faces, faces_per_chunk, [&](const Chunk& chunk) {
                           progress.check();
                           for (Index k = chunk.begin; k < chunk.end; ++k) {
                               const Index face = solid.first_face + k;
                               Bounds box;
                               for (const Index vertex : corners(face))
                                   box.add(geometry.coordinates[vertex]);
                               candidate_[face] = box.overlaps(relevant);
                               solid.faces.items[k] = {box_of(box), face};
                           }
                       });
                       solid.faces.build();
                   });
}

} // namespace mortise::kernel
