#include "mortise/model/csg_tree.h"

namespace mortise {

CsgTree CsgTree::of(PrimitivePtr primitive, std::string path) {
    return {{{std::move(primitive), std::move(path)}}, {Token::leaf}};
}

CsgTree combine(CsgTree left, Token op, const CsgTree& right) {
    if (right.tokens.empty()) return combine(std::move(left), op, CsgTree::of(nullptr));
    if (left.tokens.empty()) left = CsgTree::of(nullptr);
    left.leaves.insert(left.leaves.end(), right.leaves.begin(), right.leaves.end());
    left.tokens.insert(left.tokens.end(), right.tokens.begin(), right.tokens.end());
    left.tokens.push_back(op);
    return left;
}

Hash content_hash(const CsgTree& tree) {
    Hasher hasher;
    hasher.add_bytes(tree.tokens.data(), tree.tokens.size());
    for (const CsgTree::Leaf& leaf : tree.leaves)
        hasher.add(leaf.primitive ? leaf.primitive->hash() : Hash{});
    return hasher.digest();
}

Bounds bounds(const CsgTree& tree) {
    std::vector<Bounds> stack;
    auto leaf = tree.leaves.begin();
    for (const Token token : tree.tokens) {
        if (token == Token::leaf) {
            stack.push_back(leaf->primitive ? leaf->primitive->bounds() : Bounds{});
            ++leaf;
        } else if (token == Token::complement) {
            stack.back() = Bounds::everything();
        } else {
            const Bounds right = stack.back();
            stack.pop_back();
            if (token == Token::intersect)
                stack.back() = stack.back().intersection(right);
            else if (token != Token::subtract)
                stack.back().add(right);
        }
    }
    return stack.empty() ? Bounds{} : stack.back();
}

std::vector<bool> subtracted_leaves(const CsgTree& tree) {
    std::vector<bool> flips(tree.leaves.size() + 1);
    std::vector<std::size_t> first_leaves;
    std::size_t next = 0;
    for (const Token token : tree.tokens) {
        if (token == Token::leaf) {
            first_leaves.push_back(next++);
            continue;
        }
        if (token == Token::subtract || token == Token::complement) {
            flips[first_leaves.back()].flip();
            flips[next].flip();
        }
        if (token != Token::complement) first_leaves.pop_back();
    }
    for (std::size_t i = 1; i < flips.size(); ++i) flips[i] = flips[i] != flips[i - 1];
    flips.pop_back();
    return flips;
}

} // namespace mortise
