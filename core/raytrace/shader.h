#pragma once

// What BRL-CAD's shader strings mean.

#include "mortise/raytrace/pattern.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

/// How a surface answers light: plastic, mirror and glass differ only in these numbers.
struct Finish {
    float shine = 10;
    float specular = 0.7F;
    float diffuse = 0.3F;
    float transmit = 0;
    float reflect = 0;
    float refractive_index = 1;
    float extinction = 0; ///< powers of ten that are absorbed in a metre
    Rgb emission = Rgb::Zero();
};

/// What makes a region a light.
struct Lamp {
    float brightness = 1; ///< beside that of the other lamps
    float share = -1;     ///< of full light; if negative, it follows from the brightness
    float half_angle = 180;
    std::optional<Vec3> target = {};
    int shadow_rays = 1;
    bool infinite = false;
    bool visible = true;
};

struct Shader {
    /// In turn, each replaces the region's colour or bends its normal.
    std::vector<Pattern> patterns = {};
    /// Without one, the colour is shown as it is.
    std::optional<Finish> finish = {};
    std::optional<Lamp> lamp = {};
    /// The patterns colour the sky, and the region itself is not there.
    bool environment = false;
};

inline constexpr int most_shadow_rays = 1024;

/// Reads either syntax: `plastic {sh 8 sp .6}` or `plastic sh=8 sp=.6`. An unknown shader is taken
/// for plastic and a faulty parameter is passed over; each adds a line to `problems`.
Shader parse_shader(std::string_view text, std::vector<std::string>& problems);

} // namespace mortise
