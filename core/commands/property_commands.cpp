#include "mortise/commands/command.h"
#include "mortise/io/legacy_objects.h"
#include "mortise/math/text.h"
#include "mortise/model/words.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <array>
#include <climits>

namespace mortise {
namespace {

using Words = std::span<const std::string>;

Colour colour_from(const Call& call, std::size_t first) {
    const auto part = [&](std::size_t index) {
        return std::uint8_t(call.integer(first + index, 0, UINT8_MAX));
    };
    return {part(0), part(1), part(2)};
}

/// Takes the older `plastic sh=8` as well as `plastic {sh 8}`.
std::string shader_from(std::string_view text) {
    text = trimmed(text);
    if (text.find('=') == std::string_view::npos || text.find('{') != std::string_view::npos)
        return std::string(text);
    const std::size_t name_size = std::min(text.find_first_of(white_space), text.size());
    return legacy::shader_list(text.substr(0, name_size), text.substr(name_size));
}

std::string material(Call& call) {
    const std::string name = call.ask_for(0, "the name of the combination");
    Properties wanted = properties_of(combination_at(call.database(), name)->attributes());
    const std::string shader = call.ask_for(1, "the shader (del for none, . to keep it)");
    if (shader != ".") wanted.shader = shader == "del" ? "" : shader_from(shader);

    const std::string red = call.ask_for(2, "the colour as R G B (del for none, . to keep it)");
    const bool one_word = red == "del" || (red == "." && call.arguments.size() <= 4);
    if (!one_word) call.ask_for(4, "the rest of the colour");
    if (red != ".") wanted.colour = one_word ? std::nullopt : std::optional(colour_from(call, 2));

    const std::size_t last = one_word ? 3 : 5;
    const std::string inherit = call.ask_for(last, "1 if this overrides all below it, or else 0");
    if (inherit != ".") wanted.inherit = parse_flag(inherit);
    if (call.arguments.size() > last + 1) throw UsageError();
    call.edit([&](Database& database) {
        change_properties(database, name, [&](Properties& properties) { properties = wanted; });
    });
    return {};
}

std::string shader(Call& call) {
    const std::string& name = call.arguments[0];
    if (call.arguments.size() == 1)
        return properties_of(combination_at(call.database(), name)->attributes()).shader;
    const Words words = Words(call.arguments).subspan(1);
    const bool is_list = words.size() > 1 && joined(words).find('=') == std::string::npos;
    call.edit([&](Database& database) {
        change_properties(database, name, [&](Properties& properties) {
            properties.shader = is_list ? join_list(words) : shader_from(joined(words));
        });
    });
    return {};
}

std::string combination_colour(Call& call) {
    call.edit([&](Database& database) {
        change_properties(database, call.arguments[0], [&](Properties& properties) {
            properties.colour = colour_from(call, 1);
        });
    });
    return {};
}

std::string colour_range(Call& call) {
    const int low = call.integer(0, INT_MIN, INT_MAX);
    const ColourRange range{low, call.integer(1, low, INT_MAX), colour_from(call, 2)};
    call.edit([&](Database& database) { add_colour_range(database, range); });
    return {};
}

std::string print_colours(Call& call) {
    std::string text;
    for (const auto& [low, high, colour] : colour_table(call.database()))
        text += fmt::format("{:5}..{}\t{}\n", low, high, to_string(colour));
    return text;
}

std::string set_or_print_title(Call& call) {
    if (call.arguments.empty()) return title(call.database());
    call.edit([&](Database& database) { set_title(database, joined(call.arguments)); });
    return {};
}

std::vector<Attributes::Entry> attributes_asked_for(const Object& object, Words keys) {
    if (keys.empty()) return {object.attributes().begin(), object.attributes().end()};
    std::vector<Attributes::Entry> entries;
    for (const std::string& key : keys) {
        const std::string* value = find_attribute(object, key);
        if (!value) throw Error(fmt::format("{} has no attribute {}", object.name(), key));
        entries.emplace_back(key, *value);
    }
    return entries;
}

std::string read_attributes(const Call& call, const std::string& action, Words names, Words keys) {
    std::string text;
    std::vector<std::string> words;
    for (const std::string& name : names) {
        if (action == "show") text += name + ":\n";
        for (const auto& [key, value] : attributes_asked_for(*call.database().at(name), keys)) {
            if (action == "get" && keys.size() == 1 && names.size() == 1) return value;
            if (action == "show") text += fmt::format("    {:<16} {}\n", key, value);
            words.push_back(key);
            if (action == "get") words.push_back(value);
        }
    }
    return action == "show" ? text : join_list(words);
}

void write_attributes(Database& database, const std::string& action, const std::string& name,
                      Words words) {
    if (action == "rm") {
        for (const std::string& key : words) remove_attribute(database, name, key);
        return;
    }
    for (const auto& [key, value] : pair_up(words)) {
        const ObjectPtr object = database.at(name);
        const std::string* old = action == "append" ? find_attribute(*object, key) : nullptr;
        set_attribute(database, name, key, old ? *old + value : value);
    }
}

std::string attributes(Call& call) {
    const std::string& action = call.arguments[0];
    std::vector<std::string> names;
    if (!call.database().contains(call.arguments[1]))
        names = matching_names(call.database(), call.arguments[1]);
    if (names.empty()) names.push_back(call.database().at(call.arguments[1])->name());
    const Words rest = Words(call.arguments).subspan(2);
    if (action == "get" || action == "show" || action == "list")
        return read_attributes(call, action, names, rest);
    if (action != "set" && action != "append" && action != "rm") throw UsageError();
    call.edit([&](Database& database) {
        for (const std::string& name : names) write_attributes(database, action, name, rest);
    });
    return {};
}

constexpr std::array commands{
    Command{.name = "mater",
            .usage = "[COMBINATION [SHADER [R G B [INHERIT]]]]",
            .help = "Set the shader, colour and inheritance, asking for what is missing.\n"
                    "A full stop keeps a value, and `del` removes the shader or the colour. With "
                    "INHERIT 1 they override those below.",
            .run = material},
    Command{.name = "shader",
            .usage = "COMBINATION [SHADER [PARAMETERS]]",
            .help = "Set or print the shader, such as `plastic {sp 0.8}`.",
            .run = shader,
            .fewest_arguments = 1},
    Command{.name = "comb_color",
            .usage = "COMBINATION R G B",
            .help = "Set the colour, with each part from 0 to 255.",
            .run = combination_colour,
            .fewest_arguments = 4,
            .most_arguments = 4},
    Command{.name = "color",
            .usage = "LOW HIGH R G B",
            .help = "Give a colour to the regions with ids in a range that have none of their own.",
            .run = colour_range,
            .fewest_arguments = 5,
            .most_arguments = 5},
    Command{.name = "prcolor",
            .usage = "",
            .help = "Print the colours of region ids; a later range overrides an earlier one.",
            .run = print_colours,
            .most_arguments = 0},
    Command{.name = "attr",
            .usage = "get|show|list|set|append|rm OBJECT [KEY [VALUE]]...",
            .help =
                "Read or change attributes.\n"
                "get returns one value, or keys and values in turn; list returns the keys; show "
                "prints a table. set and append take keys with values. OBJECT may be a pattern.",
            .run = attributes,
            .fewest_arguments = 2},
    Command{.name = "title",
            .usage = "[TEXT...]",
            .help = "Set or print the title of the database.",
            .run = set_or_print_title},
};

} // namespace

CommandGroup property_commands() {
    return {"Colours and attributes", commands};
}

} // namespace mortise
