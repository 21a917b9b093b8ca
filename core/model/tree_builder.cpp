#include "mortise/model/tree_builder.h"

#include "mortise/math/error.h"
#include "mortise/model/path_steps.h"
#include "mortise/model/resolver.h"

#include <utility>

namespace mortise {

CsgTree TreeBuilder::whole(GraphNode& node, const std::string& path, const Placement& placement) {
    begin(path, node.object->name(), placement);
    enter(node, placement.rest, !node.properties.region);
    CsgTree tree = finish();
    node.on_path = false;
    return tree;
}

CsgTree TreeBuilder::part(GraphNode& node, Subtree subtree, const std::string& path,
                          const Placement& placement) {
    begin(path, path, placement);
    frames_.push_back({&node, subtree, placement.rest, path.size(), true});
    return finish();
}

bool TreeBuilder::can_enter(const GraphNode& parent, const GraphNode& member,
                            const std::string& path) {
    if (!member.object) warn(*parent.object, path, "there is no such object");
    if (member.on_path) warn(*parent.object, path, "it contains itself, so the cycle is cut here");
    return member.object && !member.on_path;
}

void TreeBuilder::repeat(std::span<const TreeFault> faults, const std::string& path) {
    for (const TreeFault& fault : faults) warn(*fault.object, path + fault.below, fault.cause);
}

void TreeBuilder::begin(const std::string& path, std::string_view leaf_prefix,
                        const Placement& placement) {
    path_ = path;
    start_size_ = path.size();
    leaf_prefix_ = leaf_prefix;
    world_from_tree_ = placement.rigid;
    depends_on_place_ = false;
    faults_.clear();
}

CsgTree TreeBuilder::finish() {
    while (!frames_.empty()) {
        Frame& frame = frames_.back();
        if (frame.rest.first_token == frame.rest.end_token) {
            // The outermost one is the caller's to take off the path.
            if (frames_.size() > 1) frame.node->on_path = false;
            frames_.pop_back();
            continue;
        }
        const Token token = frame.node->combination->tokens[frame.rest.first_token++];
        if (token == Token::leaf)
            enter_next_member();
        else
            tree_.tokens.push_back(token);
    }
    return std::exchange(tree_, {});
}

void TreeBuilder::enter(GraphNode& node, const Mat4& matrix, bool only_shapes) {
    if (!node.combination) return add_leaf(placed(node, matrix));
    if (node.combination->members.empty()) return add_leaf(nullptr);
    node.on_path = true;
    const Subtree all{0, Index(node.combination->tokens.size()), 0};
    frames_.push_back({&node, all, matrix, path_.size(), only_shapes});
}

void TreeBuilder::enter_next_member() {
    progress_.check();
    Frame& frame = frames_.back();
    GraphNode& parent = *frame.node;
    const Index index = frame.rest.first_member++;
    const Member& arc = parent.combination->members[index];
    GraphNode& member = *graph_.members_of(parent)[index];
    path_.resize(frame.path_size);
    (path_ += '/') += parent.step(index);

    if (!can_enter(parent, member, path_)) {
        depends_on_place_ = depends_on_place_ || member.on_path;
        return add_leaf(nullptr);
    }
    const bool only_shapes = frame.only_shapes || (member.combination && is_operand(parent, index));
    if (member.properties.region && !only_shapes)
        warn(*parent.object, path_, "it is a region within a region, so only its shape counts");
    enter(member, arc.stored_matrix ? Mat4(frame.matrix * *arc.stored_matrix) : Mat4(frame.matrix),
          only_shapes);
}

void TreeBuilder::add_leaf(PrimitivePtr primitive) {
    tree_.leaves.push_back({std::move(primitive), leaf_prefix_});
    tree_.leaves.back().path.append(path_, start_size_);
    tree_.tokens.push_back(Token::leaf);
}

PrimitivePtr TreeBuilder::placed(GraphNode& node, const Mat4& matrix) {
    const auto reject = [&](std::string_view cause) {
        warn(*node.object, path_, cause);
        return nullptr;
    };
    const Prepared& original = prepared(node);
    if (!original.problem.empty()) return reject(original.problem);
    if (matrix == Mat4::Identity()) return original.primitive;

    if (!is_similarity(matrix)) {
        // A stretch is accepted, but not once it has been turned.
        depends_on_place_ = true;
        const std::string_view problem = matrix_problem(world_from_tree_ * matrix);
        if (!problem.empty()) return reject(problem);
    }
    try {
        PrimitivePtr primitive = original.primitive->transformed(matrix);
        const std::string problem = primitive->problem(tolerance_);
        return problem.empty() ? primitive : reject("under its matrix, " + problem);
    } catch (const Error& error) {
        return reject(std::string("under its matrix, ") + error.what());
    }
}

const TreeBuilder::Prepared& TreeBuilder::prepared(GraphNode& node) {
    const auto [entry, is_new] = prepared_.try_emplace(&node);
    auto& [primitive, problem] = entry->second;
    if (!is_new) return entry->second;
    problem = node.object->why_not_drawable();
    if (!problem.empty()) return entry->second;
    try {
        primitive = resolve_references(node.object->primitive(), database_);
        problem = primitive->problem(tolerance_);
    } catch (const Error& error) {
        problem = error.what();
    }
    if (primitive != node.object->primitive()) graph_.link_references(node);
    return entry->second;
}

bool TreeBuilder::is_operand(const GraphNode& parent, Index member) {
    std::vector<bool>& operands = operands_[&parent];
    if (operands.empty()) operands = operand_flags(*parent.combination);
    return operands[member];
}

void TreeBuilder::warn(const Object& object, const std::string& path, std::string_view cause) {
    // Any other path is the caller's, and not within a tree.
    if (&path == &path_) faults_.push_back({&object, path.substr(start_size_), std::string(cause)});
    if (warned_.emplace(&object, without_number(path.substr(path.rfind('/'))), cause).second)
        warnings_.push_back({path, object.name(), std::string(cause)});
}

} // namespace mortise
