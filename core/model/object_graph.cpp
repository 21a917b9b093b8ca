#include "mortise/model/object_graph.h"

#include "mortise/math/error.h"
#include "mortise/model/path_steps.h"

#include <fmt/core.h>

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

} // namespace

GraphNode& ObjectGraph::node(std::string_view name) {
    const auto [entry, is_new] = nodes_.try_emplace(name);
    GraphNode& found = entry->second;
    if (!is_new) return found;
    found.object = database_.find(name);
    found.combination = found.object ? found.object->combination() : nullptr;
    if (found.combination) {
        found.properties = properties_of(found.object->attributes());
        // These operators cannot be pushed down, so they make a region where they stand.
        found.is_group = !found.properties.region && !has_rare_operators(*found.combination);
    }
    return found;
}

const std::vector<GraphNode*>& ObjectGraph::members_of(GraphNode& parent) {
    if (parent.members.empty()) {
        parent.members.reserve(parent.combination->members.size());
        bool repeats = false;
        for (const Member& member : parent.combination->members) {
            parent.members.push_back(&node(member.name));
            repeats |= std::exchange(parent.members.back()->last_user, &parent) == &parent;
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
