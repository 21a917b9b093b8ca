#pragma once

// What a type of primitive says about itself, so that files, commands, the inspector and handles
// need no code for any one type.

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

class ByteReader;
class ByteWriter;
class Primitive;
using PrimitivePtr = std::shared_ptr<const Primitive>;

/// What a parameter means, and so how it is shown, converted to working units and transformed.
enum class ParameterKind : std::uint8_t {
    point,     ///< x y z in mm
    vector,    ///< x y z in mm
    direction, ///< x y z, of no particular length
    plane,     ///< the outward normal, then the distance from the origin along it in mm
    matrix,    ///< 16 numbers, row by row
    uv,        ///< two coordinates in a sketch, in mm
    length,    ///< mm
    number,    ///< without a unit
    triple,    ///< three numbers without a unit
    angle,     ///< radians
    count,     ///< a whole number that fits 32 bits
    triangle,  ///< three indices
    choice,    ///< an index into Parameter::choices
    object,    ///< text: the name of another object, or of a file if the primitive says so
    text,
};

/// How many numbers make one item of the kind; none for text.
std::size_t width_of(ParameterKind kind);

/// How many items a parameter has.
enum class Repeat : std::uint8_t {
    once,
    list,     ///< any number, under one key
    numbered, ///< any number, under the key with 0, 1, 2 ... appended
};

struct Parameter {
    std::string_view key;   ///< as in `put`
    std::string_view label; ///< for people, in lower case
    ParameterKind kind = ParameterKind::number;
    Repeat repeat = Repeat::once;
    /// What it is when `put` leaves it out, as `put` would spell it; if empty, zeros or nothing.
    std::string_view initial = {};
    /// A vector is drawn from the primitive's keypoint, plus the vector with this key if any.
    std::string_view drawn_from = {};
    std::span<const std::string_view> choices = {};
    /// Left out of `get` and of text files for as long as it has its initial value.
    bool optional = false;
};

/// The value of one parameter: its items' numbers one after another, or its text.
struct Value {
    std::vector<double> numbers = {};
    std::string text = {};

    bool operator==(const Value&) const = default;
};

/// One for each of a type's parameters, in their order.
using Values = std::vector<Value>;

/// A key of `put` and its value, with no quoting around either.
struct Setting {
    std::string key;
    std::string value;

    bool operator==(const Setting&) const = default;
};
using Settings = std::vector<Setting>;

struct PrimitiveType {
    std::string_view name;  ///< as in `put`
    std::string_view title; ///< for people, in lower case
    int minor_type = 0;     ///< in a version 5 file
    /// In the order of the version 5 body.
    std::span<const Parameter> parameters;
    /// For values that are known to suit the parameters; others call make_primitive().
    PrimitivePtr (*construct)(const PrimitiveType& type, const Values& values) = nullptr;

    /// For a body that is not the regular one: the length of the lists if there are any, the
    /// single parameters, and then the lists side by side.
    Values (*read_body)(ByteReader& body) = nullptr;
    void (*write_body)(const Primitive& primitive, ByteWriter& body) = nullptr;

    /// For a `put` syntax that is not one key for each parameter. The first applies the settings
    /// that it knows and removes them; the second rewrites the regular settings.
    void (*read_settings)(Settings& settings, Values& values) = nullptr;
    void (*write_settings)(const Values& values, Settings& settings) = nullptr;
};

} // namespace mortise
