#pragma once

// The scripts that rt -M reads: one view, or the frames of an animation.

#include "mortise/model/database.h"
#include "mortise/raytrace/picture_options.h"

#include <optional>
#include <string>
#include <vector>

namespace mortise {

/// One picture, as the script leaves things at its `end`.
struct ScriptFrame {
    int number = 0;
    RenderSettings settings = {};
    Database database = {}; ///< with the members where `anim` has put them
    std::optional<double> size = {};
    std::optional<Vec3> eye = {};
    std::optional<Mat3> view_from_world = {};

    /// What the script has not said follows from the model's box.
    Viewpoint viewpoint(const Bounds& model) const;
};

struct ViewScript {
    std::vector<ScriptFrame> frames; ///< at least one
    std::vector<std::string> warnings;
};

/// `start` is how things stand before the script. The shell script that MGED wraps around a saved
/// view is passed over, but for its perspective. Throws an Error that names the line.
ViewScript parse_view_script(std::string_view text, const ScriptFrame& start);

} // namespace mortise
