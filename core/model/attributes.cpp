#include "mortise/model/attributes.h"

#include "mortise/math/error.h"
#include "mortise/model/words.h"

#include <fmt/core.h>

#include <array>

namespace mortise {
namespace {

struct Spellings {
    std::array<std::string_view, 3> keys; ///< the main one first
    std::size_t written = 1;              ///< how many of them BRL-CAD's versions look for
};

// In the order of Standard.
constexpr std::array<Spellings, 8> standard_spellings{{
    {{"region"}},
    {{"region_id", "id"}},
    {{"aircode", "air"}},
    {{"material_id", "giftmater", "mat"}},
    {{"los"}},
    {{"color", "rgb"}, 2},
    {{"shader", "oshader"}, 2},
    {{"inherit"}},
}};

const Spellings& spellings_of(Standard key) {
    return standard_spellings[std::size_t(key)];
}

int integer_of(const std::string* value) {
    if (!value) return 0;
    std::string_view text = *value;
    return take_number<int>(text).value_or(0);
}

} // namespace

std::optional<Colour> parse_colour(std::string_view text) {
    std::array<std::uint8_t, 3> parts{};
    for (std::uint8_t& part : parts) {
        const std::optional<int> value = take_number<int>(text);
        if (!value || *value < 0) return std::nullopt;
        part = std::min(*value, 255);
        if (!text.empty()) text.remove_prefix(1);
    }
    return Colour{parts[0], parts[1], parts[2]};
}

std::string to_string(Colour colour) {
    return fmt::format("{}/{}/{}", colour.red, colour.green, colour.blue);
}

bool parse_flag(std::string_view text) {
    text = trimmed(text);
    static constexpr std::array falsehoods{"", "0", "n", "no", "false", "off", "(null)"};
    return std::ranges::none_of(falsehoods,
                                [&](const char* word) { return equal_ignoring_case(text, word); });
}

std::optional<Standard> standard_attribute(std::string_view key) {
    for (std::size_t index = 0; index < standard_spellings.size(); ++index)
        for (const std::string_view spelling : standard_spellings[index].keys)
            if (!key.empty() && equal_ignoring_case(key, spelling)) return Standard(index);
    return std::nullopt;
}

const std::string* Attributes::find(std::string_view key) const {
    const auto entry = std::ranges::find(entries_, key, &Entry::first);
    return entry == entries_.end() ? nullptr : &entry->second;
}

void Attributes::set(std::string_view key, std::string value) {
    if (key.empty()) throw Error("an attribute needs a name");
    if (key.find('\0') != std::string::npos || value.find('\0') != std::string::npos)
        throw Error("an attribute cannot hold a NUL character");
    const auto entry = std::ranges::find(entries_, key, &Entry::first);
    if (entry == entries_.end())
        entries_.emplace_back(key, std::move(value));
    else
        entry->second = std::move(value);
}

void Attributes::erase(std::string_view key) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.first == key; });
}

const std::string* Attributes::find(Standard key) const {
    for (const std::string_view spelling : spellings_of(key).keys)
        for (const Entry& entry : entries_)
            if (!spelling.empty() && equal_ignoring_case(entry.first, spelling))
                return &entry.second;
    return nullptr;
}

void Attributes::set(Standard key, const std::string& value) {
    for (Entry& entry : entries_)
        if (standard_attribute(entry.first) == key) entry.second = value;
    const Spellings& spellings = spellings_of(key);
    for (std::size_t index = 0; index < spellings.written; ++index)
        set(spellings.keys[index], value);
}

void Attributes::erase(Standard key) {
    std::erase_if(entries_,
                  [&](const Entry& entry) { return standard_attribute(entry.first) == key; });
}

Properties properties_of(const Attributes& attributes) {
    const auto text = [&](Standard key) {
        const std::string* value = attributes.find(key);
        return value ? std::string_view(*value) : std::string_view();
    };
    return {.region = parse_flag(text(Standard::region)),
            .region_id = integer_of(attributes.find(Standard::region_id)),
            .air_code = integer_of(attributes.find(Standard::air_code)),
            .material_id = integer_of(attributes.find(Standard::material_id)),
            .los = integer_of(attributes.find(Standard::los)),
            .colour = parse_colour(text(Standard::colour)),
            .shader = std::string(trimmed(text(Standard::shader))),
            .inherit = parse_flag(text(Standard::inherit))};
}

void set_properties(Attributes& attributes, const Properties& properties) {
    // BRL-CAD leaves out what is false, zero or empty.
    const auto texts = [](const Properties& from) {
        const auto number = [](int value) { return value ? std::to_string(value) : std::string(); };
        return std::array<std::string, standard_spellings.size()>{
            from.region ? "R" : "",
            number(from.region_id),
            number(from.air_code),
            number(from.material_id),
            number(from.los),
            from.colour ? to_string(*from.colour) : "",
            from.shader,
            from.inherit ? "1" : ""};
    };
    const auto before = texts(properties_of(attributes));
    const auto after = texts(properties);
    for (std::size_t index = 0; index < after.size(); ++index) {
        if (after[index] == before[index]) continue;
        if (after[index].empty())
            attributes.erase(Standard(index));
        else
            attributes.set(Standard(index), after[index]);
    }
}

} // namespace mortise
