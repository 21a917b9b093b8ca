#include "mortise/edit/mating.h"

#include "mortise/analysis/near_facets.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/proximity.h"
#include "mortise/math/roots.h"
#include "mortise/math/transform.h"
#include "mortise/nurbs/box_pairs.h"
#include "mortise/primitives/brep.h"
#include "mortise/primitives/brep_shape.h"

#include <fmt/core.h>

#include <map>

namespace mortise {
namespace {

using nurbs::Form;
using nurbs::Site;

Vec3 normal_of(const TriangleCorners& corners) {
    return (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalized();
}

/// Whether a side of `one` goes through `other`, from more than `slack` in front to as far behind.
bool pierces(const TriangleCorners& one, const TriangleCorners& other, double slack) {
    const Vec3 normal = normal_of(other);
    for (int k = 0; k < 3; ++k) {
        const LineSegment side = side_of(one, k);
        const double from = normal.dot(side.from - other[0]);
        const double to = normal.dot(side.to - other[0]);
        if (std::min(from, to) < -slack && std::max(from, to) > slack &&
            distance_to(other, side.at(from / (from - to))) <= slack)
            return true;
    }
    return false;
}

/// The places where the edges of a cylinder or a cone cross its straight lines at these angles.
void add_rulings(const nurbs::Brep& brep, const nurbs::Face& face, std::vector<double> angles,
                 std::vector<Site>& sites) {
    std::ranges::sort(angles);
    angles.erase(
        std::unique(angles.begin(), angles.end(), [](double a, double b) { return b - a < 1e-9; }),
        angles.end());
    const Form& form = face.form;
    const Vec3 x = form.axis.unitOrthogonal();
    const auto add_on_edge = [&](Index edge) {
        const nurbs::Curve& curve = brep.edges[edge].curve;
        const std::vector<double> probes = curve.probes(curve.domain());
        for (const double angle : angles) {
            const Vec3 spoke = std::cos(angle) * x + std::sin(angle) * form.axis.cross(x);
            const Vec3 aside = form.axis.cross(spoke);
            const auto offset = [&](double t) -> Vec3 { return curve.at(t).point - form.origin; };
            for_each_sign_change([&](double t) { return aside.dot(offset(t)); }, probes,
                                 [&](double t) {
                                     if (spoke.dot(offset(t)) > 0)
                                         sites.push_back({Site::Kind::edge, edge, {t, 0}});
                                 });
        }
    };
    for (const nurbs::Loop& loop : face.loops)
        for (const nurbs::Trim& trim : loop)
            if (trim.edge != no_index && !brep.edges[trim.edge].curve.is_line())
                add_on_edge(trim.edge);
}

/// A region's triangles in the world and, if it is one solid brep, the means to refine them.
class Part {
public:
    Part(const RegionInstance& region, RegionResult& result, const Tolerance& tolerance,
         const Progress& progress)
        : region_(region), result_(result), tolerance_(tolerance) {
        const Bounds box = bounds(*result.boundary);
        allowed_ = std::min(nurbs::Accuracy(tolerance, box.diagonal()).distance,
                            Tolerance().relative * box.diagonal());
        slack_ = 1e-9 * box.diagonal() + 1e-14 * region.world_from_region.norm();
        if (region.tree->tokens.size() == 1)
            solid_ = dynamic_cast<const BrepSolid*>(region.tree->leaves[0].primitive.get());
        if (solid_ && !solid_->is_plate()) {
            mesher_.emplace(solid_->brep(), solid_->accuracy(tolerance), progress);
            read_mesher();
        }
        place_boundary();
    }

    std::size_t triangle_count() const { return result_.boundary->triangles.size(); }

    /// Notes what to do about the triangles that cross the guest's. It changes nothing that
    /// another part reads.
    void examine(const Part& guest, double depth) {
        const double limit = depth > 0 ? depth : std::min(allowed_, guest.allowed_);
        const Mat4 own_from_world = region_.world_from_region.inverse();
        proud_boxes_.for_each_overlap(guest.boxes_, [&](Index mine, Index theirs) {
            const Proud& proud = proud_[mine];
            const TriangleCorners& other = guest.triangles_[theirs];
            if (!pierces(proud.corners, other, slack_) && !pierces(other, proud.corners, slack_))
                return;
            is_crossed_ = true;
            if (proud.deviation > limit) too_coarse_.push_back(proud.triangle);
            for (const Vec3& corner : other)
                note_ruling(proud, transform_point(own_from_world, corner));
        });
    }

    /// Does what was noted, and says whether the boundary changed.
    bool refine() {
        if (!std::exchange(is_crossed_, false) || !mesher_) return false;
        std::vector<Site> sites;
        for (auto& [face, angles] : std::exchange(rulings_, {}))
            add_rulings(solid_->brep(), solid_->brep().faces[face], std::move(angles), sites);
        const std::vector<Index> coarse = std::exchange(too_coarse_, {});
        if ((!sites.empty() && mesher_->add_points(sites)) || mesher_->refine(coarse))
            read_mesher();
        if (!unused_) return false;
        result_.boundary = std::exchange(unused_, nullptr);
        place_boundary();
        return true;
    }

private:
    /// A triangle that is outside the true solid, as over a hollow.
    struct Proud {
        TriangleCorners corners; ///< in the world
        Index triangle;
        Index face;
        double deviation;
    };

    TriangleCorners in_world(const std::vector<Vec3>& points, const Triangle& triangle) const {
        TriangleCorners corners;
        for (int k = 0; k < 3; ++k)
            corners[k] = transform_point(region_.world_from_region, points[triangle[k]]);
        return corners;
    }

    void place_boundary() {
        triangles_.clear();
        std::vector<Bounds> boxes;
        for (const Triangle& triangle : result_.boundary->triangles)
            boxes.push_back(
                box_around(triangles_.emplace_back(in_world(result_.boundary->points, triangle))));
        boxes_ = nurbs::BoxPairs(boxes);
    }

    bool is_proud(const nurbs::Facet& facet, const TriangleCorners& corners) const {
        const nurbs::Face& face = solid_->brep().faces[facet.face];
        if (face.form.kind == Form::Kind::plane) return false;
        const Vec3 normal = normal_of(corners);
        for (int k = 0; k < 3; ++k) {
            const Vec2 middle = (facet.uv[k] + facet.uv[(k + 1) % 3]) / 2;
            if (normal.dot(face.surface.at(middle).point - corners[0]) < -slack_) return true;
        }
        return false;
    }

    void read_mesher() {
        proud_.clear();
        proud_boxes_ = {};
        if (!mesher_) return;
        const nurbs::BrepMesh mesh = mesher_->mesh();
        // Faces that cross each other need the kernel, which has had them already.
        if (!mesh.crossing_faces.empty()) return;
        Mesh shape = solid_shape(solid_->brep(), mesh, tolerance_.distance);
        std::vector<Bounds> boxes;
        for (Index i = 0; i < shape.triangles.size(); ++i) {
            const auto [a, b, c] = shape.triangles[i];
            if (!is_proud(mesh.facets[i], {shape.points[a], shape.points[b], shape.points[c]}))
                continue;
            proud_.push_back({in_world(shape.points, shape.triangles[i]), i, mesh.facets[i].face,
                              mesher_->deviation(i)});
            boxes.push_back(box_around(proud_.back().corners));
        }
        proud_boxes_ = nurbs::BoxPairs(boxes);
        Boundary boundary{
            std::move(shape.points), std::move(shape.triangles), std::move(shape.face_of), {}};
        for (const Mesh::Face& face : shape.faces)
            boundary.faces.push_back({0, face.surface, static_cast<Index>(boundary.faces.size())});
        unused_ = std::make_shared<const Boundary>(std::move(boundary));
    }

    /// A corner of the guest that is on the face, or in the play between the two, needs a line.
    void note_ruling(const Proud& proud, const Vec3& corner) {
        const Form& form = solid_->brep().faces[proud.face].form;
        if (!form.is_developable()) return;
        const Vec2 meridian = form.meridian(corner);
        const double radius = form.radius + form.slope * meridian.y();
        const double play = (radius - meridian.x()) / std::hypot(1, form.slope);
        if (play < -tolerance_.distance || play > proud.deviation || meridian.x() <= slack_) return;
        const Vec3 x = form.axis.unitOrthogonal();
        const Vec3 offset = corner - form.origin;
        rulings_[proud.face].push_back(std::atan2(form.axis.cross(x).dot(offset), x.dot(offset)));
    }

    const RegionInstance& region_;
    RegionResult& result_;
    Tolerance tolerance_;
    double allowed_; // mm, for a facet from its surface
    double slack_;   // mm; well above rounding
    std::vector<TriangleCorners> triangles_;
    nurbs::BoxPairs boxes_;

    const BrepSolid* solid_ = nullptr;
    std::optional<nurbs::Mesher> mesher_;
    std::shared_ptr<const Boundary> unused_; // the mesher's mesh, until it is the result
    std::vector<Proud> proud_;
    nurbs::BoxPairs proud_boxes_;

    bool is_crossed_ = false;
    std::vector<Index> too_coarse_;
    std::map<Index, std::vector<double>> rulings_; // angles about the axis of each face
};

} // namespace

Neighbours neighbours_of(const Scene& scene, std::span<const RegionResult> results) {
    std::vector<Index> solid;
    std::vector<Bounds> boxes;
    for (Index i = 0; i < results.size(); ++i) {
        if (!results[i].boundary || results[i].boundary->triangles.empty()) continue;
        solid.push_back(i);
        boxes.push_back(transform_bounds(scene.regions[results[i].region].world_from_region,
                                         bounds(*results[i].boundary)));
    }
    Neighbours neighbours(results.size());
    const nurbs::BoxPairs pairs(boxes);
    pairs.for_each_overlap(pairs, [&](Index a, Index b) {
        neighbours[solid[a]].push_back(solid[b]);
        neighbours[solid[b]].push_back(solid[a]);
    });
    for (std::vector<Index>& each : neighbours) std::ranges::sort(each);
    return neighbours;
}

void mate_meshes(const Scene& scene, std::span<RegionResult> results, const Neighbours& neighbours,
                 const EvaluateOptions& options, double depth, const Progress& progress) {
    constexpr int most_rounds = 32;
    std::vector<std::unique_ptr<Part>> parts(results.size());
    const auto for_each_part = [&](const auto& work) {
        for_each_index(parts.size(), 1, [&](std::size_t i) {
            progress.check();
            if (neighbours[i].empty()) return;
            try {
                work(i);
            } catch (const Error& error) {
                throw Error(scene.regions[results[i].region].path + ": " + error.what());
            }
        });
    };
    for_each_part([&](std::size_t i) {
        parts[i] = std::make_unique<Part>(scene.regions[results[i].region], results[i],
                                          options.tolerance, progress);
    });
    std::vector<std::uint8_t> changed(parts.size(), 1);
    for (int round = 0; round < most_rounds; ++round) {
        for_each_part([&](std::size_t i) {
            for (const Index other : neighbours[i])
                if (changed[i] != 0 || changed[other] != 0) parts[i]->examine(*parts[other], depth);
        });
        std::ranges::fill(changed, 0);
        for_each_part([&](std::size_t i) { changed[i] = parts[i]->refine() ? 1 : 0; });
        if (std::ranges::count(changed, 1) == 0) return;
        std::size_t triangles = 0;
        for (const std::unique_ptr<Part>& part : parts)
            if (part) triangles += part->triangle_count();
        if (double(triangles) > options.facet_limit)
            throw Error(fmt::format("parting the meshes needs more than the limit of {:.0f} "
                                    "facets; allow them a greater depth",
                                    options.facet_limit));
    }
}

} // namespace mortise
