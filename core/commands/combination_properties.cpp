#include "mortise/commands/property_sheet.h"
#include "mortise/edit/members.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <climits>

namespace mortise {
namespace {

using Kind = Property::Kind;

constexpr std::size_t most_attributes = 100;
constexpr std::size_t most_members_spelt_out = 30;

/// A parameter that a shader usually has.
struct Knob {
    std::vector<std::string_view> keys; ///< the one to write first
    const char* label;
    double usual;
    double least;
    double most;
    double step;
};

std::vector<Knob> knobs_of(std::string_view shader) {
    if (shader == "light")
        return {{{"b", "bright", "inten"}, "Brightness", 1, 0, 1e9, 0.1},
                {{"a", "angle"}, "Cone angle", 180, 0, 180, 5},
                {{"s", "shadows"}, "Shadow rays", 1, 0, 1000, 1}};
    if (shader == "checker") return {{{"s"}, "Squares", 2, 1, 1e6, 1}};
    const bool mirror = shader == "mirror";
    const bool glass = shader == "glass";
    if (!mirror && !glass && shader != "plastic" && shader != "phong") return {};
    return {{{"di", "diffuse"}, "Diffuse", mirror ? 0.4 : 0.3, 0, 1, 0.05},
            {{"sp", "specular"}, "Specular", mirror ? 0.6 : 0.7, 0, 1, 0.05},
            {{"sh", "shine"}, "Shine", mirror || glass ? 4.0 : 10.0, 1, 1000, 1},
            {{"re", "reflect"},
             "Reflection",
             mirror  ? 0.75
             : glass ? 0.1
                     : 0,
             0,
             1,
             0.05},
            {{"tr", "transmit"}, "Transparency", glass ? 0.8 : 0, 0, 1, 0.05},
            {{"ri"}, "Refraction", mirror || glass ? 1.65 : 1, 1, 10, 0.05}};
}

std::string command_of(std::initializer_list<std::string> words) {
    return join_list(std::span(words.begin(), words.size()));
}

double within(const std::string& text, double least, double most, bool whole) {
    const double value = require_number(text);
    if (value < least || value > most || (whole && value != std::trunc(value)))
        throw Error(fmt::format("it must be a {}number from {:.0f} to {:.0f}",
                                whole ? "whole " : "", least, most));
    return value;
}

Property knob_property(const std::string& object, const std::string& shader,
                       const std::vector<std::string>& settings, const Knob& knob) {
    std::vector<std::string> others;
    double value = knob.usual;
    for (std::size_t i = 0; i + 1 < settings.size(); i += 2)
        if (std::ranges::count(knob.keys, settings[i]) > 0)
            value = parse_number(settings[i + 1]).value_or(value);
        else
            others.insert(others.end(), {settings[i], settings[i + 1]});
    return {.kind = Kind::numbers,
            .id = to_lower(knob.label),
            .label = knob.label,
            .command =
                [=](std::size_t, const std::string& text) {
                    within(text, knob.least, knob.most, knob.step == 1);
                    std::vector<std::string> all = others;
                    all.insert(all.end(), {std::string(knob.keys[0]), text});
                    return command_of({"shader", object, command_of({shader, join_list(all)})});
                },
            .numbers = {{"", Dimension::number, value, knob.step}}};
}

void add_shader(std::vector<Property>& rows, const std::string& object, const std::string& text) {
    const std::string_view whole = trimmed(text);
    const std::string name(whole.substr(0, whole.find_first_of(white_space)));
    const auto setting = [object](std::size_t, const std::string& value) {
        return command_of({"shader", object, value});
    };
    rows.push_back(
        {Kind::choice,
         "shader",
         "Shader",
         name.empty() ? "none" : name,
         [setting](std::size_t, const std::string& value) {
             return setting(0, value == "none" ? "" : value);
         },
         {},
         {"none", "plastic", "mirror", "glass", "light", "checker", "texture", "stack"}});
    if (name.empty()) return;
    std::vector<std::string> settings;
    bool is_plain = false;
    try {
        const std::vector<std::string> words = split_list(whole);
        if (words.size() == 2) settings = split_list(words[1]);
        is_plain = words.size() <= 2 && settings.size() % 2 == 0;
    } catch (const Error& error) {
        rows.push_back({Kind::problem, "unreadable", {}, error.what()});
    }
    if (is_plain)
        for (const Knob& knob : knobs_of(name))
            rows.push_back(knob_property(object, name, settings, knob));
    rows.push_back({.kind = Kind::text,
                    .id = "shader text",
                    .label = "In full",
                    .text = text,
                    .command = setting,
                    .tip = "The shader with all its parameters, such as plastic {sp 0.8}"});
}

PropertySection appearance_section(const std::string& name, const Properties& properties) {
    PropertySection section{"appearance", "Appearance"};
    std::vector<Property>& rows = section.properties;
    rows.push_back({Kind::colour, "colour", "Colour",
                    properties.colour ? to_string(*properties.colour) : "",
                    [name](std::size_t, const std::string& value) {
                        const std::optional<Colour> colour = parse_colour(value);
                        if (!colour) return command_of({"attr", "rm", name, "color"});
                        return fmt::format("comb_color {} {} {} {}", quote_word(name), colour->red,
                                           colour->green, colour->blue);
                    }});
    add_shader(rows, name, properties.shader);
    if (!properties.region || properties.inherit)
        rows.push_back(
            {Kind::flag, "inherit", "Overrides all below it", properties.inherit ? "1" : "0",
             [name](std::size_t, const std::string& value) {
                 return command_of({"adjust", name, "inherit", value == "1" ? "yes" : "no"});
             }});
    return section;
}

PropertySection region_section(const Object& object, const Properties& properties) {
    const std::string& name = object.name();
    PropertySection section{"region", "Region"};
    section.properties.push_back({.kind = Kind::flag,
                                  .id = "region",
                                  .label = "Is a region",
                                  .text = properties.region ? "1" : "0",
                                  .command =
                                      [name](std::size_t, const std::string& value) {
                                          return command_of(
                                              {"c", value == "1" ? "-r" : "-c", name});
                                      },
                                  .tip = "A region is one piece of one material"});
    const auto add_code = [&](const std::string& key, const char* label, int code, int most) {
        section.properties.push_back({Kind::numbers,
                                      key,
                                      label,
                                      {},
                                      [=](std::size_t, const std::string& text) {
                                          const int whole = int(within(text, 0, most, true));
                                          return command_of(
                                              {"attr", "set", name, key, std::to_string(whole)});
                                      },
                                      {{"", Dimension::number, code}}});
    };
    if (properties.region) {
        add_code("region_id", "Region id", properties.region_id, INT_MAX);
        add_code("material_id", "Material id", properties.material_id, INT_MAX);
        add_code("aircode", "Air code", properties.air_code, INT_MAX);
        add_code("los", "Solid share, %", properties.los, 100);
    }
    const Combination& members = *object.combination();
    if (members.members.size() <= most_members_spelt_out &&
        std::ranges::count(operand_flags(members), true) > 0)
        section.properties.push_back(
            {Kind::fact, "formula", "Formula", format_expression(members)});
    return section;
}

} // namespace

std::vector<PropertySection> combination_sections(const Object& combination) {
    const Properties properties = properties_of(combination.attributes());
    return {appearance_section(combination.name(), properties),
            region_section(combination, properties)};
}

PropertySection attribute_section(const Object& object) {
    const std::string& name = object.name();
    PropertySection section{"attributes", "Attributes"};
    std::size_t count = 0;
    for (const auto& [key, value] : object.attributes()) {
        if ((object.combination() && standard_attribute(key)) || ++count > most_attributes)
            continue;
        section.properties.push_back({Kind::attribute, "attribute " + key, key, value,
                                      [name, key = key](std::size_t part, const std::string& text) {
                                          return part == 1
                                                     ? command_of({"attr", "rm", name, key})
                                                     : command_of({"attr", "set", name, key, text});
                                      }});
    }
    if (count > most_attributes)
        section.properties.push_back(
            {Kind::note,
             "more",
             {},
             fmt::format("The command attr reaches {} more.", count - most_attributes)});
    section.properties.push_back({Kind::new_attribute,
                                  "new attribute",
                                  "Attribute",
                                  {},
                                  [name](std::size_t, const std::string& key_and_value) {
                                      return command_of({"attr", "set", name}) + ' ' +
                                             key_and_value;
                                  }});
    return section;
}

} // namespace mortise
