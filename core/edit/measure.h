#pragma once

#include "mortise/edit/marks.h"
#include "mortise/math/tolerance.h"
#include "mortise/model/scene.h"

#include <optional>

namespace mortise {

/// A circle that lies on a surface, or hugs it at a point.
struct SurfaceCircle {
    Vec3 centre;
    Vec3 axis; ///< of unit length
    Vec3 point;

    double radius() const { return (point - centre).norm(); }
};

/// On the true curved surface of the scene's primitives that is nearest to `near`, or else to the
/// middle of a primitive. It is the cross-section of a round cylinder or cone, and otherwise the
/// tightest circle of curvature. Nothing if all is flat. Throws Cancelled.
std::optional<SurfaceCircle> circle_near(const Scene& scene, const std::optional<Vec3>& near,
                                         const Tolerance& tolerance, const Progress& progress);

/// In degrees, from 0 to 180. Throws Error if an end is at the vertex.
double angle_at(const Vec3& first, const Vec3& vertex, const Vec3& last);

/// A length for a label, in a unit of so many millimetres.
std::string length_label(double millimetres, double unit);

// Dimensions to draw in the picture.
Marks distance_marks(const Vec3& from, const Vec3& to, double unit);
Marks angle_marks(const Vec3& first, const Vec3& vertex, const Vec3& last);
Marks radius_marks(const SurfaceCircle& circle, double unit);

} // namespace mortise
