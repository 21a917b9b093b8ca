#include "mortise/boolean/box_tree.h"
#include "mortise/boolean/clip.h"
#include "mortise/boolean/observer.h"
#include "mortise/boolean/polyhedron.h"
#include "mortise/boolean/weld.h"
#include "mortise/math/buckets.h"
#include "mortise/math/disjoint_sets.h"

#include <algorithm>
#include <map>
#include <utility>

namespace mortise::kernel {
namespace {

/// A flat face as its primitive gave it.
struct Flat {
    Index operand, index, surface;
    Plane plane;
    Index first_point = 0, end_point = 0; // their hull holds the face
    double area = 0;                      // roughly
    bool needs_plane = true;              // or else it can do without, unless it is welded
    Index root = no_index;                // the flat whose plane it gets
};

class FlatWelder {
public:
    FlatWelder(Operands& operands, const EvaluateOptions& options, const Progress& progress)
        : operands_(operands), tolerance_(options.tolerance.distance), observer_(options.observer),
          progress_(progress) {
        for (operand_ = 0; operand_ < operands.list.size(); ++operand_)
            std::visit([&](const auto& shape) { collect(shape); }, operands.list[operand_].shape);
    }

    /// Within each set of faces linked by overlap and agreement, the larger faces lend their
    /// planes. A face is measured against the plane that it would get, so welds cannot chain.
    void choose_roots() {
        DisjointSets linked(flats_.size());
        if (operands_.list.size() > 1) link(linked);
        Buckets<Index> sets;
        sets.assign(flats_.size(), [&](auto add) {
            for (Index i = 0; i < flats_.size(); ++i) add(linked.find(i), i);
        });
        std::vector<Index> roots;
        for (Index set = 0; set < sets.size(); ++set) {
            std::ranges::sort(sets[set], [&](Index a, Index b) {
                return std::pair(flats_[b].area, a) < std::pair(flats_[a].area, b);
            });
            roots.clear();
            for (const Index i : sets[set]) {
                progress_.check();
                Flat& flat = flats_[i];
                const auto root = std::ranges::find_if(
                    roots, [&](Index other) { return fits(flat, flats_[other].plane); });
                flat.root = root == roots.end() ? i : *root;
                if (flat.root == i) roots.push_back(i);
            }
        }
    }

    void enter_planes(Geometry& geometry) {
        std::vector<bool> welded(flats_.size(), false);
        for (Index i = 0; i < flats_.size(); ++i)
            if (flats_[i].root != i) welded[i] = welded[flats_[i].root] = true;
        // Equal planes get one number even if far apart: identity is the cheapest proof.
        std::map<std::array<double, 4>, PlaneId> ids;
        for (Index i = 0; i < flats_.size(); ++i) {
            const Flat &flat = flats_[i], &root = flats_[flat.root];
            if (!flat.needs_plane && !welded[i]) continue;
            Plane plane = root.plane;
            if (plane.normal.maxCoeff() < -plane.normal.minCoeff())
                plane = {-plane.normal, -plane.offset};
            const auto [entry, is_new] = ids.try_emplace(
                {plane.offset, plane.normal.x(), plane.normal.y(), plane.normal.z()});
            if (is_new) entry->second = geometry.add_plane(plane);
            operands_.list[flat.operand].flats.push_back(
                {flat.index,
                 {entry->second, plane.normal.dot(flat.plane.normal) < 0},
                 welded[i] ? flat.area : 0});
            if (observer_ && flat.root != i)
                observer_->welded({operands_.tree_leaf_of(flat.operand), name_of(flat),
                                   operands_.tree_leaf_of(root.operand), name_of(root),
                                   distance(flat, plane)});
        }
    }

private:
    Index name_of(const Flat& flat) const {
        return surface_name(operands_.list[flat.operand].hash, flat.surface);
    }

    std::span<const Vec3> points_of(const Flat& flat) const {
        return {points_.data() + flat.first_point, points_.data() + flat.end_point};
    }

    double distance(const Flat& flat, const Plane& plane) const {
        double furthest = 0;
        for (const Vec3& point : points_of(flat))
            furthest = std::max(furthest, std::abs(plane.distance(point)));
        return furthest;
    }

    /// The angle matters for a face narrower than the tolerance, which is near many planes.
    bool fits(const Flat& flat, const Plane& plane) const {
        return std::abs(flat.plane.normal.dot(plane.normal)) > 0.99 &&
               distance(flat, plane) <= tolerance_;
    }

    void link(DisjointSets& linked) const {
        BoxTree tree;
        const Vec3 origin = operands_.universe.centre();
        for (Index i = 0; i < flats_.size(); ++i) {
            Bounds box;
            for (const Vec3& point : points_of(flats_[i])) box.add(point);
            if (box.grown(tolerance_).overlaps(operands_.list[flats_[i].operand].relevant))
                tree.items.push_back({Box::around(box, origin, tolerance_), i});
        }
        tree.build();
        tree.pair_within([&](Index i, Index j) {
            progress_.check();
            const Flat &a = flats_[i], &b = flats_[j];
            if (a.operand == b.operand || std::abs(a.plane.normal.dot(b.plane.normal)) < 0.99)
                return;
            if (linked.find(i) != linked.find(j) && (fits(a, b.plane) || fits(b, a.plane)))
                linked.join(i, j);
        });
    }

    /// Its points are those added since the flat before.
    Flat& add_flat(Index index, Index surface, const Plane& plane) {
        progress_.check();
        Flat flat{operand_,
                  index,
                  surface,
                  plane,
                  flats_.empty() ? 0 : flats_.back().end_point,
                  static_cast<Index>(points_.size())};
        const auto points = points_of(flat);
        Vec3 span = Vec3::Zero();
        for (const Vec3& point : points)
            if ((point - points[0]).squaredNorm() > span.squaredNorm()) span = point - points[0];
        for (const Vec3& point : points)
            flat.area = std::max(flat.area, span.cross(point - points[0]).norm());
        return flats_.emplace_back(flat);
    }

    void collect(const Polytope& polytope) {
        for (Index i = 0; i < polytope.planes.size(); ++i) {
            const Plane& plane = polytope.planes[i];
            const std::size_t first = points_.size();
            for (const Vec3& corner : polytope.corners)
                if (std::abs(plane.distance(corner)) <= tolerance_)
                    points_.emplace_back(corner - plane.normal * plane.distance(corner));
            if (points_.size() - first < 3) {
                points_.resize(first);
                const auto face = clipped_face(polytope.planes, i, operands_.list[operand_].box);
                points_.insert(points_.end(), face.begin(), face.end());
            }
            add_flat(i, i, plane);
        }
    }

    void collect(const Frustum& frustum) {
        const Vec3 up = frustum.a.cross(frustum.b).normalized();
        const auto add_cap = [&](Index index, const Vec3& centre, double scale,
                                 const Vec3& normal) {
            const Vec3 p = (frustum.a + frustum.b) * scale, q = (frustum.a - frustum.b) * scale;
            points_.insert(points_.end(), {centre + p, centre + q, centre - p, centre - q});
            add_flat(index, index + 1, {normal, normal.dot(centre)});
        };
        add_cap(0, frustum.base, 1, -up);
        if (frustum.top_scale > 0) add_cap(1, frustum.base + frustum.height, frustum.top_scale, up);
    }

    void collect(const Mesh& mesh) {
        if (std::ranges::none_of(mesh.faces, &Mesh::Face::flat)) return;
        Buckets<Index> triangles;
        triangles.assign(mesh.faces.size(), [&](auto add) {
            for (Index i = 0; i < mesh.triangles.size(); ++i)
                if (mesh.faces[mesh.face_of[i]].flat) add(mesh.face_of[i], i);
        });
        std::vector<Index> seen_in(mesh.points.size(), no_index);
        for (Index face = 0; face < mesh.faces.size(); ++face) {
            const std::size_t first = points_.size();
            Vec3 normal = Vec3::Zero();
            for (const Index i : triangles[face]) {
                const auto& [a, b, c] = mesh.triangles[i];
                normal += (mesh.points[b] - mesh.points[a]).cross(mesh.points[c] - mesh.points[a]);
                for (const Index corner : mesh.triangles[i])
                    if (std::exchange(seen_in[corner], face) != face)
                        points_.push_back(mesh.points[corner]);
            }
            if (normal.squaredNorm() == 0) {
                points_.resize(first);
                continue;
            }
            normal /= normal.norm();
            // The points of a mesh that a user made are left alone unless there is a reason.
            add_flat(face, mesh.faces[face].surface, {normal, normal.dot(points_[first])})
                .needs_plane = !mesh.may_cross_itself && triangles[face].size() > 1;
        }
    }

    void collect(const Lathe& /*is a mesh by now*/) {}

    Operands& operands_;
    double tolerance_;
    Observer* observer_;
    const Progress& progress_;
    Index operand_ = 0;
    std::vector<Flat> flats_;
    std::vector<Vec3> points_;
};

} // namespace

void weld_flat(Operands& operands, Geometry& geometry, const EvaluateOptions& options,
               const Progress& progress) {
    FlatWelder welder(operands, options, progress);
    welder.choose_roots();
    welder.enter_planes(geometry);
}

} // namespace mortise::kernel
