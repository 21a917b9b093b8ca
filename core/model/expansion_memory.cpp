#include "mortise/model/expansion_memory.h"

#include <bit>
#include <utility>

namespace mortise {

void ExpansionMemory::follow(const Database& database, const Tolerance& tolerance) {
    // The nodes of names that are gone pile up, and another file leaves nothing worth keeping.
    constexpr std::size_t tolerated_strays = 1000;
    if (tolerance != tolerance_ || database.folder() != database_.folder() ||
        nodes.size() > 2 * database.size() + tolerated_strays)
        *this = {};
    if (!nodes.empty() && !database.is_same_snapshot(database_)) {
        renew_nodes(nodes, database.changes_since(database_));
        std::erase_if(trees_, [](const auto& known) { return !known.second.used; });
        for (auto& [key, entry] : trees_) entry.used = false;
    }
    database_ = database;
    tolerance_ = tolerance;
}

const ExpansionMemory::Tree* ExpansionMemory::find(const GraphNode& node,
                                                   const Placement& placement, const Hash& cuts) {
    for (const bool with_place : {false, true})
        if (const auto known = trees_.find(key_of(node, placement, cuts, with_place));
            known != trees_.end()) {
            known->second.used = true;
            return &known->second.tree;
        }
    return nullptr;
}

void ExpansionMemory::add(const GraphNode& node, const Placement& placement, const Hash& cuts,
                          bool depends_on_place, Tree tree) {
    // Only what has a cycle below it is left without an extent. Where that is cut depends on the
    // way in.
    if (depends_on_place && node.combination && !node.extent) return;
    trees_.emplace(key_of(node, placement, cuts, depends_on_place), Entry{std::move(tree)});
}

ExpansionMemory::Key ExpansionMemory::key_of(const GraphNode& node, const Placement& placement,
                                             const Hash& cuts, bool with_place) {
    const auto bits_of = [](const Mat4& matrix) {
        MatrixBits bits{};
        for (std::size_t index = 0; index < bits.size(); ++index)
            bits[index] = std::bit_cast<std::uint64_t>(matrix.data()[index] + 0.0);
        return bits;
    };
    return {&node, node.edition, cuts, bits_of(placement.rest),
            with_place ? bits_of(placement.rigid) : MatrixBits{}};
}

} // namespace mortise
