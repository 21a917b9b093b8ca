#pragma once

#include "mortise/edit/view.h"

#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace mortise {

/// A point as the sum of two single-precision ones. Subtracting two of these part by part keeps
/// the digits that matter near the middle of the view, however far that is from the origin.
struct SplitPoint {
    glm::vec3 high;
    glm::vec3 low;
};
SplitPoint split(const Vec3& point);

/// A view as the shaders need it. "Centred" space is the world, moved so that the view's centre is
/// its origin.
class Camera {
public:
    /// Spends the depth buffer on `extent`. What lies outside gets the nearest or furthest depth.
    Camera(const View& view, const Bounds& extent);

    const View& view() const { return view_; }
    glm::mat3 view_from_world() const;
    glm::mat4 clip_from_centred() const { return glm::mat4(clip_from_centred_); }

    /// One over the eye's distance from the centre; zero if it is at infinity.
    double nearness() const { return view_.perspective > 0 ? 1 / view_.eye_distance() : 0; }
    /// For a value d of the depth buffer, (x·d + y) / (z·d + w) is the height above the centre,
    /// towards the eye, in these units.
    glm::vec4 height_from_depth(double unit) const;

    /// A camera whose whole picture is a square of this one's, given in the view's screen units.
    Camera narrowed(const Vec2& middle, double side) const;

    /// The point of the world at normalised device coordinates.
    Vec3 unproject(const Vec3& device) const;

private:
    View view_;
    glm::dmat4 clip_from_centred_;
    double nearest_ = 0; ///< the heights at which the depth buffer begins and ends
    double furthest_ = 0;
};

/// The lines of the ground grid, which are a power of ten of the working unit apart.
struct Grid {
    int u_axis = 0; ///< 0, 1 or 2
    int v_axis = 1;
    Vec3 origin = Vec3::Zero(); ///< a crossing of heavy lines near the middle of the view
    double spacing = 1;
    double radius = 1;   ///< at which it has faded away
    double fineness = 0; ///< from 0 to 1: how strongly the light lines show
};

/// The grid lies under the model; in a view straight from the side it stands behind it.
Grid grid_for(const View& view, const Bounds& model, double unit);

/// The longest of 1, 2, 5, 10, 20 ... that is no more than `most`.
double round_length(double most);

} // namespace mortise
