#pragma once

// What a type of primitive must supply to be traced: a RayShape, a function that makes it, and a
// line in the list in ray_shape.cpp.

#include "mortise/math/bounds.h"
#include "mortise/raytrace/packet.h"

#include <memory>
#include <optional>

namespace mortise {

class Primitive;

/// Where a ray met a face. For a plate, the point is off the surface along the ray.
struct ShapeHit {
    Vec3 point;
    Vec3 direction;
    Index face;
};

/// One thread's memory for intersecting shapes.
struct ShapeWork {
    double tolerance;
    Spans spans = {};                     ///< results are appended
    std::vector<Index> items = {};        ///< a stack: leave it as it was
    std::vector<Crossing> crossings = {}; ///< free for a shape that calls no other
};

struct PacketQuery {
    const Packet& packet;
    Lanes lanes;
    double from; ///< spans that end before this may be left out
    Index leaf;  ///< for the crossings
};

/// A primitive made ready for rays. It never changes, and allocates nothing for a ray.
///
/// No ray lies exactly in a face or goes exactly through an edge, except by a rare chance: see
/// Sidestep. Rays that are exactly parallel to faces and axes are common.
class RayShape {
public:
    explicit RayShape(const Bounds& bounds) : bounds_(bounds) {}
    virtual ~RayShape();

    const Bounds& bounds() const { return bounds_; }

    /// Appends where the ray's whole line is inside, in order and without overlaps. The numbers of
    /// the faces are the shape's own business.
    virtual void intersect(const Ray& ray, ShapeWork& work) const = 0;

    /// The first span of each ray. Unless overridden, it takes them one at a time.
    virtual void intersect_packet(const PacketQuery& query, PacketSpans& spans,
                                  ShapeWork& work) const;

    /// Of any function that is constant over the face; so a normal, of any length and either sign.
    virtual Vec3 gradient(const ShapeHit& contact) const = 0;
    /// Of the same function. Zero unless overridden.
    virtual Mat3 hessian(const ShapeHit& contact) const;
    /// It is also asked for points a little off the face.
    virtual Vec2 uv(const ShapeHit& contact) const = 0;
    /// A unit normal of either sign for shading, if that differs from the true one.
    virtual std::optional<Vec3> smoothed_normal(const ShapeHit& contact) const;

private:
    Bounds bounds_;
};

using RayShapePtr = std::unique_ptr<const RayShape>;

/// For a primitive without a problem(). Null if rays pass through it. Throws Error if it has no
/// solid to give after all.
RayShapePtr make_ray_shape(const Primitive& primitive, double tolerance);

} // namespace mortise
