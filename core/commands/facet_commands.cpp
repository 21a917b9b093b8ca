#include "mortise/commands/command.h"
#include "mortise/edit/facet_edit.h"
#include "mortise/edit/objects.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

using Verb = FacetEdit::Verb;

/// The primitive that the first argument stands for.
struct Target {
    ObjectPtr object;
    Mat4 world_from_solid;
};

Target target_of(const Call& call) {
    if (call.arguments.empty()) throw UsageError();
    const std::string faceted = faceted_path(call.database(), call.arguments[0]);
    const ResolvedPath path =
        resolve_path(call.database(), faceted.empty() ? call.arguments[0] : faceted);
    return {path.objects.back(), path.world_from_last()};
}

/// Runs `work` on the target's solid as a job. An Error that it throws gains the object's name.
void with_solid(Call& call, const Target& target,
                const std::function<void(const FacetSolid&)>& work) {
    call.editor.run_job("Editing facets", [&, tolerance = *call.editor.tolerance](Progress&) {
        try {
            work(FacetSolid(target.object->primitive(), tolerance));
        } catch (const Error& error) {
            throw Error(fmt::format("{}: {}", target.object->name(), error.what()));
        }
    });
}

/// The facets that follow the path, which may be in lists. They are taken from the arguments.
std::vector<Facet> take_facets(Call& call) {
    std::vector<Facet> facets;
    while (call.arguments.size() > 1) {
        const std::vector<std::string> words = split_list(call.arguments[1]);
        if (words.empty() || parse_number(words[0])) break;
        for (const std::string& word : words) {
            const std::optional<Facet> facet = Facet::parse(word);
            if (!facet) throw UsageError(fmt::format("\"{}\" is not like v3, e3-7 or f2", word));
            facets.push_back(*facet);
        }
        call.arguments.erase(call.arguments.begin() + 1);
    }
    return facets;
}

std::string words_of(std::span<const Facet> facets) {
    std::vector<std::string> words;
    for (const Facet& facet : facets) words.push_back(facet.word());
    return join_list(words);
}

template <Verb verb> std::string edit_facets(Call& call) {
    FacetEdit edit{verb};
    edit.fold = verb <= Verb::push && call.take_flag("-fold");
    if (verb == Verb::split)
        for (const double part : call.take_numbers("-at", 1)) edit.part = part;
    const Target target = target_of(call);
    edit.facets = take_facets(call);
    const std::size_t count = verb == Verb::move ? 3 : verb < Verb::split ? 1 : 0;
    const std::vector<double> numbers = call.numbers(1, count, count);
    if (count == 3) edit.offset = Vec3(numbers.data()) * call.unit();
    if (count == 1) edit.distance = numbers[0] * call.unit();

    PrimitivePtr primitive;
    std::string made;
    bool constrained = false;
    const Tolerance tolerance = *call.editor.tolerance;
    with_solid(call, target, [&](const FacetSolid& solid) {
        const FacetOutcome outcome = apply(edit, solid, target.world_from_solid);
        primitive = outcome.solid.primitive();
        constrained = outcome.constrained;
        made =
            words_of(FacetSolid(primitive, tolerance).counterparts(outcome.solid, outcome.facets));
    });
    call.edit([&](Database& database) {
        require_unchanged(database, *target.object);
        update(database, target.object->with_body(Body::of(primitive)), tolerance);
    });
    if (constrained) call.warn("the move was held to a direction in which no face bends");
    return made;
}

std::vector<Facet> all_facets(const nmg::Model& model) {
    std::vector<Facet> facets;
    for (const nmg::VertexId vertex : model.vertices()) facets.push_back(Facet::of(vertex));
    for (const nmg::EdgeId edge : model.edges())
        facets.push_back(
            Facet::of(model.start(model.first_use(edge)), model.end(model.first_use(edge))));
    for (const nmg::FaceId face : model.faces()) facets.push_back(Facet::of(face));
    std::ranges::sort(facets);
    return facets;
}

std::string list_facets(Call& call) {
    const std::vector<double> near = call.take_numbers("-at", 3);
    if (call.arguments.size() != 1) throw UsageError();
    const Target target = target_of(call);
    const double unit = call.unit();
    std::string text;
    with_solid(call, target, [&](const FacetSolid& solid) {
        double nearest = Bounds::infinity;
        for (const Facet& facet : all_facets(solid.model())) {
            const Vec3 middle =
                transform_point(target.world_from_solid, solid.middle_of({&facet, 1})) / unit;
            if (near.empty()) {
                text += fmt::format("{} {{{:.10g} {:.10g} {:.10g}}}\n", facet.word(), middle.x(),
                                    middle.y(), middle.z());
            } else if (const double apart = (middle - Vec3(near.data())).norm(); apart < nearest) {
                nearest = apart;
                text = facet.word();
            }
        }
    });
    return text;
}

std::string make_faceted(Call& call) {
    const ObjectPtr object = resolve_path(call.database(), call.arguments[0]).objects.back();
    PrimitivePtr facets;
    call.editor.run_job("Facetizing " + object->name(),
                        [&, database = call.database(),
                         options = call.editor.evaluate_options()](Progress& progress) {
                            facets = facets_for(database, object->name(), options, progress);
                        });
    call.edit([&](Database& database) {
        require_unchanged(database, *object);
        replace_by_facets(database, object->name(), facets);
    });
    return {};
}

constexpr std::string_view name_of(Verb verb) {
    return FacetEdit::command_names[std::size_t(verb)];
}

constexpr std::array commands{
    Command{.name = "facets",
            .usage = "[-at X Y Z] PATH",
            .help =
                "List the vertices, edges and faces of an nmg, bot or arb, each with its "
                "middle.\nThey are written v3, e3-7 and f2. With -at it gives just the one whose "
                "middle is nearest. A region stands for the first such primitive in it.",
            .run = list_facets},
    Command{.name = name_of(Verb::move),
            .usage = "[-fold] PATH FACET... X Y Z",
            .help = "Move vertices, edges or faces, keeping every face flat.\nFaces tilt and their "
                    "other corners slide; with -fold they are folded instead. Like the commands "
                    "that follow, it refuses to break the solid, and gives the facets that result.",
            .run = edit_facets<Verb::move>},
    Command{.name = name_of(Verb::push),
            .usage = "[-fold] PATH FACE... DISTANCE",
            .help = "Move faces outwards along their normals; their neighbours grow or shrink.",
            .run = edit_facets<Verb::push>},
    Command{.name = name_of(Verb::extrude),
            .usage = "PATH FACE... DISTANCE",
            .help = "Lift faces on new walls, or with a negative distance sink them.\nOne that "
                    "reaches the far side leaves a hole right through.",
            .run = edit_facets<Verb::extrude>},
    Command{.name = name_of(Verb::inset),
            .usage = "PATH FACE... WIDTH",
            .help = "Shrink faces within a border of new ones.",
            .run = edit_facets<Verb::inset>},
    Command{.name = name_of(Verb::split),
            .usage = "[-at PART] PATH FACET...",
            .help =
                "Put a vertex in the middle of edges or faces.\nTwo vertices or edges of one "
                "face cut it in two. -at splits an edge at that fraction from its lower vertex.",
            .run = edit_facets<Verb::split>},
    Command{.name = name_of(Verb::join),
            .usage = "PATH FACET...",
            .help = "Make one face of several in a plane, or one vertex of several.\nVertices meet "
                    "at the last; the ends of an edge meet at its middle.",
            .run = edit_facets<Verb::join>},
    Command{.name = name_of(Verb::remove),
            .usage = "PATH FACET...",
            .help =
                "Remove vertices, edges or faces, and close the solid again.\nA corner is cut "
                "off, an edge within a flat side vanishes, the faces beside a chamfer meet, and "
                "a pocket or boss leaves its face whole.",
            .run = edit_facets<Verb::remove>},
    Command{.name = "make_faceted",
            .usage = "PATH",
            .help = "Replace a primitive, or all that a region is made of, by an nmg.\n`tol` sets "
                    "how fine the facets are.",
            .run = make_faceted,
            .fewest_arguments = 1,
            .most_arguments = 1},
};

} // namespace

CommandGroup facet_commands() {
    return {"Editing facets", commands};
}

} // namespace mortise
