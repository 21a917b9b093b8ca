#include "mortise/model/globals.h"

#include "mortise/model/words.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace mortise {
namespace {

constexpr std::string_view colour_table_key = "regionid_colortable";

struct Unit {
    double millimetres;
    std::array<std::string_view, 4> names; ///< the short one first; a plural s is understood
};

constexpr std::array<Unit, 15> units{{
    {1, {"mm", "millimeter", "millimetre"}},
    {10, {"cm", "centimeter", "centimetre"}},
    {1e3, {"m", "meter", "metre"}},
    {25.4, {"in", "inch", "inches"}},
    {304.8, {"ft", "foot", "feet"}},
    {1e-3, {"um", "micrometer", "micrometre", "micron"}},
    {1e6, {"km", "kilometer", "kilometre"}},
    {914.4, {"yd", "yard"}},
    {1609344, {"mi", "mile"}},
    {100, {"dm", "decimeter", "decimetre"}},
    {1e-6, {"nm", "nanometer", "nanometre"}},
    {1e-7, {"angstrom"}},
    {0.0254, {"mil", "thou"}},
    {1852e3, {"nmile"}},
    {1828.8, {"fathom"}},
}};

std::optional<double> named_unit(std::string_view name) {
    for (const Unit& unit : units)
        for (const std::string_view known : unit.names)
            if (!known.empty() &&
                (name == known || (known.size() > 2 && name == std::string(known) + 's')))
                return unit.millimetres;
    return std::nullopt;
}

std::string global_value(const Database& database, std::string_view key) {
    const ObjectPtr global = database.find(global_name);
    const std::string* value = global ? global->attributes().find(key) : nullptr;
    return value ? *value : std::string();
}

void set_global_value(Database& database, std::string_view key, std::string value) {
    ObjectPtr global = database.find(global_name);
    if (!global) global = new_database().at(global_name);
    Attributes attributes = global->attributes();
    attributes.set(key, std::move(value));
    database.put(attributes == global->attributes()
                     ? global
                     : global->with_attributes(std::move(attributes)));
}

} // namespace

Database new_database() {
    return Database({Object::make(std::string(global_name), {},
                                  Attributes({{"title", ""}, {"units", "1"}}), true)});
}

std::string title(const Database& database) {
    return global_value(database, "title");
}

void set_title(Database& database, std::string text) {
    set_global_value(database, "title", std::move(text));
}

double millimetres_per_unit(const Database& database) {
    return parse_unit(global_value(database, "units")).value_or(1);
}

void set_millimetres_per_unit(Database& database, double millimetres) {
    set_global_value(database, "units", fmt::format("{}", millimetres));
}

std::optional<double> parse_unit(std::string_view text) {
    // Names come first, since "nanometer" begins like a number.
    if (const std::optional<double> plain = named_unit(to_lower(trimmed(text)))) return plain;
    const std::optional<double> count = take_number<double>(text);
    const std::string name = to_lower(trimmed(text));
    const std::optional<double> unit = name.empty() ? 1.0 : named_unit(name);
    if (!count || !unit) return std::nullopt;
    const double millimetres = *count * *unit;
    if (!std::isnormal(millimetres) || millimetres < 0) return std::nullopt;
    return millimetres;
}

std::string unit_name(double millimetres) {
    for (const Unit& unit : units)
        if (std::abs(millimetres - unit.millimetres) <= 1e-12 * unit.millimetres)
            return std::string(unit.names[0]);
    return fmt::format("{}mm", millimetres);
}

ColourTable parse_colour_table(std::string_view text) {
    ColourTable table;
    for (std::string_view rest = text; rest.find('{') != std::string_view::npos;) {
        rest.remove_prefix(rest.find('{') + 1);
        const std::optional<int> low = take_number<int>(rest);
        const std::optional<int> high = take_number<int>(rest);
        const std::optional<Colour> colour = parse_colour(rest);
        if (low && high && colour) table.push_back({*low, *high, *colour});
    }
    return table;
}

ColourTable colour_table(const Database& database) {
    return parse_colour_table(global_value(database, colour_table_key));
}

void add_colour_range(Database& database, const ColourRange& range) {
    const auto& [low, high, colour] = range;
    set_global_value(database, colour_table_key,
                     fmt::format("{}{{{} {} {} {} {}}} ", global_value(database, colour_table_key),
                                 low, high, colour.red, colour.green, colour.blue));
}

std::optional<Colour> colour_of_region_id(const ColourTable& table, int region_id) {
    const auto range = std::find_if(table.rbegin(), table.rend(), [&](const ColourRange& entry) {
        return entry.low <= region_id && region_id <= entry.high;
    });
    if (range == table.rend()) return std::nullopt;
    return range->colour;
}

} // namespace mortise
