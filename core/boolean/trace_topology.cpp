#include "mortise/boolean/trace_topology.h"

#include "mortise/boolean/trace_words.h"
#include "mortise/math/error.h"
#include "mortise/nmg/geometry.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace mortise::debugger {
namespace {

using namespace nmg;

constexpr std::size_t most_links = 24;

template <class Range, class AsUse = std::identity>
Links links(std::string label, const Range& range, const AsUse& as_use = {}) {
    Links line{std::move(label)};
    for (const auto& item : range) {
        if (line.uses.size() < most_links)
            line.uses.emplace_back(as_use(item));
        else
            ++line.more;
    }
    return line;
}

std::string coordinates(const Vec3& point) {
    const auto tidy = [](double value) { return std::abs(value) < 1e-12 ? 0 : value; };
    return fmt::format("{:.6g}, {:.6g}, {:.6g}", tidy(point.x()), tidy(point.y()), tidy(point.z()));
}

struct Describer {
    const Trace& trace;
    const Topology& topology;
    const Model& model = topology.model;

    UseSheet operator()(ShellId shell) const {
        const auto front_of = [](auto element) { return front(element); };
        const char* summary = "A connected part that encloses nothing.";
        if (!model.faces(shell).empty() && is_closed(model, shell))
            summary = volume(model, shell) < 0 ? "A closed surface: the wall of a void."
                                               : "A closed surface around material.";
        return {fmt::format("Shell {}", shell.index),
                summary,
                {links("Face uses", model.faces(shell), front_of),
                 links("Wire loops", model.wire_loops(shell), front_of),
                 links("Wire edges", model.wire_edges(shell))}};
    }

    UseSheet operator()(FaceUseId use) const {
        const FaceId face = Model::face_of(use);
        const Index leaf = std::min<Index>(model.origin(face).leaf, trace.leaves.size() - 1);
        const char* side = model.is_lone(face) ? "One side of lone"
                           : is_front(use)     ? "The outside of"
                                               : "The inside of";
        return {fmt::format("Face use {}", use.index),
                fmt::format("{} face {}, from {}.", side, face.index, leaf_name(trace, leaf)),
                {{"Shell", {}, {model.shell_of(face)}},
                 {"Mate", {}, {mate(use)}},
                 links("Loop uses", model.loop_uses(use)),
                 {"Normal", coordinates(model.normal(use))},
                 {"Area", fmt::format("{:.6g} mm²", area(model, face))}}};
    }

    UseSheet operator()(LoopUseId use) const {
        const LoopId loop = Model::loop_of(use);
        const FaceUseId face = model.face_use_of(use);
        UseSheet sheet{
            fmt::format("Loop use {}", use.index),
            model.is_vertex_loop(loop)           ? "A loop of one vertex."
            : !face                              ? "A wire loop, in no face."
            : model.role(loop) == LoopRole::hole ? "A hole in its face."
                                                 : "The outline of its face.",
            {face ? Links{"Face use", {}, {face}} : Links{"Shell", {}, {model.shell_of(loop)}},
             {"Mate", {}, {mate(use)}},
             links("Edge uses", model.edge_uses(use))}};
        if (model.is_vertex_loop(loop))
            sheet.lines.push_back(links("Vertex use", model.vertex_uses(loop)));
        return sheet;
    }

    UseSheet operator()(EdgeUseId use) const {
        const Index faces = face_count(model, model.edge_of(use));
        UseSheet sheet{fmt::format("Edge use {}", use.index),
                       faces == 0
                           ? fmt::format("Edge {} is a wire, in no face.", model.edge_of(use).index)
                           : fmt::format("Edge {} has {}{}.", model.edge_of(use).index,
                                         counted(faces, "face"),
                                         faces > 2 ? ", so it is non-manifold" : "")};
        if (const LoopUseId loop = model.loop_use_of(use))
            sheet.lines = {{"Loop use", {}, {loop}},
                           {"Previous, next", {}, {model.previous(use), model.next(use)}}};
        else
            sheet.lines = {{"Shell", {}, {model.shell_of(use)}}};
        sheet.lines.insert(sheet.lines.end(),
                           {{"Mate, radial", {}, {mate(use), model.radial(use)}},
                            {"Vertex use", {}, {Model::vertex_use(use)}},
                            {"Length", fmt::format("{:.6g} mm", model.span(use).norm())}});
        return sheet;
    }

    UseSheet operator()(VertexUseId use) const {
        const VertexId vertex = model.vertex_of(use);
        const bool pinched = std::ranges::count(topology.non_manifold.vertices, vertex.index,
                                                &NonManifold::Vertex::index) > 0;
        const EdgeUseId edge = model.edge_use_of(use);
        return {
            fmt::format("Vertex use {}", use.index),
            fmt::format("Vertex {} has {}{}.", vertex.index,
                        counted(model.vertex_uses(vertex).count(), "use"),
                        pinched ? ". Parts meet here alone, so it is non-manifold" : ""),
            {edge ? Links{"Edge use", {}, {edge}} : Links{"Loop use", {}, {model.loop_use_of(use)}},
             links("All uses", model.vertex_uses(vertex)),
             {"At", coordinates(model.position(use))}}};
    }
};

UseSheet without_empty_lines(UseSheet sheet) {
    std::erase_if(sheet.lines,
                  [](const Links& line) { return line.text.empty() && line.uses.empty(); });
    return sheet;
}

} // namespace

std::optional<Topology> topology_of(const Trace& trace, std::size_t most_triangles) {
    if (!trace.failure.empty() || trace.result.triangles.size() > most_triangles)
        return std::nullopt;
    Topology topology{trace.loose_result ? *trace.loose_result : Model(trace.result), {}, {}, {}};
    topology.counts = count(topology.model);
    topology.euler = euler(topology.model);
    topology.non_manifold = non_manifold(topology.model);
    return topology;
}

Use find_use(const Model& model, std::string_view kind, Index number) {
    if (kind == "shell" && model.shells().contains({number})) return ShellId{number};
    if (kind == "face" && model.faces().contains({number / 2})) return FaceUseId{number};
    if (kind == "loop" && model.loops().contains({number / 2})) return LoopUseId{number};
    if (model.tables().edge_uses.contains({number})) {
        if (kind == "edge" && model.edge_of({number})) return EdgeUseId{number};
        if (kind == "vertex") return VertexUseId{number};
    }
    throw Error(fmt::format("the result has no {} use {}", kind, number));
}

Index number_of(const Use& use) {
    return std::visit([](auto handle) { return handle.index; }, use);
}

UseSheet describe(const Trace& trace, const Topology& topology, const Use& use) {
    return without_empty_lines(std::visit(Describer{trace, topology}, use));
}

UseSheet describe(const Topology& topology) {
    const Model& model = topology.model;
    return without_empty_lines(
        {"The result",
         counts_in_words(topology),
         {links("Shells", model.shells()),
          links("Non-manifold edges", topology.non_manifold.edges,
                [&](const NonManifold::Edge& edge) { return model.first_use({edge.index}); }),
          links("Non-manifold vertices", topology.non_manifold.vertices,
                [&](const NonManifold::Vertex& vertex) {
                    return *model.vertex_uses(VertexId{vertex.index});
                })}});
}

std::vector<Spoke> cross_section(const Model& model, EdgeUseId use) {
    const EdgeId edge = model.edge_of(use);
    std::vector<Fin> around = fins(model, edge);
    if (model.start(model.first_use(edge)) != model.start(use)) {
        std::ranges::reverse(around);
        for (Fin& fin : around) fin = {mate(fin.use), -fin.angle};
    }
    if (const auto own = std::ranges::find(around, use, &Fin::use); own != around.end())
        std::ranges::rotate(around, own);

    constexpr double turn = 2 * std::numbers::pi;
    std::vector<Spoke> spokes;
    spokes.reserve(around.size());
    for (const Fin& fin : around)
        spokes.push_back({fin.use, std::fmod(fin.angle - around.front().angle + 2 * turn, turn),
                          !model.on_front(fin.use) && !model.is_lone(model.face_of(fin.use))});
    return spokes;
}

} // namespace mortise::debugger
