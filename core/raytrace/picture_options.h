#pragma once

// What a ray-traced picture is to be like, and rt's flags that say so.

#include "mortise/model/attributes.h"
#include "mortise/raytrace/viewpoint.h"

#include <numbers>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

inline constexpr int longest_picture_side = 16'384;

enum class LightingModel : std::uint8_t {
    full = 0,    ///< the shaders and the lights
    diffuse = 1, ///< all is white, and lit from the eye
    normals = 2, ///< the normal as a colour
    uv = 6,      ///< red for u and blue for v
};

enum class EdgeLines : std::uint8_t { none, over_shading, alone };

struct PictureOptions {
    int width = 512;
    int height = 512;
    /// The width of what is seen over its height; zero for square pixels.
    double aspect = 0;
    /// rt aims at a pixel's lower left corner, and OpenGL at its centre.
    bool through_centres = false;
    int samples = 1;     ///< for each pixel
    bool jitter = false; ///< each pixel's samples are shifted by an amount of their own

    LightingModel lighting = LightingModel::full;
    float ambient = 0.4F;
    /// A model without lights gets a key light that casts shadows and a fill light, not rt's one.
    bool studio = false;
    int occlusion_rays = 0;      ///< for each sample
    double occlusion_radius = 0; ///< zero for a part of the view's size
    int bounces = 5;
    int internal_reflections = 5;

    EdgeLines edges = EdgeLines::none;
    double line_width = 1; ///< in pixels

    Colour background{0, 0, 1};
    /// If there is one, the background fades to it towards the top of the picture.
    std::optional<Colour> background_top = {};
    float gamma = 1;
    /// What lies in front of it is cut away.
    std::optional<Plane> section = {};

    double view_aspect() const { return aspect > 0 ? aspect : static_cast<double>(width) / height; }
    bool operator==(const PictureOptions&) const = default;
};

/// All that rt's flags can say.
struct RenderSettings {
    PictureOptions picture = {};
    double azimuth = 35;
    double elevation = 25;
    double perspective = 0;
    double eye_distance = std::numbers::sqrt2; ///< in halves of the view's size
    bool air = false;

    /// The view that shows all of a model, as rt would choose it.
    Viewpoint framing(const Bounds& model) const;
};

struct RenderFlag {
    std::string_view name;  ///< with its dashes
    std::string_view value; ///< what it takes, for the help; empty if nothing
    std::string_view help;
    void (*set)(RenderSettings& settings, const std::string& value);

    /// Throws an Error that names the flag.
    void apply(RenderSettings& settings, const std::string& text) const;
};

std::span<const RenderFlag> render_flags();

/// Applies the flags among the words, given as `-s 512` or `-s512`, and returns the other words.
/// Throws Error at a bad value.
std::vector<std::string> apply_render_flags(RenderSettings& settings,
                                            std::span<const std::string> words);

/// rt's `set`, with words such as `ambSamples=16`. Throws Error.
void set_render_variables(RenderSettings& settings, std::span<const std::string> assignments);

} // namespace mortise
