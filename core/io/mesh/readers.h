#pragma once

// Each throws an Error that gives the position and the cause, or Cancelled.

#include "mortise/io/mesh/loose_model.h"
#include "mortise/io/mesh/source.h"

#include <span>

namespace mortise {

LooseModel read_stl(Source& source);
/// Material files are looked for in `folder`.
LooseModel read_obj(Source& source, const std::string& folder);
LooseModel read_ply(Source& source);
LooseModel read_off(Source& source);

/// Adds the triangles of a polygon, which may be concave. Fewer than three corners give none.
void add_polygon(std::span<const Vec3> points, std::span<const Index> corners,
                 std::vector<Triangle>& triangles);

/// Fails unless it is an index of one of `count` vertices.
Index checked_index(const Source& source, double index, std::size_t count);

} // namespace mortise
