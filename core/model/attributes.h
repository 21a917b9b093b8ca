#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mortise {

struct Colour {
    std::uint8_t red = 0;
    std::uint8_t green = 0;
    std::uint8_t blue = 0;

    bool operator==(const Colour&) const = default;
};

/// Three numbers with any one character between them. Nothing if one is missing or negative.
std::optional<Colour> parse_colour(std::string_view text);
/// As an attribute holds it: 255/128/0.
std::string to_string(Colour colour);

/// Empty text, 0, n, no, false, off and (null) are false.
bool parse_flag(std::string_view text);

/// The attributes that BRL-CAD gives a meaning to. Each has several spellings, in any case.
enum class Standard : std::uint8_t {
    region,
    region_id,
    air_code,
    material_id,
    los,
    colour,
    shader,
    inherit
};
std::optional<Standard> standard_attribute(std::string_view key);

/// The keys and values of an object, in the order in which they were stored.
class Attributes {
public:
    using Entry = std::pair<std::string, std::string>;

    Attributes() = default;
    explicit Attributes(std::vector<Entry> entries) : entries_(std::move(entries)) {}

    auto begin() const { return entries_.begin(); }
    auto end() const { return entries_.end(); }
    bool empty() const { return entries_.empty(); }

    /// By exact key. Null if it is absent.
    const std::string* find(std::string_view key) const;
    /// Throws Error for what a file cannot hold: an empty key, or a NUL.
    void set(std::string_view key, std::string value);
    void erase(std::string_view key);

    /// By any spelling; the main one wins over its aliases.
    const std::string* find(Standard key) const;
    /// Updates every spelling that is present, and adds those that BRL-CAD writes.
    void set(Standard key, const std::string& value);
    void erase(Standard key);

    bool operator==(const Attributes&) const = default;

private:
    std::vector<Entry> entries_;
};

/// What the standard attributes of a combination say.
struct Properties {
    bool region = false;
    int region_id = 0;
    int air_code = 0; ///< not zero for air
    int material_id = 0;
    int los = 0;
    std::optional<Colour> colour;
    std::string shader;
    bool inherit = false; ///< locks this colour and shader for everything below

    bool operator==(const Properties&) const = default;
};

Properties properties_of(const Attributes& attributes);
/// Touches only the attributes whose meaning changes.
void set_properties(Attributes& attributes, const Properties& properties);

} // namespace mortise
