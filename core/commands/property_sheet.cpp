#include "mortise/commands/property_sheet.h"

#include "mortise/edit/dimensions.h"
#include "mortise/edit/members.h"
#include "mortise/edit/places.h"
#include "mortise/edit/pose.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/globals.h"
#include "mortise/model/placement.h"
#include "mortise/model/scene.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

namespace mortise {
namespace {

using Kind = Property::Kind;
using Sections = std::vector<PropertySection>;

constexpr std::size_t most_edited_together = 2000;

Property operator_property(const ResolvedPath& place, const std::string& path) {
    static const std::vector<std::string> names{"Union", "Intersect", "Subtract", "Exclusive or"};
    const Token op = member_operators(*parent_of(place).combination())[place.arcs.back()];
    const std::size_t chosen = std::size_t(op) - std::size_t(Token::unite);
    Property property{Kind::choice, "operator", "Operator", names[chosen]};
    property.choices.assign(names.begin(), names.begin() + 3);
    property.command = [path](std::size_t, const std::string& name) {
        const auto token =
            Token(std::ranges::find(names, name) - names.begin() + int(Token::unite));
        return fmt::format("operator {} {}", quote_word(path), operator_sign(token));
    };
    return property;
}

Property pose_property(const std::string& path, const std::string& key, Dimension dimension,
                       std::span<const double> values, double step, const char* tip) {
    Property property{.kind = Kind::numbers, .id = key, .label = capitalised(key), .tip = tip};
    for (std::size_t k = 0; k < values.size(); ++k)
        property.numbers.push_back(
            {values.size() > 1 ? std::string{"xyz"[k]} : "", dimension, values[k], step});
    property.command = [=, count = values.size()](std::size_t part, const std::string& value) {
        return join_list(std::array<std::string, 4>{
            "pose", path, count > 1 ? key + '.' + "xyz"[part] : key, value});
    };
    return property;
}

PropertySection placement_section(const ResolvedPath& place, const std::string& path) {
    const Object& parent = parent_of(place);
    PropertySection section{"placement", "Placement in " + parent.name()};
    std::vector<Property>& rows = section.properties;
    if (place.arcs.back() > 0) rows.push_back(operator_property(place, path));
    const Mat4 matrix = parent.combination()->members[place.arcs.back()].matrix();
    const std::string_view problem = matrix_problem(matrix);
    if (!problem.empty())
        rows.push_back({Kind::problem,
                        "matrix",
                        {},
                        fmt::format("{}. A value entered here replaces that matrix", problem)});
    const Pose pose = problem.empty() ? pose_of(matrix) : Pose();
    rows.push_back(pose_property(path, "move", Dimension::length, {pose.move.data(), 3}, 1,
                                 "How far it is moved from where it was made"));
    rows.push_back(pose_property(path, "turn", Dimension::angle, {pose.turn.data(), 3}, 1,
                                 "Degrees about Z, then Y, then X; its middle stays in place"));
    rows.push_back(pose_property(path, "stretch", Dimension::number, {pose.stretch.data(), 3}, 0.1,
                                 "Along each axis, after the turn; -1 mirrors"));
    rows.push_back(pose_property(path, "scale", Dimension::number, {&pose.scale, 1}, 0.1,
                                 "In all directions alike"));
    return section;
}

/// For a top combination, which has no matrix to show.
PropertySection position_section(const Database& database, const std::string& path,
                                 const Progress& progress) {
    PropertySection section{"position", "Position"};
    Bounds box;
    try {
        box = expand(database, {&path, 1}, {}, progress).bounds;
    } catch (const Error& error) {
        progress.check();
        section.properties.push_back({Kind::problem, "unplaced", {}, error.what()});
    }
    if (!box.finite()) return section;
    Property middle{.kind = Kind::numbers,
                    .id = "middle",
                    .label = "Middle",
                    .tip = "The middle of the box round it; a new value moves all that it holds"};
    for (int axis = 0; axis < 3; ++axis) {
        const double value = box.centre()[axis];
        const bool is_noise = std::abs(value) < 1e-12 * box.diagonal();
        middle.numbers.push_back({{"xyz"[axis]}, Dimension::length, is_noise ? 0 : value});
    }
    middle.command = [path](std::size_t part, const std::string& value) {
        return join_list(
            std::array<std::string, 4>{"shift", std::string{'-', "xyz"[part]}, value, path});
    };
    section.properties.push_back(std::move(middle));
    return section;
}

void append(Sections& sections, Sections more) {
    std::ranges::move(more, std::back_inserter(sections));
}

Sections sections_of(const Database& database, const ResolvedPath& place, const std::string& path,
                     const Progress& progress) {
    const Object& object = *place.objects.back();
    Sections sections;
    if (object.primitive()) sections = shape_sections(object);
    if (object.combination()) sections = combination_sections(object);
    if (!is_top(place))
        sections.insert(object.primitive() ? sections.end() : sections.begin(),
                        placement_section(place, path));
    else if (object.combination())
        sections.insert(sections.begin(), position_section(database, path, progress));
    // A primitive has no colour of its own, and that of its region is the one that is wanted.
    if (const auto region = object.primitive() ? region_above(place) : std::nullopt) {
        sections.push_back(combination_sections(*region->objects.back()).front());
        sections.back().title += " of " + name_at(*region);
    } else if (object.primitive()) {
        sections.push_back(
            {"appearance",
             "Appearance",
             {{Kind::note, "plain", {}, "Only a region has a colour and a shader."}}});
    }
    sections.push_back(attribute_section(object));
    return sections;
}

std::string kind_of(const ResolvedPath& place) {
    const Object& object = *place.objects.back();
    std::string kind = object.type_name();
    if (const PrimitivePtr& primitive = object.primitive())
        kind = fmt::format(
            "{} ({})", capitalised(familiar_shape(*primitive).value_or(primitive->type().title)),
            kind);
    if (const Combination* combination = object.combination())
        kind =
            fmt::format("{} of {} member{}", object.is_region() ? "Region" : "Combination",
                        combination->members.size(), combination->members.size() == 1 ? "" : "s");
    return kind;
}

/// Finds what several objects have in common, with the commands for all of them.
class Merger {
public:
    void add(Sections sections) {
        if (std::exchange(is_first_, false)) {
            sections_ = sections;
            for (PropertySection& section : sections_)
                std::erase_if(section.properties,
                              [](const Property& each) { return !each.command || each.table; });
        }
        std::erase_if(sections_, [&](PropertySection& section) {
            const auto other = std::ranges::find(sections, section.id, &PropertySection::id);
            if (other == sections.end()) return true;
            if (other->title != section.title) section.title = capitalised(section.id);
            std::erase_if(section.properties, [&](Property& property) {
                const auto same = std::ranges::find(other->properties, property.id, &Property::id);
                return same == other->properties.end() || !merge(property, *same, section.id);
            });
            return section.properties.empty();
        });
    }

    Sections finish() {
        for (PropertySection& section : sections_)
            for (Property& property : section.properties)
                property.command = [each = std::move(commands_[{section.id, property.id}]),
                                    label = property.label](std::size_t part,
                                                            const std::string& value) {
                    std::set<std::string> seen;
                    std::string script;
                    for (const Maker& make : each)
                        if (const auto [command, is_new] = seen.insert(make(part, value)); is_new)
                            script += (script.empty() ? "" : "; ") + *command;
                    if (seen.size() == 1) return script;
                    return join_list(std::array<std::string, 3>{
                        "transaction", fmt::format("{} of {} objects", label, seen.size()),
                        script});
                };
        return std::move(sections_);
    }

private:
    using Maker = decltype(Property::command);

    bool merge(Property& property, Property& other, const std::string& section) {
        if (property.kind != other.kind || property.label != other.label ||
            property.numbers.size() != other.numbers.size() || property.choices != other.choices)
            return false;
        if (property.text != other.text) property.text.reset();
        for (std::size_t k = 0; k < property.numbers.size(); ++k)
            if (std::optional<double>& value = property.numbers[k].value;
                value && std::abs(*value - *other.numbers[k].value) > 1e-9 * (1 + std::abs(*value)))
                value.reset();
        commands_[{section, property.id}].push_back(std::move(other.command));
        return true;
    }

    bool is_first_ = true;
    Sections sections_;
    std::map<std::pair<std::string, std::string>, std::vector<Maker>> commands_;
};

PropertySheet database_sheet(const Database& database) {
    const double unit = millimetres_per_unit(database);
    const auto giving = [](const std::string& name) {
        return [name](std::size_t, const std::string& value) {
            return name + ' ' + quote_word(value);
        };
    };
    return {title(database).empty() ? "Untitled" : title(database).substr(0, 200),
            "Select something to inspect it.",
            unit,
            {{"database",
              "Database",
              {{Kind::text, "title", "Title", title(database), giving("title")},
               {Kind::choice,
                "units",
                "Units",
                unit_name(unit),
                giving("units"),
                {},
                {"um", "mm", "cm", "m", "km", "in", "ft", "yd"}}}}}};
}

PropertySheet single_sheet(const Database& database, const std::string& path,
                           const Progress& progress) {
    PropertySheet sheet{path.substr(path.rfind('/') + 1), "Missing",
                        millimetres_per_unit(database)};
    std::vector<Property> notes;
    Sections sections;
    try {
        const ResolvedPath place = resolve_path(database, path);
        sheet.heading = name_at(place);
        sheet.kind = kind_of(place);
        if (const std::string why = place.objects.back()->why_not_drawable(); !why.empty())
            notes.push_back({Kind::problem, "undrawable", {}, why});
        sections = sections_of(database, place, path, progress);
    } catch (const Error& error) {
        notes.push_back({Kind::problem, "missing", {}, error.what()});
    }
    sheet.sections.push_back({"notes", {}, std::move(notes)});
    append(sheet.sections, std::move(sections));
    return sheet;
}

} // namespace

std::string capitalised(std::string_view words) {
    std::string text(words);
    if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] += 'A' - 'a';
    return text;
}

PropertySheet property_sheet(const Database& database, std::span<const std::string> selection,
                             const Census& census, const Progress& progress) {
    if (selection.empty()) return database_sheet(database);
    if (selection.size() == 1) return single_sheet(database, selection[0], progress);
    PropertySheet sheet{fmt::format("{} objects", selection.size()),
                        "A value entered here is given to all of them.",
                        millimetres_per_unit(database)};
    if (selection.size() > most_edited_together) {
        sheet.kind = fmt::format("Up to {} can be edited together.", most_edited_together);
        return sheet;
    }
    Merger merger;
    std::size_t shared = 0;
    for (const std::string& path : selection) {
        progress.check();
        if (!object_at(database, path)) continue;
        const ResolvedPath place = resolve_path(database, path);
        shared += census.instances(name_at(place)) > 1;
        merger.add(sections_of(database, place, path, progress));
    }
    if (shared > 0)
        sheet.sections.push_back(
            {"notes",
             {},
             {{Kind::caution,
               "shared",
               {},
               fmt::format("Shared: {} of them. Except for placement, a change reaches every "
                           "instance of those.",
                           shared)}}});
    append(sheet.sections, merger.finish());
    return sheet;
}

} // namespace mortise
