#include "mortise/commands/property_sheet.h"
#include "mortise/edit/dimensions.h"
#include "mortise/math/text.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

using Kind = Property::Kind;

/// Past this, text is no longer something to edit in a line.
constexpr std::size_t longest_text = 4000;

std::string param_command(const std::string& object, const std::string& address,
                          const std::string& value) {
    return join_list(std::array<std::string, 4>{"param", object, address, value});
}

std::string with_part(const std::string& key, ParameterKind kind, std::size_t part) {
    return width_of(kind) > 1 ? key + '.' + part_name(kind, part) : key;
}

Property numbers_property(const std::string& object, const std::string& key, std::string_view label,
                          ParameterKind kind, std::span<const double> numbers) {
    Property property{.kind = Kind::numbers, .id = key, .label = capitalised(label)};
    double largest = 0;
    for (const double number : numbers) largest = std::max(largest, std::abs(number));
    const bool is_fine = kind == ParameterKind::number || kind == ParameterKind::direction;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
        // What single precision leaves of a zero beside a larger part would only be in the way.
        const bool is_noise = numbers.size() == 3 && std::abs(numbers[k]) < 1e-7 * largest;
        property.numbers.push_back({part_name(kind, k), dimension_of(kind, k),
                                    is_noise ? 0 : as_quantity(kind, numbers[k]),
                                    is_fine ? 0.1 : 1});
    }
    property.command = [=](std::size_t part, const std::string& value) {
        return param_command(object, with_part(key, kind, part), value);
    };
    return property;
}

Property single_property(const std::string& object, const Parameter& parameter,
                         const Value& value) {
    const std::string key(parameter.key);
    Property property =
        numbers_property(object, key, parameter.label, parameter.kind, value.numbers);
    property.tip = fmt::format("{}, the {}", key, parameter.label);
    if (parameter.kind == ParameterKind::choice) {
        property.kind = Kind::choice;
        property.numbers.clear();
        property.choices.assign(parameter.choices.begin(), parameter.choices.end());
        property.text = property.choices[std::size_t(value.numbers[0])];
    } else if (value.text.size() > longest_text) {
        return {Kind::fact, key, property.label,
                fmt::format("{} characters; the command param sets them", value.text.size())};
    } else if (width_of(parameter.kind) == 0) {
        property.kind = Kind::text;
        property.text = value.text;
    }
    return property;
}

/// Lists of one length, side by side.
Property table_property(const Object& object, const std::shared_ptr<const Values>& values,
                        std::span<const std::size_t> lists) {
    const PrimitiveType& type = object.primitive()->type();
    const Parameter& first = type.parameters[lists[0]];
    PropertyTable table{{}, (*values)[lists[0]].numbers.size() / width_of(first.kind)};
    std::vector<std::pair<std::size_t, std::size_t>> sources; // a parameter and a part
    for (const std::size_t list : lists)
        for (std::size_t part = 0; part < width_of(type.parameters[list].kind); ++part) {
            const Parameter& parameter = type.parameters[list];
            const std::string name = part_name(parameter.kind, part);
            table.columns.push_back({capitalised(name.empty() ? parameter.label : name),
                                     dimension_of(parameter.kind, part)});
            sources.emplace_back(list, part);
        }
    table.value = [&type, values, sources](std::size_t row, std::size_t column) {
        const auto [list, part] = sources[column];
        const ParameterKind kind = type.parameters[list].kind;
        return as_quantity(kind, (*values)[list].numbers[row * width_of(kind) + part]);
    };
    const auto on_row = [name = object.name()](const char* option) {
        return [=](std::size_t row) { return param_command(name, option, std::to_string(row)); };
    };
    if (has_free_rows(type)) {
        table.adding = on_row("-add");
        table.removing = on_row("-remove");
    }
    const bool is_plural = first.repeat == Repeat::list;
    return {.kind = Kind::table,
            .id = std::string(first.key),
            .label = capitalised(first.label) + (is_plural ? "" : "s"),
            .command =
                [&type, sources, name = object.name()](std::size_t cell, const std::string& value) {
                    const auto [list, part] = sources[cell % sources.size()];
                    const Parameter& parameter = type.parameters[list];
                    const std::string item =
                        fmt::format("{}({})", parameter.key, cell / sources.size());
                    return param_command(name, with_part(item, parameter.kind, part), value);
                },
            .table = std::move(table)};
}

} // namespace

std::vector<PropertySection> shape_sections(const Object& object) {
    const PrimitivePtr& primitive = object.primitive();
    const PrimitiveType& type = primitive->type();
    PropertySection derived{"dimensions", "Dimensions"};
    for (const Derived& each : derived_values(primitive))
        derived.properties.push_back(
            numbers_property(object.name(), each.key, each.label, each.kind, each.numbers));

    const bool is_told = is_told_by_derived_values(*primitive);
    PropertySection stored{is_told ? "stored parameters" : "parameters",
                           is_told ? "Stored parameters" : "Parameters",
                           {},
                           is_told};
    const auto values = std::make_shared<const Values>(primitive->values());
    std::vector<std::size_t> side_by_side;
    for (std::size_t i = 0; i < values->size(); ++i) {
        // One with no label, such as a brep's archive, is not for people.
        if (type.parameters[i].label.empty()) continue;
        if (type.parameters[i].repeat == Repeat::once)
            stored.properties.push_back(
                single_property(object.name(), type.parameters[i], (*values)[i]));
        else if (has_free_rows(type))
            side_by_side.push_back(i);
        else if (!(*values)[i].numbers.empty())
            stored.properties.push_back(table_property(object, values, {&i, 1}));
    }
    if (!side_by_side.empty())
        stored.properties.push_back(table_property(object, values, side_by_side));
    if (derived.properties.empty()) return {std::move(stored)};
    return {std::move(derived), std::move(stored)};
}

} // namespace mortise
