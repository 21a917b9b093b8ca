#include "mortise/boolean/trace_words.h"
#include "mortise/edit/film.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace mortise::debugger {
namespace {

using Json = nlohmann::ordered_json;

Json number_or_null(Index index) {
    return index == no_index ? Json() : Json(index);
}

Json point_json(const Vec3& point) {
    return {point.x(), point.y(), point.z()};
}

Json points_json(std::span<const Vec3> points) {
    Json list = Json::array();
    for (const Vec3& point : points) list.push_back(point_json(point));
    return list;
}

template <class Indices> Json indices_json(const Indices& indices) {
    return std::vector<Index>(indices.begin(), indices.end());
}

/// Writes an object a member at a time, and a list an item a line, so that a large trace is never
/// in memory as a tree.
class Writer {
public:
    void add(std::string_view key, const Json& value) {
        open(key);
        append(value);
    }
    template <class Item> void add_list(std::string_view key, std::size_t count, const Item& item) {
        open(key);
        text_ += '[';
        for (Index i = 0; i < count; ++i) {
            text_ += i == 0 ? "\n  " : ",\n  ";
            append(item(i));
        }
        text_ += ']';
    }
    std::string finish() { return std::move(text_ += "\n}\n"); }

private:
    void open(std::string_view key) {
        text_ += fmt::format("{}\n\"{}\": ", text_.empty() ? '{' : ',', key);
    }
    void append(const Json& value) {
        text_ += value.dump(-1, ' ', false, Json::error_handler_t::replace);
    }

    std::string text_;
};

void add_operands(Writer& out, const Trace& trace) {
    out.add_list("nodes", trace.tree.size(), [&](Index i) -> Json {
        const Tree::Node& node = trace.tree[i];
        if (node.op == Token::leaf) return {{"leaf", node.leaf}};
        return {{"op", symbol_of(node.op)}, {"a", number_or_null(node.left)}, {"b", node.right}};
    });
    out.add_list("leaves", trace.leaves.size(), [&](Index i) -> Json {
        const Trace::Leaf& leaf = trace.leaves[i];
        return {{"path", leaf.path}, {"type", leaf.type}, {"solid", number_or_null(leaf.solid)}};
    });
    out.add_list("welds", trace.welds.size(), [&](Index i) -> Json {
        const Observer::Weld& weld = trace.welds[i];
        return {{"leaf", weld.leaf}, {"onto", weld.onto_leaf}, {"distance", weld.distance}};
    });
    out.add_list("faces", trace.faces.size(), [&](Index i) -> Json {
        return {{"solid", trace.faces[i].solid},
                {"corners", points_json(trace.faces[i].corners.of(trace.points))}};
    });
}

void add_cutting(Writer& out, const Trace& trace) {
    out.add_list("sheets", trace.sheets.size(), [&](Index i) -> Json {
        return {{"faces", indices_json(trace.sheets[i].faces.of(trace.sheet_faces))},
                {"cells", indices_json(trace.sheets[i].cells.indices())}};
    });
    out.add_list("cuts", trace.cuts.size(), [&](Index i) -> Json {
        const auto& [sheet, cutter, from, to] = trace.cuts[i];
        return {{"sheet", sheet}, {"cutter", cutter}, {"line", points_json(std::array{from, to})}};
    });
    out.add_list("cells", trace.cells.size(), [&](Index i) -> Json {
        Json loops = Json::array(), places = Json::array();
        for (const Range loop : trace.cells[i].loops.of(trace.loops))
            loops.push_back(points_json(loop.of(trace.points)));
        for (const auto& [leaf, place] : trace.cells[i].places.of(trace.places))
            places.push_back({{"leaf", leaf}, {"place", name_of(place)}});
        return {{"loops", std::move(loops)}, {"places", std::move(places)}};
    });
}

void add_decisions(Writer& out, const Trace& trace) {
    out.add_list("findings", trace.findings.size(), [&](Index i) -> Json {
        constexpr std::array kinds{"boxes", "probe", "neighbour"};
        const auto& [evidence, cell, cells, of_hole] = trace.findings[i];
        Json finding{
            {"cell", cell}, {"cells", cells}, {"by", kinds[static_cast<int>(evidence.kind)]}};
        if (evidence.kind == Evidence::Kind::boxes) return finding;
        finding["edge"] = points_json(std::array{evidence.from, evidence.to});
        if (evidence.source != no_index) finding["neighbour"] = evidence.source;
        if (evidence.by_rays > 0) finding["ray"] = point_json(Vec3::Unit(evidence.axis));
        return finding;
    });
    out.add_list("pieces", trace.pieces.size(), [&](Index i) -> Json {
        const Trace::Piece& piece = trace.pieces[i];
        return {{"cell", piece.cell},
                {"face", piece.face},
                {"reversed", piece.reversed},
                {"node", number_or_null(piece.ruling.node)},
                {"class", name_of(piece.ruling.row)},
                {"fate", name_of(piece.fate)},
                {"step", trace.step_of(piece) + 1}};
    });
    out.add_list("remnants", trace.remnants.size(), [&](Index i) -> Json {
        constexpr std::array kinds{"loop", "edge", "vertex"};
        const Trace::Remnant& remnant = trace.remnants[i];
        return {{"kind", kinds[static_cast<int>(remnant.kind)]},
                {"class", name_of(remnant.row)},
                {"fate", name_of(remnant.fate)},
                {"corners", points_json(remnant.corners.of(trace.points))}};
    });
}

Json result_json(const Film& film) {
    Json result{{"triangles", film.trace.result.triangles.size()}};
    if (!film.topology) return result;
    const auto& [model, counts, euler, non_manifold] = *film.topology;
    result.update({{"vertices", counts.vertices},
                   {"edges", counts.edges},
                   {"faces", counts.faces},
                   {"shells", counts.shells},
                   {"genus", euler ? Json(euler->genus) : Json()},
                   {"non_manifold_edges", non_manifold.edges.size()},
                   {"non_manifold_vertices", non_manifold.vertices.size()}});
    return result;
}

} // namespace

std::string frame_name(const Film& film, Index step) {
    const std::size_t digits = std::max<std::size_t>(4, std::to_string(film.step_count()).size());
    return fmt::format("step-{:0{}}.png", step + 1, digits);
}

std::string to_json(const Film& film, std::span<const Index> frames) {
    const Trace& trace = film.trace;
    Writer out;
    out.add("object", film.subject.lesson.empty() ? film.subject.object : film.title);
    out.add("regularized", trace.regularity == Regularity::regularized);
    out.add("abridged", trace.omitted.any());
    out.add("failure", trace.failure.empty() ? Json() : Json(trace.failure));
    out.add("result", trace.failure.empty() ? result_json(film) : Json());
    out.add_list("steps", film.step_count(), [&](Index i) -> Json {
        Json step{{"step", i + 1},
                  {"chapter", name_of(trace.chapter_of(i))},
                  {"kind", name_of(trace.steps[i].kind)},
                  {"subject", trace.steps[i].subject},
                  {"sentence", film.sentence(i)}};
        if (std::ranges::binary_search(frames, i)) step["frame"] = frame_name(film, i);
        return step;
    });
    add_operands(out, trace);
    add_cutting(out, trace);
    add_decisions(out, trace);
    return out.finish();
}

} // namespace mortise::debugger
