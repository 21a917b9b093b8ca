#include "mortise/analysis/contacts.h"
#include "mortise/analysis/findings.h"
#include "mortise/analysis/prune.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/model/tree_builder.h"

#include <algorithm>

namespace mortise {
namespace {

/// A combination as one tree, with the places in it where each of its own tokens begins.
struct Spelled {
    CsgTree tree;
    std::vector<Bounds> boxes;
    struct Start {
        std::size_t token, leaf;
        Index member;
    };
    std::vector<Start> starts;

    /// The value of the combination's tokens from `first` up to `end`, as it is within `box`.
    CsgTree part(Index first, Index end, const Bounds& box) const {
        const Start &from = starts[first], &to = starts[end];
        return pruned_to(std::span(tree.tokens).subspan(from.token, to.token - from.token),
                         std::span(tree.leaves).subspan(from.leaf),
                         std::span(boxes).subspan(from.leaf), box);
    }
};

Spelled spell_out(const Database& database, const std::string& name, const Tolerance& tolerance,
                  const Progress& progress) {
    const ExpandOptions options{.tolerance = tolerance};
    GraphNodes nodes;
    ObjectGraph graph(database, options, progress, nodes);
    TreeBuilder builder(database, graph, tolerance, progress);
    GraphNode& node = graph.node(name);
    node.on_path = true;

    Spelled spelled;
    CsgTree& tree = spelled.tree;
    Index member = 0;
    for (const Token token : node.combination->tokens) {
        const auto place = static_cast<Index>(spelled.starts.size());
        spelled.starts.push_back({tree.tokens.size(), tree.leaves.size(), member});
        if (token != Token::leaf) {
            tree.tokens.push_back(token);
            continue;
        }
        const CsgTree part = builder.part(node, {place, place + 1, member++}, '/' + name, {});
        tree.tokens.insert(tree.tokens.end(), part.tokens.begin(), part.tokens.end());
        tree.leaves.insert(tree.leaves.end(), part.leaves.begin(), part.leaves.end());
    }
    spelled.boxes = leaf_boxes(tree);
    return spelled;
}

} // namespace

std::vector<Index> idle_subtractions(const Database& database, const std::string& name,
                                     const EvaluateOptions& options, const Progress& progress) {
    const ObjectPtr object = database.at(name);
    const Combination& combination = *object->combination();
    std::vector<Index> subtractions;
    for (Index token = 0; token < combination.tokens.size(); ++token)
        if (combination.tokens[token] == Token::subtract) subtractions.push_back(token);
    if (subtractions.empty()) return {};

    const Spelled spelled = spell_out(database, name, options.tolerance, progress);
    const std::vector<Index> starts = subtree_starts(combination);
    std::vector<Index> idle(subtractions.size(), no_index);
    for_each_index(subtractions.size(), 8, [&](std::size_t i) {
        progress.check();
        const Index end = subtractions[i], middle = starts[end - 1];
        // A cutter that is missing or invalid has a finding of its own, as has what cannot be
        // evaluated.
        const CsgTree cutter = spelled.part(middle, end, Bounds::everything());
        if (cutter.tokens.empty()) return;
        try {
            if (!share_volume(spelled.part(starts[end], middle, bounds(cutter)), cutter, options,
                              progress))
                idle[i] = spelled.starts[middle].member;
        } catch (const Error&) {
            idle[i] = no_index;
        }
    });
    std::erase(idle, no_index);
    return idle;
}

} // namespace mortise
