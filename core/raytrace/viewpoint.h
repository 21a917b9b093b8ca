#pragma once

// Where a picture is taken from, in the terms of BRL-CAD's rt. Angles are in degrees.

#include "mortise/math/bounds.h"

#include <span>
#include <vector>

namespace mortise {

struct Viewpoint {
    /// Rays start here, or without perspective in the plane through here.
    Vec3 eye = Vec3::Zero();
    /// Its rows are the picture's right, its up, and the direction towards the eye.
    Mat3 view_from_world = Mat3::Identity();
    double size = 1000;     ///< the width that is seen
    double perspective = 0; ///< the horizontal field of view; zero for an orthographic view

    Vec3 right() const { return view_from_world.row(0); }
    Vec3 up() const { return view_from_world.row(1); }
    Vec3 back() const { return view_from_world.row(2); }
};

/// The rotation of a view from this direction, with the world's Z axis upright until the eye is
/// twisted counter-clockwise.
Mat3 view_rotation(double azimuth, double elevation, double twist = 0);

/// The box that rt frames: the model's, rounded outwards to whole millimetres.
Bounds framed_box(const Bounds& model);

/// The view turned about the upright line through `pivot`.
Viewpoint turned(const Viewpoint& viewpoint, const Vec3& pivot, double degrees);

/// A view and its number in a sequence.
struct Keyframe {
    int number = 0;
    Viewpoint viewpoint;
};

/// The view of any frame from the first key to the last, on a smooth path through all the keys.
/// Their numbers must rise.
Viewpoint view_between(std::span<const Keyframe> keys, int number);

} // namespace mortise
