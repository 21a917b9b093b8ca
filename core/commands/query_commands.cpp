#include "mortise/commands/command.h"
#include "mortise/math/text.h"
#include "mortise/model/hierarchy.h"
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
    const bool combinations = call.take_flag("-c");
    const bool regions = call.take_flag("-r");
    const bool primitives = call.take_flag("-s") || call.take_flag("-p");
    const bool filtered = combinations || regions || primitives;

    std::vector<ObjectPtr> objects;
    for (const std::string& name : call.arguments) objects.push_back(call.database().at(name));
    if (call.arguments.empty()) objects = call.database().objects();

    std::vector<std::string> names;
    for (const ObjectPtr& object : objects) {
        if (object->hidden() && !hidden_too && call.arguments.empty()) continue;
        if (!filtered)
            names.push_back(marked_name(*object));
        else if ((combinations && object->combination()) || (regions && object->is_region()) ||
                 (primitives && object->primitive()))
            names.push_back(object->name());
    }
    return join_list(names);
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
    const std::vector<Token> operators = member_operators(combination);
    for (std::size_t i = 0; i < operators.size(); ++i) {
        const char sign = operators[i] == Token::subtract       ? '-'
                          : operators[i] == Token::intersect    ? '+'
                          : operators[i] == Token::exclusive_or ? '^'
                                                                : 'u';
        const Member& member = combination.members[i];
        text +=
            fmt::format("   {} {}{}\n", sign, member.name, member.stored_matrix ? " [matrix]" : "");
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

constexpr std::array commands{
    Command{.name = "ls",
            .usage = "[-a] [-c] [-r] [-s] [NAME...]",
            .help = "List objects; / marks a combination and /R a region.\n"
                    "-c, -r and -s list only combinations, regions or primitives, unmarked. -a "
                    "adds hidden objects.",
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
};

} // namespace

CommandGroup query_commands() {
    return {"Asking about the database", commands};
}

} // namespace mortise
