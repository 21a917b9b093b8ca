#include "mortise/model/database.h"

#include "mortise/math/error.h"

#include <fmt/core.h>

#include <random>

namespace mortise {

// A treap: ordered by name, and a heap by a hash of the name. Its shape thus depends only on the
// set of names, which lets two snapshots be compared node by node. The hash has a secret seed, so
// no file can make the tree, and the recursion over it, deeper than about 3·log2(size).
struct Database::Node {
    ObjectPtr object;
    std::uint64_t priority = 0;
    std::shared_ptr<const Node> left = nullptr;
    std::shared_ptr<const Node> right = nullptr;

    std::string_view name() const { return object->name(); }
    bool outranks(const Node& other) const {
        return priority != other.priority ? priority > other.priority : name() < other.name();
    }
};

namespace {

using Node = Database::Node;
using Tree = std::shared_ptr<const Node>;

Node lone_node(ObjectPtr object) {
    static const auto seed = std::random_device()();
    const std::uint64_t priority = Hasher().add(seed).add(object->name()).digest().low;
    return {std::move(object), priority};
}

Tree with_children(const Node& node, Tree left, Tree right) {
    return std::make_shared<const Node>(
        Node{node.object, node.priority, std::move(left), std::move(right)});
}

/// What comes before and after `name`, which is not in the tree.
std::pair<Tree, Tree> split(const Tree& tree, std::string_view name) {
    if (!tree) return {};
    if (name < tree->name()) {
        auto [before, after] = split(tree->left, name);
        return {std::move(before), with_children(*tree, std::move(after), tree->right)};
    }
    auto [before, after] = split(tree->right, name);
    return {with_children(*tree, tree->left, std::move(before)), std::move(after)};
}

Tree join(const Tree& before, const Tree& after) {
    if (!before || !after) return before ? before : after;
    if (before->outranks(*after))
        return with_children(*before, before->left, join(before->right, after));
    return with_children(*after, join(before, after->left), after->right);
}

Tree inserted(const Tree& tree, const Node& node) {
    if (!tree || node.outranks(*tree)) {
        auto [before, after] = split(tree, node.name());
        return with_children(node, std::move(before), std::move(after));
    }
    if (node.name() == tree->name()) return with_children(node, tree->left, tree->right);
    if (node.name() < tree->name())
        return with_children(*tree, inserted(tree->left, node), tree->right);
    return with_children(*tree, tree->left, inserted(tree->right, node));
}

Tree erased(const Tree& tree, std::string_view name) {
    if (name == tree->name()) return join(tree->left, tree->right);
    if (name < tree->name()) return with_children(*tree, erased(tree->left, name), tree->right);
    return with_children(*tree, tree->left, erased(tree->right, name));
}

void collect(const Tree& tree, std::vector<ObjectPtr>& objects) {
    if (!tree) return;
    collect(tree->left, objects);
    objects.push_back(tree->object);
    collect(tree->right, objects);
}

void compare(const Tree& before, const Tree& after, std::vector<Change>& changes) {
    if (before == after) return;
    if (before && after && before->name() == after->name()) {
        compare(before->left, after->left, changes);
        if (before->object != after->object) changes.push_back({before->object, after->object});
        compare(before->right, after->right, changes);
    } else if (!after || (before && before->outranks(*after))) {
        // Had the other tree this name, it would be its root too.
        const auto [left, right] = split(after, before->name());
        compare(before->left, left, changes);
        changes.push_back({before->object, nullptr});
        compare(before->right, right, changes);
    } else {
        const auto [left, right] = split(before, after->name());
        compare(left, after->left, changes);
        changes.push_back({nullptr, after->object});
        compare(right, after->right, changes);
    }
}

} // namespace

Database::Database(std::vector<ObjectPtr> objects) : size_(objects.size()) {
    if (!std::ranges::is_sorted(objects, {}, &Object::name))
        std::ranges::sort(objects, {}, &Object::name);
    std::vector<std::shared_ptr<Node>> right_spine;
    for (ObjectPtr& object : objects) {
        auto node = std::make_shared<Node>(lone_node(std::move(object)));
        for (; !right_spine.empty() && node->outranks(*right_spine.back()); right_spine.pop_back())
            node->left = right_spine.back();
        if (!right_spine.empty()) right_spine.back()->right = node;
        right_spine.push_back(std::move(node));
    }
    if (!right_spine.empty()) root_ = right_spine.front();
}

ObjectPtr Database::find(std::string_view name) const {
    for (const Node* node = root_.get(); node;) {
        const int order = name.compare(node->name());
        if (order == 0) return node->object;
        node = (order < 0 ? node->left : node->right).get();
    }
    return nullptr;
}

ObjectPtr Database::at(std::string_view name) const {
    if (ObjectPtr object = find(name)) return object;
    throw Error(fmt::format("there is no object named {}", name));
}

std::vector<ObjectPtr> Database::objects() const {
    std::vector<ObjectPtr> all;
    all.reserve(size_);
    collect(root_, all);
    return all;
}

void Database::put(ObjectPtr object) {
    const ObjectPtr old = find(object->name());
    if (old == object) return;
    root_ = inserted(root_, lone_node(std::move(object)));
    if (!old) ++size_;
}

void Database::erase(std::string_view name) {
    if (!contains(name)) return;
    root_ = erased(root_, name);
    --size_;
}

std::vector<Change> Database::changes_since(const Database& earlier) const {
    std::vector<Change> changes;
    compare(earlier.root_, root_, changes);
    return changes;
}

} // namespace mortise
