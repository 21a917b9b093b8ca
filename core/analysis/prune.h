#pragma once

// What is left of a boolean expression where some of its leaves are known to be empty or full.

#include "mortise/model/csg_tree.h"

#include <functional>
#include <span>

namespace mortise {

/// How much of some part of space a solid takes up.
enum class Fill : std::uint8_t { empty, full, partial };

struct Pruned {
    Fill fill = Fill::empty; ///< unless it is partial, nothing is left
    std::vector<Token> tokens = {};
    std::vector<Index> leaves = {}; ///< the old number of each that is left, in order
};

/// `fill_of` is asked about each leaf in turn.
Pruned prune(std::span<const Token> tokens, const std::function<Fill(Index leaf)>& fill_of);

/// The same solid within `box`, without the leaves whose own boxes miss that.
CsgTree pruned_to(std::span<const Token> tokens, std::span<const CsgTree::Leaf> leaves,
                  std::span<const Bounds> leaf_boxes, const Bounds& box);

std::vector<Bounds> leaf_boxes(const CsgTree& tree);

} // namespace mortise
