#include "mortise/boolean/trace_script.h"

#include <algorithm>
#include <tuple>

namespace mortise::debugger {
namespace {

/// Finds the node, and the cell of the table, that account for each piece's fate.
class Judge {
public:
    explicit Judge(const Trace& trace) : trace_(trace), tree_(trace.tree), boxes_(tree_.size()) {
        for (Index i = 0; i < tree_.size(); ++i) {
            const Tree::Node& node = tree_[i];
            if (node.op == Token::leaf) {
                boxes_[i] = trace.leaves[node.leaf].box;
            } else if (node.op == Token::complement) {
                boxes_[i] = Bounds::everything();
            } else {
                boxes_[i] = boxes_[node.left];
                if (node.op == Token::intersect)
                    boxes_[i] = boxes_[i].intersection(boxes_[node.right]);
                else if (node.op != Token::subtract)
                    boxes_[i].add(boxes_[node.right]);
            }
        }
    }

    void judge(Trace::Piece& piece) {
        const std::vector<Index>& leaves = trace_.solids[trace_.faces[piece.face].solid].leaves;
        const Places places = trace_.cells[piece.cell].places.of(trace_.places);
        piece.leaf = leaves.front();
        piece.ruling = {.fate = Fate::kill};
        if (places.empty()) return judge_by_boxes(piece);
        const auto own = std::ranges::find(places, piece.leaf, &std::pair<Index, Place>::first);
        // A mesh that passes through itself has faces that do not bound it.
        if (own == places.end() || !is_on(own->second)) return;

        // Of equal leaves, the one whose face gets furthest speaks for all.
        Index furthest = 0;
        for (const Index leaf : leaves) {
            tree_.follow(leaf, places, rulings_);
            const bool stays = rulings_.empty() || rulings_.back().fate != Fate::kill;
            if (!stays && rulings_.back().node <= furthest) continue;
            piece.leaf = leaf;
            piece.ruling = most_telling(tree_.node_of(leaf));
            if (stays) {
                const bool inside_out = behind(own->second) == piece.reversed;
                const bool flips = std::ranges::count(rulings_, Fate::flip, &Ruling::fate) % 2 == 1;
                piece.fate = flips == inside_out ? Fate::keep : Fate::flip;
                return;
            }
            furthest = rulings_.back().node;
        }
    }

private:
    Ruling most_telling(Index own) const {
        const auto weight = [](const Ruling& ruling) {
            if (ruling.row == Class::none) return 0;
            if (ruling.fate != Fate::keep) return 3;
            return place_of(ruling.row) == Place::out ? 1 : 2;
        };
        if (rulings_.empty()) return {};
        const Ruling best = std::ranges::max(rulings_ | std::views::reverse, {}, weight);
        // What is out of everything has its class at the root, even if that was passed over.
        const Tree::Node& root = tree_[tree_.root()];
        if (weight(best) != 1 || rulings_.back().node == tree_.root() ||
            root.op == Token::intersect)
            return best;
        return {tree_.root(), class_of(own > root.left, Place::out), Fate::keep};
    }

    /// A face that misses an operand's box is out of that operand.
    void judge_by_boxes(Trace::Piece& piece) const {
        const Bounds box = box_around(trace_.faces[piece.face].corners.of(trace_.points));
        const Index own = tree_.node_of(piece.leaf);
        for (Index node = tree_.next_obstacle(own); node != no_index;
             node = tree_.next_obstacle(node)) {
            if (tree_[node].op == Token::complement) continue;
            const Class row = class_of(own > tree_[node].left, Place::out);
            if (table_cell(row, tree_[node].op, Regularity::regularized) == Fate::kill &&
                !box.overlaps(boxes_[tree_.other_operand(node, own)])) {
                piece.ruling = {node, row, Fate::kill};
                return;
            }
        }
    }

    const Trace& trace_;
    const Tree& tree_;
    std::vector<Bounds> boxes_;
    std::vector<Ruling> rulings_;
};

/// Kills come first, since what stays would hide them.
void group_verdicts(Trace& trace) {
    using Key = std::tuple<int, Ruling, Index, Index>;
    const auto key_of = [&](const Trace::Piece& piece) {
        const int rank = piece.fate == Fate::kill ? 0 : piece.fate == Fate::flip ? 1 : 2;
        return Key{rank, piece.ruling, piece.leaf, trace.faces[piece.face].surface};
    };
    // Neighbours mostly agree, so runs are sorted rather than pieces.
    std::vector<std::pair<Key, Range>> runs;
    for (Index i = 0; i < trace.pieces.size(); ++i) {
        const Key key = key_of(trace.pieces[i]);
        if (runs.empty() || runs.back().first != key) runs.push_back({key, {i, i}});
        ++runs.back().second.end;
    }
    std::ranges::sort(runs, {}, &std::pair<Key, Range>::first);
    Index count = 0;
    for (std::size_t i = 0; i < runs.size(); ++i) {
        if (i == 0 || runs[i].first != runs[i - 1].first) ++count;
        for (const Index piece : runs[i].second.indices()) trace.pieces[piece].verdict = count - 1;
    }
    trace.verdicts.assign(count, [&](auto add) {
        for (Index i = 0; i < trace.pieces.size(); ++i) add(trace.pieces[i].verdict, i);
    });
}

void group_remnants(Trace& trace) {
    const auto key = [](const Trace::Remnant& remnant) {
        return std::tuple(remnant.kind, !remnant.demoted, remnant.row, remnant.fate);
    };
    std::ranges::stable_sort(trace.remnants, {}, key);
    for (Index i = 0; i < trace.remnants.size(); ++i) {
        if (i == 0 || key(trace.remnants[i]) != key(trace.remnants[i - 1]))
            trace.sweeps.push_back({i, i});
        ++trace.sweeps.back().end;
    }
}

void list_steps(Trace& trace) {
    using enum Step::Kind;
    std::vector<Step>& steps = trace.steps;
    const auto add = [&](Step::Kind kind, std::size_t count = 1) {
        for (Index subject = 0; subject < count; ++subject) steps.push_back({kind, subject});
    };
    const auto begin = [&](Chapter chapter) {
        trace.chapter_starts[static_cast<int>(chapter)] = steps.size();
    };
    const auto any_piece = [&](bool killed) {
        return std::ranges::any_of(trace.pieces, [&](const Trace::Piece& piece) {
            return (piece.fate == Fate::kill) == killed;
        });
    };

    add(opening);
    add(note, trace.notes.size());
    if (trace.failure.empty() && std::ranges::count(trace.leaves, no_index, &Trace::Leaf::solid))
        add(left_out);
    for (Index i = 0; i < trace.solids.size(); ++i) trace.solids[i].step = steps.size() + i;
    add(solid, trace.solids.size());
    add(weld, trace.welds.size());

    begin(Chapter::intersect);
    if (!trace.solids.empty() && trace.sheets.empty() && trace.omitted.sheets == 0) add(no_contact);
    for (Index i = 0; i < trace.sheets.size(); ++i) {
        trace.sheets[i].step = steps.size();
        steps.push_back({sheet, i});
        for (const Index subject : trace.sheets[i].cuts.indices()) steps.push_back({cut, subject});
        steps.push_back({split, i});
    }

    begin(Chapter::classify);
    add(finding, trace.findings.size());

    begin(Chapter::evaluate);
    add(verdict, trace.verdicts.size());
    add(remnants, trace.sweeps.size());
    if (trace.regularity == Regularity::regularized && any_piece(true))
        for (const Step::Kind kind : {loops, edges, vertices}) add(kind);

    begin(Chapter::result);
    if (any_piece(false))
        for (const Step::Kind kind : {kept, merged}) add(kind);
    add(trace.failure.empty() ? result : failure);
    trace.chapter_starts.back() = steps.size();
}

} // namespace

void write_script(Trace& trace, const Progress& progress) {
    Judge judge(trace);
    for (Trace::Piece& piece : trace.pieces) {
        progress.check();
        judge.judge(piece);
    }
    group_verdicts(trace);
    group_remnants(trace);
    list_steps(trace);
}

} // namespace mortise::debugger
