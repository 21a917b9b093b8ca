#include "mortise/commands/command.h"
#include "mortise/edit/deviation.h"
#include "mortise/edit/dimensions.h"
#include "mortise/edit/objects.h"
#include "mortise/edit/places.h"
#include "mortise/edit/pose.h"
#include "mortise/edit/reparent.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/placement.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <array>
#include <climits>

namespace mortise {
namespace {

using Words = std::span<const std::string>;

std::string all_values(const PrimitivePtr& primitive, double unit) {
    std::vector<std::string> words;
    const auto add = [&](std::string_view key) {
        words.emplace_back(key);
        words.push_back(value_at(primitive, key, unit));
    };
    for (const Derived& derived : derived_values(primitive)) add(derived.key);
    for (const Parameter& parameter : primitive->type().parameters)
        if (parameter.repeat == Repeat::once && !parameter.label.empty()) add(parameter.key);
    return join_list(words);
}

std::string parameter(Call& call) {
    const std::vector<std::string>& words = call.arguments;
    const auto primitive_in = [&](const Database& database) {
        PrimitivePtr primitive = database.at(words[0])->primitive();
        if (!primitive) throw Error(fmt::format("{} is not a primitive", words[0]));
        return primitive;
    };
    const double unit = call.unit();
    if (words.size() == 1) return all_values(primitive_in(call.database()), unit);
    if (words.size() == 2) return value_at(primitive_in(call.database()), words[1], unit);
    if (words.size() % 2 == 0) throw UsageError();
    call.edit([&](Database& database) {
        const PrimitivePtr old = primitive_in(database);
        PrimitivePtr primitive = old;
        for (std::size_t i = 1; i < words.size(); i += 2) {
            if (words[i] == "-add" || words[i] == "-remove")
                primitive = (words[i] == "-add" ? with_row_added : with_row_removed)(
                    *primitive, call.integer(i + 1, 0, INT_MAX));
            else
                primitive = with_value(primitive, words[i], words[i + 1], unit);
        }
        if (primitive->values() != old->values())
            update(database, database.at(words[0])->with_body(Body::of(primitive)),
                   *call.editor.tolerance);
    });
    return {};
}

struct PosePart {
    std::span<double> numbers;
    ParameterKind kind;
    std::string_view part;
};

PosePart pose_part(Pose& pose, std::string_view key) {
    const std::string_view name = key.substr(0, key.find('.'));
    const std::string_view part = key.substr(std::min(name.size() + 1, key.size()));
    if (name == "move") return {{pose.move.data(), 3}, ParameterKind::vector, part};
    if (name == "turn") return {{pose.turn.data(), 3}, ParameterKind::triple, part};
    if (name == "stretch") return {{pose.stretch.data(), 3}, ParameterKind::triple, part};
    if (name == "scale") return {{&pose.scale, 1}, ParameterKind::number, part};
    throw UsageError(fmt::format("\"{}\" is not move, turn, scale or stretch", name));
}

/// The middle of an object, in its own frame.
Vec3 pivot_of(Call& call, const std::string& name) {
    Bounds box;
    call.editor.run_job("Finding the middle", [&, database = call.database()](Progress& progress) {
        box = expand(database, std::span(&name, 1), {}, progress).bounds;
    });
    return box.finite() ? box.centre() : Vec3::Zero();
}

std::string pose(Call& call) {
    const ResolvedPath path = resolve_path(call.database(), call.arguments[0]);
    if (is_top(path)) throw UsageError("a member is written COMBINATION/MEMBER");
    const Object& holder = parent_of(path);
    const Mat4 old = holder.combination()->members[path.arcs.back()].matrix();
    Pose wanted = matrix_problem(old).empty() ? pose_of(old) : Pose();
    const auto text_of = [&](const std::string& key) {
        const auto [numbers, kind, part] = pose_part(wanted, key);
        return item_text(numbers, kind, part, call.unit());
    };
    const Words words = Words(call.arguments).subspan(1);
    if (words.size() == 1) return text_of(words[0]);
    if (words.empty())
        return fmt::format("move {{{}}} turn {{{}}} scale {} stretch {{{}}}", text_of("move"),
                           text_of("turn"), text_of("scale"), text_of("stretch"));

    bool moves = false;
    bool reshapes = false;
    for (const auto& [key, value] : pair_up(words)) {
        const auto [numbers, kind, part] = pose_part(wanted, key);
        read_item(numbers, kind, part, value, call.unit());
        (key.starts_with("move") ? moves : reshapes) = true;
    }
    Mat4 matrix = old;
    if (reshapes || !matrix_problem(old).empty()) matrix = matrix_of(wanted);
    if (!moves && matrix_problem(old).empty()) {
        const Vec3 pivot = pivot_of(call, name_at(path));
        wanted.move += transform_point(old, pivot) - transform_point(matrix, pivot);
    }
    matrix.topRightCorner<3, 1>() = wanted.move * matrix(3, 3);
    call.edit([&](Database& database) {
        require_unchanged(database, holder);
        set_member_matrix(database, holder.name(), path.arcs.back(),
                          matrix.isIdentity(1e-12) ? Mat4::Identity() : matrix);
    });
    return {};
}

std::string change_operator(Call& call) {
    const std::optional<Token> op = parse_operator(call.arguments.back());
    if (!op) throw UsageError();
    call.edit([&](Database& database) {
        for (const std::string& path : Words(call.arguments).first(call.arguments.size() - 1))
            set_operator(database, path, *op);
    });
    return {};
}

std::string move_members(Call& call) {
    std::vector<std::string>& words = call.arguments;
    std::string before;
    if (words[0] == "-before") {
        before = words[1];
        words.erase(words.begin(), words.begin() + 2);
    }
    if (words.size() < 2) throw UsageError();
    Selection paths;
    for (const std::string& path : Words(words).first(words.size() - 1))
        paths.push_back(full_path(path));
    Editor& editor = call.editor;
    const std::optional<DisplayStyle> style = editor.display->style_of(paths.front());
    const bool were_selected = std::ranges::count(*editor.selection, paths.front()) > 0;
    call.edit([&](Database& database) { paths = reparent(database, paths, words.back(), before); });
    if (were_selected) editor.selection.set(paths);
    if (style && split_path(words.back()).empty()) editor.show(paths, *style);
    return {};
}

std::string deviation(Call& call) {
    const bool only_forecast = call.take_flag("-n");
    for (const std::string& object : call.arguments) resolve_path(call.database(), object);
    FacetForecast forecast;
    Deviation found;
    Editor& editor = call.editor;
    const auto work = [&, database = call.database(), shown = editor.shown(),
                       options = editor.evaluate_options()](Progress& progress) {
        const Tolerance& tolerance = options.tolerance;
        const Scene scene = scene_to_measure(database, call.arguments, shown, tolerance, progress);
        if (scene.regions.empty())
            throw Error("there is nothing to measure; name an object, or show one");
        forecast = forecast_facets(scene, tolerance, progress);
        if (only_forecast) return;
        const std::vector<RegionResult> results =
            editor.evaluator.evaluate(scene, options, progress);
        for (const RegionResult& result : results)
            if (!result.boundary)
                throw Error(scene.regions[result.region].path + ": " + result.error);
        found = measure_deviation(scene, results, tolerance, progress);
    };
    editor.run_job("Measuring the facets", work);
    const auto [absolute, relative, normal] = forecast.governed;
    std::string text = fmt::format("facets {:.0f} curved {} governed {{abs {} rel {} norm {}}}",
                                   forecast.facets, forecast.curved, absolute, relative, normal);
    if (only_forecast) return text;
    return fmt::format("{} triangles {} distance {:.6g} angle {:.6g} worst {}", text,
                       found.triangles, found.distance / call.unit(), found.angle,
                       quote_word(found.path));
}

constexpr std::array commands{
    Command{.name = "param",
            .usage = "PRIMITIVE [KEY [VALUE [KEY VALUE]...]]",
            .help = "Set or print a primitive's dimensions, in working units.\n"
                    "With no KEY it lists them: those that follow from the shape, such as radius "
                    "or size, and then its parameters. `H.z` is one part of a vector, and `V(3).x` "
                    "one of a row of a list. A VALUE may have units and arithmetic, as in "
                    "`2in+3mm`. `-add ROW` and `-remove ROW` change the number of a pipe's points, "
                    "an arbn's planes or a metaball's balls.",
            .run = parameter,
            .fewest_arguments = 1},
    Command{.name = "pose",
            .usage = "COMBINATION/MEMBER [KEY [VALUE [KEY VALUE]...]]",
            .help = "Set or print a member's matrix as move, turn, scale and stretch.\n"
                    "`move.x` is one part. The member is scaled, turned about Z, Y and X, "
                    "stretched along the combination's axes, and moved. Unless move is given too, "
                    "the others keep its middle where it is.",
            .run = pose,
            .fewest_arguments = 1},
    Command{.name = "operator",
            .usage = "COMBINATION/MEMBER... u|-|+",
            .help = "Change how members join those before them: unite, subtract or intersect.",
            .run = change_operator,
            .fewest_arguments = 2},
    Command{.name = "reparent",
            .usage = "[-before MEMBER] PATH... DESTINATION",
            .help = "Move members to another combination, or to another place in their own.\n"
                    "They stay where they are in the world. They go to the end unless -before "
                    "names a member. The DESTINATION `/` makes them top objects.",
            .run = move_members,
            .fewest_arguments = 2},
    Command{.name = "deviation",
            .usage = "[-n] [OBJECT...]",
            .help = "Measure how far the facets of objects, or of all that is shown, are from the "
                    "true surfaces.\n"
                    "It returns keys and values: the facets expected, the curved primitives and "
                    "how many of them each tolerance governs, the triangles made, the worst "
                    "distance and angle, and the primitive with that distance. -n stops before "
                    "anything is evaluated.",
            .run = deviation,
            .first_pattern = 0},
};

} // namespace

CommandGroup outline_commands() {
    return {"Dimensions and members", commands};
}

} // namespace mortise
