#pragma once

// Primitives of any type to and from their outside forms. Whatever makes a primitive throws Error
// if its input is malformed; the message gives the cause, and the caller adds the object's name.
// Well-formed parameters that make no solid are kept as they are: see Primitive::problem().

#include "mortise/primitives/primitive.h"

namespace mortise {

PrimitivePtr make_primitive(const PrimitiveType& type, const Values& values);

/// The body of an object in a version 5 file.
PrimitivePtr primitive_from_body(const PrimitiveType& type, std::string_view body);
std::string to_body(const Primitive& primitive);

/// The keys and values of `put`, in mm. Every number survives the round trip exactly.
PrimitivePtr primitive_from_settings(const PrimitiveType& type, Settings settings);
Settings to_settings(const Primitive& primitive);

/// A copy with some keys changed, as by `adjust`.
PrimitivePtr adjusted(const Primitive& primitive, Settings settings);

/// Keys and values in turn. Throws Error if the last key has no value.
Settings pair_up(std::span<const std::string> words);

/// The numbers of the single parameters in order, then the lists side by side, a row at a time
/// and with no length before them. A type without lists ignores numbers to spare.
PrimitivePtr primitive_from_numbers(const PrimitiveType& type, std::span<const double> numbers);

/// The `key=value` text that older files hold for an ebm, a vol or a dsp.
PrimitivePtr primitive_from_assignments(const PrimitiveType& type, std::string_view text);

/// Lines for people, as `l` prints them after the name: the type, then the indented parameters.
std::string describe(const Primitive& primitive, double mm_per_unit);

} // namespace mortise
