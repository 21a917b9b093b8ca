#include "mortise/boolean/membership.h"

#include "mortise/boolean/expression.h"
#include "mortise/boolean/leaf_solid.h"
#include "mortise/math/error.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise {
namespace {

using kernel::Expression;
using kernel::LeafSolid;
using kernel::Neighbourhood;

/// Planes through a point that are closer than this, in radians, are one.
constexpr double least_angle = 1e-5;

/// Planes through a point cut the directions from it into cells. Calls `visit` with a direction
/// inside each cell, some more than once, until it returns false. Each cell lies beside an arc
/// into which the other planes cut some plane's circle.
template <class Visit> void for_each_cell(std::span<const Vec3> normals, Visit&& visit) {
    constexpr double half_turn = std::numbers::pi;
    // Off the middle, so that rays in a symmetrical model hit nothing special.
    constexpr double part = std::numbers::phi - 1;
    for (const Vec3& normal : normals) {
        const Vec3 across = normal.unitOrthogonal(), up = normal.cross(across);
        std::vector<double> cuts;
        for (const Vec3& other : normals) {
            if (&other == &normal) continue;
            const double angle = std::atan2(other.dot(across), -other.dot(up));
            cuts.insert(cuts.end(), {angle, angle < 0 ? angle + half_turn : angle - half_turn});
        }
        if (cuts.empty()) cuts.push_back(0);
        std::ranges::sort(cuts);
        cuts.push_back(cuts.front() + 2 * half_turn);
        for (std::size_t i = 1; i < cuts.size(); ++i) {
            if (cuts[i] - cuts[i - 1] < least_angle) continue;
            const double angle = cuts[i - 1] + part * (cuts[i] - cuts[i - 1]);
            const Vec3 on_arc = across * std::cos(angle) + up * std::sin(angle);
            double room = 1;
            for (const Vec3& other : normals)
                if (&other != &normal) room = std::min(room, std::abs(other.dot(on_arc)));
            if (room < least_angle / 100) continue;
            for (const double side : {part, -part})
                if (!visit(Vec3(on_arc + side * room * normal))) return;
        }
    }
}

/// Where along a segment its membership may change.
struct Break {
    double part;
    bool is_crossing; ///< and so more exact than a near miss next to it

    auto operator<=>(const Break&) const = default;
};

void require_finite(const Vec3& point) {
    if (!std::isfinite(point.squaredNorm())) throw Error("a point to classify must be finite");
}

} // namespace

class Classifier::Prepared {
public:
    /// With `is_evaluated`, the one solid has no face that is not a part of its boundary.
    Prepared(std::vector<LeafSolid> solids, Expression expression, double distance,
             bool is_evaluated)
        : solids_(std::move(solids)), expression_(std::move(expression)), distance_(distance),
          is_evaluated_(is_evaluated) {
        std::vector<Bounds> boxes;
        for (Index i = 0; i < solids_.size(); ++i) {
            boxes.push_back(solids_[i].facets.bounds());
            if (!solids_[i].planes.empty()) unbounded_.push_back(i);
        }
        boxes_ = kernel::BoxIndex(boxes);
    }

    Membership classify(const Vec3& point) const {
        Survey found = survey(point);
        if (is_evaluated_ && !found.touched.empty()) return Membership::on;
        if (found.touched.size() < 2) return combine(point, found);
        // All must be seen from where they meet, or one might be just out of reach.
        const Vec3 meeting = meeting_point(point, found.touched);
        if ((meeting - point).norm() <= distance_ / 1000) return combine(point, found);
        Survey again = survey(meeting);
        return combine(meeting, again);
    }

    std::vector<Stretch> classify(const LineSegment& segment) const {
        std::vector<Break> breaks;
        for (const Index i : boxes_.along(segment, distance_))
            add_breaks(solids_[i], segment, breaks);
        for (const Index i : unbounded_) add_breaks(solids_[i], segment, breaks);
        std::ranges::sort(breaks);

        const double least = distance_ / segment.length();
        std::vector<Break> ends{{0, true}};
        for (const Break& next : breaks) {
            if (!(next.part < 1 - least)) break;
            if (next.part > ends.back().part + least)
                ends.push_back(next);
            else if (next.is_crossing && !ends.back().is_crossing)
                ends.back() = next;
        }
        ends.push_back({1, true});

        std::vector<Stretch> stretches;
        for (std::size_t i = 1; i < ends.size(); ++i) {
            const double from = ends[i - 1].part, to = ends[i].part;
            const Membership membership = classify_unbroken({segment.at(from), segment.at(to)});
            if (!stretches.empty() && stretches.back().membership == membership)
                stretches.back().to = to;
            else
                stretches.push_back({from, to, membership});
        }
        return stretches;
    }

private:
    struct Touch {
        const LeafSolid* solid;
        std::vector<Index> sides;
    };
    /// A point's membership of each leaf: those it is in are entered, and those it is on listed.
    struct Survey {
        Expression::SparseState state;
        std::vector<Touch> touched;

        void set(const LeafSolid& solid, bool inside) {
            for (const Index leaf : solid.leaves) state.set(leaf, inside);
        }
    };

    /// A tree without tokens has no root, and is empty.
    bool is_inside(const Survey& found) const {
        return !expression_.roots().empty() && found.state.value(expression_.roots().back());
    }

    /// Between two breaks a segment may still graze an edge, so one point does not make it on.
    Membership classify_unbroken(const LineSegment& piece) const {
        for (const double part : {0.47, 0.13, 0.89})
            if (const Membership found = classify(piece.at(part)); found != Membership::on)
                return found;
        return Membership::on;
    }

    Survey survey(const Vec3& point) const {
        Survey found{Expression::SparseState(expression_), {}};
        const auto visit = [&](Index i) {
            const LeafSolid& solid = solids_[i];
            if (std::vector<Index> sides = solid.sides_near(point, distance_); !sides.empty())
                found.touched.push_back({&solid, std::move(sides)});
            else if (solid.contains(point))
                found.set(solid, true);
        };
        boxes_.near(point, distance_, visit);
        std::ranges::for_each(unbounded_, visit);
        return found;
    }

    /// The point, moved into the planes of the sides that are near it, as far as that is close by.
    Vec3 meeting_point(const Vec3& point, std::span<const Touch> touched) const {
        Vec3 meeting = point;
        Mat3 freedom = Mat3::Identity(); // projects onto the moves that leave no plane again
        for (const auto& [solid, sides] : touched)
            for (const Index side : sides) {
                const Vec3 way = freedom * solid->normals[side];
                if (way.norm() < 0.1) continue;
                const Vec3 moved = meeting - way * solid->height(side, meeting) / way.squaredNorm();
                if ((moved - point).norm() > 2 * distance_) continue;
                meeting = moved;
                freedom -= way * way.transpose() / way.squaredNorm();
            }
        return meeting;
    }

    /// Combines the neighbourhoods in the leaves, a cell at a time. The point is in the solid if
    /// that gives a full ball, out if it gives nothing, and otherwise on it.
    Membership combine(const Vec3& point, Survey& found) const {
        std::vector<Neighbourhood> neighbourhoods;
        std::vector<Vec3> normals;
        for (auto& [solid, sides] : found.touched) {
            neighbourhoods.push_back(solid->neighbourhood(point, std::move(sides), distance_));
            for (const Index side : neighbourhoods.back().sides) {
                const Vec3& normal = solid->normals[side];
                const auto is_other = [&](const Vec3& known) {
                    return known.cross(normal).norm() >= least_angle;
                };
                if (!normal.isZero() && std::ranges::all_of(normals, is_other))
                    normals.push_back(normal);
            }
        }
        std::vector<bool> entered(neighbourhoods.size(), false);
        bool any_full = false, any_empty = false;
        for_each_cell(normals, [&](const Vec3& direction) {
            for (std::size_t i = 0; i < entered.size(); ++i) {
                const LeafSolid& solid = *found.touched[i].solid;
                if (solid.has_material(neighbourhoods[i], direction) == entered[i]) continue;
                entered[i] = !entered[i];
                found.set(solid, entered[i]);
            }
            (is_inside(found) ? any_full : any_empty) = true;
            return !(any_full && any_empty);
        });
        if (any_full && any_empty) return Membership::on;
        return is_inside(found) ? Membership::in : Membership::out;
    }

    void add_breaks(const LeafSolid& solid, const LineSegment& segment,
                    std::vector<Break>& breaks) const {
        const auto crossing = [&](Index side) -> std::optional<double> {
            const double from = solid.height(side, segment.from),
                         to = solid.height(side, segment.to);
            // Where a segment that lies in the plane crosses it is a matter of rounding.
            if ((from < 0) == (to < 0) || std::abs(from - to) <= distance_) return std::nullopt;
            return from / (from - to);
        };
        for (Index side = 0; side < solid.planes.size(); ++side)
            if (const auto part = crossing(side)) breaks.push_back({*part, true});
        for (const Index side : solid.facets.along(segment, distance_)) {
            const TriangleCorners corners = solid.facets.corners(side);
            if (const auto part = crossing(side);
                part && distance_to(corners, segment.at(*part)) <= distance_)
                breaks.push_back({*part, true});
            // A segment that runs along a facet comes and goes at its edges and corners.
            const Vec3 way = (segment.to - segment.from).normalized();
            const auto [first, last] = std::minmax(
                {0.0, way.dot(corners[1] - corners[0]), way.dot(corners[2] - corners[0])});
            if (std::abs(way.dot(solid.normals[side])) * (last - first) > 2 * distance_) continue;
            for (int k = 0; k < 3; ++k) {
                if (const auto part = passing(segment, side_of(corners, k), distance_))
                    breaks.push_back({*part, false});
                if (segment.distance(corners[k]) <= distance_)
                    breaks.push_back({segment.part_nearest(corners[k]), false});
            }
        }
    }

    std::vector<LeafSolid> solids_;
    Expression expression_;
    double distance_;
    bool is_evaluated_;
    kernel::BoxIndex boxes_;
    std::vector<Index> unbounded_;
};

Classifier::Classifier(const CsgTree& tree, const EvaluateOptions& options,
                       const Progress& progress)
    : prepared_(std::make_shared<Prepared>(kernel::leaf_solids(tree, options, progress),
                                           Expression(tree.tokens), options.tolerance.distance,
                                           false)) {}

Classifier::Classifier(const Boundary& boundary, double distance) {
    std::vector<LeafSolid> solids;
    solids.push_back(kernel::leaf_solid(boundary));
    prepared_ = std::make_shared<Prepared>(std::move(solids), Expression(std::array{Token::leaf}),
                                           distance, true);
}

Membership Classifier::classify(const Vec3& point) const {
    require_finite(point);
    return prepared_->classify(point);
}

std::vector<Stretch> Classifier::classify(const LineSegment& segment) const {
    require_finite(segment.from);
    require_finite(segment.to);
    return prepared_->classify(segment);
}

std::string_view name_of(Membership membership) {
    return membership == Membership::on ? "on" : membership == Membership::in ? "in" : "out";
}

bool is_null(const CsgTree& tree, const EvaluateOptions& options, const Progress& progress) {
    if (bounds(tree).empty()) return true;
    EvaluateOptions widened = options;
    if (!options.clip.finite()) {
        // The kernel's own box would miss all that lies beyond the finite leaves.
        Bounds box;
        for (const CsgTree::Leaf& leaf : tree.leaves) {
            if (!leaf.primitive) continue;
            if (const Bounds own = leaf.primitive->bounds(); own.finite())
                box.add(own);
            else if (!own.empty())
                for (const Plane& plane : kernel::unbounded_planes(leaf, options.tolerance))
                    box.add(Vec3(plane.normal * plane.offset));
        }
        if (box.empty()) box.add(Vec3::Zero());
        widened.clip = box.grown(1000 * std::max(box.diagonal(), 1.0));
        widened.tree_from_clip = Mat4::Identity();
    }
    return evaluate(tree, widened, progress).triangles.empty();
}

bool is_same(const CsgTree& a, const CsgTree& b, const EvaluateOptions& options,
             const Progress& progress) {
    return content_hash(a) == content_hash(b) ||
           is_null(combine(a, Token::exclusive_or, b), options, progress);
}

} // namespace mortise
