#pragma once

#include "mortise/math/tolerance.h"
#include "terminal.h"

#include <cstdint>
#include <string>
#include <vector>

namespace mortise {

struct ShootRequest {
    std::string input;
    std::vector<std::string> objects; ///< names and paths; none for all the top objects
    Tolerance tolerance;
    bool air = false;
    std::size_t partitions = SIZE_MAX; ///< the most for one ray
};

/// `mortise shoot`. Throws Error if the model cannot be had, or the streams fail.
ExitStatus shoot(const ShootRequest& request);

} // namespace mortise
