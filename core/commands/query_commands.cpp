#include "mortise/commands/command.h"
#include "mortise/commands/interpreter.h"
#include "mortise/commands/search.h"
#include "mortise/edit/moving.h"
#include "mortise/io/object_text.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/scene.h"
#include "mortise/model/words.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

/// With MGED's marks: / after a combination, and /R after a region.
std::string marked_name(const Object& object) {
    return object.name() + (object.is_region() ? "/R" : object.combination() ? "/" : "");
}

std::string list_names(Call& call) {
    const bool hidden_too = call.take_flag("-a");
    const bool with_types = call.take_flag("-l");
    const bool combinations = call.take_flag("-c");
    const bool regions = call.take_flag("-r");
    const bool primitives = call.take_flag("-s") || call.take_flag("-p");
    const bool filtered = combinations || regions || primitives;

    std::vector<ObjectPtr> objects;
    objects.reserve(call.arguments.size());
    for (const std::string& name : call.arguments) objects.push_back(call.database().at(name));
    if (call.arguments.empty()) objects = call.database().objects();

    std::vector<std::string> names;
    std::string table;
    for (const ObjectPtr& object : objects) {
        if (object->hidden() && !hidden_too && call.arguments.empty()) continue;
        if (filtered && !(combinations && object->combination()) &&
            !(regions && object->is_region()) && !(primitives && object->primitive()))
            continue;
        if (with_types)
            table += fmt::format("{:<24} {}{}\n", object->name(),
                                 object->is_region() ? "region" : object->type_name(),
                                 object->why_not_drawable().empty() ? "" : " (not drawable)");
        else
            names.push_back(filtered ? object->name() : marked_name(*object));
    }
    return with_types ? table : join_list(names);
}

std::string list_tops(Call& call) {
    const bool plain = call.take_flag("-n");
    if (!call.arguments.empty()) throw UsageError();
    std::vector<std::string> names = tops(call.database());
    if (!plain)
        for (std::string& name : names) name = marked_name(*call.database().at(name));
    return join_list(names);
}

std::string describe_combination(const Object& object) {
    const Properties properties = properties_of(object.attributes());
    std::string text =
        !properties.region
            ? "combination\n"
            : fmt::format("region id={} (air={}, los={}, material={})\n", properties.region_id,
                          properties.air_code, properties.los, properties.material_id);
    if (!properties.shader.empty()) text += fmt::format("Shader '{}'\n", properties.shader);
    if (properties.colour) text += fmt::format("Color {}\n", to_string(*properties.colour));

    const Combination& combination = *object.combination();
    // A list would misstate a tree that needs brackets.
    if (!is_flat(combination)) return text + "   " + format_expression(combination);
    const std::vector<Token> operators = member_operators(combination);
    for (std::size_t i = 0; i < operators.size(); ++i) {
        const Member& member = combination.members[i];
        text += fmt::format("   {} {}{}\n", operator_sign(operators[i]), member.name,
                            member.stored_matrix ? " [matrix]" : "");
    }
    return text;
}

std::string list_objects(Call& call) {
    std::string text;
    for (const std::string& path : call.arguments) {
        const ResolvedPath resolved = resolve_path(call.database(), path);
        const Object& object = *resolved.objects.back();
        text += path + ": ";
        if (object.primitive())
            text +=
                describe(*object.primitive()->transformed(resolved.world_from_last()), call.unit());
        else if (object.combination())
            text += describe_combination(object);
        else
            text += fmt::format("{} ({})", object.type_name(), object.why_not_drawable());
        if (!text.ends_with('\n')) text += '\n';
    }
    return text;
}

std::string print_tree(Call& call) {
    constexpr std::size_t most_lines = 1'000'000;
    const bool combinations_only = call.take_flag("-c");
    const std::vector<double> deepest = call.take_numbers("-d", 1);
    if (call.arguments.empty()) throw UsageError();
    std::string text;
    const auto add_line = [&](const PathVisit& visit) {
        if (combinations_only && !(visit.object && visit.object->combination())) return false;
        text.append(visit.depth, '\t');
        if (visit.depth > 0) text += {operator_sign(visit.op), ' '};
        text += visit.object ? marked_name(*visit.object)
                             : split_path(visit.path).back() + " (missing)";
        text += visit.closes_cycle ? " (cycle)\n" : "\n";
        require_tcl_can_hold(text.size());
        return deepest.empty() || double(visit.depth) < deepest[0];
    };
    for (const std::string& path : call.arguments)
        visit_paths(call.database(), path, add_line, most_lines);
    return text;
}

std::string get_keys(Call& call) {
    const ResolvedPath path = resolve_path(call.database(), call.arguments[0]);
    ObjectPtr object = path.objects.back();
    if (path.world_from_last() != Mat4::Identity()) object = moved(object, path.world_from_last());
    const std::vector<std::string> words = to_words(*object);
    if (words.empty())
        throw Error(fmt::format("{}: {}", object->name(), object->why_not_drawable()));
    if (call.arguments.size() == 1) return join_list(words);

    const std::string& key = call.arguments[1];
    std::string known;
    for (std::size_t i = 1; i + 1 < words.size(); i += 2) {
        if (words[i] == key || (object->combination() && equal_ignoring_case(words[i], key)))
            return words[i + 1];
        if (known.size() < 200) known += ' ' + words[i];
    }
    if (const std::optional<Standard> unset = standard_attribute(key);
        unset && object->combination())
        return unset == Standard::colour    ? "invalid"
               : unset == Standard::shader  ? ""
               : unset == Standard::inherit ? "no"
                                            : "0";
    throw Error(fmt::format("{} has no key {}, only{}", object->name(), key, known));
}

std::string get_type(Call& call) {
    return resolve_path(call.database(), call.arguments[0]).objects.back()->type_name();
}

std::string exists(Call& call) {
    return call.database().contains(call.arguments[0]) ? "1" : "0";
}

std::string find_objects(Call& call) {
    std::string text;
    call.editor.run_job("Searching", [&, snapshot = call.database()](Progress& progress) {
        for (const std::string& found : search(snapshot, call.arguments, progress))
            (text += text.empty() ? "" : "\n") += quote_word(found);
    });
    return text;
}

std::string find_users(Call& call) {
    const bool hidden_too = call.take_flag("-a");
    if (call.arguments.empty()) throw UsageError();
    std::vector<std::string> names;
    for (const std::string& name : call.arguments)
        for (const ObjectPtr& user : users_of(call.database(), name))
            if (hidden_too || !user->hidden()) names.push_back(user->name());
    return join_list(names);
}

std::string bounding_box(Call& call) {
    call.take_flag("-q");
    const bool extent = call.take_flag("-e");
    const bool middle = call.take_flag("-m");
    const bool sizes = call.take_flag("-d");
    const bool volume = call.take_flag("-v");
    const bool usual = !extent && !middle && !sizes && !volume;
    if (call.arguments.empty()) throw UsageError();
    Bounds box;
    call.editor.run_job("Measuring", [&, snapshot = call.database(),
                                      tolerance = *call.editor.tolerance](Progress& progress) {
        box = expand(snapshot, call.arguments, {.tolerance = tolerance}, progress).bounds;
    });
    if (box.empty()) throw Error("there is nothing finite to measure");

    const auto point = [&](const Vec3& at) {
        const Vec3 shown = at / call.unit() + Vec3::Zero();
        return fmt::format("{{{:.12g} {:.12g} {:.12g}}}", shown.x(), shown.y(), shown.z());
    };
    const std::string unit = unit_name(call.unit());
    const Vec3 size = (box.max - box.min) / call.unit();
    std::string text;
    if (extent) text += fmt::format("min {} max {}\n", point(box.min), point(box.max));
    if (middle) text += fmt::format("Mid Point: {}\n", point(box.centre()));
    for (int axis = 0; axis < 3 && (sizes || usual); ++axis)
        text += fmt::format("{} Length: {:.12g} {}\n", "XYZ"[axis], size[axis], unit);
    if (volume || usual)
        text += fmt::format("Bounding Box Volume: {:.12g} {}^3\n", size.prod(), unit);
    return text;
}

constexpr std::array commands{
    Command{.name = "ls",
            .usage = "[-a] [-l] [-c] [-r] [-s] [NAME...]",
            .help = "List objects; / marks a combination and /R a region.\n"
                    "-c, -r and -s list only combinations, regions or primitives, unmarked. -a "
                    "adds hidden objects, and -l gives a line with the type of each.",
            .run = list_names,
            .first_pattern = 0},
    Command{.name = "tops",
            .usage = "[-n]",
            .help = "List the objects that no other uses.\n-n leaves out the marks.",
            .run = list_tops},
    Command{.name = "l",
            .usage = "OBJECT...",
            .help =
                "Describe objects.\nA primitive at the end of a path is described in its place.",
            .run = list_objects,
            .fewest_arguments = 1,
            .first_pattern = 0},
    Command{.name = "tree",
            .usage = "[-c] [-d DEPTH] OBJECT...",
            .help = "Print the members of objects, all the way down.\n"
                    "-c leaves out the primitives.",
            .run = print_tree,
            .first_pattern = 0},
    Command{.name = "get",
            .usage = "OBJECT [KEY]",
            .help =
                "Return an object's type, keys and values as `put` takes them, or one value.\n"
                "Lengths are millimetres. An object at the end of a path is given in its place.",
            .run = get_keys,
            .fewest_arguments = 1,
            .most_arguments = 2},
    Command{.name = "get_type",
            .usage = "OBJECT",
            .help = "Return an object's type.",
            .run = get_type,
            .fewest_arguments = 1,
            .most_arguments = 1},
    Command{.name = "exists",
            .usage = "NAME",
            .help = "Return 1 if there is such an object, and 0 if not.",
            .run = exists,
            .fewest_arguments = 1,
            .most_arguments = 1},
    Command{.name = "search",
            .usage = "[-a] [PLACE...] [EXPRESSION]",
            .help =
                "Return the objects that pass some tests.\n"
                "A PLACE is an object, or . for everywhere; with a leading slash, or as /, it "
                "gives whole paths. The tests are -name, -iname and -path with a pattern; -type "
                "with region, comb, shape or a type such as tgc, arb6, sph or plate; -attr KEY, "
                "KEY=PATTERN or KEY>VALUE; -bool with u, - or +; -nnodes and -depth with a number "
                "such as >2; -mindepth and -maxdepth. They combine with -and, -or, -not and "
                "brackets. -a includes hidden objects.",
            .run = find_objects},
    Command{.name = "dbfind",
            .usage = "[-a] NAME...",
            .help = "Return the objects that use these.\n-a includes hidden ones.",
            .run = find_users,
            .first_pattern = 0},
    Command{.name = "bb",
            .usage = "[-e] [-m] [-d] [-v] OBJECT...",
            .help = "Print the size of the box around objects; subtraction does not shrink it.\n"
                    "-e gives its corners, -m its middle, -d its lengths and -v its volume.",
            .run = bounding_box,
            .first_pattern = 0},
};

} // namespace

CommandGroup query_commands() {
    return {"Asking about the database", commands};
}

} // namespace mortise
