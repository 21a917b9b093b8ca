#pragma once

// What holds for a whole database. It is kept in the attributes of one hidden object.

#include "mortise/model/database.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

inline constexpr std::string_view global_name = "_GLOBAL";

/// No geometry, no title, and millimetres.
Database new_database();

std::string title(const Database& database);
void set_title(Database& database, std::string text);

/// The length of the unit that the database is edited in. What it stores is always millimetres.
double millimetres_per_unit(const Database& database);
void set_millimetres_per_unit(Database& database, double millimetres);

/// The millimetres in a unit given as `in`, `inches` or `2.5cm`. Nothing if that is no length.
std::optional<double> parse_unit(std::string_view text);
/// The short name of a unit, or else its length, as in `12.5mm`.
std::string unit_name(double millimetres);

/// The colour of the regions with ids from `low` to `high` that have none of their own.
struct ColourRange {
    int low = 0;
    int high = 0;
    Colour colour;

    bool operator==(const ColourRange&) const = default;
};
/// A later entry overrides an earlier one.
using ColourTable = std::vector<ColourRange>;

/// From entries such as `{low high r g b}`; malformed ones are passed over.
ColourTable parse_colour_table(std::string_view text);
ColourTable colour_table(const Database& database);
void add_colour_range(Database& database, const ColourRange& range);
std::optional<Colour> colour_of_region_id(const ColourTable& table, int region_id);

} // namespace mortise
