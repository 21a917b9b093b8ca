#include "mortise/boolean/trace_words.h"

#include <fmt/format.h>

#include <algorithm>

namespace mortise::debugger {
namespace {

using fmt::format;

/// Why each cell of the table says what it does, by operator and then by row.
constexpr std::array<std::array<std::string_view, class_count>, 4> reasons{{
    {"A ∪ B has material on both sides there", "A ∪ B keeps one copy of a face that both have",
     "A ∪ B joins the two there, and leaves no wall between them",
     "A ∪ B keeps all that is outside", "A ∪ B has material on both sides there",
     "A's copy of that face stands for both",
     "A ∪ B joins the two there, and leaves no wall between them",
     "A ∪ B keeps all that is outside"},
    {"A ∩ B is bounded by what is inside the other",
     "A ∩ B keeps one copy of a face that both have",
     "the two only touch there, and A ∩ B keeps nothing without volume",
     "A ∩ B has nothing outside either", "A ∩ B is bounded by what is inside the other",
     "A's copy of that face stands for both", "the two only touch there, and A's copy decides",
     "A ∩ B has nothing outside either"},
    {"A − B takes away all that is inside B", "A − B takes away the material behind it",
     "B only touches there, and A − B takes nothing away", "A − B leaves alone what is outside B",
     "in A − B that lines the cavity, and must face into it",
     "A − B has material on neither side there", "A's copy of that face already bounds A − B",
     "A − B has nothing outside A"},
    {"in A ⊕ B that lines the cavity, and must face into it",
     "A ⊕ B has material on neither side there", "A ⊕ B has material on both sides there",
     "A ⊕ B keeps all that is outside", "in A ⊕ B that lines the cavity, and must face into it",
     "A ⊕ B has material on neither side there", "A ⊕ B has material on both sides there",
     "A ⊕ B keeps all that is outside"},
}};

std::string_view by_number(std::size_t count, std::string_view one, std::string_view many) {
    return count == 1 ? one : many;
}

std::string listed(const std::vector<std::string>& names) {
    if (names.size() > 3)
        return format("{}, {} and {}", names[0], names[1], counted(names.size() - 2, "other"));
    if (names.size() == 1) return names[0];
    return format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

class Narrator {
public:
    Narrator(const Trace& trace, const Topology* topology) : trace_(trace), topology_(topology) {}

    std::string tell(const Step& step) const {
        switch (step.kind) {
            using enum Step::Kind;
        case opening:
            return tell_opening();
        case note:
            return trace_.notes[step.subject];
        case left_out:
            return tell_left_out();
        case solid:
            return tell(trace_.solids[step.subject]);
        case weld:
            return tell(trace_.welds[step.subject]);
        case no_contact:
            return trace_.solids.size() == 1
                       ? "There is no other solid for its faces to meet, so nothing is cut."
                       : "No face that matters touches another, so nothing is cut.";
        case sheet:
            return tell_before(trace_.sheets[step.subject]);
        case cut:
            return tell(trace_.cuts[step.subject]);
        case split:
            return tell_after(trace_.sheets[step.subject]);
        case finding:
            return tell(trace_.findings[step.subject]);
        case verdict:
            return tell_verdict(trace_.verdicts[step.subject]);
        case loops:
            return "The killed faces have left wire loops. A regularized result keeps nothing "
                   "without volume, so the loops fall apart into edges.";
        case edges:
            return "The wire edges bound no face either, and leave only their vertices.";
        case vertices:
            return "The lone vertices vanish. Only what bounds the solid is left.";
        case remnants:
            return tell_sweep(trace_.sweeps[step.subject]);
        case kept:
            return format("The result is put together from the {} that stayed.",
                          counted(kept_pieces(), "piece"));
        case merged:
            return "Neighbours in one plane merge into maximal faces, and the edges and vertices "
                   "that no corner needs are dropped.";
        case result:
            return tell_result();
        case failure:
            break;
        }
        return format("It cannot be evaluated: {}.", trace_.failure);
    }

private:
    std::string solid_name(Index solid) const {
        return leaf_name(trace_, trace_.solids[solid].leaves.front());
    }
    std::string owner_of(Index face) const { return solid_name(trace_.faces[face].solid); }
    std::size_t kept_pieces() const {
        return trace_.pieces.size() -
               std::ranges::count(trace_.pieces, Fate::kill, &Trace::Piece::fate);
    }

    std::string tell_opening() const {
        const Tree& tree = trace_.tree;
        if (tree.size() == 0)
            return trace_.failure.empty() ? "There are no operands." : "The tree cannot be made.";
        const Tree::Node& root = tree[tree.root()];
        const std::string name = node_name(trace_, tree.root());
        if (root.op == Token::leaf)
            return format("{} stands alone. With no operator, there is only its own surface to "
                          "follow.",
                          name);
        if (tree.size() == 3 && root.left != no_index)
            return format("The formula is A {} B, where A is {} and B is {}.", symbol_of(root.op),
                          node_name(trace_, root.left), node_name(trace_, root.right));
        return format("The formula is {}, with {}. At each operator, A is what stands on its left "
                      "and B what stands on its right.",
                      name, counted(trace_.leaves.size(), "operand"));
    }

    std::string tell_left_out() const {
        std::vector<std::string> names;
        bool are_empty = true;
        for (Index leaf = 0; leaf < trace_.leaves.size(); ++leaf) {
            if (trace_.leaves[leaf].solid != no_index) continue;
            names.push_back(leaf_name(trace_, leaf));
            are_empty = are_empty && trace_.leaves[leaf].type.empty();
        }
        const std::size_t count = names.size();
        return format("{} {} left out: {}.", listed(names), by_number(count, "is", "are"),
                      are_empty ? format("{} as empty", by_number(count, "it counts", "they count"))
                                : format("boxes show that {} cannot affect the result",
                                         by_number(count, "it", "they")));
    }

    std::string tell(const Trace::Solid& solid) const {
        const Index leaf = solid.leaves.front();
        const std::string faces = counted(solid.facets, "flat, convex face");
        if (trace_.leaves[leaf].path == clipping_box)
            return "Something here is unbounded, so a box around what is finite clips it.";
        return format("{} ({}) is tessellated into {}.{}", leaf_name(trace_, leaf),
                      trace_.leaves[leaf].type, faces,
                      solid.leaves.size() == 1
                          ? ""
                          : format(" It stands {} times in the tree, and is made once.",
                                   solid.leaves.size()));
    }

    std::string tell(const Observer::Weld& weld) const {
        return format("{} of {} is welded to {} of {}. {}", weld.curved ? "The surface" : "A face",
                      leaf_name(trace_, weld.leaf), weld.curved ? "that" : "the plane of one",
                      leaf_name(trace_, weld.onto_leaf),
                      weld.distance == 0
                          ? "They were flush already, so nothing moves."
                          : format("It moves by at most {:.2g} mm, which is within the tolerance.",
                                   weld.distance));
    }

    std::string tell_before(const Trace::Sheet& sheet) const {
        const auto faces = sheet.faces.of(trace_.sheet_faces);
        const std::string others =
            sheet.cuts.size() == 0 ? ""
                                   : format(" {} {} {}.", counted(sheet.cuts.size(), "other face"),
                                            by_number(sheet.cuts.size(), "reaches", "reach"),
                                            by_number(faces.size(), "it", "them"));
        if (faces.size() == 1)
            return format("A face of {} before cutting: one loop of {}.{}", owner_of(faces[0]),
                          counted(trace_.faces[faces[0]].corners.size(), "edge"), others);
        std::vector<Index> solids;
        for (const Index face : faces) solids.push_back(trace_.faces[face].solid);
        std::ranges::sort(solids);
        solids.erase(std::unique(solids.begin(), solids.end()), solids.end());
        std::vector<std::string> names;
        names.reserve(solids.size());
        for (const Index solid : solids) names.push_back(solid_name(solid));
        return format("{} of {} lie in one plane and touch, so they are cut up together.{}",
                      counted(faces.size(), "face"), listed(names), others);
    }

    std::string tell(const Trace::Cut& cut) const {
        const Crossing crossing = crossing_of(trace_, cut);
        const std::string cutter = owner_of(cut.cutter);
        if (crossing.face == no_index)
            return format("A face of {} meets this plane close by, but not on these faces.",
                          cutter);
        const std::string face = owner_of(crossing.face);
        if (crossing.is_point)
            return format("A face of {} touches this face of {} in one point.", cutter, face);
        return format(
            crossing.along_edge
                ? fmt::runtime("A face of {} meets this face of {} along {:.4g} mm of its "
                               "edge, and so cuts nothing off.")
                : fmt::runtime("A face of {} meets this face of {} in a line {:.4g} mm "
                               "long, which becomes an edge."),
            cutter, face, (crossing.to - crossing.from).norm());
    }

    std::string tell_after(const Trace::Sheet& sheet) const {
        Index loops = 0;
        for (const Trace::Cell& cell : sheet.cells.of(trace_.cells)) loops += cell.loops.size();
        if (loops == 1)
            return "After cutting it is still one loop: it was touched, but not divided.";
        const Index holes = loops - sheet.cells.size();
        return format("After cutting there are {}{}. Each piece now lies wholly in, on or out of "
                      "every other solid.",
                      counted(loops, "loop"),
                      holes == 0 ? ""
                                 : format(": {} and {}", counted(sheet.cells.size(), "outline"),
                                          counted(holes, "hole")));
    }

    std::string how_it_is_found(const Trace::Finding& finding) const {
        const Evidence& evidence = finding.evidence;
        if (evidence.kind == Evidence::Kind::neighbour)
            return "Across this edge from a piece that is known, no test is needed:";
        const std::string probe =
            finding.of_hole ? "A probe beside this hole" : "A probe at a corner";
        if (evidence.by_rays > 0)
            return format("{} shoots a ray along +{} and counts the faces that it crosses:", probe,
                          "xyz"[evidence.axis]);
        if (evidence.by_planes > 0)
            return format("{} is tested against the planes of {}:", probe,
                          counted(evidence.by_planes, "convex solid"));
        return probe + " is in no other solid's box:";
    }

    std::string tell(const Trace::Finding& finding) const {
        const Trace::Piece& piece = trace_.pieces[trace_.cells[finding.cell].pieces.first];
        const std::string name = leaf_name(trace_, piece.leaf);
        if (finding.evidence.kind == Evidence::Kind::boxes)
            return format("{} of {} {} no probe: boxes show that {} out of the result's reach.",
                          counted(finding.cells, "face"), name,
                          by_number(finding.cells, "needs", "need"),
                          by_number(finding.cells, "it is", "they are"));
        const bool is_whole = trace_.faces[piece.face].sheet == no_index;
        return format("{} this {} of {} is {}.{}", how_it_is_found(finding),
                      is_whole ? "face" : "piece", name,
                      where_it_lies(trace_, piece.leaf, piece.ruling),
                      finding.cells == 1 ? ""
                                         : format(" So {} the {} joined to it.",
                                                  by_number(finding.cells - 1, "is", "are"),
                                                  counted(finding.cells - 1, "untouched face")));
    }

    std::string tell_verdict(std::span<const Index> pieces) const {
        const Trace::Piece& piece = trace_.pieces[pieces.front()];
        const std::string_view action = piece.fate == Fate::kill   ? "Kill"
                                        : piece.fate == Fate::flip ? "Flip"
                                                                   : "Keep";
        const bool turns_again = piece.ruling.node != no_index && piece.ruling.fate != piece.fate;
        const bool are_whole = std::ranges::all_of(pieces, [&](Index index) {
            return trace_.faces[trace_.pieces[index].face].sheet == no_index;
        });
        const std::string_view noun = are_whole ? "face" : "piece";
        return format("{} {} of {}, which {} {}: {}.{}", action,
                      pieces.size() == 1 ? format("this {}", noun) : counted(pieces.size(), noun),
                      leaf_name(trace_, piece.leaf), by_number(pieces.size(), "is", "are"),
                      where_it_lies(trace_, piece.leaf, piece.ruling),
                      reason_for(trace_, piece.ruling),
                      turns_again ? " Another operator turns it round as well." : "");
    }

    std::string tell_sweep(Range sweep) const {
        const Trace::Remnant& first = trace_.remnants[sweep.first];
        constexpr std::array nouns{"wire loop", "wire edge", "lone vertex"};
        constexpr std::array ends{"Killed loops fall apart into edges.",
                                  "Killed edges leave their vertices.", "Killed vertices vanish."};
        const auto kind = static_cast<int>(first.kind);
        return format("For {} of the class “{}” the table says {}. {}",
                      counted(sweep.size(), nouns[kind]), name_of(first.row),
                      first.fate == Fate::kill ? "kill" : "keep",
                      first.fate == Fate::kill ? ends[kind]
                      : first.demoted ? "What runs along something that stays is taken apart, so "
                                        "that no edge is kept twice."
                                      : "What no face covers will be in the result, though it has "
                                        "no volume.");
    }

    std::string tell_result() const {
        if (!topology_)
            return format("The result has {}, too many to count its faces here.",
                          counted(trace_.result.triangles.size(), "triangle"));
        if (topology_->counts.vertices > 0) return counts_in_words(*topology_);
        if (trace_.leaves.empty()) return "The result is empty.";
        if (trace_.solids.empty())
            return "The result is empty: no operand is left that could give it a face.";
        const bool touch = std::ranges::any_of(trace_.pieces, [&](const Trace::Piece& piece) {
            return piece.ruling.row == Class::a_anti_shared &&
                   trace_.tree[piece.ruling.node].op == Token::intersect;
        });
        return touch ? "The result is empty: the solids only touch. The non-regularized result "
                       "keeps the face where they do."
                     : "The result is empty: the table killed every face, so no volume is left.";
    }

    const Trace& trace_;
    const Topology* topology_;
};

} // namespace

std::string_view name_of(Chapter chapter) {
    constexpr std::array names{"Operands", "Intersect", "Classify", "Evaluate", "Result"};
    return names[static_cast<int>(chapter)];
}

std::string_view name_of(Step::Kind kind) {
    constexpr std::array names{"opening",    "note",   "left_out", "solid",    "weld",
                               "no_contact", "sheet",  "cut",      "split",    "finding",
                               "verdict",    "loops",  "edges",    "vertices", "remnants",
                               "kept",       "merged", "result",   "failure"};
    return names[static_cast<int>(kind)];
}

std::string_view name_of(Fate fate) {
    constexpr std::array names{"kill", "keep", "flip"};
    return names[static_cast<int>(fate)];
}

std::string_view name_of(Class row) {
    constexpr std::array names{"A in B",  "A on B, shared", "A on B, anti-shared", "A out of B",
                               "B in A",  "B on A, shared", "B on A, anti-shared", "B out of A",
                               "no class"};
    return names[static_cast<int>(row)];
}

std::string_view name_of(Place place) {
    constexpr std::array names{"out", "on, anti-shared", "on, shared", "in"};
    return names[static_cast<int>(place)];
}

std::string_view symbol_of(Token op) {
    constexpr std::array symbols{"", "∪", "∩", "−", "⊕", "not"};
    return symbols[static_cast<int>(op) - static_cast<int>(Token::leaf)];
}

std::string counted(std::size_t count, std::string_view singular) {
    std::string text = std::to_string(count);
    for (auto digits = std::ssize(text) - 3; digits > 0; digits -= 3)
        text.insert(text.begin() + digits, ',');
    if (count != 1 && singular.ends_with("vertex"))
        return format("{} {}ices", text, singular.substr(0, singular.size() - 2));
    return format("{} {}{}", text, singular, count == 1 ? "" : "s");
}

std::string last_name(std::string_view path) {
    return std::string(path.substr(path.rfind('/') + 1));
}

std::string leaf_name(std::span<const Trace::Leaf> leaves, Index leaf) {
    const std::string& path = leaves[leaf].path;
    return path.empty() ? format("operand {}", leaf + 1) : last_name(path);
}

std::string node_name(const Tree& tree, std::span<const Trace::Leaf> leaves, Index node) {
    const auto name = [&](Index at) {
        return tree[at].op == Token::leaf ? leaf_name(leaves, tree[at].leaf) : "(…)";
    };
    if (tree[node].op == Token::leaf) return name(node);
    if (node - tree[node].first > 4)
        return tree[node].op == Token::complement
                   ? "not (…)"
                   : format("{} … {} {}", name(tree[node].first), symbol_of(tree[node].op),
                            name(tree[node].right));
    // The depth is four at most.
    const auto operand = [&](Index at) {
        const bool plain =
            tree[at].op == Token::leaf || (at == tree[node].left && tree[at].op == tree[node].op);
        const std::string text = node_name(tree, leaves, at);
        return plain ? text : format("({})", text);
    };
    return format("{}{} {}", tree[node].left == no_index ? "" : operand(tree[node].left) + ' ',
                  symbol_of(tree[node].op), operand(tree[node].right));
}

std::string where_it_lies(const Trace& trace, Index leaf, const Ruling& ruling) {
    if (ruling.row == Class::none)
        return ruling.fate == Fate::kill ? "where the result cannot be" : "on its surface";
    const Index node = trace.tree.other_operand(ruling.node, trace.tree.node_of(leaf));
    std::string other = node_name(trace, node);
    if (trace.tree[node].op != Token::leaf) other = '(' + other + ')';
    const Place place = place_of(ruling.row);
    if (!is_on(place)) return (place == Place::in ? "inside " : "outside ") + other;
    return format("on {}, facing the {}", other,
                  place == Place::on_shared ? "same way (shared)" : "other way (anti-shared)");
}

std::string reason_for(const Trace& trace, const Ruling& ruling) {
    if (ruling.node == no_index)
        return ruling.fate == Fate::kill
                   ? "boxes rule that out, or its own mesh buries it, before any table is asked"
                   : "no operator has a say";
    const Token op = trace.tree[ruling.node].op;
    if (op == Token::complement) return "a complement swaps inside and outside";
    if (op == Token::intersect && ruling.row == Class::a_anti_shared && ruling.fate == Fate::keep)
        return "the two only touch there, which the non-regularized A ∩ B keeps as a lone face";
    return std::string(reasons[static_cast<int>(op) - static_cast<int>(Token::unite)]
                              [static_cast<int>(ruling.row)]);
}

std::string counts_in_words(const Topology& topology) {
    const nmg::Counts& counts = topology.counts;
    std::string text = format("The result has {}, {} and {} in {}",
                              counted(counts.vertices, "vertex"), counted(counts.edges, "edge"),
                              counted(counts.faces, "face"), counted(counts.shells, "shell"));
    if (counts.faces > 0 && topology.euler) text += format(", of genus {}", topology.euler->genus);
    text += '.';
    const auto add = [&](const std::vector<std::pair<std::size_t, std::string_view>>& parts,
                         std::string_view frame) {
        std::vector<std::string> names;
        for (const auto& [count, noun] : parts)
            if (count > 0) names.push_back(counted(count, noun));
        if (!names.empty()) text += format(fmt::runtime(frame), listed(names));
    };
    std::size_t lone_faces = 0;
    for (const nmg::FaceId face : topology.model.faces())
        lone_faces += topology.model.is_lone(face);
    add({{lone_faces, "lone face"},
         {counts.wire_loops, "wire loop"},
         {counts.wire_edges, "wire edge"},
         {counts.lone_vertices, "lone vertex"}},
        " Without volume: {}.");
    add({{topology.non_manifold.edges.size(), "non-manifold edge"},
         {topology.non_manifold.vertices.size(), "non-manifold vertex"}},
        " It touches itself at {}.");
    return text;
}

std::string sentence_for(const Trace& trace, const Topology* topology, Index step) {
    return Narrator(trace, topology).tell(trace.steps[step]);
}

} // namespace mortise::debugger
