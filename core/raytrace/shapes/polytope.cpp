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

    [[gnu::flatten]] void intersect(const Ray& ray, ShapeWork& work) const final {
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

    Vec3 gradient(const ShapeHit& contact) const final { return planes_[contact.face].normal; }

protected:
    std::vector<Plane> planes_;
};

using TextureMap = Eigen::Matrix<double, 2, 4>;

/// Fits a face into the unit square, with its first edge along the top.
TextureMap map_of(const Plane& plane, std::span<const Vec3> corners, double tolerance) {
    const auto second = std::ranges::find_if(
        corners, [&](const Vec3& p) { return (p - corners[0]).norm() > tolerance; });
    if (second == corners.end()) return TextureMap::Zero();
    Eigen::Matrix<double, 2, 3> axes;
    axes << (*second - corners[0]).transpose(),
        plane.normal.cross(*second - corners[0]).transpose();
    if (axes.row(1).dot(corners.back() + corners[corners.size() / 2] - 2 * corners[0]) > 0)
        axes.row(1) *= -1;
    Eigen::AlignedBox2d extent;
    for (const Vec3& corner : corners) extent.extend(axes * corner);
    TextureMap map;
    map << axes, -extent.min();
    return extent.sizes().cwiseMax(1e-100).cwiseInverse().asDiagonal() * map;
}

class Polyhedron final : public Planes {
public:
    Polyhedron(Polytope solid, std::vector<TextureMap> maps)
        : Planes(std::move(solid.planes), bounds_of(solid.corners)), maps_(std::move(maps)) {}

    Vec2 uv(const ShapeHit& contact) const override {
        return maps_[contact.face] * contact.point.homogeneous();
    }

private:
    std::vector<TextureMap> maps_;
};

/// The corners of the face that lies nearest to the plane, in the order of BRL-CAD's textures.
std::array<Vec3, 4> face_in(const Plane& plane, const Arb8& solid) {
    constexpr std::string_view faces[] = {"4321", "5678", "5841", "3762", "2651", "8734"};
    std::array<Vec3, 4> best{solid.points[0], solid.points[0], solid.points[0], solid.points[0]};
    double least = unreached;
    for (const std::string_view face : faces) {
        std::array<Vec3, 4> corners;
        double spread = 1e-9;
        for (int k = 0; k < 4; ++k) {
            corners[k] = solid.points[face[k] - '1'];
            spread += std::abs(plane.distance(corners[k]));
        }
        // A face that has shrunk to an edge lies in two planes, but has no area in either.
        spread /=
            std::abs((corners[2] - corners[0]).cross(corners[3] - corners[1]).dot(plane.normal));
        if (spread < least) best = corners;
        least = std::min(least, spread);
    }
    return best;
}

/// Its texture repeats, mirrored, every 10 metres.
class Half final : public Planes {
public:
    explicit Half(const Plane& plane)
        : Planes({plane}, Bounds::everything()), frame_(frame_about(Vec3::Zero(), plane.normal)) {}

    Vec2 uv(const ShapeHit& contact) const override {
        const Eigen::Array2d tiles = frame_.point(contact.point).head<2>() / 10'000;
        return 2 * (tiles - tiles.round()).abs();
    }

private:
    Frame frame_;
};

Polytope polytope_of(const Primitive& solid, double tolerance) {
    return std::get<Polytope>(solid.shape({.distance = tolerance}));
}

} // namespace

RayShapePtr ray_shape(const Arb8& solid, double tolerance) {
    Polytope polytope = polytope_of(solid, tolerance);
    std::vector<TextureMap> maps;
    maps.reserve(polytope.planes.size());
    for (const Plane& plane : polytope.planes)
        maps.push_back(map_of(plane, face_in(plane, solid), tolerance));
    return std::make_unique<Polyhedron>(std::move(polytope), std::move(maps));
}

RayShapePtr ray_shape(const Arbn& solid, double tolerance) {
    Polytope polytope = polytope_of(solid, tolerance);
    std::vector<TextureMap> maps;
    maps.reserve(polytope.planes.size());
    for (const Plane& plane : polytope.planes) {
        std::vector<Vec3> corners;
        for (const Vec3& corner : polytope.corners)
            if (plane.distance(corner) > -tolerance) corners.push_back(corner);
        maps.push_back(map_of(plane, corners, tolerance));
    }
    return std::make_unique<Polyhedron>(std::move(polytope), std::move(maps));
}

RayShapePtr ray_shape(const HalfSpace& solid, double tolerance) {
    return std::make_unique<Half>(polytope_of(solid, tolerance).planes[0]);
}

} // namespace mortise
