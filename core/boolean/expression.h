#pragma once

#include "mortise/math/bounds.h"
#include "mortise/model/csg_tree.h"

#include <span>
#include <unordered_map>
#include <vector>

namespace mortise::kernel {

/// One or more boolean expressions with their chains of like operators merged, so that a plate
/// with a thousand holes is one level deep. Nodes 0 to leaf_count() − 1 are the leaves.
class Expression {
public:
    /// Each value that `tokens` leave on the stack is a root.
    explicit Expression(std::span<const Token> tokens);

    std::size_t leaf_count() const { return leaf_count_; }
    std::span<const Index> roots() const { return roots_; }

    /// For each node, a box outside which it is as if every leaf were empty. `half_spaces` has a
    /// plane for each leaf that is one, as several of those can enclose something finite.
    std::vector<Bounds> extents(std::span<const Bounds> leaf_boxes,
                                std::span<const std::pair<Index, Plane>> half_spaces = {}) const;
    /// For each leaf, a box outside which it has no effect on its root.
    std::vector<Bounds> relevance(std::vector<Bounds> extents) const;

    /// The values of the nodes at one point, kept up to date as the point enters and leaves leaves.
    class State {
    public:
        /// Outside all leaves.
        explicit State(const Expression& expression)
            : expression_(&expression), true_children_(expression.true_children_outside_) {}

        /// `inside` must differ from what it was.
        void set(Index leaf, bool inside);
        bool value(Index node) const {
            return expression_->nodes_[node].value(true_children_[node]);
        }

    private:
        const Expression* expression_;
        std::vector<Index> true_children_;
    };

    /// The same, in time and memory for only the leaves that are entered: for a single question.
    class SparseState {
    public:
        explicit SparseState(const Expression& expression) : expression_(&expression) {}

        void set(Index leaf, bool inside);
        bool value(Index node) const;

    private:
        const Expression* expression_;
        std::unordered_map<Index, Index> true_children_; // of the nodes that have been reached
    };

private:
    struct Node {
        Token op = Token::leaf; // never subtract or complement: those are `negated`
        bool negated = false;
        Index parent = no_index;
        Index children = 0;

        bool value(Index true_children) const {
            if (op == Token::intersect) return (true_children == children) != negated;
            return (op == Token::exclusive_or ? true_children % 2 == 1 : true_children > 0) !=
                   negated;
        }
    };

    Index join(Index left, Token op, Index right);
    /// Carries a leaf's change up the tree. `true_children(node)` gives that count, to be changed.
    template <class Counts>
    void propagate(Index leaf, bool inside, const Counts& true_children) const;

    std::size_t leaf_count_;
    std::vector<Node> nodes_;
    std::vector<Index> roots_;
    std::vector<Index> bottom_up_;
    std::vector<Index> true_children_outside_;
};

} // namespace mortise::kernel
