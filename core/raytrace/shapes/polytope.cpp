#include "mortise/primitives/polyhedra.h"
#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"
#include "mortise/raytrace/shapes/shape_kernels.h"

namespace mortise {
namespace {

/// What lies behind some planes. Face i is plane i.
class Planes : public RayShape {
public:
    Planes(std::vector<Plane> planes, const Bounds& bounds)
        : RayShape(bounds), planes_(std::move(planes)) {}

    void intersect(const Ray& ray, ShapeWork& work) const final {
        Span span = whole_line;
        for (Index face = 0; face < planes_.size(); ++face)
            span.clip(planes_[face].distance(ray.origin), planes_[face].normal.dot(ray.direction),
                      face);
        if (!span.empty()) work.spans.push_back(span);
    }

    void intersect_packet(const PacketQuery& query, PacketSpans& spans,
                          ShapeWork& /*work*/) const final {
        intersect_planes(planes_, query, spans);
    }

    Vec3 gradient(const Contact& contact) const final { return planes_[contact.face].normal; }

protected:
    std::vector<Plane> planes_;
};

/// Each face is mapped onto the unit square, starting along its first edge.
class Polyhedron final : public Planes {
public:
    Polyhedron(Polytope solid, double tolerance)
        : Planes(std::move(solid.planes), bounds_of(solid.corners)) {
        maps_.reserve(planes_.size());
        for (const Plane& plane : planes_) maps_.push_back(map_of(plane, solid.corners, tolerance));
    }

    Vec2 uv(const Contact& contact) const override {
        return maps_[contact.face] * contact.point.homogeneous();
    }

private:
    using Map = Eigen::Matrix<double, 2, 4>;

    static Map map_of(const Plane& plane, std::span<const Vec3> corners, double tolerance) {
        const auto is_on = [&](const Vec3& p) { return plane.distance(p) > -tolerance; };
        const auto first = std::ranges::find_if(corners, is_on);
        const auto second = std::find_if(first, corners.end(), [&](const Vec3& p) {
            return is_on(p) && (p - *first).norm() > tolerance;
        });
        if (second == corners.end()) return Map::Zero();
        Eigen::Matrix<double, 2, 3> axes;
        axes << (*second - *first).transpose(), plane.normal.cross(*second - *first).transpose();
        Eigen::AlignedBox2d extent;
        for (const Vec3& corner : corners)
            if (is_on(corner)) extent.extend(axes * corner);
        Map map;
        map << axes, -extent.min();
        return extent.sizes().cwiseMax(1e-100).cwiseInverse().asDiagonal() * map;
    }

    std::vector<Map> maps_;
};

/// Its texture repeats, mirrored, every 10 metres.
class Half final : public Planes {
public:
    explicit Half(const Plane& plane)
        : Planes({plane}, Bounds::everything()), u_(plane.normal.unitOrthogonal()),
          v_(plane.normal.cross(u_)) {}

    Vec2 uv(const Contact& contact) const override {
        const Eigen::Array2d tiles = Vec2(u_.dot(contact.point), v_.dot(contact.point)) / 10'000;
        return 2 * (tiles - tiles.round()).abs();
    }

private:
    Vec3 u_, v_;
};

Polytope polytope_of(const Primitive& solid, double tolerance) {
    return std::get<Polytope>(solid.shape({.distance = tolerance}));
}

} // namespace

RayShapePtr ray_shape(const Arb8& solid, double tolerance) {
    return std::make_unique<Polyhedron>(polytope_of(solid, tolerance), tolerance);
}

RayShapePtr ray_shape(const Arbn& solid, double tolerance) {
    return std::make_unique<Polyhedron>(polytope_of(solid, tolerance), tolerance);
}

RayShapePtr ray_shape(const HalfSpace& solid, double tolerance) {
    return std::make_unique<Half>(polytope_of(solid, tolerance).planes[0]);
}

} // namespace mortise
