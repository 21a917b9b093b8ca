#include "mortise/analysis/pair_contact.h"

#include "mortise/analysis/flat_seating.h"
#include "mortise/analysis/gap_search.h"
#include "mortise/analysis/imprint_reading.h"
#include "mortise/analysis/near_facets.h"
#include "mortise/analysis/prune.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/math/transform.h"

#include <algorithm>
#include <map>

namespace mortise {
namespace {

/// The way from the first triangle to the second, if they cross but their solids may not: the
/// normal of one that the other is hardly behind. Nothing if they cross steeply.
std::optional<Vec3> parting_direction(const FacetPair& pair, double reach) {
    const Vec3 a_normal = area_normal(pair.a_corners).normalized();
    const Vec3 b_normal = area_normal(pair.b_corners).normalized();
    const auto depth = [](const TriangleCorners& face, const Vec3& normal,
                          const TriangleCorners& other) {
        return normal.dot(face[0]) -
               std::min({normal.dot(other[0]), normal.dot(other[1]), normal.dot(other[2])});
    };
    const double in_a = depth(pair.a_corners, a_normal, pair.b_corners);
    const double in_b = depth(pair.b_corners, b_normal, pair.a_corners);
    const double cosine = a_normal.dot(b_normal);
    if (cosine > 0.8 || (std::min(in_a, in_b) > reach && cosine > -0.8)) return std::nullopt;
    return in_a < in_b ? a_normal : -b_normal;
}

class PairSolver {
public:
    PairSolver(const ContactPart& a, const ContactPart& b, const Mat4& a_from_b,
               const EvaluateOptions& options, const Progress& progress)
        : a_(a), b_(b), a_from_b_(a_from_b), b_from_a_(a_from_b.inverse()),
          is_mirrored_(mirrors(a_from_b)), in_one_frame_(a_from_b == Mat4::Identity()),
          options_(options), distance_(options.tolerance.distance), progress_(progress),
          zone_(a.facets.bounds()
                    .grown(4 * distance_)
                    .intersection(
                        transform_bounds(a_from_b, b.facets.bounds()).grown(4 * distance_))) {}

    Meeting solve() {
        if (zone_.empty()) return {};
        find_near_pairs();
        Meeting found = by_facets();
        if (found.kind == Contact::volume || (found.kind == Contact::face && are_exclusive_))
            return found;
        for (const Approach& approach : approaches()) {
            progress_.check();
            if (Meeting more = rays().examine(approach, found.kind, zone_); more.kind > found.kind)
                found = std::move(more);
            if (found.kind == Contact::volume) break;
        }
        return found;
    }

private:
    double reach_of(const FacetPair& pair) const { return pair.sag + distance_; }

    void find_near_pairs() {
        b_.facets.near(transform_bounds(b_from_a_, zone_), 0, [&](Index b) {
            progress_.check();
            TriangleCorners corners = corners_of(b_.boundary(), b);
            for (Vec3& corner : corners) corner = transform_point(a_from_b_, corner);
            if (is_mirrored_) std::swap(corners[1], corners[2]);
            const double sag = b_.chording(b).sag;
            const TriangleFence fence(corners);
            const std::vector<Vec3>& points = a_.boundary().points;
            a_.facets.near(box_around(corners), sag + distance_, [&](Index a) {
                const auto& [p, q, r] = a_.boundary().triangles[a];
                if (fence.keeps_out(points[p], points[q], points[r],
                                    sag + a_.chording(a).sag + distance_))
                    return;
                FacetPair pair{a,
                               b,
                               corners_of(a_.boundary(), a),
                               corners,
                               sag + a_.chording(a).sag,
                               in_one_frame_ && a_.surface(a) == b_.surface(b)};
                if (are_clearly_apart(pair.a_corners, corners, reach_of(pair))) return;
                pair.may_meet =
                    pair.sag == 0 || !are_clearly_apart(pair.a_corners, corners, distance_);
                near_.push_back(pair);
            });
        });
    }

    Meeting by_facets() {
        const bool do_meet = std::ranges::any_of(near_, [&](const FacetPair& pair) {
            return pair.may_meet &&
                   nearest_points(pair.a_corners, pair.b_corners).length() <= distance_;
        });
        if (!do_meet) return is_one_within({}) ? by_trees() : Meeting{};
        if (auto seating = flat_seating(near_, distance_, seat_judge());
            seating && !is_one_within(seating->planes))
            return std::move(seating->faces);
        return by_trees();
    }

    /// Whether a whole shell of one is in the other. The solids may touch in the planes.
    bool is_one_within(std::span<const Plane> planes) const {
        const auto is_in = [&](const Vec3& point, const ContactPart& part,
                               const Mat4& part_from_a) {
            return std::ranges::none_of(planes,
                                        [&](const Plane& plane) {
                                            return std::abs(plane.distance(point)) <= 2 * distance_;
                                        }) &&
                   part.holds(transform_point(part_from_a, point));
        };
        // A solid's only shell is on the other's outside if it lies against that.
        const auto needs_asking = [&](const ContactPart& part) {
            return planes.empty() || part.shell_points.size() > 1;
        };
        return (needs_asking(a_) && std::ranges::any_of(a_.shell_points,
                                                        [&](const Vec3& point) {
                                                            return is_in(point, b_, b_from_a_);
                                                        })) ||
               (needs_asking(b_) && std::ranges::any_of(b_.shell_points, [&](const Vec3& point) {
                    return is_in(transform_point(a_from_b_, point), a_, Mat4::Identity());
                }));
    }

    SeatJudge seat_judge() {
        return [this](const TriangleCorners& piece, double sag) {
            return rays().lie_together(piece, sag + 10 * distance_);
        };
    }

    /// Whether curved facets of different primitives lie back to back.
    bool may_need_welding() const {
        return std::ranges::any_of(near_, [&](const FacetPair& pair) {
            return pair.may_meet && !pair.on_one_surface && a_.chording(pair.a).is_curved() &&
                   b_.chording(pair.b).is_curved() &&
                   area_normal(pair.a_corners)
                           .normalized()
                           .dot(area_normal(pair.b_corners).normalized()) < -0.97;
        });
    }

    /// Without the leaves that miss the zone, the cut is right only within it.
    Meeting by_trees() {
        const CsgTree own = pruned_to(a_.tree().tokens, a_.tree().leaves, a_.leaf_boxes, zone_);
        CsgTree other = pruned_to(b_.tree().tokens, b_.tree().leaves, b_.leaf_boxes,
                                  transform_bounds(b_from_a_, zone_));
        if (own.tokens.empty() || other.tokens.empty()) return {};
        are_exclusive_ = in_one_frame_ && exclude_each_other(own, other);
        if (are_exclusive_ && !may_need_welding())
            if (auto faces = common_faces(near_, distance_, seat_judge())) return std::move(*faces);
        if (!in_one_frame_)
            for (CsgTree::Leaf& leaf : other.leaves)
                if (leaf.primitive) leaf.primitive = leaf.primitive->transformed(a_from_b_);
        const double sag = a_.sag + b_.sag;
        return read_meeting(imprint(own, other, options_, progress_), zone_, distance_,
                            [&](const Meeting& part, double thickness) {
                                return thickness > sag || approaches().empty() ||
                                       rays().confirms(part.triangles, sag + distance_);
                            });
    }

    Approach approach_at(const FacetPair& pair, const Vec3& point, const Vec3& direction) const {
        Approach approach{point, direction, 2 * reach_of(pair), 0, Bounds::infinity};
        for (const Chording& face : {a_.chording(pair.a), b_.chording(pair.b)}) {
            // The length of a chord with that sag.
            approach.radius = std::max(approach.radius, std::sqrt(8 * face.radius * face.sag));
            approach.scale =
                std::min(approach.scale, (face.is_curved() ? face.radius : face.size) / 10);
        }
        return approach;
    }

    /// For each two surfaces, one of them curved, and each side, where their facets are nearest.
    const std::vector<Approach>& approaches() {
        if (approaches_) return *approaches_;
        approaches_.emplace();
        std::map<std::array<Index, 3>, std::pair<double, Approach>> nearest;
        for (const FacetPair& pair : near_) {
            if (pair.sag == 0) continue;
            const bool is_curved = a_.chording(pair.a).is_curved();
            const Vec3 normal = area_normal(is_curved ? pair.a_corners : pair.b_corners);
            Eigen::Index axis = 0;
            normal.cwiseAbs().maxCoeff(&axis);
            const std::array key{a_.surface(pair.a), b_.surface(pair.b),
                                 static_cast<Index>(2 * axis + (normal[axis] < 0))};
            const auto known = nearest.find(key);
            const double least = known == nearest.end() ? reach_of(pair) : known->second.first;
            if (least <= distance_ || are_clearly_apart(pair.a_corners, pair.b_corners, least))
                continue;
            const LineSegment gap = nearest_points(pair.a_corners, pair.b_corners);
            if (gap.length() > least) continue;
            if (const auto direction = gap.length() > distance_
                                           ? (gap.to - gap.from).normalized()
                                           : parting_direction(pair, reach_of(pair)))
                nearest[key] = {gap.length(), approach_at(pair, gap.at(0.5), *direction)};
        }
        for (const auto& [key, entry] : nearest) approaches_->push_back(entry.second);
        return *approaches_;
    }

    GapSearch& rays() {
        if (!rays_)
            rays_.emplace(SolidRays(a_.rays(progress_), Mat4::Identity()),
                          SolidRays(b_.rays(progress_), b_from_a_), distance_);
        return *rays_;
    }

    const ContactPart &a_, &b_;
    Mat4 a_from_b_, b_from_a_;
    bool is_mirrored_, in_one_frame_;
    const EvaluateOptions& options_;
    double distance_;
    const Progress& progress_;
    Bounds zone_; ///< holds all that they have in common
    std::vector<FacetPair> near_;
    bool are_exclusive_ = false; ///< their trees alone rule out an overlap
    std::optional<std::vector<Approach>> approaches_;
    std::optional<GapSearch> rays_;
};

} // namespace

ContactPart::ContactPart(const SolvedScene::Solid& solid, const Tolerance& tolerance)
    : leaf_boxes(mortise::leaf_boxes(*solid.tree)), solid_(solid), tolerance_(tolerance) {
    const Boundary& mesh = boundary();
    std::vector<Bounds> boxes;
    boxes.reserve(mesh.triangles.size());
    DisjointSets shells(mesh.points.size());
    for (Index triangle = 0; triangle < mesh.triangles.size(); ++triangle) {
        sag = std::max(sag, chording(triangle).sag);
        boxes.push_back(box_around(corners_of(mesh, triangle)).grown(chording(triangle).sag));
        for (const Index point : mesh.triangles[triangle])
            shells.join(point, mesh.triangles[triangle][0]);
    }
    facets = kernel::BoxIndex(boxes);
    for (Index point = 0; point < mesh.points.size(); ++point)
        if (shells.find(point) == point) shell_points.push_back(mesh.points[point]);
}

bool ContactPart::holds(const Vec3& point) const {
    if (!facets.bounds().contains(point)) return false;
    std::unique_lock lock(mutex_);
    if (!interior_) interior_.emplace(boundary().points, boundary().triangles);
    lock.unlock();
    return interior_->winding(point) != 0;
}

const RayScene& ContactPart::rays(const Progress& progress) const {
    const std::scoped_lock lock(mutex_);
    if (!rays_) rays_ = ray_scene_of(solid_.tree, tolerance_, progress);
    return *rays_;
}

Meeting meet(const ContactPart& a, const ContactPart& b, const Mat4& a_from_b,
             const EvaluateOptions& options, const Progress& progress) {
    return PairSolver(a, b, a_from_b, options, progress).solve();
}

} // namespace mortise
