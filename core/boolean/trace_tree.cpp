#include "mortise/boolean/trace_tree.h"

#include <algorithm>
#include <array>

namespace mortise::debugger {
namespace {

constexpr std::array row_places{Place::in, Place::on_shared, Place::on_anti_shared, Place::out};

Place complement_of(Place place) {
    return place_between(!in_front(place), !behind(place));
}

} // namespace

Class class_of(bool is_of_b, Place other) {
    return static_cast<Class>(std::ranges::find(row_places, other) - row_places.begin() +
                              (is_of_b ? 4 : 0));
}

Place place_of(Class row) {
    return row_places[static_cast<int>(row) % 4];
}

Fate table_cell(Class row, Token op, Regularity regularity) {
    if (op == Token::exclusive_or)
        return policy::whole_tree[policy::combine(Place::on_shared, op, place_of(row))];
    const Policy& column = policy::of(op, regularity);
    return (is_of_b(row) ? column.b : column.a)[place_of(row)];
}

Tree::Tree(std::span<const Token> tokens, Regularity regularity, std::span<const Index> numbers)
    : node_of_leaf_(std::ranges::count(tokens, Token::leaf)), regularity_(regularity) {
    nodes_.reserve(tokens.size());
    Index leaves = 0;
    for (const Token token : tokens) {
        const Index index = nodes_.size();
        Node node{.op = token, .first = index};
        if (token == Token::leaf) {
            node.leaf = numbers.empty() ? leaves : numbers[leaves];
            node_of_leaf_[node.leaf] = index;
            ++leaves;
        } else {
            node.right = index - 1;
            nodes_[node.right].parent = index;
            node.first = nodes_[node.right].first;
            if (token != Token::complement) {
                node.left = node.first - 1;
                nodes_[node.left].parent = index;
                node.first = nodes_[node.left].first;
            }
        }
        nodes_.push_back(node);
    }
    add_shortcuts();
}

Place Tree::apply(Index node, Place left, Place right) const {
    const Token op = nodes_[node].op;
    return op == Token::complement ? complement_of(right) : policy::combine(left, op, right);
}

void Tree::add_shortcuts() {
    shortcuts_.resize(nodes_.size());
    const auto far = [&](Index node) {
        return node == no_index ? Place::out : shortcuts_[node].far;
    };
    for (Index i = 0; i < nodes_.size(); ++i)
        if (nodes_[i].op != Token::leaf)
            shortcuts_[i].far = apply(i, far(nodes_[i].left), far(nodes_[i].right));

    for (Index i = nodes_.size(); i-- > 0;) {
        const Index parent = nodes_[i].parent;
        shortcuts_[i].jump = i;
        if (parent == no_index) continue;
        const Shortcut &above = shortcuts_[parent], &beyond = shortcuts_[above.jump];
        const bool doubles =
            above.depth - beyond.depth == beyond.depth - shortcuts_[beyond.jump].depth;
        const Node& node = nodes_[parent];
        const Place after = i == node.left ? apply(parent, Place::on_shared, far(node.right))
                                           : apply(parent, far(node.left), Place::on_shared);
        shortcuts_[i].jump = doubles ? beyond.jump : parent;
        shortcuts_[i].depth = above.depth + 1;
        shortcuts_[i].obstacles = above.obstacles + (after == Place::on_shared ? 0 : 1);
    }
}

/// `stops` must hold for all ancestors of one for which it holds.
template <class Stops> Index Tree::highest_before(Index node, const Stops& stops) const {
    while (nodes_[node].parent != no_index && !stops(nodes_[node].parent))
        node = stops(shortcuts_[node].jump) ? nodes_[node].parent : shortcuts_[node].jump;
    return node;
}

Index Tree::next_obstacle(Index node) const {
    const Index obstacles = shortcuts_[node].obstacles;
    return nodes_[highest_before(node,
                                 [&](Index at) { return shortcuts_[at].obstacles != obstacles; })]
        .parent;
}

// The tree is evaluated over the few leaves that have a place. Each is carried up until it meets
// the one before it, which waits on a stack, or until it must itself wait for the next.
void Tree::follow(Index leaf, Places places, std::vector<Ruling>& rulings) const {
    struct Value {
        Index node;
        Place place;
    };
    thread_local std::vector<Value> starts, waiting;
    starts.clear();
    waiting.clear();
    for (const auto& [other, place] : places) starts.push_back({node_of(other), place});
    std::ranges::sort(starts, {}, &Value::node);

    rulings.clear();
    const Index own = node_of(leaf);
    for (std::size_t i = 0; i < starts.size(); ++i) {
        const Index next = i + 1 < starts.size() ? starts[i + 1].node : no_index;
        const auto meets_waiting = [&](Index node) {
            return !waiting.empty() && nodes_[node].first <= waiting.back().node;
        };
        for (Value value = starts[i];;) {
            const Index child = highest_before(value.node, [&](Index node) {
                return value.node == own || node >= next || meets_waiting(node) ||
                       shortcuts_[node].obstacles != shortcuts_[value.node].obstacles;
            });
            const Index parent = nodes_[child].parent;
            if (parent == no_index) return;
            const Node& node = nodes_[parent];
            if (child == node.left && parent >= next) {
                waiting.push_back({child, value.place});
                break;
            }

            Place left = value.place, right = value.place;
            if (child == node.left) {
                right = shortcuts_[node.right].far;
            } else if (meets_waiting(parent)) {
                left = waiting.back().place;
                waiting.pop_back();
            } else if (node.left != no_index) {
                left = shortcuts_[node.left].far;
            }
            value = {parent, apply(parent, left, right)};
            if (!holds(parent, own)) continue;
            if (node.op == Token::complement) {
                rulings.push_back({parent, Class::none, Fate::flip});
                continue;
            }
            // The table looks at a face from outside its own operand.
            const bool of_b = own > node.left;
            const Place other = of_b ? left : right;
            const Class row = class_of(of_b, behind(of_b ? right : left) ? other : reversed(other));
            rulings.push_back({parent, row, table_cell(row, node.op, regularity_at(parent))});
            if (rulings.back().fate == Fate::kill) return;
        }
    }
}

CsgTree subtree(const CsgTree& whole, const Tree& nodes, Index node) {
    CsgTree part;
    for (Index i = nodes[node].first; i <= node; ++i) {
        part.tokens.push_back(nodes[i].op);
        if (nodes[i].op == Token::leaf) part.leaves.push_back(whole.leaves[nodes[i].leaf]);
    }
    return part;
}

std::vector<TreeRow> rows_of(const Tree& tree) {
    std::vector<TreeRow> rows, pending;
    const auto add_chain = [&](Index node, Index depth) {
        for (; tree[node].left != no_index; node = tree[node].left)
            pending.push_back({depth, tree[node].op, tree[node].right, node});
        const bool is_leaf = tree[node].op == Token::leaf;
        pending.push_back({depth, tree[node].op, is_leaf ? node : tree[node].right, node});
    };
    if (tree.size() > 0) add_chain(tree.root(), 0);
    while (!pending.empty()) {
        const TreeRow row = rows.emplace_back(pending.back());
        pending.pop_back();
        if (tree[row.operand].op != Token::leaf) add_chain(row.operand, row.depth + 1);
    }
    return rows;
}

} // namespace mortise::debugger
