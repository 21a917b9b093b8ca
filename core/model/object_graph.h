#pragma once

#include "mortise/model/database.h"
#include "mortise/model/scene.h"

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace mortise {

/// What an object would expand to. The counts are floating point because they can be astronomical,
/// and anything empty counts as one leaf, since it takes a step to find that out.
struct Extent {
    double flat_leaves = 1; ///< as a single tree
    double regions = 1;
    double leaves = 1;       ///< of all those regions, with the booleans above them pushed down
    std::size_t nesting = 0; ///< of combinations, itself included
};

/// An object, or a name that is missing, with what an expansion needs to know about it.
struct GraphNode {
    ObjectPtr object;
    const Combination* combination = nullptr;
    Properties properties;
    /// Whether it is an assembly whose members become regions of their own.
    bool is_group = false;
    /// Set while an expansion is inside it, so that meeting it again is a cycle.
    bool on_path = false;

    std::vector<GraphNode*> members; ///< see ObjectGraph::members_of
    std::vector<std::string> steps;  ///< of the members; empty if they are just their names
    std::vector<GraphNode*> users;   ///< those that have looked it up
    std::uint64_t edition = 0;       ///< goes up when it, or anything below it, changes
    std::optional<Extent> extent;

    /// What a path calls a member. ObjectGraph::members_of must have been called.
    const std::string& step(Index member) const {
        return steps.empty() ? combination->members[member].name : steps[member];
    }
};

struct NameHash : std::hash<std::string_view> {
    using is_transparent = void; // NOLINT(readability-identifier-naming)
};
using GraphNodes = std::unordered_map<std::string, GraphNode, NameHash, std::equal_to<>>;

/// Brings nodes that were made from one snapshot up to date with a later one.
void renew_nodes(GraphNodes& nodes, std::span<const Change> changes);

/// The part of a database that an expansion visits, with each name looked up only once.
class ObjectGraph {
public:
    /// Any nodes that there are already must be of this database.
    ObjectGraph(const Database& database, const ExpandOptions& options, const Progress& progress,
                GraphNodes& nodes)
        : database_(database), options_(options), progress_(progress), nodes_(nodes) {}

    GraphNode& node(std::string_view name);
    const std::vector<GraphNode*>& members_of(GraphNode& parent);
    /// Notes that a primitive is made from the objects that it names.
    void link_references(GraphNode& primitive);

    /// Takes time for the objects below, not for their instances, unless there are cycles.
    /// Throws Error if the nesting is too deep or the cycles too many.
    Extent measure(GraphNode& root);

private:
    const Database& database_;
    const ExpandOptions& options_;
    const Progress& progress_;
    GraphNodes& nodes_;
};

} // namespace mortise
