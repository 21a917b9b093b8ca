#pragma once

// The common shapes, for a packet of rays at a time.

#include "mortise/raytrace/shapes/frame.h"
#include "mortise/raytrace/shapes/ray_shape.h"

namespace mortise {

/// The points with x² + y² + zz·z² + 2·z1·z + constant ≤ 0 and |z| ≤ reach. If zz is negative and
/// z1 is not zero, only the sheet on the side where that sum falls is meant.
struct QuadricForm {
    Frame frame;
    double zz;
    double z1;
    double constant;
    double reach = 1;
};

/// (x/a)² + (y/b)² ≤ 1 from z = -1 to 1, where (a, b) is middle + z·slope.
struct TwistedForm {
    Frame frame;
    Vec2 middle;
    Vec2 slope;
};

/// An ellipse about (radius, 0), swept about the z axis of an orthonormal frame.
struct RingForm {
    Frame frame;
    double radius;
    Eigen::Matrix2d section; ///< the quadratic form that is 1 on the ellipse
    Vec2 reach;              ///< a little more than its half width and half height
};

/// Face i is plane i.
void intersect_planes(std::span<const Plane> planes, const PacketQuery& query, PacketSpans& spans);
/// For a form that is convex.
void intersect_quadric(const QuadricForm& form, const PacketQuery& query, PacketSpans& spans);
void intersect_twisted(const TwistedForm& form, const PacketQuery& query, PacketSpans& spans);
/// For a whole ring that does not cross its axis.
void intersect_ring(const RingForm& form, const PacketQuery& query, PacketSpans& spans);

} // namespace mortise
