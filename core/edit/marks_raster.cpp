#include "mortise/edit/marks_raster.h"

#include <algorithm>
#include <numbers>

namespace mortise {
namespace {

constexpr int samples = 2; // along each side of a pixel

/// Places are in samples, with z towards the eye in the same measure.
class Canvas {
public:
    Canvas(const View& view, int width, int height, Colour background)
        : width_(samples * width), height_(samples * height), centre_(view.centre),
          canvas_from_world_(view.view_from_world() * (width_ / view.size)),
          colours_(width_ * height_, background),
          depths_(colours_.size(), -std::numeric_limits<float>::infinity()) {
        canvas_from_world_.row(1) *= -1;
    }

    Vec3 place_of(const Marks::Corner& corner) const {
        return canvas_from_world_ * (corner.position - centre_) + Vec3(width_, height_, 0) / 2;
    }

    void draw(const std::array<Marks::Corner, 3>& triangle, bool over) {
        const std::array corners{place_of(triangle[0]), place_of(triangle[1]),
                                 place_of(triangle[2])};
        Vec3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalized();
        if (normal.z() < 0) normal = -normal;
        const double light = 0.56 + 0.5 * std::max(0.0, normal.dot(Vec3(-0.32, -0.72, 0.62)));
        const auto lit = [&](std::uint8_t value) {
            return static_cast<std::uint8_t>(std::min(255.0, value * light));
        };
        const auto& [position, colour, opacity] = triangle[0];
        // What is seen through must still show where it lies on something solid.
        fill(corners, {lit(colour.red), lit(colour.green), lit(colour.blue)}, opacity,
             over            ? always
             : opacity < 255 ? 0.5
                             : 0,
             !over && opacity == 255);
    }

    void draw(const std::array<Marks::Corner, 2>& line, double width, bool over) {
        const Vec3 from = place_of(line[0]), to = place_of(line[1]);
        const Vec3 side = Vec3(from.y() - to.y(), to.x() - from.x(), 0).normalized() * width / 2;
        fill(std::array<Vec3, 4>{from - side, to - side, to + side, from + side}, line[0].colour,
             line[0].opacity, over ? always : 2.5 * width, false);
    }

    void draw(const Marks::Corner& point, double width, bool over) {
        std::array<Vec3, 12> rim;
        for (std::size_t i = 0; i < rim.size(); ++i) {
            const double angle = 2 * std::numbers::pi * i / rim.size();
            rim[i] = place_of(point) + Vec3(std::cos(angle), std::sin(angle), 0) * width / 2;
        }
        fill(rim, point.colour, point.opacity, over ? always : 2 * width, false);
    }

    Raster resolved() const {
        Raster raster{width_ / samples, height_ / samples};
        raster.pixels.reserve(raster.width * raster.height);
        for (int y = 0; y < height_; y += samples)
            for (int x = 0; x < width_; x += samples) {
                unsigned red = 0, green = 0, blue = 0;
                for (int i = 0; i < samples * samples; ++i) {
                    const Colour& colour = colours_[(y + i / samples) * width_ + x + i % samples];
                    red += colour.red;
                    green += colour.green;
                    blue += colour.blue;
                }
                constexpr unsigned count = samples * samples;
                raster.pixels.push_back(0xff00'0000 | red / count << 16U | green / count << 8U |
                                        blue / count);
            }
        return raster;
    }

private:
    static constexpr double always = std::numeric_limits<double>::infinity();

    static int first_sample(double edge, int limit) {
        return static_cast<int>(std::ceil(std::clamp<double>(edge - 0.5, 0, limit)));
    }

    /// A convex polygon. It is tested as if it were nearer by `bias`.
    void fill(std::span<const Vec3> corners, Colour colour, int opacity, double bias, bool hides) {
        const auto [top, bottom] =
            std::ranges::minmax(corners, {}, [](const Vec3& at) { return at.y(); });
        if (!std::isfinite(top.y() + bottom.y())) return;
        for (int y = first_sample(top.y(), height_); y < first_sample(bottom.y(), height_); ++y) {
            Vec3 left = Vec3::Constant(always), right = -left;
            for (std::size_t i = 0, before = corners.size() - 1; i < corners.size(); before = i++) {
                // From the upper end, so that neighbours agree on their common edge.
                const bool rises = corners[i].y() < corners[before].y();
                const Vec3 &a = corners[rises ? i : before], &b = corners[rises ? before : i];
                if (y + 0.5 < a.y() || y + 0.5 >= b.y()) continue;
                const Vec3 at = a + (b - a) * ((y + 0.5 - a.y()) / (b.y() - a.y()));
                if (at.x() < left.x()) left = at;
                if (at.x() > right.x()) right = at;
            }
            if (!(left.x() < right.x())) continue;
            const double slope = (right.z() - left.z()) / (right.x() - left.x());
            for (int x = first_sample(left.x(), width_), end = first_sample(right.x(), width_);
                 x < end; ++x) {
                const double depth = left.z() + slope * (x + 0.5 - left.x());
                const std::size_t at = y * width_ + x;
                if (depth + bias < depths_[at]) continue;
                if (hides) depths_[at] = static_cast<float>(depth);
                for (const auto part : {&Colour::red, &Colour::green, &Colour::blue})
                    colours_[at].*part =
                        (colour.*part * opacity + colours_[at].*part * (255 - opacity) + 127) / 255;
            }
        }
    }

    int width_, height_;
    Vec3 centre_;
    Mat3 canvas_from_world_;
    std::vector<Colour> colours_;
    std::vector<float> depths_;
};

} // namespace

Raster rasterize(std::span<const std::shared_ptr<const Marks>> marks, const View& view, int width,
                 int height, Colour background, double pixel_ratio) {
    Canvas canvas(view, width, height, background);
    for (const bool over : {false, true}) {
        std::vector<const Marks*> layer;
        for (const auto& part : marks)
            if ((part->company == Marks::Company::over) == over) layer.push_back(part.get());

        std::vector<std::pair<double, const std::array<Marks::Corner, 3>*>> clear;
        for (const Marks* part : layer)
            for (const auto& triangle : part->triangles) {
                if (triangle[0].opacity == 255 && !over) {
                    canvas.draw(triangle, over);
                    continue;
                }
                double depth = 0;
                for (const Marks::Corner& corner : triangle) depth += canvas.place_of(corner).z();
                clear.emplace_back(depth, &triangle);
            }
        std::ranges::stable_sort(clear, {}, [](const auto& entry) { return entry.first; });
        for (const auto& [depth, triangle] : clear) canvas.draw(*triangle, over);

        for (const Marks* part : layer) {
            const double line_width = part->line_width * pixel_ratio * samples;
            for (const auto& line : part->lines) canvas.draw(line, line_width, over);
            for (const Marks::Corner& point : part->points)
                canvas.draw(point, 4 * line_width, over);
        }
    }
    return canvas.resolved();
}

} // namespace mortise
