#include "mortise/raytrace/trace_picture.h"

#include "mortise/jobs/parallel.h"
#include "mortise/raytrace/edge_finder.h"
#include "mortise/raytrace/shading.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <numbers>
#include <numeric>

namespace mortise {
namespace {

constexpr int tile_side = 8;
static_assert(tile_side * tile_side == packet_size);
/// Several tiles are shaded together, so that their shadows and reflections fill packets too.
constexpr int batch_width = 4 * tile_side;
constexpr std::size_t batch_size = std::size_t{batch_width} * tile_side;

/// Where a pixel's samples lie about its ray: one in each row and each column of a finer grid, in
/// the order of the golden ratio's multiples, which keeps them apart.
std::vector<Vec2> sample_offsets(int count) {
    std::vector<int> columns(count);
    std::iota(columns.begin(), columns.end(), 0);
    std::ranges::sort(columns, {}, [](int k) { return std::fmod((k + 1) * std::numbers::phi, 1); });
    std::vector<Vec2> offsets;
    offsets.reserve(count);
    for (int row = 0; row < count; ++row)
        offsets.emplace_back((Eigen::Array2d(columns[row], row) + 0.5) / count - 0.5);
    return offsets;
}

Rgb ink_for(const PictureOptions& options) {
    if (options.edges == EdgeLines::over_shading) return Rgb::Constant(0.04F);
    return Rgb::Constant(to_rgb(options.background).head<3>().mean() > 0.5F ? 0 : 1);
}

std::uint64_t steps_per_pixel(const PictureOptions& options) {
    return static_cast<std::uint64_t>(options.samples) * (2 + options.occlusion_rays);
}

/// One thread's share in a picture.
class RowTracer {
public:
    RowTracer(const LitScene& scene, const Viewpoint& viewpoint, const PictureOptions& options)
        : options_(options), grid_(viewpoint, options), visibility_(scene, options.section),
          shading_(scene, visibility_, viewpoint, options, grid_.beam()),
          edges_(visibility_, grid_, options.line_width), offsets_(sample_offsets(options.samples)),
          bytes_(std::size_t{3} * options.width * tile_side) {}

    ImageRows trace(int first, int count, const Progress& progress) {
        for (int left = 0; left < options_.width; left += batch_width) {
            list_pixels(left, first, count);
            for (unsigned sample = 0; sample < offsets_.size(); ++sample) {
                progress.check();
                trace_sample(sample, progress);
                for (std::size_t i = 0; i < count_; ++i) {
                    // A highlight brighter than white would leave its edge jagged.
                    const Rgb colour = colours_[i].min(1).max(0);
                    sums_[i] = sample == 0 ? colour : Rgb(sums_[i] + colour);
                }
            }
            store(first);
        }
        return {first, count, {bytes_.data(), std::size_t{3} * options_.width * count}};
    }

private:
    void list_pixels(int left, int first_row, int rows) {
        const int right = std::min(left + batch_width, options_.width);
        count_ = 0;
        for (int tile = left; tile < right; tile += tile_side)
            for (int row = first_row; row < first_row + rows; ++row)
                for (int x = tile; x < std::min(tile + tile_side, right); ++x)
                    pixels_[count_++] = {static_cast<std::uint16_t>(x),
                                         static_cast<std::uint16_t>(options_.height - 1 - row)};
    }

    Vec2 place_of(Pixel pixel, unsigned sample) const {
        Eigen::Array2d offset = offsets_[sample];
        if (options_.jitter) {
            offset += scattered_point(pixel, 0, 0).array();
            offset -= offset.round();
        }
        return {pixel.x + offset.x(), pixel.y + offset.y()};
    }

    void trace_sample(unsigned sample, const Progress& progress) {
        const std::span colours(colours_.data(), count_);
        if (options_.edges == EdgeLines::alone) {
            std::ranges::fill(colours, to_rgb(options_.background));
        } else {
            for (std::size_t i = 0; i < count_; ++i) {
                const Vec2 place = place_of(pixels_[i], sample);
                rays_[i] = grid_.ray(place.x(), place.y());
            }
            shading_.shade({rays_.data(), count_}, pixels_, sample, colours, progress);
        }
        if (options_.edges == EdgeLines::none) return;
        for (std::size_t i = 0; i < count_; ++i) places_[i] = place_of(pixels_[i], sample);
        edges_.draw({places_.data(), count_}, ink_for(options_), colours);
    }

    void store(int first_row) {
        const float share = 1 / static_cast<float>(options_.samples);
        const float gamma = options_.gamma;
        const std::size_t width = options_.width;
        const int top = options_.height - 1 - first_row;
        std::uint8_t* const bytes = bytes_.data();
        for (std::size_t i = 0, count = count_; i < count; ++i) {
            Rgb colour = sums_[i] * share;
            if (gamma != 1) colour = colour.pow(1 / gamma);
            const Eigen::Array4i levels = (colour * 255 + 0.5F).cast<int>();
            std::uint8_t* pixel = bytes + 3 * ((top - pixels_[i].y) * width + pixels_[i].x);
            for (int k = 0; k < 3; ++k) pixel[k] = static_cast<std::uint8_t>(levels[k]);
        }
    }

    const PictureOptions& options_;
    RayGrid grid_;
    Visibility visibility_;
    Shading shading_;
    EdgeFinder edges_;
    std::vector<Vec2> offsets_;
    std::vector<std::uint8_t> bytes_;

    std::size_t count_ = 0; ///< of the pixels in the batch
    std::array<Pixel, batch_size> pixels_;
    std::array<Vec2, batch_size> places_;
    std::array<Ray, batch_size> rays_;
    std::array<Rgb, batch_size> colours_;
    std::array<Rgb, batch_size> sums_;
};

} // namespace

void trace_picture(const LitScene& scene, const Viewpoint& viewpoint, const PictureOptions& options,
                   Progress& progress, const std::function<void(const ImageRows&)>& deliver) {
    std::vector<std::unique_ptr<RowTracer>> tracers(worker_count());
    for_each_chunk(options.height, tile_side, [&](const Chunk& chunk) {
        std::unique_ptr<RowTracer>& tracer = tracers[chunk.worker];
        if (!tracer) tracer = std::make_unique<RowTracer>(scene, viewpoint, options);
        const auto rows = static_cast<int>(chunk.end - chunk.begin);
        deliver(tracer->trace(static_cast<int>(chunk.begin), rows, progress));
        progress.advance(steps_per_pixel(options) * options.width * rows);
    });
}

std::uint64_t picture_steps(const PictureOptions& options) {
    return steps_per_pixel(options) * options.width * options.height;
}

std::vector<PictureOptions> refinements(const PictureOptions& options) {
    std::vector<PictureOptions> passes;
    for (const int shrink : {8, 3, 1}) {
        PictureOptions pass = options;
        pass.aspect = options.view_aspect();
        pass.width = (options.width + shrink - 1) / shrink;
        pass.height = (options.height + shrink - 1) / shrink;
        pass.samples = 1;
        pass.occlusion_rays = 0;
        if (2 * picture_steps(pass) <= picture_steps(options)) passes.push_back(pass);
    }
    passes.push_back(options);
    return passes;
}

} // namespace mortise
