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

/// Face i is plane i.
void intersect_planes(std::span<const Plane> planes, const PacketQuery& query, PacketSpans& spans);
/// For a form that is convex.
void intersect_quadric(const QuadricForm& form, const PacketQuery& query, PacketSpans& spans);

} // namespace mortise
