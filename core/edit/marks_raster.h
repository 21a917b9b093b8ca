#pragma once

// Marks drawn by the processor, for pictures that are made without a window.

#include "mortise/edit/marks.h"
#include "mortise/edit/view.h"

#include <memory>
#include <span>

namespace mortise {

/// Rows from the top, each pixel as 0xAARRGGBB.
struct Raster {
    int width = 0, height = 0;
    std::vector<std::uint32_t> pixels = {};
};

/// An anti-aliased, orthographic picture of the marks, less their labels. Lines are `pixel_ratio`
/// times as wide as they ask to be.
Raster rasterize(std::span<const std::shared_ptr<const Marks>> marks, const View& view, int width,
                 int height, Colour background, double pixel_ratio = 1);

} // namespace mortise
