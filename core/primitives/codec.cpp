#include "mortise/primitives/codec.h"

#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/primitives/parametric.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

using Kind = ParameterKind;

bool is_whole(Kind kind) {
    return kind == Kind::count || kind == Kind::triangle || kind == Kind::choice;
}

bool is_single(const Parameter& parameter) {
    return parameter.repeat == Repeat::once;
}

std::size_t item_count(const Parameter& parameter, const Value& value) {
    return is_single(parameter) ? 1 : value.numbers.size() / width_of(parameter.kind);
}

std::span<const double> item_of(const Parameter& parameter, const Value& value, std::size_t index) {
    const std::size_t width = width_of(parameter.kind);
    return std::span(value.numbers).subspan(index * width, width);
}

/// How many numbers one item of each list makes together.
std::size_t row_width(const PrimitiveType& type) {
    std::size_t width = 0;
    for (const Parameter& parameter : type.parameters)
        if (!is_single(parameter)) width += width_of(parameter.kind);
    return width;
}

/// Calls `visit` with the index of each single parameter, or of each list.
template <class Visit> void for_each(const PrimitiveType& type, bool single, const Visit& visit) {
    for (std::size_t i = 0; i < type.parameters.size(); ++i)
        if (is_single(type.parameters[i]) == single) visit(i);
}

void check_value(const Parameter& parameter, const Value& value) {
    const std::size_t width = width_of(parameter.kind);
    const auto fail = [&](std::string_view cause) {
        throw Error(fmt::format("{} ({}) {}", parameter.key, parameter.label, cause));
    };
    if (value.numbers.size() != item_count(parameter, value) * width)
        fail(fmt::format("needs {} numbers{}", width, is_single(parameter) ? "" : " for each"));
    if (value.text.find('\0') != std::string::npos) fail("holds a NUL character");
    const double most = parameter.kind == Kind::choice ? parameter.choices.size() - 1.0 : no_index;
    for (const double number : value.numbers) {
        if (!std::isfinite(number)) fail("is not a finite number");
        if (is_whole(parameter.kind) &&
            (number < 0 || number > most || number != std::trunc(number)))
            fail(fmt::format("must be a whole number from 0 to {}", format_number(most)));
    }
}

Values read_regular_body(const PrimitiveType& type, ByteReader& body) {
    Values values(type.parameters.size());
    const auto read = [&](std::size_t i) {
        const Kind kind = type.parameters[i].kind;
        if (width_of(kind) == 0) values[i].text = body.text();
        for (std::size_t k = 0; k < width_of(kind); ++k)
            values[i].numbers.push_back(is_whole(kind) ? body.u32() : body.f64());
    };
    const std::size_t width = row_width(type);
    const std::size_t rows = width > 0 ? body.expect(body.u32(), 8 * width, "entries") : 0;
    for_each(type, true, read);
    for (std::size_t row = 0; row < rows; ++row) for_each(type, false, read);
    return values;
}

/// The length of the longest list.
std::size_t row_count(const PrimitiveType& type, const Values& values) {
    std::size_t rows = 0;
    for_each(type, false, [&](std::size_t i) {
        rows = std::max(rows, item_count(type.parameters[i], values[i]));
    });
    return rows;
}

/// Fills lists that stand side by side with zeros, up to the length of the longest.
void even_out(const PrimitiveType& type, Values& values) {
    const std::size_t rows = row_count(type, values);
    for_each(type, false, [&](std::size_t i) {
        values[i].numbers.resize(rows * width_of(type.parameters[i].kind));
    });
}

void write_regular_body(const PrimitiveType& type, Values values, ByteWriter& body) {
    even_out(type, values);
    const auto write = [&](std::size_t i, std::size_t row) {
        const Parameter& parameter = type.parameters[i];
        if (width_of(parameter.kind) == 0) body.text(values[i].text);
        for (const double number : item_of(parameter, values[i], row)) {
            if (is_whole(parameter.kind))
                body.u32(static_cast<Index>(number));
            else
                body.f64(number);
        }
    };
    const std::size_t rows = row_count(type, values);
    if (row_width(type) > 0) body.u32(rows);
    for_each(type, true, [&](std::size_t i) { write(i, 0); });
    for (std::size_t row = 0; row < rows; ++row)
        for_each(type, false, [&](std::size_t i) { write(i, row); });
}

std::vector<double> parse_item(const Parameter& parameter, std::string_view text) {
    if (parameter.kind == Kind::choice) {
        const auto found = std::ranges::find(parameter.choices, text);
        if (found != parameter.choices.end())
            return {static_cast<double>(found - parameter.choices.begin())};
        std::string known;
        for (const std::string_view choice : parameter.choices) known += fmt::format(" {}", choice);
        throw Error(fmt::format("\"{}\" is not one of{}", text, known));
    }
    std::vector<double> numbers = require_numbers(text);
    if (numbers.size() != width_of(parameter.kind))
        throw Error(fmt::format("it has {} numbers instead of {}", numbers.size(),
                                width_of(parameter.kind)));
    return numbers;
}

Value parse_value(const Parameter& parameter, std::string_view text) {
    if (width_of(parameter.kind) == 0) return {.text = std::string(text)};
    if (is_single(parameter)) return {parse_item(parameter, text)};
    Value value;
    for (const std::string& item : split_list(text))
        for (const double number : parse_item(parameter, item)) value.numbers.push_back(number);
    return value;
}

std::string format_item(const Parameter& parameter, const Value& value, std::size_t index) {
    if (width_of(parameter.kind) == 0) return value.text;
    if (parameter.kind == Kind::choice)
        return std::string(parameter.choices[static_cast<std::size_t>(value.numbers[index])]);
    return format_numbers(item_of(parameter, value, index));
}

/// The index at the end of a numbered parameter's key.
std::optional<std::size_t> index_in(std::string_view key, const Parameter& parameter) {
    if (parameter.repeat != Repeat::numbered || !key.starts_with(parameter.key)) return {};
    const auto index = parse_integer(key.substr(parameter.key.size()));
    return index && *index >= 0 ? std::optional<std::size_t>(*index) : std::nullopt;
}

/// `spare` bounds how far a list may grow, so that one short key cannot ask for all memory.
void apply_setting(const PrimitiveType& type, const Setting& setting, std::size_t spare,
                   Values& values) {
    std::string known;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Parameter& parameter = type.parameters[i];
        if (parameter.repeat != Repeat::numbered && setting.key == parameter.key) {
            values[i] = parse_value(parameter, setting.value);
            return;
        }
        if (const auto index = index_in(setting.key, parameter)) {
            if (*index >= spare) throw Error("the entries before it are missing");
            const std::vector<double> item = parse_item(parameter, setting.value);
            std::vector<double>& numbers = values[i].numbers;
            numbers.resize(std::max(numbers.size(), (*index + 1) * item.size()));
            std::ranges::copy(item, &numbers[*index * item.size()]);
            return;
        }
    }
    for (const Parameter& parameter : type.parameters)
        known +=
            fmt::format(" {}{}", parameter.key, parameter.repeat == Repeat::numbered ? "#" : "");
    throw Error(fmt::format("{} has only the keys{}", type.name, known));
}

PrimitivePtr apply_settings(const PrimitiveType& type, Values values, Settings settings) {
    if (type.read_settings) type.read_settings(settings, values);
    const std::size_t spare = row_count(type, values) + settings.size();
    for (const Setting& setting : settings) {
        try {
            apply_setting(type, setting, spare, values);
        } catch (const Error& error) {
            throw Error(fmt::format("key {}: {}", setting.key, error.what()));
        }
    }
    return make_primitive(type, values);
}

Value initial_value(const Parameter& parameter) {
    if (!parameter.initial.empty()) return parse_value(parameter, parameter.initial);
    return {std::vector<double>(is_single(parameter) ? width_of(parameter.kind) : 0)};
}

Values initial_values(const PrimitiveType& type) {
    Values values;
    for (const Parameter& parameter : type.parameters) values.push_back(initial_value(parameter));
    return values;
}

std::string describe_item(const Parameter& parameter, const Value& value, std::size_t index,
                          double mm_per_unit) {
    const Kind kind = parameter.kind;
    constexpr std::size_t most_text = 2000;
    if (value.text.size() > most_text && value.text.find(' ') == std::string::npos)
        return fmt::format("{} characters", value.text.size());
    if (value.text.size() > most_text)
        return fmt::format("{} ...", std::string_view(value.text).substr(0, most_text));
    if (width_of(kind) == 0 || is_whole(kind)) return format_item(parameter, value, index);
    const std::span<const double> item = item_of(parameter, value, index);
    if (kind == Kind::angle) return fmt::format("{:.10g} degrees", item[0] * 360 / full_turn);
    const bool in_mm =
        kind == Kind::point || kind == Kind::vector || kind == Kind::uv || kind == Kind::length;
    std::string text;
    for (std::size_t k = 0; k < item.size(); ++k) {
        const double unit = in_mm || (kind == Kind::plane && k == 3) ? mm_per_unit : 1;
        text += fmt::format("{}{:.10g}", k > 0 ? ", " : "", item[k] / unit + 0.0);
    }
    if (kind == Kind::vector)
        return fmt::format("({}) length {:.10g}", text, Vec3(item.data()).norm() / mm_per_unit);
    return item.size() > 1 ? fmt::format("({})", text) : text;
}

} // namespace

PrimitivePtr make_primitive(const PrimitiveType& type, const Values& values) {
    if (values.size() != type.parameters.size())
        throw Error(fmt::format("{} has {} parameters, not {}", type.name, type.parameters.size(),
                                values.size()));
    for (std::size_t i = 0; i < values.size(); ++i) check_value(type.parameters[i], values[i]);
    // The lists of a regular body stand side by side, and so have one length.
    if (type.read_body || row_width(type) == 0) return type.construct(type, values);
    Values even = values;
    even_out(type, even);
    return type.construct(type, even);
}

PrimitivePtr primitive_from_body(const PrimitiveType& type, std::string_view body) {
    ByteReader reader(body);
    const Values values = type.read_body ? type.read_body(reader) : read_regular_body(type, reader);
    // BRL-CAD sizes some bodies generously, and leaves the rest as it was.
    const bool fixed_size = !type.read_body && std::ranges::all_of(type.parameters, [](auto& each) {
        return is_single(each) && width_of(each.kind) > 0;
    });
    if (fixed_size && reader.remaining() > 0)
        throw Error(fmt::format("the body of a {} has {} bytes, not {}", type.name,
                                reader.position(), body.size()));
    return make_primitive(type, values);
}

std::string to_body(const Primitive& primitive) {
    ByteWriter body;
    if (primitive.type().write_body)
        primitive.type().write_body(primitive, body);
    else
        write_regular_body(primitive.type(), primitive.values(), body);
    return body.take();
}

PrimitivePtr primitive_from_settings(const PrimitiveType& type, Settings settings) {
    return apply_settings(type, initial_values(type), std::move(settings));
}

PrimitivePtr adjusted(const Primitive& primitive, Settings settings) {
    return apply_settings(primitive.type(), primitive.values(), std::move(settings));
}

Settings to_settings(const Primitive& primitive) {
    const PrimitiveType& type = primitive.type();
    const Values values = primitive.values();
    Settings settings;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Parameter& parameter = type.parameters[i];
        if (parameter.repeat == Repeat::numbered) continue;
        if (parameter.optional && values[i] == initial_value(parameter)) continue;
        std::vector<std::string> items(item_count(parameter, values[i]));
        for (std::size_t k = 0; k < items.size(); ++k)
            items[k] = format_item(parameter, values[i], k);
        settings.push_back(
            {std::string(parameter.key), is_single(parameter) ? items[0] : join_list(items)});
    }
    for (std::size_t row = 0, rows = row_count(type, values); row < rows; ++row)
        for_each(type, false, [&](std::size_t i) {
            const Parameter& parameter = type.parameters[i];
            if (parameter.repeat == Repeat::numbered && row < item_count(parameter, values[i]))
                settings.push_back({fmt::format("{}{}", parameter.key, row),
                                    format_item(parameter, values[i], row)});
        });
    if (type.write_settings) type.write_settings(values, settings);
    return settings;
}

Settings pair_up(std::span<const std::string> words) {
    if (words.size() % 2 != 0) throw Error(fmt::format("key {} has no value", words.back()));
    Settings settings;
    for (std::size_t i = 0; i < words.size(); i += 2) settings.push_back({words[i], words[i + 1]});
    return settings;
}

PrimitivePtr primitive_from_numbers(const PrimitiveType& type, std::span<const double> numbers) {
    Values values(type.parameters.size());
    const auto read = [&](std::size_t i) {
        const Parameter& parameter = type.parameters[i];
        const std::size_t width = width_of(parameter.kind);
        if (numbers.size() < width)
            throw Error(
                fmt::format("the numbers end before {} ({})", parameter.key, parameter.label));
        for (const double number : numbers.first(width)) values[i].numbers.push_back(number);
        numbers = numbers.subspan(width);
    };
    for_each(type, true, read);
    if (row_width(type) > 0)
        while (!numbers.empty()) for_each(type, false, read);
    return make_primitive(type, values);
}

PrimitivePtr primitive_from_assignments(const PrimitiveType& type, std::string_view text) {
    constexpr std::string_view spaces = " \t\r\n";
    text = text.substr(0, text.find('\0'));
    Settings settings;
    for (std::size_t at = text.find_first_not_of(spaces); at < text.size();
         at = text.find_first_not_of(spaces, at)) {
        const std::size_t equals = text.find('=', at);
        if (equals == std::string_view::npos)
            throw Error(fmt::format("\"{}\" has no value", text.substr(at, 40)));
        Setting& setting = settings.emplace_back();
        setting.key = text.substr(at, equals - at);
        at = equals + 1;
        if (text.substr(at).starts_with('"')) {
            for (++at; at < text.size() && text[at] != '"'; ++at) {
                if (text.substr(at).starts_with("\\\"")) ++at;
                setting.value += text[at];
            }
            ++at;
        } else {
            setting.value = text.substr(at, text.find_first_of(spaces, at) - at);
            at += setting.value.size();
            // BRL-CAD cuts the last character off a vol's text: the 1 that ends its matrix.
            if (setting.value.ends_with(',')) setting.value += '1';
            std::ranges::replace(setting.value, ',', ' ');
        }
    }
    return primitive_from_settings(type, std::move(settings));
}

std::string describe(const Primitive& primitive, double mm_per_unit) {
    constexpr std::size_t most_listed = 100;
    const PrimitiveType& type = primitive.type();
    const Values values = primitive.values();
    std::string text = fmt::format("{} ({})\n", type.title, type.name);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const Parameter& parameter = type.parameters[i];
        const std::size_t count = item_count(parameter, values[i]);
        if (parameter.label.empty()) continue;
        if (count == 0 || (parameter.optional && values[i] == initial_value(parameter))) continue;
        text += fmt::format("    {}, {}: ", parameter.key, parameter.label);
        if (is_single(parameter)) {
            text += describe_item(parameter, values[i], 0, mm_per_unit) + '\n';
            continue;
        }
        text += fmt::format("{} in all\n", count);
        for (std::size_t k = 0; k < std::min(count, most_listed); ++k)
            text += fmt::format("        {}: {}\n", k,
                                describe_item(parameter, values[i], k, mm_per_unit));
        if (count > most_listed) text += fmt::format("        and {} more\n", count - most_listed);
    }
    return text;
}

} // namespace mortise
