#include "mortise/analysis/near_facets.h"
#include "mortise/analysis/octree.h"
#include "mortise/analysis/solved_scene.h"
#include "mortise/boolean/facet_index.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <optional>

namespace mortise {
namespace {

using Node = Octree::Node;

constexpr double cell_limit = 50'000'000;
/// The cells of this level are built in parallel.
constexpr int shared_level = 2;

/// What a cell holds of a solid.
struct Verdict {
    Fill fill;
    bool is_doubtful = false; ///< a curved surface may be in it, which facets do not show exactly
};

/// Facets, and round the curved ones a margin within which the true surface lies, and so do the
/// facets of any other tessellation.
class Skin {
public:
    Skin(const Boundary& boundary, std::span<const Chording> chording)
        : facets_(boundary.points, boundary.triangles), margins_(boundary.triangles.size()) {
        for (std::size_t i = 0; i < margins_.size() && !chording.empty(); ++i) {
            margins_[i] = 2 * chording[boundary.face_of[i]].sag;
            widest_ = std::max(widest_, margins_[i]);
        }
    }

    Verdict judge(const Bounds& box) const {
        bool is_met = false, is_doubtful = false;
        facets_.near(box, widest_, [&](Index triangle) {
            const double margin = margins_[triangle];
            if (is_doubtful || (is_met && margin == 0) ||
                !meets(facets_.corners(triangle), box.grown(margin)))
                return;
            is_met = true;
            is_doubtful = margin > 0;
        });
        if (is_met) return {Fill::partial, is_doubtful};
        return {facets_.winding(box.centre()) != 0 ? Fill::full : Fill::empty};
    }

private:
    kernel::FacetIndex facets_;
    std::vector<double> margins_;
    double widest_ = 0;
};

class LeafJudge {
public:
    void prepare(const CsgTree::Leaf& leaf, const EvaluateOptions& options,
                 const Progress& progress) {
        if (!leaf.primitive) return;
        box_ = leaf.primitive->bounds();
        if (!box_.finite()) {
            if (!box_.empty())
                planes_ = std::get<Polytope>(leaf.primitive->shape(options.tolerance)).planes;
            return;
        }
        const CsgTree alone = CsgTree::of(leaf.primitive, leaf.path);
        const Boundary boundary = evaluate(alone, options, progress);
        skin_.emplace(boundary, chording_of(alone, boundary, options.tolerance));
    }

    Verdict judge(const Bounds& box) const {
        if (box_.empty() || !box_.overlaps(box)) return {Fill::empty};
        if (skin_) return skin_->judge(box);
        Fill fill = Fill::full;
        for (const Plane& plane : planes_) {
            const double height = plane.distance(box.centre());
            const double reach = plane.normal.cwiseAbs().dot(box.max - box.centre());
            if (height >= reach) return {Fill::empty};
            if (height > -reach) fill = Fill::partial;
        }
        return {fill};
    }

private:
    Bounds box_;
    std::optional<Skin> skin_;
    std::vector<Plane> planes_; ///< of an unbounded leaf
};

/// Each cell passes on to its children only the part of the tree that it could not settle. Leaves
/// alone cannot tell that flush faces cancel, so among flat ones the evaluated solid decides.
class OctreeBuilder {
public:
    OctreeBuilder(const CsgTree& tree, const Boundary& whole, const Cube& cube, int depth,
                  const EvaluateOptions& options, const Progress& progress)
        : cube_(cube), depth_(depth), progress_(progress), whole_(whole, {}),
          leaves_(tree.leaves.size()),
          slack_(1e-12 * (cube.side + cube.corner.cwiseAbs().maxCoeff())) {
        for_each_index(leaves_.size(), 4, [&](std::size_t i) {
            leaves_[i].prepare(tree.leaves[i], options, progress);
        });
    }

    Node build(const Cell& cell, const Pruned& above, Octree::Nodes& nodes) const {
        progress_.check();
        // A face that lies in a wall is in neither cell.
        const Bounds box = cube_.box_of(cell).grown(-slack_);
        std::vector<bool> is_doubtful(above.leaves.size());
        Pruned rest = prune(above.tokens, [&](Index leaf) {
            const Verdict verdict = leaves_[above.leaves[leaf]].judge(box);
            is_doubtful[leaf] = verdict.is_doubtful;
            return verdict.fill;
        });
        if (rest.fill == Fill::partial &&
            std::ranges::none_of(rest.leaves, [&](Index leaf) { return is_doubtful[leaf]; }))
            rest.fill = whole_.judge(box).fill;
        if (rest.fill != Fill::partial || cell.level == depth_) return static_cast<Node>(rest.fill);

        for (Index& leaf : rest.leaves) leaf = above.leaves[leaf];
        std::array<Node, 8> children{};
        if (cell.level >= shared_level) {
            for (int i = 0; i < 8; ++i) children[i] = build(cell.child(i), rest, nodes);
        } else {
            std::array<Octree::Nodes, 8> parts;
            for_each_index(8, 1, [&](std::size_t i) {
                children[i] = build(cell.child(static_cast<int>(i)), rest, parts[i]);
            });
            for (int i = 0; i < 8; ++i) children[i] = nodes.adopt(parts[i], children[i]);
        }
        return nodes.join(children);
    }

private:
    Cube cube_;
    int depth_;
    const Progress& progress_;
    Skin whole_;
    std::vector<LeafJudge> leaves_;
    double slack_;
};

} // namespace

Octree build_octree(const CsgTree& tree, const Cube& cube, int depth, EvaluateOptions options,
                    Progress& progress) {
    if (depth < 0 || depth > deepest_octree)
        throw Error(fmt::format("an octree's depth must be from 0 to {}", deepest_octree));
    if (!(cube.side > 0 && std::isfinite(cube.side))) throw Error("there is nothing with a size");
    const double side = cube.side_at(depth);
    options.clip = cube.box_of({}).grown(side);
    const auto evaluate_within = [&](double sag) {
        options.tolerance = {.absolute = sag, .distance = options.tolerance.distance};
        return evaluate(tree, options, progress);
    };
    // Fine facets would take long to make, only to be refused.
    constexpr int first_risky_depth = 10;
    if (const double cells =
            depth < first_risky_depth ? 0 : 3 * area(evaluate_within(0)) / side / side;
        cells > cell_limit)
        throw Error(fmt::format("depth {} needs about {:.2g} cells, more than the limit of {:.0f}",
                                depth, cells, cell_limit));

    const Boundary whole = evaluate_within(side / 32);
    Pruned all{Fill::partial, tree.tokens, std::vector<Index>(tree.leaves.size())};
    std::iota(all.leaves.begin(), all.leaves.end(), 0);
    Octree::Nodes nodes;
    const Node root =
        OctreeBuilder(tree, whole, cube, depth, options, progress).build({}, all, nodes);
    return {cube, depth, std::move(nodes), root};
}

} // namespace mortise
