#include "mortise/boolean/trace_words.h"

#include <fmt/format.h>

#include <algorithm>

namespace mortise::debugger {
namespace {

/// The operands that a piece is out of are named only until the list is this long.
constexpr std::size_t most_operands = 8;
constexpr std::size_t most_steps = 40;

void list_operands(const Trace& trace, const Trace::Piece& piece, Why& answer) {
    const Places places = trace.cells[piece.cell].places.of(trace.places);
    answer.operands = {{piece.leaf, "its own"}};
    for (const auto& [leaf, place] : places)
        if (leaf != piece.leaf)
            answer.operands.push_back(
                {leaf, std::string(name_of(piece.reversed ? reversed(place) : place))});

    const Bounds box = box_around(trace.faces[piece.face].corners.of(trace.points));
    for (Index leaf = 0; leaf < trace.leaves.size(); ++leaf) {
        if (leaf == piece.leaf || std::ranges::count(places, leaf, &std::pair<Index, Place>::first))
            continue;
        const bool was_asked = !places.empty() && trace.leaves[leaf].solid != no_index;
        if (answer.operands.size() < most_operands)
            answer.operands.push_back(
                {leaf, was_asked || !box.overlaps(trace.leaves[leaf].box) ? "out" : "not asked"});
        else
            ++answer.more_operands;
    }
}

} // namespace

Why why(const Trace& trace, Index index) {
    const Trace::Piece& piece = trace.pieces[index];
    Why answer;
    answer.heading =
        fmt::format("{} of {} ({})", trace.faces[piece.face].sheet == no_index ? "Face" : "Piece",
                    leaf_name(trace, piece.leaf), trace.leaves[piece.leaf].type);
    answer.verdict = fmt::format("{}. It is {}: {}.",
                                 piece.fate == Fate::kill   ? "Killed"
                                 : piece.fate == Fate::flip ? "Kept, flipped"
                                                            : "Kept",
                                 where_it_lies(trace, piece.leaf, piece.ruling),
                                 reason_for(trace, piece.ruling));
    if (piece.fate == Fate::kill)
        for (const Trace::Piece& twin : trace.cells[piece.cell].pieces.of(trace.pieces))
            if (twin.fate != Fate::kill)
                answer.verdict +=
                    fmt::format(" The face of {} stays in its place.", leaf_name(trace, twin.leaf));
    list_operands(trace, piece, answer);
    for (const Ruling& ruling : trace.rulings_of(piece))
        answer.rules.push_back(
            {ruling, fmt::format("{}: {} → {}", node_name(trace, ruling.node),
                                 ruling.row == Class::none ? "complement" : name_of(ruling.row),
                                 name_of(ruling.fate))});
    answer.steps = steps_touching(trace, index);
    return answer;
}

std::string to_text(const Trace& trace, const Why& answer) {
    std::string text = answer.heading + '\n' + answer.verdict + '\n';
    for (const auto& [leaf, place] : answer.operands)
        text += fmt::format("  {}: {}\n", leaf_name(trace, leaf), place);
    if (answer.more_operands > 0)
        text += fmt::format("  and {}\n", counted(answer.more_operands, "other operand"));
    for (const Why::Rule& rule : answer.rules) text += rule.text + '\n';
    text += "Steps:";
    for (const Index step : answer.steps | std::views::take(most_steps))
        text += fmt::format(" {}", step + 1);
    return answer.steps.size() > most_steps ? text + " …" : text;
}

} // namespace mortise::debugger
