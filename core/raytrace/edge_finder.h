#pragma once

#include "mortise/raytrace/ray_grid.h"
#include "mortise/raytrace/visibility.h"

#include <array>
#include <span>
#include <vector>

namespace mortise {

/// Finds silhouettes, creases, steps and the borders of regions, by comparing three rays around
/// each place in the picture. It belongs to one thread.
class EdgeFinder {
public:
    /// The width is in pixels.
    EdgeFinder(Visibility& visibility, const RayGrid& grid, double line_width);

    /// Gives `ink` to the colour of each place that a line covers.
    void draw(std::span<const Vec2> places, const Rgb& ink, std::span<Rgb> colours);

private:
    bool is_on_edge(std::size_t place) const;

    Visibility& visibility_;
    const RayGrid& grid_;
    double line_width_;
    std::array<std::vector<Ray>, 3> rays_;
    std::array<std::vector<Hit>, 3> hits_;
};

} // namespace mortise
