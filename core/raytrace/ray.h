#pragma once

#include "mortise/math/types.h"

#include <limits>

namespace mortise {

/// The distance of an end that a ray never reaches.
inline constexpr double unreached = std::numeric_limits<double>::infinity();

struct Ray {
    Vec3 origin = Vec3::Zero();
    Vec3 direction = Vec3::UnitX(); ///< of unit length

    Vec3 at(double distance) const { return origin + distance * direction; }
};

/// From a user's numbers, with a direction of any length. Throws Error if they make no ray.
Ray checked_ray(const Vec3& origin, const Vec3& direction);

/// The thickness of a ray, for filtering textures.
struct Beam {
    double radius = 0;     ///< at the origin
    double divergence = 0; ///< growth of the radius for each mm along the ray
};

/// Where a ray crosses the surface of a primitive. RayScene tells more about it on demand.
struct Hit {
    double distance = unreached; ///< negative behind the origin; infinite in a half-space
    Index region = no_index;     ///< in Scene::regions: the one whose leaf this is
    Index leaf = no_index;       ///< in that region's CsgTree::leaves
    Index face = 0;              ///< which of the primitive's smooth surfaces
    bool leaving = false;        ///< it ends a partition, so the normal points along the ray

    /// False for a miss.
    explicit operator bool() const { return region != no_index; }
};

/// Inverse radii, positive where the surface bends towards its normal: -1/r on a ball.
struct Curvature {
    double first = 0; ///< the smaller in magnitude
    double second = 0;
    Vec3 first_direction = Vec3::Zero();
    Vec3 second_direction = Vec3::Zero(); ///< normal × first_direction
};

struct TexturePoint {
    Vec2 uv = Vec2::Zero();        ///< from 0 to 1 on each face; the plane of a half-space repeats
    Vec2 footprint = Vec2::Zero(); ///< how far the beam reaches to either side, in u and in v
};

} // namespace mortise
