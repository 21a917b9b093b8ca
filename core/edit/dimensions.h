#pragma once

// The numbers of a primitive as people name them, one at a time and in working units.

#include "mortise/model/quantity.h"
#include "mortise/primitives/primitive.h"

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace mortise {

/// A value that follows from the parameters, such as a cylinder's radius or a box's size.
struct Derived {
    std::string key;
    std::string label;
    ParameterKind kind;
    std::vector<double> numbers;
    /// The primitive with other numbers here, and as little else changed as may be.
    std::function<PrimitivePtr(std::span<const double>)> with;
};

std::vector<Derived> derived_values(const PrimitivePtr& primitive);
/// Whether they say all that most people want to know of it.
bool is_told_by_derived_values(const Primitive& primitive);
/// `box`, `cylinder`, `cone`, `sphere` or `torus`, if that is what it is.
std::optional<std::string_view> familiar_shape(const Primitive& primitive);

/// Of one of the numbers that make an item of this kind.
Dimension dimension_of(ParameterKind kind, std::size_t part);
/// What is put after a full stop to name it: `x`, `u`, `3`. Empty if the item is one number.
std::string part_name(ParameterKind kind, std::size_t part);
/// From what a parameter holds to what a Dimension means: radians to degrees.
double as_quantity(ParameterKind kind, double stored);

/// Sets some of an item's numbers from text with units and arithmetic: the one that `part` names,
/// or with no part all of them, from a list. Throws Error.
void read_item(std::span<double> item, ParameterKind kind, std::string_view part,
               const std::string& text, double mm_per_unit);
/// The other way.
std::string item_text(std::span<const double> item, ParameterKind kind, std::string_view part,
                      double mm_per_unit);

// An address is the key of a parameter or of a derived value, then the row if it is a list, then
// perhaps a part: `radius`, `H.z`, `V(3).x`. Both throw Error for one that the primitive lacks.

std::string value_at(const PrimitivePtr& primitive, std::string_view address, double mm_per_unit);
PrimitivePtr with_value(const PrimitivePtr& primitive, std::string_view address,
                        const std::string& text, double mm_per_unit);

/// Whether its lists stand side by side, and nothing else depends on their length.
bool has_free_rows(const PrimitiveType& type);
/// With a new row after this one: halfway to the next, or as far beyond the last.
PrimitivePtr with_row_added(const Primitive& primitive, std::size_t row);
PrimitivePtr with_row_removed(const Primitive& primitive, std::size_t row);

} // namespace mortise
