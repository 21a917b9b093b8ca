#pragma once

// What the kernel's cut of two solids says that they have in common.

#include "mortise/analysis/contacts.h"
#include "mortise/boolean/imprint.h"

#include <functional>

namespace mortise {

/// Is given a connected overlap of facets, and its volume over its area. Says whether the true
/// shapes overlap there too.
using OverlapJudge = std::function<bool(const Meeting& part, double thickness)>;

/// Only what is within `zone` counts. The bars between the kinds are those of dimension().
Meeting read_meeting(const Imprint& imprint, const Bounds& zone, double distance,
                     const OverlapJudge& is_real);

} // namespace mortise
