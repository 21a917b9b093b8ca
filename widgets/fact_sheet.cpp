#include "mortise/widgets/fact_sheet.h"

#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

namespace mortise {
namespace {

constexpr std::size_t most_problems = 4;
constexpr std::size_t most_names = 8;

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

std::string measure(double value, double unit, int power) {
    const std::array<const char*, 4> exponents{"", "", "²", "³"};
    return fmt::format("{} {}{}", numbers_text({&value, 1}, std::pow(unit, power)), unit_name(unit),
                       exponents[power]);
}

Property fact(const std::string& label, std::string text) {
    return {Property::Kind::fact, label, label, std::move(text)};
}

/// The sum of the evaluated solids among the chosen parts; empty unless all have been evaluated.
PropertySection solids_of(const Picture& picture, const std::vector<bool>& chosen, double unit,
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
    PropertySection section{"evaluated", "As evaluated"};
    std::vector<Property>& facts = section.properties;
    if (regions > 1) facts.push_back(fact("Regions", count_text(regions)));
    if (triangles == 0)
        facts.push_back(fact("Volume", "none: the result is empty"));
    else
        facts.insert(facts.end(), {fact("Size", size_text(box, unit)),
                                   fact("Volume", measure(total_volume, unit, 3)),
                                   fact("Area", measure(total_area, unit, 2)),
                                   fact("Triangles", count_text(triangles))});
    return section;
}

/// Those at or below `path`, which is empty for the whole picture.
PropertySection problems_within(const Picture& picture, const std::string& path) {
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
    PropertySection section{"problems", {}};
    for (std::string& problem : problems)
        section.properties.push_back({Property::Kind::problem, "problem", {}, std::move(problem)});
    return section;
}

std::string backdrop_names(const Picture& picture) {
    std::set<std::string> names;
    for (std::size_t part = 0; part < picture.roles.size() && names.size() < most_names; ++part)
        if (picture.roles[part] == Role::backdrop)
            names.insert(split_path(picture.scene->regions[part].path).back());
    return fmt::format("{}", fmt::join(names, ", "));
}

std::vector<PropertySection> database_facts(const Database& database, const Picture& picture) {
    std::size_t primitives = 0;
    std::size_t regions = 0;
    std::size_t groups = 0;
    for (const ObjectPtr& object : database.objects()) {
        if (object->primitive()) ++primitives;
        if (object->combination()) ++(object->is_region() ? regions : groups);
    }
    const double unit = millimetres_per_unit(database);
    PropertySection held{"held",
                         "In the database",
                         {fact("Primitives", count_text(primitives)),
                          fact("Regions", count_text(regions)),
                          fact("Groups", count_text(groups))}};
    PropertySection shown{
        "shown", "In the picture", {fact("Regions", count_text(picture.drawings.size()))}};
    if (picture.subject.finite())
        shown.properties.push_back(fact("Within", size_text(picture.subject, unit)));
    if (const std::string names = backdrop_names(picture); !names.empty())
        shown.properties.push_back(
            fact("Backdrop", names + ", drawn faintly so as to hide nothing"));
    return {problems_within(picture, {}), std::move(held), std::move(shown)};
}

} // namespace

std::vector<PropertySection> fact_sections(const Database& database, const Selection& selection,
                                           const Picture& picture, const Progress& progress) {
    if (selection.empty()) return database_facts(database, picture);
    return {selection.size() == 1 ? problems_within(picture, selection[0]) : PropertySection(),
            solids_of(picture, selected_parts(picture, selection), millimetres_per_unit(database),
                      progress)};
}

} // namespace mortise
