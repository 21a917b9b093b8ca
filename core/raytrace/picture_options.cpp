#include "mortise/raytrace/picture_options.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

namespace mortise {
namespace {

using Text = const std::string&;

constexpr int most_samples = 4096;
constexpr int most_bounces = 32;

double number_within(Text text, double least, double most) {
    const std::optional<double> number = parse_number(text);
    if (!number || *number < least || *number > most)
        throw Error(fmt::format("\"{}\" is not a number from {:g} to {:g}", text, least, most));
    return *number;
}

int integer_within(Text text, int least, int most) {
    const std::optional<std::int64_t> number = parse_integer(text);
    if (!number || *number < least || *number > most)
        throw Error(fmt::format("\"{}\" is not a whole number from {} to {}", text, least, most));
    return static_cast<int>(*number);
}

int side(Text text) {
    if (parse_number(text) > longest_picture_side)
        throw Error(fmt::format("{} pixels is over the limit of {} for a side of a picture", text,
                                longest_picture_side));
    return integer_within(text, 1, longest_picture_side);
}

double angle(Text text) {
    return number_within(text, -1e6, 1e6);
}

std::vector<double> numbers_of(std::string text, std::size_t fewest, std::size_t most,
                               std::string_view form) {
    const std::string given = text;
    std::ranges::replace_if(text, [](char c) { return c == ',' || c == '/' || c == ':'; }, ' ');
    std::vector<double> numbers = require_numbers(text);
    if (numbers.size() < fewest || numbers.size() > most)
        throw Error(fmt::format("\"{}\" is not {}", given, form));
    return numbers;
}

/// From 0 to 255, or as fractions if they have a decimal point and none is over 1.
Colour colour_of(Text text) {
    constexpr std::string_view form = "a colour such as 255/128/0";
    Vec3 parts(numbers_of(text, 3, 3, form).data());
    if (parts.maxCoeff() <= 1 && text.find('.') != std::string::npos) parts *= 255;
    if (parts.minCoeff() < 0 || parts.maxCoeff() > 255)
        throw Error(fmt::format("\"{}\" is not {}", text, form));
    const auto byte = [&](int k) { return static_cast<std::uint8_t>(std::lround(parts[k])); };
    return {byte(0), byte(1), byte(2)};
}

void set_background(RenderSettings& settings, Colour colour) {
    settings.picture.background = colour;
    settings.picture.background_top.reset();
}

void set_aspect(RenderSettings& settings, Text text) {
    const std::vector<double> parts = numbers_of(text, 1, 2, "a ratio such as 1.33 or 4:3");
    const double ratio = parts.size() == 2 ? parts[0] / parts[1] : parts[0];
    if (!(ratio >= 1e-5 && ratio <= 1e5)) throw Error("the ratio must be from 1e-5 to 1e5");
    settings.picture.aspect = ratio;
}

void set_section(RenderSettings& settings, Text text) {
    const std::vector<double> parts = numbers_of(text, 4, 4, "a plane such as 0,0,-1,0");
    const Vec3 normal(parts.data());
    if (!std::isnormal(normal.norm())) throw Error("the plane's normal has no direction");
    settings.picture.section = Plane{-normal.normalized(), -parts[3]};
}

void set_lighting(RenderSettings& settings, Text text) {
    if (text != "0" && text != "1" && text != "2" && text != "6")
        throw Error("the lighting model must be 0, 1, 2 or 6");
    settings.picture.lighting = static_cast<LightingModel>(text[0] - '0');
}

void set_perspective(RenderSettings& settings, Text text) {
    settings.perspective = number_within(text, 0, 179);
    if (settings.perspective < 1e-6) settings.perspective = 0;
}

void run_commands(RenderSettings& settings, Text text) {
    std::istringstream commands(text);
    for (std::string command; std::getline(commands, command, ';');) {
        const std::vector<std::string> words = split_list(command);
        if (words.empty()) continue;
        if (words[0] != "set") throw Error("only \"set\" can be given here; a view needs -M");
        set_render_variables(settings, std::span(words).subspan(1));
    }
}

void change_nothing(RenderSettings& /*settings*/, Text /*text*/) {}

constexpr auto flags = std::to_array<RenderFlag>({
    {"-s", "PIXELS", "The side of a square picture; 512 by default",
     [](RenderSettings& s, Text text) { s.picture.width = s.picture.height = side(text); }},
    {"-w", "PIXELS", "Its width",
     [](RenderSettings& s, Text text) { s.picture.width = side(text); }},
    {"-n", "PIXELS", "Its height",
     [](RenderSettings& s, Text text) { s.picture.height = side(text); }},
    {"-V", "RATIO", "The width of what is seen over its height, for pixels that are not square",
     set_aspect},
    {"-a", "DEGREES", "The azimuth; 35 by default",
     [](RenderSettings& s, Text text) { s.azimuth = angle(text); }},
    {"-e", "DEGREES", "The elevation; 25 by default",
     [](RenderSettings& s, Text text) { s.elevation = angle(text); }},
    {"-p", "DEGREES", "The horizontal field of view; 0, the default, is orthographic",
     set_perspective},
    {"-E", "FACTOR", "The eye's distance in halves of the view's size; 1.414 by default",
     [](RenderSettings& s, Text text) { s.eye_distance = number_within(text, 0, 1e6); }},
    {"-H", "N", "More rays for each pixel, for smooth edges and soft shadows",
     [](RenderSettings& s, Text text) {
         s.picture.samples = 1 + integer_within(text, 0, most_samples);
     }},
    {"-J", "0|1", "Shift each pixel's rays at random",
     [](RenderSettings& s, Text text) { s.picture.jitter = integer_within(text, 0, 3) % 2 == 1; }},
    {"-A", "FRACTION", "The ambient light; 0.4 by default",
     [](RenderSettings& s, Text text) {
         s.picture.ambient = static_cast<float>(number_within(text, 0, 100));
     }},
    {"-C", "R/G/B", "The background",
     [](RenderSettings& s, Text text) { set_background(s, colour_of(text)); }},
    {"-W", "", "A white background",
     [](RenderSettings& s, Text /*text*/) { set_background(s, {255, 255, 255}); }},
    {"-l", "MODEL", "The lighting: 0 full, 1 diffuse, 2 normals, 6 uv", set_lighting},
    {"-k", "X,Y,Z,D", "Cut away all that is behind the plane with this normal and distance",
     set_section},
    {"-U", "0|1", "Whether air regions are drawn",
     [](RenderSettings& s, Text text) { s.air = integer_within(text, 0, 1) == 1; }},
    {"-c", "\"set NAME=VALUE...\"",
     "Set ambSamples, ambRadius, bounces, ireflect, gamma or background", run_commands},
    {"-B", "", "Changes nothing, since every picture repeats exactly", change_nothing},
    {"-R", "", "Changes nothing, since overlaps are not reported", change_nothing},
    {"--occlusion", "N", "Darken creases and corners, with this many rays for each sample",
     [](RenderSettings& s, Text text) {
         s.picture.occlusion_rays = integer_within(text, 0, most_samples);
     }},
    {"--studio", "", "Give a model without lights a key light with shadows, and a fill light",
     [](RenderSettings& s, Text /*text*/) { s.picture.studio = true; }},
    {"--edges", "", "Draw only silhouettes, creases and the borders of regions",
     [](RenderSettings& s, Text /*text*/) { s.picture.edges = EdgeLines::alone; }},
    {"--outline", "", "Draw those lines over the shaded picture",
     [](RenderSettings& s, Text /*text*/) { s.picture.edges = EdgeLines::over_shading; }},
    {"--line-width", "PIXELS", "The width of those lines; 1 by default",
     [](RenderSettings& s, Text text) { s.picture.line_width = number_within(text, 0.1, 100); }},
});

void set_variable(RenderSettings& settings, std::string_view name, Text text) {
    PictureOptions& picture = settings.picture;
    if (name == "ambSamples")
        picture.occlusion_rays = integer_within(text, 0, most_samples);
    else if (name == "ambRadius")
        picture.occlusion_radius = number_within(text, 0, 1e15);
    else if (name == "bounces")
        picture.bounces = integer_within(text, 0, most_bounces);
    else if (name == "ireflect")
        picture.internal_reflections = integer_within(text, 0, most_bounces);
    else if (name == "gamma")
        picture.gamma = static_cast<float>(number_within(text, 0.1, 10));
    else if (name == "background")
        set_background(settings, colour_of(text));
    // These two steer how rt gathers occlusion, not what comes of it.
    else if (name != "ambSlow" && name != "ambOffset")
        throw Error("there is no such variable");
}

} // namespace

Viewpoint RenderSettings::framing(const Bounds& model) const {
    const Bounds box = framed_box(model);
    Viewpoint view{.view_from_world = view_rotation(azimuth, elevation),
                   .size = box.diagonal() * std::max(1.0, picture.view_aspect()),
                   .perspective = perspective};
    view.eye = box.centre() + view.back() * view.size * eye_distance / 2;
    return view;
}

void RenderFlag::apply(RenderSettings& settings, Text text) const {
    try {
        set(settings, text);
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", name, error.what()));
    }
}

std::span<const RenderFlag> render_flags() {
    return flags;
}

std::vector<std::string> apply_render_flags(RenderSettings& settings,
                                            std::span<const std::string> words) {
    std::vector<std::string> others;
    for (std::size_t i = 0; i < words.size(); ++i) {
        const std::string& word = words[i];
        const auto* flag = std::ranges::find_if(flags, [&](const RenderFlag& known) {
            const bool may_be_joined = known.name.size() == 2 && !known.value.empty();
            return may_be_joined ? word.starts_with(known.name) : word == known.name;
        });
        if (flag == flags.end())
            others.push_back(word);
        else if (flag->value.empty() || word != flag->name)
            flag->apply(settings, word.substr(flag->name.size()));
        else if (++i < words.size())
            flag->apply(settings, words[i]);
        else
            throw Error(fmt::format("{} needs {}", flag->name, flag->value));
    }
    return others;
}

void set_render_variables(RenderSettings& settings, std::span<const std::string> assignments) {
    for (const std::string& assignment : assignments) {
        const std::size_t sign = assignment.find('=');
        const std::string name = assignment.substr(0, sign);
        try {
            if (sign == std::string::npos) throw Error("it needs = and a value");
            set_variable(settings, name, assignment.substr(sign + 1));
        } catch (const Error& error) {
            throw Error(fmt::format("set {}: {}", name, error.what()));
        }
    }
}

} // namespace mortise
