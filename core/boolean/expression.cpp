#include "mortise/boolean/expression.h"

#include "mortise/boolean/clip.h"

#include <algorithm>
#include <map>

namespace mortise::kernel {

Expression::Expression(std::span<const Token> tokens)
    : leaf_count_(std::ranges::count(tokens, Token::leaf)), nodes_(leaf_count_) {
    Index next_leaf = 0;
    for (const Token token : tokens) {
        if (token == Token::leaf) {
            roots_.push_back(next_leaf++);
            continue;
        }
        const Index right = roots_.back();
        if (token == Token::complement || token == Token::subtract)
            nodes_[right].negated = !nodes_[right].negated;
        if (token == Token::complement) continue;
        roots_.pop_back();
        roots_.back() =
            join(roots_.back(), token == Token::subtract ? Token::intersect : token, right);
    }

    true_children_outside_.assign(nodes_.size(), 0);
    std::vector<Index> finished_children(nodes_.size(), 0);
    for (Index leaf = 0; leaf < leaf_count_; ++leaf) bottom_up_.push_back(leaf);
    for (std::size_t i = 0; i < bottom_up_.size(); ++i) {
        const Node& node = nodes_[bottom_up_[i]];
        if (node.parent == no_index) continue;
        if (node.value(true_children_outside_[bottom_up_[i]]))
            ++true_children_outside_[node.parent];
        if (++finished_children[node.parent] == nodes_[node.parent].children)
            bottom_up_.push_back(node.parent);
    }
}

Index Expression::join(Index left, Token op, Index right) {
    const auto takes_more = [&](Index node) {
        return nodes_[node].op == op && !nodes_[node].negated;
    };
    const auto adopt = [&](Index parent, Index child) {
        nodes_[child].parent = parent;
        ++nodes_[parent].children;
        return parent;
    };
    if (takes_more(left)) return adopt(left, right);
    if (takes_more(right)) return adopt(right, left);
    nodes_.push_back({.op = op});
    return adopt(adopt(nodes_.size() - 1, left), right);
}

std::vector<Bounds>
Expression::extents(std::span<const Bounds> leaf_boxes,
                    std::span<const std::pair<Index, Plane>> half_spaces) const {
    // A child that alone settles its parent while it is empty confines the parent to its box.
    std::vector<Bounds> boxes(leaf_boxes.begin(), leaf_boxes.end());
    boxes.resize(nodes_.size());
    std::vector<bool> confined(nodes_.size(), false);
    std::map<Index, std::vector<Plane>> walls;
    for (const auto& [leaf, plane] : half_spaces) {
        const Node& node = nodes_[leaf];
        if (node.parent != no_index && nodes_[node.parent].op == Token::intersect)
            walls[node.parent].push_back(node.negated ? Plane{-plane.normal, -plane.offset}
                                                      : plane);
    }

    for (const Index index : bottom_up_) {
        const Node& node = nodes_[index];
        if (confined[index] && !boxes[index].empty() && !boxes[index].finite() &&
            walls.contains(index))
            boxes[index] = boxes[index].intersection(enclosed_by(walls[index]));
        if (node.parent == no_index) continue;
        const Token op = nodes_[node.parent].op;
        const bool confines =
            op == (node.value(true_children_outside_[index]) ? Token::unite : Token::intersect);
        Bounds& parent_box = boxes[node.parent];
        if (confines)
            parent_box =
                confined[node.parent] ? parent_box.intersection(boxes[index]) : boxes[index];
        else if (!confined[node.parent])
            parent_box.add(boxes[index]);
        if (confines) confined[node.parent] = true;
    }
    return boxes;
}

std::vector<Bounds> Expression::relevance(std::vector<Bounds> extents) const {
    std::for_each(bottom_up_.rbegin(), bottom_up_.rend(), [&](Index index) {
        if (const Index parent = nodes_[index].parent; parent != no_index)
            extents[index] = extents[index].intersection(extents[parent]);
    });
    extents.resize(leaf_count_);
    return extents;
}

template <class Counts>
void Expression::propagate(Index leaf, bool inside, const Counts& true_children) const {
    bool rises = inside;
    for (Index index = leaf; index != no_index;) {
        const Node& node = nodes_[index];
        Index& count = true_children(index);
        const bool before = node.value(count);
        count = rises ? count + 1 : count - 1;
        rises = node.value(count);
        if (rises == before) return;
        index = node.parent;
    }
}

void Expression::State::set(Index leaf, bool inside) {
    expression_->propagate(leaf, inside,
                           [&](Index node) -> Index& { return true_children_[node]; });
}

void Expression::SparseState::set(Index leaf, bool inside) {
    expression_->propagate(leaf, inside, [&](Index node) -> Index& {
        return true_children_.try_emplace(node, expression_->true_children_outside_[node])
            .first->second;
    });
}

bool Expression::SparseState::value(Index node) const {
    const auto found = true_children_.find(node);
    return expression_->nodes_[node].value(
        found == true_children_.end() ? expression_->true_children_outside_[node] : found->second);
}

} // namespace mortise::kernel
