#pragma once

#include "mortise/primitives/primitive.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// What each thickness of inside_of() is for, in MGED's order. Throws Error for a type that has
/// no inside.
std::vector<std::string> wall_names(const Primitive& outer);

/// The primitive that, when subtracted, leaves walls of these thicknesses. A negative one grows
/// it instead. Throws Error if the walls leave no room.
PrimitivePtr inside_of(const Primitive& outer, std::span<const double> thicknesses);

} // namespace mortise
