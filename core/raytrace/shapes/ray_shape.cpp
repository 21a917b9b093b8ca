#include "mortise/raytrace/shapes/ray_shape.h"

#include "mortise/primitives/bot.h"
#include "mortise/primitives/brep.h"
#include "mortise/primitives/conics.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/grids.h"
#include "mortise/primitives/metaball.h"
#include "mortise/primitives/pipe.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/rods.h"
#include "mortise/primitives/rounded.h"
#include "mortise/primitives/sweeps.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"
#include "mortise/raytrace/shapes/makers.h"

#include <typeinfo>

namespace mortise {
namespace {

struct Maker {
    const std::type_info& type;
    RayShapePtr (*make)(const Primitive& primitive, double tolerance);
};

template <class Solid> constexpr Maker maker() {
    return {typeid(Solid), [](const Primitive& primitive, double tolerance) {
                return ray_shape(static_cast<const Solid&>(primitive), tolerance);
            }};
}

/// The other types are polyhedra, for which the facets are the true shape.
// clang-format off
constexpr Maker makers[] = {
    maker<Arb8>(),
    maker<Tgc>(),
    maker<Ellipsoid>(),
    maker<Arbn>(),
    maker<HalfSpace>(),
    maker<Torus>(),
    maker<EllipticalTorus>(),
    maker<Pipe>(),
    maker<ParabolicCylinder>(),
    maker<HyperbolicCylinder>(),
    maker<Paraboloid>(),
    maker<Hyperboloid>(),
    maker<Hourglass>(),
    maker<Particle>(),
    maker<Cline>(),
    maker<Superellipsoid>(),
    maker<Heart>(),
    maker<Metaball>(),
    maker<Bot>(),
    maker<Extrusion>(),
    maker<Revolution>(),
    maker<Terrain>(),
    maker<BrepSolid>(),
};
// clang-format on

} // namespace

RayShape::~RayShape() = default;

void RayShape::intersect_packet(const PacketQuery& query, PacketSpans& spans,
                                ShapeWork& work) const {
    spans.met = spans.several = 0;
    for_each_lane(query.lanes, [&](std::size_t lane) {
        work.spans.clear();
        intersect(query.packet.ray(lane), work);
        const auto first = std::ranges::find_if(
            work.spans, [&](const Span& span) { return span.out.distance > query.from; });
        if (first == work.spans.end()) return;
        spans.in.set(lane, {first->in.distance, first->in.face, query.leaf});
        spans.out.set(lane, {first->out.distance, first->out.face, query.leaf});
        spans.met |= lane_bit(lane);
        if (first + 1 != work.spans.end()) spans.several |= lane_bit(lane);
    });
}

Mat3 RayShape::hessian(const ShapeHit& /*contact*/) const {
    return Mat3::Zero();
}

std::optional<Vec3> RayShape::smoothed_normal(const ShapeHit& /*contact*/) const {
    return std::nullopt;
}

RayShapePtr make_ray_shape(const Primitive& primitive, double tolerance) {
    for (const Maker& each : makers)
        if (each.type == typeid(primitive)) return each.make(primitive, tolerance);
    return ray_shape_of_facets(primitive, tolerance);
}

} // namespace mortise
