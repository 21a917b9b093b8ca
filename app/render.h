#pragma once

#include "mortise/math/tolerance.h"
#include "mortise/raytrace/picture_options.h"
#include "terminal.h"

#include <climits>
#include <string>
#include <vector>

namespace mortise {

struct RenderRequest {
    std::string input;
    std::vector<std::string> objects; ///< names and paths; none for everything
    std::string output;
    RenderSettings settings;
    Tolerance tolerance;
    bool reads_script = false; ///< from standard input
    bool keyframes = false;    ///< the frames between the script's are filled in
    int turntable = 0;         ///< the frames of one turn
    int first_frame = 0;
    int last_frame = INT_MAX;
};

/// `mortise render`. Throws Error if a picture cannot be made.
ExitStatus render(const RenderRequest& request);

} // namespace mortise
