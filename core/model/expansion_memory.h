#pragma once

#include "mortise/model/tree_builder.h"

#include <array>
#include <compare>
#include <map>

namespace mortise {

/// What one expansion leaves for the next, so that after an edit only the trees of the regions
/// that it touched are built. The others are handed back as the very same objects.
/// For one expansion at a time, always with the same options apart from the tolerance.
class ExpansionMemory {
public:
    struct Tree {
        std::shared_ptr<const CsgTree> tree;
        Bounds bounds;
        std::vector<TreeFault> faults;
    };

    /// Forgets what depends on the objects that have changed, and what the last snapshot never
    /// used.
    void follow(const Database& database, const Tolerance& tolerance);

    /// Null if it is not known. `cuts` is a digest of the booleans from above that are in it.
    const Tree* find(const GraphNode& node, const Placement& placement, const Hash& cuts);
    /// Unless it `depends_on_place`, it serves for any rigid part of the placement.
    void add(const GraphNode& node, const Placement& placement, const Hash& cuts,
             bool depends_on_place, Tree tree);

    GraphNodes nodes;

private:
    using MatrixBits = std::array<std::uint64_t, 16>;
    struct Key {
        const GraphNode* node;
        std::uint64_t edition;
        Hash cuts;
        MatrixBits rest;
        MatrixBits rigid; ///< zeros for any

        auto operator<=>(const Key&) const = default;
    };
    struct Entry {
        Tree tree;
        bool used = true;
    };

    static Key key_of(const GraphNode& node, const Placement& placement, const Hash& cuts,
                      bool with_place);

    Database database_;
    Tolerance tolerance_;
    std::map<Key, Entry> trees_;
};

/// As expand() without a memory, with the same result.
Scene expand(const Database& database, std::span<const std::string> objects,
             const ExpandOptions& options, const Progress& progress, ExpansionMemory& memory);

} // namespace mortise
