#include "mortise/analysis/prune.h"

namespace mortise {
namespace {

/// A value on the stack. Only a partial one has tokens and leaves, from these places on.
struct Term {
    Fill fill;
    std::size_t first_token;
    std::size_t first_leaf;
};

bool holds(bool left, Token op, bool right) {
    if (op == Token::unite) return left || right;
    if (op == Token::intersect) return left && right;
    return op == Token::subtract ? left && !right : left != right;
}

Fill fill_for(bool value) {
    return value ? Fill::full : Fill::empty;
}

void apply(Pruned& result, Term& left, Token op, Fill right) {
    if (left.fill == Fill::partial && right == Fill::partial) return result.tokens.push_back(op);
    const auto value_if = [&](bool unknown) {
        const auto value = [&](Fill fill) {
            return fill == Fill::partial ? unknown : fill == Fill::full;
        };
        return holds(value(left.fill), op, value(right));
    };
    const bool outside = value_if(false), inside = value_if(true);
    left.fill = outside == inside ? fill_for(inside) : Fill::partial;
    if (left.fill != Fill::partial) {
        result.tokens.resize(left.first_token);
        result.leaves.resize(left.first_leaf);
    } else if (outside) {
        result.tokens.push_back(Token::complement);
    }
}

} // namespace

Pruned prune(std::span<const Token> tokens, const std::function<Fill(Index)>& fill_of) {
    Pruned result;
    std::vector<Term> stack;
    Index leaf = 0;
    for (const Token token : tokens) {
        if (token == Token::leaf) {
            stack.push_back({fill_of(leaf), result.tokens.size(), result.leaves.size()});
            if (stack.back().fill == Fill::partial) {
                result.tokens.push_back(Token::leaf);
                result.leaves.push_back(leaf);
            }
            ++leaf;
        } else if (token == Token::complement) {
            apply(result, stack.back(), Token::exclusive_or, Fill::full);
        } else {
            const Fill right = stack.back().fill;
            stack.pop_back();
            apply(result, stack.back(), token, right);
        }
    }
    if (!stack.empty()) result.fill = stack.back().fill;
    return result;
}

CsgTree pruned_to(std::span<const Token> tokens, std::span<const CsgTree::Leaf> leaves,
                  std::span<const Bounds> leaf_boxes, const Bounds& box) {
    Pruned rest = prune(tokens, [&](Index leaf) {
        const Bounds& own = leaf_boxes[leaf];
        return !own.empty() && own.overlaps(box) ? Fill::partial : Fill::empty;
    });
    if (rest.fill == Fill::full) return {{{}}, {Token::leaf, Token::complement}};
    CsgTree result{{}, std::move(rest.tokens)};
    result.leaves.reserve(rest.leaves.size());
    for (const Index leaf : rest.leaves) result.leaves.push_back(leaves[leaf]);
    return result;
}

std::vector<Bounds> leaf_boxes(const CsgTree& tree) {
    std::vector<Bounds> boxes;
    boxes.reserve(tree.leaves.size());
    for (const CsgTree::Leaf& leaf : tree.leaves)
        boxes.push_back(leaf.primitive ? leaf.primitive->bounds() : Bounds{});
    return boxes;
}

} // namespace mortise
