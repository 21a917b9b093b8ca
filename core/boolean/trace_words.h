#pragma once

// A trace in plain words.

#include "mortise/boolean/trace_topology.h"

namespace mortise::debugger {

std::string_view name_of(Chapter chapter);
std::string_view name_of(Step::Kind kind);
std::string_view name_of(Fate fate);
/// Such as "A in B", or "B on A, shared".
std::string_view name_of(Class row);
/// "in", "out", "on, shared" or "on, anti-shared".
std::string_view name_of(Place place);
std::string_view symbol_of(Token op);
/// Such as "1,024 faces".
std::string counted(std::size_t count, std::string_view singular);

/// The last part of a path.
std::string last_name(std::string_view path);
std::string leaf_name(std::span<const Trace::Leaf> leaves, Index leaf);
inline std::string leaf_name(const Trace& trace, Index leaf) {
    return leaf_name(trace.leaves, leaf);
}
/// The expression below a node, with the middle of a long one left out.
std::string node_name(const Tree& tree, std::span<const Trace::Leaf> leaves, Index node);
inline std::string node_name(const Trace& trace, Index node) {
    return node_name(trace.tree, trace.leaves, node);
}

/// Where a face of `leaf` lies for this ruling, such as "inside drill.s".
std::string where_it_lies(const Trace& trace, Index leaf, const Ruling& ruling);
/// Such as "A − B keeps what lines the cavity, but turns it round".
std::string reason_for(const Trace& trace, const Ruling& ruling);
std::string counts_in_words(const Topology& topology);

/// What happens at a step. `topology` may be null.
std::string sentence_for(const Trace& trace, const Topology* topology, Index step);

/// Why a piece of a face is in the result, or is not.
struct Why {
    std::string heading;
    std::string verdict;
    struct Operand {
        Index leaf;
        std::string place;
    };
    std::vector<Operand> operands; ///< its own first, and then those that it is not out of
    Index more_operands = 0;       ///< that it is out of, and that are not listed
    struct Rule {
        Ruling ruling;
        std::string text;
    };
    std::vector<Rule> rules; ///< from its leaf up
    std::vector<Index> steps;
};
Why why(const Trace& trace, Index piece);
/// As lines of text.
std::string to_text(const Trace& trace, const Why& answer);

} // namespace mortise::debugger
