#pragma once

// What the inspector shows of a selection, and the command behind each thing that can be changed.

#include "mortise/edit/census.h"
#include "mortise/model/quantity.h"

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace mortise {

/// A list that may be long, with a function in place of its cells.
struct PropertyTable {
    struct Column {
        std::string title;
        Dimension dimension;
    };
    std::vector<Column> columns;
    std::size_t rows = 0;
    std::function<double(std::size_t row, std::size_t column)> value = {};
    /// Both are empty unless rows can come and go.
    std::function<std::string(std::size_t row)> adding = {};
    std::function<std::string(std::size_t row)> removing = {};
};

struct Property {
    enum class Kind : std::uint8_t {
        note,
        caution, ///< a note on how far an edit reaches
        problem,
        fact, ///< text that cannot be changed
        numbers,
        text,
        choice,
        flag,          ///< its text is 1 or 0
        colour,        ///< its text is r/g/b, or empty for none
        attribute,     ///< its part 1 removes it
        new_attribute, ///< is given a list of key and value
        table,         ///< a cell is the part row × columns + column
    };
    struct Number {
        std::string name;
        Dimension dimension;
        std::optional<double> value;
        double step = 1; ///< as in QuantityField
    };

    Kind kind;
    std::string id; ///< the same for the same thing, whatever object it is of
    std::string label = {};
    /// Here and in a number, there is no value where the selected objects differ.
    std::optional<std::string> text = {};
    /// Makes the command that gives one of its parts a value, with lengths in working units.
    /// It may throw Error.
    std::function<std::string(std::size_t part, const std::string& value)> command = {};
    std::vector<Number> numbers = {};
    std::vector<std::string> choices = {};
    std::optional<PropertyTable> table = {};
    std::string tip = {};
};

struct PropertySection {
    std::string id;
    std::string title; ///< empty for one that has no heading, and cannot be folded
    std::vector<Property> properties = {};
    bool starts_folded = false;
};

struct PropertySheet {
    std::string heading;
    std::string kind;
    double mm_per_unit = 1;
    std::vector<PropertySection> sections = {};
};

/// What the selected objects have in common, or with none the settings of the database.
PropertySheet property_sheet(const Database& database, std::span<const std::string> selection,
                             const Census& census, const Progress& progress);

// The parts of the sheet of one object.

std::vector<PropertySection> shape_sections(const Object& primitive);
std::vector<PropertySection> combination_sections(const Object& combination);
PropertySection attribute_section(const Object& object);

/// With a capital, as a label.
std::string capitalised(std::string_view words);

} // namespace mortise
