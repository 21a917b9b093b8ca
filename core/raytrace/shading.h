#pragma once

#include "mortise/raytrace/visibility.h"

#include <array>
#include <span>
#include <vector>

namespace mortise {

/// A place in the picture, counted from the lower left.
struct Pixel {
    std::uint16_t x = 0;
    std::uint16_t y = 0;
};

/// A point of the unit square that differs from pixel to pixel and from `stream` to `stream`, but
/// is the same in every run. Those of successive `index` spread evenly over the square.
Vec2 scattered_point(Pixel pixel, unsigned stream, unsigned index);

/// The direction after a surface, whose normal faces the ray. `ratio` is the refractive index
/// before it over that after it. Nothing if the ray is totally reflected.
std::optional<Vec3> refracted(const Vec3& direction, const Vec3& normal, double ratio);

/// Finds the light that comes along rays from the eye. It belongs to one thread.
///
/// Rays are traced a generation at a time, and the shadow rays of each light together, since
/// neighbours are much faster to trace side by side than one after another.
class Shading {
public:
    Shading(const LitScene& scene, Visibility& visibility, const Viewpoint& viewpoint,
            const PictureOptions& options, const Beam& beam);

    /// Sets a colour for each ray, which is the pixel's sample of this number. The rays are used
    /// up. Throws Cancelled.
    void shade(std::span<Ray> rays, std::span<const Pixel> pixels, unsigned sample,
               std::span<Rgb> colours, const Progress& progress);

private:
    /// What has befallen a ray since it left the eye.
    struct Path {
        Rgb weight = Rgb::Ones();
        std::uint32_t colour = 0; ///< the one that it adds to
        float medium = 1;         ///< the refractive index of what it comes out of
        float travelled = 0;
    };
    struct Generation {
        std::vector<Ray> rays;
        std::vector<Path> paths;

        void add(const Ray& ray, const Path& path);
    };
    /// Light that counts if its rays get through.
    struct Probes {
        static constexpr std::size_t capacity = 4 * packet_size;

        std::size_t count = 0;
        std::array<Ray, capacity> rays;
        std::array<double, capacity> reaches;
        std::array<Rgb, capacity> gains;
        std::array<std::uint32_t, capacity> colours;
        Index lamp = no_index;
    };
    /// What is known of a hit before the lights are.
    struct Finding {
        Spot spot;
        TexturePoint place;
        Rgb colour;
        bool clear = false;
    };

    void follow_reflections(int depth, const Progress& progress);
    void examine(std::span<const Ray> rays, std::span<const Path> paths);
    Rgb background(const Ray& ray, const Path& path) const;
    Rgb diagnostic_colour(const Ray& ray, const Hit& hit) const;
    void shade_hit(const Ray& ray, const Hit& hit, const Finding& finding, const Path& path);
    void illuminate(const Ray& ray, const Spot& spot, const Finish& finish, const Rgb& colour,
                    const Path& path);
    void probe_penumbra(std::size_t index, const Spot& spot, const Vec3& towards, double distance,
                        const Rgb& gain, const Path& path);
    void probe_surroundings(const Spot& spot, const Rgb& gain, const Path& path);
    void add_probe(Probes& probes, const Ray& ray, double reach, const Rgb& gain, const Path& path);
    void settle(Probes& probes);
    void transmit(const Ray& ray, const Spot& spot, Index region, const Finish& finish, Path path);

    const LitScene& scene_;
    Visibility& visibility_;
    const PictureOptions& options_;
    Beam beam_;
    std::vector<Light> lights_;
    bool in_studio_;
    double lift_;
    double occlusion_radius_;
    Rgb background_;
    Rgb background_rise_; ///< for each row

    std::span<const Pixel> pixels_;
    std::span<Rgb> colours_;
    unsigned sample_ = 0;

    std::vector<Hit> hits_;
    std::vector<Finding> findings_;
    std::vector<std::size_t> patterned_; ///< among the hits
    std::vector<Path> from_eye_;
    Generation reflected_;
    Generation transmitted_;
    std::vector<Generation> generations_; ///< by depth
    std::vector<Probes> shadows_;         ///< by light
    Probes surroundings_;
    std::array<float, Probes::capacity> shares_{};
};

} // namespace mortise
