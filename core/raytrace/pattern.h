#pragma once

// The shaders that vary over a surface.

#include "mortise/raytrace/ray.h"
#include "mortise/raytrace/rgb.h"

#include <optional>
#include <string>
#include <variant>

namespace mortise {

struct Checker {
    Rgb even = Rgb::Ones();
    Rgb odd = Rgb::Zero();
    double squares = 2; ///< along u and along v
};

/// White clouds on blue.
struct Cloud {
    float threshold = 0.35F; ///< the density at which they begin
    float range = 0.3F;      ///< from there to where they hide the blue
};

/// Red for u and blue for v.
struct UvColours {};

/// A picture laid on the surface.
struct Bitmap {
    enum class Use : std::uint8_t { colour, grey, bump };
    static constexpr int longest_side = 65'536;

    Use use = Use::colour;
    std::string source = {}; ///< the name of a file, or of a binary object
    bool in_database = false;
    int width = 512;
    int height = 512;
    Vec2 repeats = Vec2::Ones();
    bool mirrored = false;            ///< every other tile is
    std::optional<Colour> clear = {}; ///< where it has this colour, the surface is not there
    std::string texels = {};          ///< bottom row first

    std::size_t channels() const { return use == Use::grey ? 1 : 3; }
    std::size_t byte_count() const { return channels() * width * height; }
};

using Pattern = std::variant<Checker, Cloud, UvColours, Bitmap>;

/// A point of a surface, as the patterns leave it.
struct Paint {
    Rgb colour;
    Vec3 normal;
    bool clear = false;
};

/// A bitmap must have its texels.
void apply_pattern(const Pattern& pattern, const TexturePoint& place, Paint& paint);

/// Where a direction points to on the map of the sky: longitude in u, and latitude in v.
Vec2 sky_place(const Vec3& direction);

} // namespace mortise
