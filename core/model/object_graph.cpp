#include "mortise/model/object_graph.h"

#include "mortise/math/error.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace mortise {
namespace {

/// Replaces the extents of the members, which are the last on the stack, with their parent's.
void combine_extents(const GraphNode& parent, std::vector<Extent>& stack) {
    const std::size_t first = stack.size() - parent.members.size();
    std::size_t next = first;
    std::size_t top = first;
    for (const Token token : parent.combination->tokens) {
        if (token == Token::leaf) {
            stack[top++] = stack[next++];
        } else if (token != Token::complement) {
            const Extent right = stack[--top];
            Extent& left = stack[top - 1];
            left.flat_leaves += right.flat_leaves;
            left.leaves += token == Token::unite ? right.leaves : left.regions * right.flat_leaves;
            if (token == Token::unite) left.regions += right.regions;
            left.nesting = std::max(left.nesting, right.nesting);
        }
    }
    stack.resize(first + 1);
    Extent& extent = stack.back();
    ++extent.nesting;
    if (!parent.is_group) extent = {extent.flat_leaves, 1, extent.flat_leaves, extent.nesting};
}

void load(GraphNode& node, ObjectPtr object) {
    node.object = std::move(object);
    node.combination = node.object ? node.object->combination() : nullptr;
    node.properties = node.combination ? properties_of(node.object->attributes()) : Properties();
    // These operators cannot be pushed down, so they make a region where they stand.
    node.is_group =
        node.combination && !node.properties.region && !has_rare_operators(*node.combination);
}

} // namespace

void renew_nodes(GraphNodes& nodes, std::span<const Change> changes) {
    std::vector<GraphNode*> open;
    for (const Change& change : changes) {
        const auto found = nodes.find(change.name());
        if (found == nodes.end()) continue;
        GraphNode& node = found->second;
        for (GraphNode* member : std::exchange(node.members, {})) std::erase(member->users, &node);
        node.steps.clear();
        load(node, change.after);
        open.push_back(&node);
    }
    std::unordered_set<const GraphNode*> renewed;
    while (!open.empty()) {
        GraphNode& node = *open.back();
        open.pop_back();
        if (!renewed.insert(&node).second) continue;
        ++node.edition;
        node.extent.reset();
        open.insert(open.end(), node.users.begin(), node.users.end());
    }
}

GraphNode& ObjectGraph::node(std::string_view name) {
    if (const auto known = nodes_.find(name); known != nodes_.end()) return known->second;
    GraphNode& made = nodes_[std::string(name)];
    load(made, database_.find(name));
    return made;
}

void ObjectGraph::link_references(GraphNode& primitive) {
    for (const std::string& name : references(*primitive.object))
        if (auto& users = node(name).users; std::ranges::count(users, &primitive) == 0)
            users.push_back(&primitive);
}

const std::vector<GraphNode*>& ObjectGraph::members_of(GraphNode& parent) {
    if (parent.members.empty()) {
        parent.members.reserve(parent.combination->members.size());
        bool repeats = false;
        for (const Member& member : parent.combination->members) {
            std::vector<GraphNode*>& users = parent.members.emplace_back(&node(member.name))->users;
            if (!users.empty() && users.back() == &parent)
                repeats = true;
            else
                users.push_back(&parent);
        }
        if (repeats && !options_.merge_repeats) parent.steps = member_steps(*parent.combination);
    }
    return parent.members;
}

Extent ObjectGraph::measure(GraphNode& root) {
    struct Frame {
        GraphNode* node;
        std::size_t cycles_before;
        std::size_t next_member = 0;
    };
    std::vector<Frame> frames;
    std::vector<Extent> extents;
    std::size_t cycles = 0;
    std::size_t steps_in_cycles = 0;

    const auto enter = [&](GraphNode& node) {
        std::size_t below = 0;
        if (node.on_path) {
            ++cycles;
            extents.emplace_back();
        } else if (node.extent || !node.combination) {
            below = extents.emplace_back(node.extent.value_or(Extent())).nesting;
        } else {
            node.on_path = true;
            frames.push_back({&node, cycles});
        }
        if (frames.size() + below > options_.nesting_limit)
            throw Error(fmt::format("{}: combinations are nested deeper than the limit of {}",
                                    root.object->name(), options_.nesting_limit));
    };

    enter(root);
    while (!frames.empty()) {
        Frame& frame = frames.back();
        GraphNode& node = *frame.node;
        if (frame.next_member < members_of(node).size()) {
            enter(*node.members[frame.next_member++]);
            continue;
        }
        progress_.check();
        combine_extents(node, extents);
        // Where a cycle is cut depends on the way in, so such a count holds for one path only.
        if (cycles == frame.cycles_before)
            node.extent = extents.back();
        else
            steps_in_cycles += node.members.size();
        if (steps_in_cycles > options_.leaf_limit)
            throw Error(fmt::format("{}: its cycles expand to more leaves than the limit of {}",
                                    root.object->name(), options_.leaf_limit));
        node.on_path = false;
        frames.pop_back();
    }
    return extents.back();
}

} // namespace mortise
