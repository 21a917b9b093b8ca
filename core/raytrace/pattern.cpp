#include "mortise/raytrace/pattern.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mortise {
namespace {

using Octaves = Eigen::Array4f;

/// sin(2π · turns), to 1e-5: far finer than a picture's 8 bits, and four at a time.
[[gnu::always_inline]] inline Octaves sine_of_turns(const Octaves& turns) {
    // Adding and taking away 1.5 · 2²³ rounds to a whole number.
    constexpr float rounder = 12'582'912;
    const Octaves x = turns - ((turns + rounder) - rounder);
    const Octaves y = x * x;
    // In two halves, which the processor works on side by side.
    return x * ((6.2830541F - 41.331121F * y) +
                y * y * ((81.365468F - 74.470789F * y) + 32.768526F * (y * y)));
}

/// Gardner's cloud texture (Visual Simulation of Clouds, SIGGRAPH 1985): the product of two short
/// sums of sines, each of whose phases wanders with the other's variable.
float cloud_density(const Vec2& uv) {
    const Octaves frequencies(1, 2, 4, 8);
    const Octaves amplitudes(1, 0.707F, 0.5F, 0.3534F);
    const Octaves along_u = frequencies * static_cast<float>(2 * uv.x());
    const Octaves along_v = frequencies * static_cast<float>(uv.y());
    const Octaves waves_u = sine_of_turns(along_u + 0.25F * sine_of_turns(0.5F * along_v));
    const Octaves waves_v = sine_of_turns(along_v + 0.25F * sine_of_turns(0.5F * along_u));
    return ((amplitudes * waves_u).sum() + 4) * ((amplitudes * waves_v).sum() + 4) / 32;
}

void apply(const Cloud& cloud, const TexturePoint& place, Paint& paint) {
    const Rgb blue(0.31F, 0.31F, 0.78F, 0);
    const float density = cloud_density(place.uv);
    const float cover = std::clamp((density - cloud.threshold) / cloud.range, 0.0F, 1.0F);
    paint.colour = cover * density + (1 - cover) * blue;
}

void apply(const Checker& checker, const TexturePoint& place, Paint& paint) {
    const auto square = [&](double x) { return static_cast<std::int64_t>(checker.squares * x); };
    paint.colour =
        (square(place.uv.x()) + square(place.uv.y())) % 2 == 0 ? checker.even : checker.odd;
}

void apply(const UvColours& /*colours*/, const TexturePoint& place, Paint& paint) {
    paint.colour = Rgb(static_cast<float>(place.uv.x()), 0, static_cast<float>(place.uv.y()), 0);
}

Colour texel_at(const Bitmap& bitmap, const Vec2& uv) {
    const auto index = [&](double place, int count) {
        const double tile = std::floor(place);
        const bool reversed = bitmap.mirrored && std::fmod(tile, 2) != 0;
        const double within = reversed ? 1 - (place - tile) : place - tile;
        return static_cast<std::size_t>(std::clamp(within * count, 0.0, count - 1.0));
    };
    const std::size_t first =
        bitmap.channels() * (index(uv.y() * bitmap.repeats.y(), bitmap.height) * bitmap.width +
                             index(uv.x() * bitmap.repeats.x(), bitmap.width));
    const auto channel = [&](std::size_t k) {
        return static_cast<std::uint8_t>(bitmap.texels[first + k % bitmap.channels()]);
    };
    return {channel(0), channel(1), channel(2)};
}

/// The mean of the texels under the beam, so that a distant picture does not sparkle.
Rgb filtered(const Bitmap& bitmap, const TexturePoint& place) {
    constexpr double most_taps = 8;
    const Eigen::Array2d reach = place.footprint.array().min(0.5);
    const Eigen::Array2d texels =
        2 * reach * bitmap.repeats.array().abs() * Eigen::Array2d(bitmap.width, bitmap.height);
    const Eigen::Array2d taps = texels.round().max(1).min(most_taps);
    Rgb sum = Rgb::Zero();
    for (int i = 0; i < taps.x(); ++i)
        for (int j = 0; j < taps.y(); ++j) {
            const Eigen::Array2d offset = (2 * Eigen::Array2d(i, j) + 1) / taps - 1;
            // Past the rim of a face lies the far side of the picture, which must not bleed in.
            const Eigen::Array2d uv = (place.uv.array() + offset * reach).max(0).min(1 - 1e-9);
            sum += to_rgb(texel_at(bitmap, uv.matrix()));
        }
    return sum / static_cast<float>(taps.prod());
}

void apply(const Bitmap& bitmap, const TexturePoint& place, Paint& paint) {
    const Rgb value = filtered(bitmap, place);
    if (bitmap.use != Bitmap::Use::bump) {
        paint.colour = value;
        paint.clear = bitmap.clear && texel_at(bitmap, place.uv) == *bitmap.clear;
        return;
    }
    // Red and blue lean the normal, in a frame that depends on the normal alone.
    Vec3 across = Vec3::UnitY().cross(paint.normal);
    across = across.squaredNorm() > 1e-12 ? across.normalized() : Vec3::UnitX();
    const Rgb lean = value * (255.0F / 128) - 1;
    paint.normal =
        (paint.normal + lean[0] * across + lean[2] * paint.normal.cross(across)).normalized();
}

} // namespace

void apply_pattern(const Pattern& pattern, const TexturePoint& place, Paint& paint) {
    if (!std::isfinite(place.uv.sum() + place.footprint.sum())) return;
    std::visit([&](const auto& kind) { apply(kind, place, paint); }, pattern);
}

Vec2 sky_place(const Vec3& direction) {
    constexpr float pi = std::numbers::pi_v<float>;
    const Eigen::Vector3f single = direction.cast<float>();
    const float turns = std::atan2(single.y(), single.x()) / (2 * pi);
    return {turns < 0 ? turns + 1 : turns,
            0.5F + std::asin(std::clamp(single.z(), -1.0F, 1.0F)) / pi};
}

} // namespace mortise
