#pragma once

#include "mortise/math/types.h"

#include <span>
#include <vector>

namespace mortise {

/// The constrained Delaunay triangulation of what `loops` enclose. Outlines run counter-clockwise
/// and holes clockwise; loops may touch at shared point indices, but not cross. Every point of a
/// loop becomes a corner. Throws Error if the loops enclose no proper region.
std::vector<Triangle> triangulate(std::span<const Vec2> points,
                                  std::span<const std::vector<Index>> loops);

/// The same for loops given as their edges, from and to, in any order.
std::vector<Triangle> triangulate_edges(std::span<const Vec2> points,
                                        std::vector<std::array<Index, 2>> edges);

} // namespace mortise
