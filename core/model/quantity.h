#pragma once

// Lengths, angles and numbers as people type and read them.

#include <cstdint>
#include <string>
#include <string_view>

namespace mortise {

enum class Dimension : std::uint8_t {
    number,  ///< in which 50% is 0.5
    length,  ///< millimetres
    angle,   ///< degrees
    percent, ///< in which 50% is 50
};

/// The value of text such as `2in + 3mm`, `1 1/4"`, `5'3"`, `(3+4)*2`, `2,5`, `12°30'` or
/// `10*cos(30)`. A length with no unit is in the working unit. Throws an Error that says what is
/// amiss. The result is finite.
double read_quantity(std::string_view text, Dimension dimension, double mm_per_unit = 1);

/// In the working unit and without its name, to at most `digits` significant figures.
std::string format_quantity(double value, Dimension dimension, double mm_per_unit = 1,
                            int digits = 7);
/// What goes after that text: `mm`, `°`, `%` or nothing.
std::string unit_symbol(Dimension dimension, double mm_per_unit = 1);
/// As `12° 30′ 15″`, to a hundredth of a second, without the parts that are zero.
std::string format_degrees(double degrees);

} // namespace mortise
