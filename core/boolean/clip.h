#pragma once

// Half-spaces in plain doubles: good enough for boxes, and for deciding what to weld.

#include "mortise/math/bounds.h"

#include <span>
#include <vector>

namespace mortise::kernel {

/// The corners of the part of planes[face] that is within `box` and behind the other planes.
std::vector<Vec3> clipped_face(std::span<const Plane> planes, std::size_t face, const Bounds& box);

/// A generous box around what is behind all the planes; everything, if that is unbounded.
Bounds enclosed_by(std::span<const Plane> planes);

} // namespace mortise::kernel
