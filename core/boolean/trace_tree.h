#pragma once

// The kernel decides all leaves at once. This reads that decision as the policy table would give
// it: one operator at a time, from a face's own leaf up to the root.

#include "mortise/boolean/policy.h"

#include <span>
#include <utility>
#include <vector>

namespace mortise::debugger {

/// The eight classes, in the order of the table's rows: a face of A by its place with respect to B,
/// and then a face of B by its place with respect to A.
enum class Class : std::uint8_t {
    a_in,
    a_shared,
    a_anti_shared,
    a_out,
    b_in,
    b_shared,
    b_anti_shared,
    b_out,
    none, ///< there is no other operand to be compared with
};
inline constexpr int class_count = 8;

Class class_of(bool is_of_b, Place other);
inline bool is_of_b(Class row) {
    return row >= Class::b_in;
}
/// With respect to the other operand.
Place place_of(Class row);
/// A cell of the table. Unlike policy::of(), it has a column for exclusive or.
Fate table_cell(Class row, Token op, Regularity regularity);

/// What one node does to a face that has come up to it.
struct Ruling {
    Index node = no_index;
    Class row = Class::none;
    Fate fate = Fate::keep;

    auto operator<=>(const Ruling&) const = default;
};

/// With respect to each leaf that something is not out of.
using Places = std::span<const std::pair<Index, Place>>;

class Tree {
public:
    /// Nodes are in postfix order, so those below one run from its `first` up to itself.
    struct Node {
        Token op = Token::leaf;
        Index leaf = no_index;
        Index first = 0;
        Index left = no_index; ///< none for a complement
        Index right = no_index;
        Index parent = no_index;
    };

    Tree() = default;
    /// The leaves are numbered as they come, or else by `numbers`. The regularity is the root's.
    explicit Tree(std::span<const Token> tokens, Regularity regularity = Regularity::regularized,
                  std::span<const Index> numbers = {});

    std::size_t size() const { return nodes_.size(); }
    const Node& operator[](Index node) const { return nodes_[node]; }
    Index root() const { return nodes_.size() - 1; }
    Index node_of(Index leaf) const { return node_of_leaf_[leaf]; }
    /// Whether `inner` is the node or below it.
    bool holds(Index node, Index inner) const {
        return nodes_[node].first <= inner && inner <= node;
    }
    Regularity regularity_at(Index node) const {
        return node == root() ? regularity_ : Regularity::regularized;
    }
    /// The operand of `node` that does not hold `inner`.
    Index other_operand(Index node, Index inner) const {
        return inner <= nodes_[node].left ? nodes_[node].right : nodes_[node].left;
    }

    /// What becomes of a face of `leaf`, up to the node that kills it or else to the root. Beyond
    /// the first, nodes that let it through because it is far from their other operand are passed
    /// over, so the time hardly depends on the depth.
    void follow(Index leaf, Places places, std::vector<Ruling>& rulings) const;
    /// The next node above that does not let through what is far from its other operand, if any.
    Index next_obstacle(Index node) const;

private:
    struct Shortcut {
        Index jump = 0; // an ancestor, at distances that make any search upwards logarithmic
        Index depth = 0;
        Index obstacles = 0;    // between the node and the root
        Place far = Place::out; // of what is out of every leaf
    };

    void add_shortcuts();
    template <class Stops> Index highest_before(Index node, const Stops& stops) const;
    Place apply(Index node, Place left, Place right) const;

    std::vector<Node> nodes_;
    std::vector<Shortcut> shortcuts_;
    std::vector<Index> node_of_leaf_;
    Regularity regularity_ = Regularity::regularized;
};

/// The tree below one of its nodes.
CsgTree subtree(const CsgTree& whole, const Tree& nodes, Index node);

/// A line of a tree written as a list, as a combination's members are.
struct TreeRow {
    Index depth;
    Token op;      ///< that joins the operand to those above it; `leaf` for the first
    Index operand; ///< a node; if it is no leaf, its own rows follow, one deeper
    Index result;  ///< the node that holds this operand and those above it
};
std::vector<TreeRow> rows_of(const Tree& tree);

} // namespace mortise::debugger
