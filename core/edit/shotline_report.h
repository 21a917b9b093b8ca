#pragma once

// One ray through the model, for people: what it meets, as a table and as a drawing.

#include "mortise/edit/marks.h"
#include "mortise/edit/report.h"
#include "mortise/math/bounds.h"

#include <cstdint>
#include <string>
#include <vector>

namespace mortise {

class RayScene;

struct ShotStretch {
    enum class Kind : std::uint8_t { solid, air, overlap, gap };

    Kind kind = Kind::solid;
    std::vector<std::string> regions = {}; ///< their paths, the winner first
    double in = 0;                         ///< distances from the origin; infinite in a half-space
    double out = 0;
    /// The degrees between the ray and the surface's normal. Not numbers if there is no surface.
    double in_obliquity = 0;
    double out_obliquity = 0;
};

struct Shot {
    Vec3 origin = Vec3::Zero();
    Vec3 direction = Vec3::UnitX(); ///< of unit length
    std::vector<ShotStretch> stretches = {};
    Bounds model = {};
};

/// With `backed_out`, the origin first goes back along the ray until all of the model is ahead.
Shot shoot_through(const RayScene& scene, const Vec3& origin, const Vec3& direction,
                   bool backed_out);

/// Lengths are in the working unit, which has this name and these millimetres.
Report shot_report(const Shot& shot, std::string_view unit_name, double unit);
Marks shot_marks(const Shot& shot, double unit);

} // namespace mortise
