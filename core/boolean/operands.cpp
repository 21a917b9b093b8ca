#include "mortise/boolean/operands.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <fmt/format.h>

#include <algorithm>

namespace mortise::kernel {
namespace {

/// Beyond this, neighbouring doubles are further apart than any useful tolerance.
constexpr double greatest_coordinate = 1e15;

struct LeafBoxes {
    std::vector<Bounds> boxes;
    std::vector<std::pair<Index, Plane>> half_spaces;
};

LeafBoxes leaf_boxes(const CsgTree& tree, const Tolerance& tolerance) {
    LeafBoxes found;
    found.boxes.reserve(tree.leaves.size() + 1);
    for (const CsgTree::Leaf& leaf : tree.leaves) {
        const Bounds box = leaf.primitive ? leaf.primitive->bounds() : Bounds{};
        if (!box.empty() && !box.finite()) {
            const Shape shape = leaf.primitive->shape(tolerance);
            if (const auto* half = std::get_if<Polytope>(&shape); half && half->planes.size() == 1)
                found.half_spaces.emplace_back(found.boxes.size(), half->planes.front());
        }
        found.boxes.push_back(box.grown(2 * tolerance.distance));
    }
    return found;
}

bool is_unbounded(const Expression& expression, const std::vector<Bounds>& extents) {
    const Expression::State outside(expression);
    return std::ranges::any_of(expression.roots(), [&](Index root) {
        return outside.value(root) || (!extents[root].empty() && !extents[root].finite());
    });
}

Bounds clip_box(const LeafBoxes& leaves, const EvaluateOptions& options) {
    if (options.clip.finite()) return options.clip;
    Bounds box;
    for (const Bounds& leaf : leaves.boxes)
        if (leaf.finite()) box.add(leaf.grown(-2 * options.tolerance.distance));
    if (box.empty()) throw Error("it is unbounded, and there is nothing finite to clip it to");
    return box;
}

Polytope placed_box(const Bounds& box, const Mat4& placement) {
    Polytope polytope;
    for (unsigned i = 0; i < 8; ++i)
        polytope.corners.push_back(transform_point(placement, box.corner(i)));
    for (int axis = 0; axis < 3; ++axis) {
        const Vec3 normal = transform_vector(placement, Vec3::Unit(axis)).normalized();
        polytope.planes.push_back({normal, normal.dot(polytope.corners.back())});
        polytope.planes.push_back({-normal, -normal.dot(polytope.corners.front())});
    }
    return polytope;
}

/// `tokens` with each root intersected with a new leaf; `old_leaf` maps to the former numbers.
std::vector<Token> clipped(std::span<const Token> tokens, std::vector<Index>& old_leaf) {
    std::vector<bool> ends_root(tokens.size(), false);
    int wanted = 0;
    for (std::size_t i = tokens.size(); i-- > 0;) {
        ends_root[i] = wanted == 0;
        wanted = std::max(wanted, 1) + (tokens[i] == Token::leaf         ? -1
                                        : tokens[i] == Token::complement ? 0
                                                                         : 1);
    }
    std::vector<Token> result;
    Index leaf = 0;
    old_leaf.clear();
    for (std::size_t i = 0; i < tokens.size(); ++i) {
        result.push_back(tokens[i]);
        if (tokens[i] == Token::leaf) old_leaf.push_back(leaf++);
        if (!ends_root[i]) continue;
        result.insert(result.end(), {Token::leaf, Token::intersect});
        old_leaf.push_back(no_index);
    }
    return result;
}

} // namespace

bool may_be_unbounded(const CsgTree& tree) {
    const LeafBoxes leaves = leaf_boxes(tree, {});
    const Expression expression(tree.tokens);
    return is_unbounded(expression, expression.extents(leaves.boxes, leaves.half_spaces));
}

double facet_estimate(const CsgTree& tree, const Tolerance& tolerance) {
    const Expression expression(tree.tokens);
    const std::vector<Bounds> relevance =
        expression.relevance(expression.extents(leaf_boxes(tree, tolerance).boxes));
    double facets = 0;
    for (std::size_t i = 0; i < tree.leaves.size(); ++i)
        if (!relevance[i].empty()) facets += tree.leaves[i].primitive->facet_estimate(tolerance);
    return facets;
}

void check_facet_limit(double facets, const EvaluateOptions& options) {
    // Three corners for each of two triangles a facet must still be numbered below triangle_plane.
    const double limit = std::min(options.facet_limit, triangle_plane / 8.0);
    if (!(facets <= limit))
        throw Error(fmt::format("these tolerances need about {:.3g} facets, more than the limit of "
                                "{:.0f}; loosen them, or raise the limit",
                                facets, limit));
}

Operands flatten(const CsgTree& tree, const EvaluateOptions& options, const Progress& progress) {
    LeafBoxes leaves = leaf_boxes(tree, options.tolerance);
    Operands result{Expression(tree.tokens), {}, {}, {}};
    std::vector<Bounds> extents = result.expression.extents(leaves.boxes, leaves.half_spaces);
    result.tree_leaf.resize(tree.leaves.size());
    std::iota(result.tree_leaf.begin(), result.tree_leaf.end(), Index{0});

    Polytope clip;
    if (is_unbounded(result.expression, extents)) {
        const Bounds box = clip_box(leaves, options);
        const Mat4 placement = options.clip.finite() ? options.tree_from_clip : Mat4::Identity();
        clip = placed_box(box, placement);
        const Bounds around =
            transform_bounds(placement, box).grown(2 * options.tolerance.distance);
        result.expression = Expression(clipped(tree.tokens, result.tree_leaf));
        std::vector<Bounds> boxes;
        boxes.reserve(result.tree_leaf.size());
        for (const Index leaf : result.tree_leaf)
            boxes.push_back(leaf == no_index ? around : leaves.boxes[leaf]);
        leaves.boxes = std::move(boxes);
        extents = result.expression.extents(leaves.boxes);
    }
    const std::vector<Bounds> relevance = result.expression.relevance(std::move(extents));
    const auto leaf_of = [&](const Operand& operand) {
        const Index leaf = result.tree_leaf[operand.leaves.front()];
        return leaf == no_index ? nullptr : &tree.leaves[leaf];
    };

    struct Candidate {
        double x;
        Hash hash;
        Index leaf;
        auto operator<=>(const Candidate&) const = default;
    };
    std::vector<Candidate> candidates;
    for (Index leaf = 0; leaf < relevance.size(); ++leaf) {
        if (relevance[leaf].empty()) continue;
        const Index old = result.tree_leaf[leaf];
        candidates.push_back({leaves.boxes[leaf].min.x(),
                              old == no_index ? Hash{} : tree.leaves[old].primitive->hash(), leaf});
    }
    std::ranges::sort(candidates);
    double facets = 0;
    for (const Candidate& candidate : candidates) {
        if (result.list.empty() || result.list.back().hash != candidate.hash)
            result.list.emplace_back().hash = candidate.hash;
        Operand& operand = result.list.back();
        operand.leaves.push_back(candidate.leaf);
        operand.relevant.add(relevance[candidate.leaf]);
        const Bounds& box = leaves.boxes[candidate.leaf];
        operand.box = box.finite() ? box : operand.relevant;
        result.universe.add(operand.box);
        const CsgTree::Leaf* leaf = leaf_of(operand);
        if (!leaf || operand.leaves.size() > 1) continue;
        facets += leaf->primitive->facet_estimate(options.tolerance);
        if (!(std::max(-operand.box.min.minCoeff(), operand.box.max.maxCoeff()) <
              greatest_coordinate))
            throw Error(fmt::format("{} reaches more than {:g} mm from the origin", leaf->path,
                                    greatest_coordinate));
    }
    check_facet_limit(facets, options);
    result.universe = with_room(result.universe);

    for_each_index(result.list.size(), 64, [&](std::size_t i) {
        progress.check();
        Operand& operand = result.list[i];
        const CsgTree::Leaf* leaf = leaf_of(operand);
        try {
            operand.shape =
                leaf ? leaf->primitive->watched_shape(options.tolerance, progress) : Shape(clip);
        } catch (const Error& error) {
            if (leaf->path.empty()) throw;
            throw Error(fmt::format("{}: {}", leaf->path, error.what()));
        }
    });
    return result;
}

} // namespace mortise::kernel
