#include "mortise/boolean/box_tree.h"
#include "mortise/boolean/observer.h"
#include "mortise/boolean/polyhedron.h"
#include "mortise/boolean/surfaces.h"
#include "mortise/boolean/weld.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/buckets.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/primitives/faceting.h"

#include <algorithm>

namespace mortise::kernel {
namespace {

/// Sharing a phase moves nothing, so axes need not agree as well as surfaces must.
constexpr double axis_slack = 4;

Turns* turns_of(Shape& shape) {
    if (auto* frustum = std::get_if<Frustum>(&shape)) return &frustum->turns;
    auto* lathe = std::get_if<Lathe>(&shape);
    return lathe ? &lathe->turns : nullptr;
}

/// The profile of a sphere or torus.
EllipticProfile* round_profile(Shape& shape, double tolerance) {
    auto* lathe = std::get_if<Lathe>(&shape);
    auto* profile = lathe ? std::get_if<EllipticProfile>(&lathe->profile) : nullptr;
    if (!profile) return nullptr;
    const Vec2 scale(lathe->a.norm(), lathe->axis.norm());
    const Vec2 u = profile->u.cwiseProduct(scale), v = profile->v.cwiseProduct(scale);
    return (v - Vec2(-u.y(), u.x())).norm() <= tolerance ? profile : nullptr;
}

/// About how many facets a frustum or lathe has for each step about its axis, once a round profile
/// has at least `along` steps.
double facets_per_step(const Shape& shape, std::size_t along) {
    const auto* lathe = std::get_if<Lathe>(&shape);
    if (!lathe) return 1;
    if (const auto* polygon = std::get_if<PolygonProfile>(&lathe->profile))
        return static_cast<double>(polygon->points.size());
    const auto& ellipse = std::get<EllipticProfile>(lathe->profile);
    const auto steps = static_cast<double>(std::max(ellipse.turns.size(), along));
    return ellipse.centre.x() == 0 ? steps / 2 : steps;
}

class CurvedWelder {
public:
    CurvedWelder(Operands& operands, const EvaluateOptions& options, const Progress& progress)
        : operands_(operands), list_(operands.list), tolerance_(options.tolerance.distance),
          options_(options), progress_(progress), same_surface_(list_.size()),
          same_axis_(list_.size()), same_core_(list_.size()) {}

    void link() {
        BoxTree tree;
        axles_.resize(list_.size());
        for (Index i = 0; i < list_.size(); ++i) {
            list_[i].side_owner = i;
            if (std::holds_alternative<Polytope>(list_[i].shape)) continue;
            axles_[i] = axle_of(list_[i].shape, tolerance_);
            tree.items.push_back({Box::around(list_[i].box, operands_.universe.centre(), 0), i});
        }
        tree.build();
        tree.pair_within([&](Index i, Index j) {
            progress_.check();
            if (axles_[i] && axles_[j]) {
                if (!is_coaxial(i, j) && !is_coaxial(j, i)) return;
                same_axis_.join(i, j);
                if (share_core(i, j)) same_core_.join(i, j);
            }
            if (distance(i, j) || distance(j, i)) same_surface_.join(i, j);
        });
    }

    /// As with planes, each is measured against the surface that it would get.
    void choose_owners() {
        for_each_set(same_surface_, [&](Index i, Index root) {
            const auto moved = distance(i, root);
            if (!moved) return false;
            list_[i].side_owner = root;
            const Index side = surface_name(list_[root].hash, 0);
            if (options_.observer)
                options_.observer->welded({operands_.tree_leaf_of(i), side,
                                           operands_.tree_leaf_of(root), side, *moved, true});
            return true;
        });
    }

    void share_steps() {
        std::vector<std::size_t> around(list_.size(), 0), along(list_.size(), 0);
        for (Index i = 0; i < list_.size(); ++i) {
            if (!axles_[i]) continue;
            std::size_t& steps = around[same_axis_.find(i)];
            steps = std::max(steps, turns_of(list_[i].shape)->size());
            if (const EllipticProfile* profile = round_profile(list_[i].shape, tolerance_))
                along[same_core_.find(i)] =
                    std::max(along[same_core_.find(i)], profile->turns.size());
        }
        // The first estimate knew only the steps that each needs by itself.
        double facets = 0, unshared = 0;
        for (Index i = 0; i < list_.size(); ++i) {
            if (!axles_[i]) continue;
            Shape& shape = list_[i].shape;
            facets += static_cast<double>(around[same_axis_.find(i)]) *
                      facets_per_step(shape, along[same_core_.find(i)]);
            unshared += static_cast<double>(turns_of(shape)->size()) * facets_per_step(shape, 0);
        }
        if (facets > unshared) check_facet_limit(facets, options_);

        for (Index i = 0; i < list_.size(); ++i) {
            if (!axles_[i]) continue;
            const auto raise = [](Turns& turns, std::size_t steps) {
                if (turns.size() < steps) turns = even_turns(static_cast<double>(steps));
            };
            raise(*turns_of(list_[i].shape), around[same_axis_.find(i)]);
            if (EllipticProfile* profile = round_profile(list_[i].shape, tolerance_))
                raise(profile->turns, along[same_core_.find(i)]);
        }
        for_each_set(same_axis_, [&](Index i, Index root) {
            if (!is_coaxial(i, root)) return false;
            align(list_[i].shape, *axles_[i], *axles_[root]);
            return true;
        });
    }

    void make_meshes() {
        double facets = 0;
        for (Index i = 0; i < list_.size(); ++i) {
            Operand& operand = list_[i];
            if (operand.side_owner != i && !std::holds_alternative<Frustum>(operand.shape))
                operand.shape = list_[operand.side_owner].shape;
            const auto* lathe = std::get_if<Lathe>(&operand.shape);
            if (const auto* profile =
                    lathe ? std::get_if<EllipticProfile>(&lathe->profile) : nullptr)
                facets += static_cast<double>(lathe->turns.size() * profile->turns.size());
        }
        for_each_index(list_.size(), facets > 20'000 ? 1 : list_.size(), [&](std::size_t i) {
            progress_.check();
            if (const auto* lathe = std::get_if<Lathe>(&list_[i].shape))
                list_[i].shape = to_mesh(*lathe);
        });
    }

private:
    bool is_coaxial(Index i, Index onto) const {
        return coaxial(*axles_[i], *axles_[onto], axis_slack * tolerance_);
    }

    /// Spheres about one centre, or tori about one circle: the walls of a thin shell.
    bool share_core(Index i, Index j) {
        const auto core = [&](Index k) -> std::optional<std::pair<Vec3, double>> {
            const EllipticProfile* profile = round_profile(list_[k].shape, tolerance_);
            if (!profile) return std::nullopt;
            const auto& lathe = std::get<Lathe>(list_[k].shape);
            return std::pair<Vec3, double>(lathe.origin + profile->centre.y() * lathe.axis,
                                           profile->centre.x() * lathe.a.norm());
        };
        const auto a = core(i), b = core(j);
        return a && b && (a->second == 0) == (b->second == 0) &&
               (a->first - b->first).norm() + std::abs(a->second - b->second) <=
                   axis_slack * tolerance_;
    }

    std::optional<double> distance(Index i, Index onto) const {
        return std::visit(
            [&]<class Kind>(const Kind& shape) -> std::optional<double> {
                if constexpr (!std::is_same_v<Kind, Polytope>)
                    if (const auto* other = std::get_if<Kind>(&list_[onto].shape))
                        return distance_within(shape, *other, tolerance_);
                return std::nullopt;
            },
            list_[i].shape);
    }

    /// Offers each operand, the longest first, to the roots of its set until `adopt` takes it.
    template <class Adopt> void for_each_set(DisjointSets& linked, const Adopt& adopt) {
        Buckets<Index> sets;
        sets.assign(list_.size(), [&](auto add) {
            for (Index i = 0; i < list_.size(); ++i) add(linked.find(i), i);
        });
        const auto rank = [&](Index i) {
            const bool is_sphere = axles_[i] && axles_[i]->is_sphere;
            const auto* frustum = std::get_if<Frustum>(&list_[i].shape);
            return std::tuple(is_sphere, frustum ? -frustum->height.norm() : 0, i);
        };
        std::vector<Index> roots;
        for (Index set = 0; set < sets.size(); ++set) {
            if (sets[set].size() < 2) continue;
            std::ranges::sort(sets[set], {}, rank);
            roots.clear();
            for (const Index i : sets[set]) {
                progress_.check();
                if (std::ranges::none_of(roots, [&](Index root) { return adopt(i, root); }))
                    roots.push_back(i);
            }
        }
    }

    Operands& operands_;
    std::vector<Operand>& list_;
    double tolerance_;
    const EvaluateOptions& options_;
    const Progress& progress_;
    std::vector<std::optional<Axle>> axles_;
    DisjointSets same_surface_, same_axis_, same_core_;
};

} // namespace

void weld_curved(Operands& operands, const EvaluateOptions& options, const Progress& progress) {
    CurvedWelder welder(operands, options, progress);
    welder.link();
    welder.choose_owners();
    welder.share_steps();
    welder.make_meshes();
}

} // namespace mortise::kernel
