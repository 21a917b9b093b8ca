#include "mortise/io/legacy_objects.h"

#include "mortise/io/v5.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/globals.h"
#include "mortise/model/words.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/registry.h"

#include <fmt/core.h>

#include <map>

namespace mortise::legacy {
namespace {

constexpr TypeCode byte_array_code{array_family, 4};

struct SolidType {
    int code;
    std::string_view name;
    std::size_t count; ///< of numbers in its version 5 body
};

constexpr std::array<SolidType, 13> solid_types{{
    {torus_type, "tor", 8},
    {18, "tgc", 18},
    {19, "ell", 12},
    {20, "arb8", 24},
    {24, "half", 4},
    {26, "rpc", 10},
    {27, "rhc", 11},
    {28, "epa", 11},
    {29, "ehy", 12},
    {30, "eto", 11},
    {31, "grip", 7},
    {32, "superell", 14},
    {33, "hyp", 12},
}};

std::string_view take_word(std::string_view& text, std::string_view ends) {
    text = trimmed(text);
    const std::string_view word = text.substr(0, text.find_first_of(ends));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    return word;
}

/// From `plastic sh=20 sp=.1` to `plastic {sh 20 sp .1}`.
std::string plain_shader_list(std::string_view text) {
    std::string list(take_word(text, " \t="));
    std::vector<std::string> words;
    while (!(text = trimmed(text)).empty()) {
        words.emplace_back(trimmed(take_word(text, "=")));
        const bool quoted = (text = trimmed(text)).starts_with('"');
        if (quoted) text.remove_prefix(1);
        words.emplace_back(take_word(text, quoted ? "\"" : " \t"));
    }
    return words.empty() ? list : fmt::format("{} {{{}}}", list, join_list(words));
}

} // namespace

std::string shader_list(std::string_view name, std::string_view parameters) {
    name = trimmed(name);
    if (name.empty() || trimmed(parameters).empty()) return std::string(name);
    // These two have other shaders for their parameters.
    if (name == "envmap") return "envmap " + quote_word(plain_shader_list(parameters));
    if (name != "stack") return plain_shader_list(fmt::format("{} {}", name, parameters));
    std::vector<std::string> layers;
    while (!trimmed(parameters).empty())
        layers.push_back(plain_shader_list(take_word(parameters, ";")));
    return "stack " + quote_word(join_list(layers));
}

void set_identity(Collector& collector, int unit_code, std::string title) {
    static constexpr std::array units{"mm", "mm", "cm", "m", "in", "ft", "um", "km", "yd", "mi"};
    if (unit_code < 0 || unit_code >= std::ssize(units)) {
        collector.warn(fmt::format("{} is not a code for a unit; taking mm", unit_code));
        unit_code = 0;
    }
    collector.change_globals([&](Database& globals) {
        set_title(globals, std::move(title));
        set_millimetres_per_unit(globals, *parse_unit(units[unit_code]));
    });
}

Token member_operator(char letter) {
    if (letter == 'u' || letter == 'U') return Token::unite;
    if (letter == '-') return Token::subtract;
    if (letter == '+') return Token::intersect;
    throw Error("a member's operator is not u, - or +");
}

ObjectPtr combination(std::string name, CombinationHead head,
                      std::span<const ListedMember> members) {
    Properties& properties = head.properties;
    const bool fastgen = head.flag == 'P' || head.flag == 'V';
    properties.region = fastgen || head.flag == 'R' || head.flag == 'Y';
    if (!properties.region)
        properties.region_id = properties.air_code = properties.material_id = properties.los = 0;
    properties.shader = shader_list(properties.shader, head.shader_parameters);
    Attributes attributes;
    set_properties(attributes, properties);
    if (fastgen) attributes.set(Standard::region, std::string(1, head.flag));
    return Object::make(std::move(name), Body::of(from_list(members)), std::move(attributes));
}

ObjectPtr from_body(std::string name, std::string_view type, ByteWriter body) {
    return Object::make(std::move(name),
                        decode_body(*geometry_code(type), SharedBytes::of(body.take())));
}

ObjectPtr solid(std::string name, int type, SolidValues values) {
    const auto known = std::ranges::find(solid_types, type, &SolidType::code);
    if (known == solid_types.end())
        return obsolete(std::move(name), fmt::format("solid of type {}", type),
                        format_numbers(values));
    if (known->name == "arb8")
        for (std::size_t index = 3; index < values.size(); ++index)
            values[index] += values[index % 3];
    if (type == torus_type) {
        Eigen::Map<Vec3> normal(&values[3]);
        values[6] = Vec3(&values[6]).norm();
        values[7] = normal.norm();
        normal.normalize();
    }
    ByteWriter body;
    for (const double value : std::span(values).first(known->count)) body.f64(value);
    return from_body(std::move(name), known->name, std::move(body));
}

ObjectPtr cline(std::string name, const Vec3& base, const Vec3& height, double radius,
                double thickness) {
    ByteWriter body;
    body.f64(thickness);
    body.f64(radius);
    body.vec(base);
    body.vec(height);
    return from_body(std::move(name), "cline", std::move(body));
}

ObjectPtr ars(std::string name, std::size_t curves, std::span<const Vec3> points) {
    ByteWriter body;
    body.u32(points.empty() ? 0 : curves);
    body.u32(points.empty() ? 0 : points.size() / curves);
    for (const Vec3& point : points) body.vec(&point == points.data() ? point : points[0] + point);
    return from_body(std::move(name), "ars", std::move(body));
}

ObjectPtr polysolid(std::string name, std::span<const Polygon> polygons) {
    std::map<std::string, Index> index_of;
    ByteWriter points;
    ByteWriter faces;
    for (const Polygon& polygon : polygons) {
        std::vector<Index> corners;
        for (const Vec3& corner : polygon) {
            ByteWriter point;
            point.vec(corner + Vec3::Zero()); // which has no negative zero
            const auto [entry, is_new] = index_of.try_emplace(point.take(), index_of.size());
            if (is_new) points.bytes(entry->first);
            if (std::ranges::count(corners, entry->second) == 0) corners.push_back(entry->second);
        }
        for (std::size_t last = 2; last < corners.size(); ++last)
            for (const Index corner : {corners[0], corners[last - 1], corners[last]})
                faces.u32(corner);
    }
    constexpr std::uint8_t unoriented = 1;
    constexpr std::uint8_t solid_mode = 2;
    ByteWriter body;
    body.u32(index_of.size());
    body.u32(faces.size() / sizeof(Triangle));
    body.u8(unoriented);
    body.u8(solid_mode);
    body.u8(0);
    body.bytes(points.take());
    body.bytes(faces.take());
    return from_body(std::move(name), "bot", std::move(body));
}

ObjectPtr string_solid(std::string name, std::string_view type, std::string_view text) {
    std::string what(type);
    if (const PrimitiveType* known = find_primitive_type(type)) {
        try {
            return Object::make(name, Body::of(primitive_from_assignments(*known, text)));
        } catch (const Error& error) {
            what += fmt::format(" that is malformed ({})", error.what());
        }
    }
    return obsolete(std::move(name), what, text);
}

ObjectPtr obsolete(std::string name, std::string_view what, std::string_view records) {
    return Object::make(std::move(name),
                        {.code = byte_array_code,
                         .stored = SharedBytes::of(std::string(records)),
                         .damage = fmt::format("a version 4 {} is kept only as raw bytes", what)});
}

} // namespace mortise::legacy
