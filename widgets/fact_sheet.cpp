#include "mortise/widgets/fact_sheet.h"

#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <set>
#include <unordered_map>

namespace mortise {
namespace {

using Section = FactSheet::Section;

constexpr std::size_t most_problems = 4;
constexpr std::size_t most_list_items = 8;
constexpr std::size_t most_attributes = 40;

std::string capitalised(std::string_view words) {
    std::string text(words);
    if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] += 'A' - 'a';
    return text;
}

/// To six digits of the largest, so that the rounding in a vector's other components is not shown.
std::string numbers_text(std::span<const double> numbers, double unit, const char* between = ", ") {
    double largest = 0;
    for (const double number : numbers) largest = std::max(largest, std::abs(number));
    std::string text;
    for (const double number : numbers) {
        const double shown = std::abs(number) <= 1e-7 * largest ? 0 : number / unit;
        text += text.empty() ? "" : between;
        text += std::abs(shown) >= 1e6 && std::abs(shown) < 1e12 ? fmt::format("{:.0f}", shown)
                                                                 : fmt::format("{:g}", shown);
    }
    return text;
}

std::string count_text(std::size_t count) {
    return fmt::format("{}", fmt::group_digits(count));
}

/// To about four digits, which is enough to tell how large something is.
std::string size_text(const Bounds& box, double unit) {
    const Vec3 size = (box.max - box.min) / unit;
    const double step = std::pow(10, std::floor(std::log10(std::max(size.maxCoeff(), 1e-9))) - 3);
    const Vec3 rounded = (size / step).array().round() * step;
    return numbers_text({rounded.data(), 3}, 1, " × ") + ' ' + unit_name(unit);
}

std::string vector_text(const Vec3& vector, double unit) {
    return numbers_text({vector.data(), 3}, unit);
}

std::string measure(double value, double unit, int power) {
    const std::array<const char*, 4> exponents{"", "", "²", "³"};
    return fmt::format("{} {}{}", numbers_text({&value, 1}, std::pow(unit, power)), unit_name(unit),
                       exponents[power]);
}

std::string item_text(const Parameter& parameter, std::span<const double> item, double unit) {
    using enum ParameterKind;
    switch (parameter.kind) {
    case point:
    case vector:
    case uv:
        return numbers_text(item, unit);
    case length:
        return measure(item[0], unit, 1);
    case plane:
        return numbers_text(item.first(3), 1) + " at " + measure(item[3], unit, 1);
    case angle:
        return numbers_text(item, std::numbers::pi / 180) + "°";
    case choice:
        if (const auto index = static_cast<std::size_t>(item[0]); index < parameter.choices.size())
            return std::string(parameter.choices[index]);
        [[fallthrough]];
    default:
        return numbers_text(item, 1);
    }
}

Section parameters_of(const Primitive& primitive, double unit) {
    Section section{fmt::format("Parameters ({})", unit_name(unit))};
    const Values values = primitive.values();
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Parameter& parameter = primitive.type().parameters[i];
        const std::span<const double> numbers = values[i].numbers;
        const std::size_t width = width_of(parameter.kind);
        std::string text = values[i].text.substr(0, 200);
        if (width > 0 && numbers.size() / width > most_list_items)
            text = fmt::format("{} items", numbers.size() / width);
        else
            for (std::size_t first = 0; width > 0 && first < numbers.size(); first += width)
                text +=
                    (first ? "\n" : "") + item_text(parameter, numbers.subspan(first, width), unit);
        if (!text.empty()) section.facts.push_back({capitalised(parameter.label), text});
    }
    return section;
}

Section properties_section(const Object& object) {
    const Properties properties = properties_of(object.attributes());
    Section section{"Properties", {{"Members", count_text(object.combination()->members.size())}}};
    if (const std::optional<Colour> colour = properties.colour)
        section.facts.push_back(
            {"Colour", fmt::format("{}, {}, {}", colour->red, colour->green, colour->blue),
             colour});
    if (!properties.shader.empty()) section.facts.push_back({"Shader", properties.shader});
    if (properties.inherit) section.facts.push_back({"Inherit", "overrides those below"});
    for (const auto& [label, code] : {std::pair{"Region id", properties.region_id},
                                      {"Material id", properties.material_id},
                                      {"Air code", properties.air_code}})
        if (properties.region && code != 0) section.facts.push_back({label, std::to_string(code)});
    return section;
}

Section attributes_of(const Object& object) {
    Section section{"Attributes"};
    for (const auto& [key, value] : object.attributes())
        if (!standard_attribute(key) && section.facts.size() < most_attributes)
            section.facts.push_back({key.substr(0, 40), value.substr(0, 400)});
    return section;
}

Section placement_of(const Mat4& world_from_object, double unit) {
    Section section{"Placement in the world"};
    const Vec3 offset = transform_point(world_from_object, Vec3::Zero());
    Mat3 turn = world_from_object.topLeftCorner<3, 3>() / world_from_object(3, 3);
    const Vec3 scale = turn.colwise().norm();
    if (!offset.isZero(1e-9))
        section.facts.push_back({"Moved", vector_text(offset, unit) + ' ' + unit_name(unit)});
    if (mirrors(world_from_object)) {
        section.facts.push_back({"Mirrored", "yes"});
    } else if (const Eigen::AngleAxisd rotation(Mat3(turn * scale.cwiseInverse().asDiagonal()));
               rotation.angle() > 1e-7) {
        section.facts.push_back(
            {"Turned", fmt::format("{:.5g}° about {:.3g}, {:.3g}, {:.3g}",
                                   rotation.angle() * 180 / std::numbers::pi, rotation.axis().x(),
                                   rotation.axis().y(), rotation.axis().z())});
    }
    if (!scale.isOnes(1e-6)) section.facts.push_back({"Scaled", vector_text(scale, 1)});
    return section;
}

/// The sum of the evaluated solids among the chosen parts; empty unless all have been evaluated.
Section solids_of(const Picture& picture, const std::vector<bool>& chosen, double unit,
                  const Progress& progress) {
    std::unordered_map<const Boundary*, std::pair<double, double>> measured;
    std::size_t regions = 0;
    std::size_t triangles = 0;
    double total_volume = 0;
    double total_area = 0;
    Bounds box;
    for (std::size_t part = 0; part < chosen.size(); ++part) {
        if (!chosen[part]) continue;
        progress.check();
        const Boundary* solid = picture.drawings[part]->boundary.get();
        if (!solid || picture.unevaluated > 0) return {};
        const auto [known, is_new] = measured.try_emplace(solid);
        if (is_new) known->second = {volume(*solid), area(*solid)};
        ++regions;
        triangles += solid->triangles.size();
        total_volume += known->second.first;
        total_area += known->second.second;
        for (const Vec3& point : solid->points)
            box.add(transform_point(picture.scene->regions[part].world_from_region, point));
    }
    if (regions == 0) return {};
    if (triangles == 0) return {"As evaluated", {{"Volume", "none: the result is empty"}}};
    Section section{"As evaluated"};
    if (regions > 1) section.facts.push_back({"Regions", count_text(regions)});
    section.facts.insert(section.facts.end(), {{"Size", size_text(box, unit)},
                                               {"Volume", measure(total_volume, unit, 3)},
                                               {"Area", measure(total_area, unit, 2)},
                                               {"Triangles", count_text(triangles)}});
    return section;
}

/// Those at or below `path`, which is empty for the whole picture.
std::vector<std::string> problems_within(const Picture& picture, const std::string& path) {
    std::vector<std::string> problems;
    std::size_t count = 0;
    for (const auto& [place, message] : picture.problems) {
        if (!is_within(place, path)) continue;
        std::string text = place == path ? "" : place.substr(place.rfind('/') + 1) + ": ";
        text += message;
        if (std::ranges::count(problems, text) == 0 && ++count <= most_problems)
            problems.push_back(text);
    }
    if (count > most_problems)
        problems.push_back(fmt::format("{} more are marked in the tree", count - most_problems));
    return problems;
}

std::string backdrop_names(const Picture& picture) {
    std::set<std::string> names;
    for (std::size_t part = 0; part < picture.roles.size() && names.size() < most_list_items;
         ++part)
        if (picture.roles[part] == Role::backdrop)
            names.insert(split_path(picture.scene->regions[part].path).back());
    return fmt::format("{}", fmt::join(names, ", "));
}

FactSheet database_sheet(const Database& database, const Picture& picture) {
    std::size_t primitives = 0;
    std::size_t regions = 0;
    std::size_t groups = 0;
    for (const ObjectPtr& object : database.objects()) {
        if (object->primitive()) ++primitives;
        if (object->combination()) ++(object->is_region() ? regions : groups);
    }
    const double unit = millimetres_per_unit(database);
    FactSheet sheet{title(database).empty() ? "Untitled" : title(database).substr(0, 200),
                    "Select something to inspect it.", problems_within(picture, {})};
    sheet.sections.push_back({"In the database",
                              {{"Primitives", count_text(primitives)},
                               {"Regions", count_text(regions)},
                               {"Groups", count_text(groups)}}});
    Section& shown = sheet.sections.emplace_back(Section{"In the picture"});
    shown.facts.push_back({"Regions", count_text(picture.drawings.size())});
    if (picture.subject.finite())
        shown.facts.push_back({"Within", size_text(picture.subject, unit)});
    if (const std::string names = backdrop_names(picture); !names.empty())
        shown.facts.push_back({"Backdrop", names + ", drawn faintly so as to hide nothing"});
    return sheet;
}

FactSheet object_sheet(const Database& database, const std::string& path, const Picture& picture) {
    FactSheet sheet{path.substr(path.rfind('/') + 1), "Missing", problems_within(picture, path)};
    ResolvedPath resolved;
    try {
        resolved = resolve_path(database, path);
    } catch (const Error& error) {
        sheet.problems = {error.what()};
        return sheet;
    }
    const Object& object = *resolved.objects.back();
    const double unit = millimetres_per_unit(database);
    if (const PrimitivePtr& primitive = object.primitive()) {
        sheet.kind =
            fmt::format("{} ({})", capitalised(primitive->type().title), object.type_name());
        sheet.sections.push_back(parameters_of(*primitive, unit));
    } else if (object.combination()) {
        sheet.kind = object.is_region() ? "Region" : "Combination";
        sheet.sections.push_back(properties_section(object));
    } else {
        sheet.kind = object.type_name();
        sheet.problems = {object.why_not_drawable()};
    }
    if (resolved.objects.size() > 1)
        sheet.kind += " in " + resolved.objects[resolved.objects.size() - 2]->name();
    sheet.sections.push_back(placement_of(resolved.world_from_last(), unit));
    sheet.sections.push_back(attributes_of(object));
    return sheet;
}

} // namespace

FactSheet fact_sheet(const Database& database, const Selection& selection, const Picture& picture,
                     const Progress& progress) {
    if (selection.empty()) return database_sheet(database, picture);
    FactSheet sheet = selection.size() == 1
                          ? object_sheet(database, selection[0], picture)
                          : FactSheet{fmt::format("{} objects", selection.size()), "Selected"};
    sheet.sections.push_back(solids_of(picture, selected_parts(picture, selection),
                                       millimetres_per_unit(database), progress));
    std::erase_if(sheet.sections, [](const Section& section) { return section.facts.empty(); });
    return sheet;
}

} // namespace mortise
