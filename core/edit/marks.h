#pragma once

#include "mortise/math/types.h"
#include "mortise/model/attributes.h"

#include <array>
#include <string>
#include <vector>

namespace mortise {

/// Something drawn in the world that is not of the model: a shotline, an octree, a colour map.
/// It never changes once it has been given to the editor, and is uploaded once.
struct Marks {
    struct Corner {
        Vec3 position;
        Colour colour;
        std::uint8_t opacity = 255;
    };
    struct Label {
        Vec3 position;
        std::string text;
    };
    /// How it stands towards the model.
    enum class Company : std::uint8_t {
        among,   ///< each hides the other; where they coincide, the marks show
        over,    ///< it shows through the model
        faded,   ///< the model is seen through while it is there
        instead, ///< the model is not drawn while it is there
    };

    std::vector<std::array<Corner, 3>> triangles = {}; ///< lit flat, from both sides
    std::vector<std::array<Corner, 2>> lines = {};
    std::vector<Corner> points = {};
    std::vector<Label> labels = {};
    Company company = Company::among;
    float line_width = 1.5F; ///< in logical pixels; points are four times as wide
};

} // namespace mortise
