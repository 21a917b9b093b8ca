#include "mortise/edit/dimensions.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/model/words.h"
#include "mortise/primitives/codec.h"

#include <fmt/core.h>

#include <numbers>

namespace mortise {
namespace {

using Kind = ParameterKind;

struct Address {
    std::string_view key;
    std::optional<std::size_t> row = {};
    std::string_view part = {};
};

Address parse_address(std::string_view text) {
    Address address{text.substr(0, text.find_first_of("(."))};
    std::string_view rest = text.substr(address.key.size());
    if (rest.starts_with('(')) {
        rest.remove_prefix(1);
        address.row = take_number<std::size_t>(rest);
        if (!address.row || !rest.starts_with(')'))
            throw Error(fmt::format("\"{}\" is not a key such as H.z or V(3).x", text));
        rest.remove_prefix(1);
    }
    address.part = rest.substr(rest.starts_with('.'));
    return address;
}

/// The numbers of an item that a part stands for: one, or with no name all.
std::pair<std::size_t, std::size_t> parts_named(Kind kind, std::string_view name) {
    if (name.empty()) return {0, width_of(kind)};
    for (std::size_t part = 0; part < width_of(kind); ++part)
        if (part_name(kind, part) == name) return {part, part + 1};
    throw Error(fmt::format("it has no part called \"{}\"", name));
}

Derived derived_named(const PrimitivePtr& primitive, const Address& address) {
    std::string known;
    for (Derived& each : derived_values(primitive)) {
        if (each.key == address.key && !address.row) return std::move(each);
        known += ' ' + each.key;
    }
    for (const Parameter& parameter : primitive->type().parameters)
        known +=
            fmt::format(" {}{}", parameter.key, parameter.repeat == Repeat::once ? "" : "(ROW)");
    throw Error(fmt::format("this {} has only the keys{}", primitive->type().name, known));
}

std::optional<std::size_t> parameter_named(const Primitive& primitive, std::string_view key) {
    const std::span<const Parameter> all = primitive.type().parameters;
    const auto found = std::ranges::find(all, key, &Parameter::key);
    return found == all.end() ? std::nullopt : std::optional(std::size_t(found - all.begin()));
}

std::span<double> item_at(const Parameter& parameter, Value& value,
                          std::optional<std::size_t> row) {
    const std::size_t width = width_of(parameter.kind);
    const std::size_t count = value.numbers.size() / width;
    if (row.has_value() == (parameter.repeat == Repeat::once))
        throw Error(row ? fmt::format("{} is not a list", parameter.key)
                        : fmt::format("{0} is a list; name a row, as in {0}(0)", parameter.key));
    if (row.value_or(0) >= count)
        throw Error(fmt::format("{} has {} rows, numbered from 0", parameter.key, count));
    return std::span(value.numbers).subspan(row.value_or(0) * width, width);
}

/// Calls `change` for each list, with the numbers of one of its rows.
template <class Change>
PrimitivePtr with_rows(const Primitive& primitive, std::size_t row, const Change& change) {
    if (!has_free_rows(primitive.type()))
        throw Error(fmt::format("a {} cannot gain or lose a row", primitive.type().name));
    Values values = primitive.values();
    for (std::size_t i = 0; i < values.size(); ++i)
        if (const Parameter& list = primitive.type().parameters[i]; list.repeat != Repeat::once) {
            const std::span<double> item = item_at(list, values[i], row);
            change(list.kind, values[i].numbers, row * item.size(), item.size());
        }
    return make_primitive(primitive.type(), values);
}

} // namespace

Dimension dimension_of(Kind kind, std::size_t part) {
    if (kind == Kind::angle) return Dimension::angle;
    const bool is_length = kind == Kind::point || kind == Kind::vector || kind == Kind::uv ||
                           kind == Kind::length || (kind == Kind::plane && part == 3) ||
                           (kind == Kind::matrix && part % 4 == 3 && part < 12);
    return is_length ? Dimension::length : Dimension::number;
}

std::string part_name(Kind kind, std::size_t part) {
    if (width_of(kind) <= 1) return {};
    if (kind == Kind::matrix) return std::to_string(part);
    return {(kind == Kind::uv ? "uv" : kind == Kind::triangle ? "abc" : "xyzd")[part]};
}

double as_quantity(Kind kind, double stored) {
    return kind == Kind::angle ? stored / std::numbers::pi * 180 : stored;
}

void read_item(std::span<double> item, Kind kind, std::string_view part, const std::string& text,
               double mm_per_unit) {
    const auto [first, last] = parts_named(kind, part);
    const std::vector<std::string> words = last - first == 1 ? std::vector{text} : split_list(text);
    if (words.size() != last - first)
        throw Error(
            fmt::format("it takes a list of {} numbers, not {}", last - first, words.size()));
    for (std::size_t k = first; k < last; ++k) {
        item[k] = read_quantity(words[k - first], dimension_of(kind, k), mm_per_unit);
        if (kind == Kind::angle) item[k] = item[k] / 180 * std::numbers::pi;
    }
}

std::string item_text(std::span<const double> item, Kind kind, std::string_view part,
                      double mm_per_unit) {
    const auto [first, last] = parts_named(kind, part);
    std::vector<std::string> words;
    for (std::size_t k = first; k < last; ++k)
        words.push_back(
            format_quantity(as_quantity(kind, item[k]), dimension_of(kind, k), mm_per_unit, 12));
    return joined(words);
}

std::string value_at(const PrimitivePtr& primitive, std::string_view text, double mm_per_unit) {
    const Address address = parse_address(text);
    const std::optional<std::size_t> index = parameter_named(*primitive, address.key);
    if (!index) {
        const Derived derived = derived_named(primitive, address);
        return item_text(derived.numbers, derived.kind, address.part, mm_per_unit);
    }
    const Parameter& parameter = primitive->type().parameters[*index];
    Value value = std::move(primitive->values()[*index]);
    if (width_of(parameter.kind) == 0) return value.text;
    const std::span<double> item = item_at(parameter, value, address.row);
    return parameter.kind == Kind::choice
               ? std::string(parameter.choices[std::size_t(item[0])])
               : item_text(item, parameter.kind, address.part, mm_per_unit);
}

PrimitivePtr with_value(const PrimitivePtr& primitive, std::string_view key,
                        const std::string& text, double mm_per_unit) {
    const Address address = parse_address(key);
    const std::optional<std::size_t> index = parameter_named(*primitive, address.key);
    if (!index) {
        Derived derived = derived_named(primitive, address);
        read_item(derived.numbers, derived.kind, address.part, text, mm_per_unit);
        return derived.with(derived.numbers);
    }
    const Parameter& parameter = primitive->type().parameters[*index];
    Values values = primitive->values();
    if (width_of(parameter.kind) == 0) {
        values[*index].text = text;
    } else if (const std::span<double> item = item_at(parameter, values[*index], address.row);
               parameter.kind != Kind::choice) {
        read_item(item, parameter.kind, address.part, text, mm_per_unit);
    } else {
        const auto chosen = std::ranges::find(parameter.choices, text);
        if (chosen == parameter.choices.end())
            throw Error(fmt::format("\"{}\" is no choice for the {}", text, parameter.label));
        item[0] = double(chosen - parameter.choices.begin());
    }
    return make_primitive(primitive->type(), values);
}

bool has_free_rows(const PrimitiveType& type) {
    return type.name == "metaball" ||
           std::ranges::count(type.parameters, Repeat::numbered, &Parameter::repeat) > 0;
}

PrimitivePtr with_row_added(const Primitive& primitive, std::size_t row) {
    return with_rows(
        primitive, row,
        [](Kind kind, std::vector<double>& list, std::size_t first, std::size_t width) {
            const std::size_t next = first + width;
            std::vector<double> item(list.begin() + first, list.begin() + next);
            if (kind == Kind::point || kind == Kind::plane)
                for (std::size_t k = 0; k < width; ++k) {
                    if (next < list.size())
                        item[k] = (item[k] + list[next + k]) / 2;
                    else if (first > 0 && kind == Kind::point)
                        item[k] += item[k] - list[first - width + k];
                }
            // Halfway between opposite planes there is none.
            if (kind == Kind::plane && Vec3(item.data()).isZero(1e-9))
                item.assign(list.begin() + first, list.begin() + next);
            list.insert(list.begin() + next, item.begin(), item.end());
        });
}

PrimitivePtr with_row_removed(const Primitive& primitive, std::size_t row) {
    return with_rows(primitive, row,
                     [](Kind, std::vector<double>& list, std::size_t first, std::size_t width) {
                         list.erase(list.begin() + first, list.begin() + first + width);
                     });
}

} // namespace mortise
