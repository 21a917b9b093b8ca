#include "mortise/raytrace/ray_scene.h"

#include "mortise/raytrace/prepared_scene.h"

namespace mortise {
namespace {

/// A hit as its shape sees it, in the region's frame.
struct LocalHit {
    LocalHit(const PreparedScene& scene, const Ray& ray, const Hit& hit)
        : frame(scene.regions[hit.region].frame),
          shape(std::isfinite(hit.distance) ? scene.regions[hit.region].tree->shapes[hit.leaf].get()
                                            : nullptr),
          contact{ray.at(hit.distance), ray.direction, hit.face}, outwards(hit.leaving ? 1 : -1) {
        if (frame) contact = {frame->point(contact.point), frame->vector(ray.direction), hit.face};
    }

    /// What turns a gradient into the unit normal; 0 where there is none, as at an apex.
    double normaliser(const Vec3& gradient) const {
        const double square = gradient.squaredNorm();
        if (!(square > 0 && square < unreached)) return 0;
        return std::copysign(1 / std::sqrt(square), outwards * gradient.dot(contact.direction));
    }

    Vec3 normal() const {
        const Vec3 gradient = shape ? shape->gradient(contact) : Vec3::Zero();
        const double factor = normaliser(gradient);
        return factor != 0 ? Vec3(factor * gradient) : Vec3(outwards * contact.direction);
    }

    Vec3 in_world(const Vec3& unit) const {
        return frame ? Vec3(frame->gradient(unit).normalized()) : unit;
    }

    const Frame* frame;
    const RayShape* shape; ///< null at an infinite end
    ShapeHit contact;
    double outwards; ///< the sign of normal · direction
};

} // namespace

RayScene::RayScene(Scene scene, const Tolerance& tolerance, const Progress& progress)
    : prepared_(std::make_unique<PreparedScene>(std::move(scene), tolerance.distance, progress)) {}

RayScene::RayScene(RayScene&&) noexcept = default;
RayScene& RayScene::operator=(RayScene&&) noexcept = default;
RayScene::~RayScene() = default;

const Scene& RayScene::scene() const {
    return prepared_->scene;
}

double RayScene::tolerance() const {
    return prepared_->tolerance;
}

Vec3 RayScene::normal(const Ray& ray, const Hit& hit) const {
    const LocalHit local(*prepared_, ray, hit);
    return local.in_world(local.normal());
}

Vec3 RayScene::shading_normal(const Ray& ray, const Hit& hit) const {
    const LocalHit local(*prepared_, ray, hit);
    const Vec3 normal = local.normal();
    if (local.shape)
        if (const std::optional<Vec3> smooth = local.shape->smoothed_normal(local.contact))
            return local.in_world(smooth->dot(normal) < 0 ? Vec3(-*smooth) : *smooth);
    return local.in_world(normal);
}

Curvature RayScene::curvature(const Ray& ray, const Hit& hit) const {
    const LocalHit local(*prepared_, ray, hit);
    const Vec3 normal = local.normal();
    Eigen::Matrix<double, 3, 2> tangents;
    tangents.col(0) = normal.unitOrthogonal();
    tangents.col(1) = normal.cross(tangents.col(0));
    Eigen::Matrix2d bending = Eigen::Matrix2d::Zero();
    if (local.shape)
        bending = -local.normaliser(local.shape->gradient(local.contact)) * tangents.transpose() *
                  local.shape->hessian(local.contact) * tangents;
    if (!bending.allFinite()) bending.setZero();

    const double mean = bending.trace() / 2;
    const double half_difference = (bending(0, 0) - bending(1, 1)) / 2;
    const double spread = std::copysign(std::hypot(half_difference, bending(0, 1)), mean);
    // The greater value lies at this angle, and the lesser square to it.
    const double angle = std::atan2(bending(0, 1), half_difference) / 2;
    const Vec2 flattest = std::signbit(mean) ? Vec2(std::cos(angle), std::sin(angle))
                                             : Vec2(-std::sin(angle), std::cos(angle));
    const Vec3 direction = local.in_world(tangents * flattest);
    return {mean - spread, mean + spread, direction, local.in_world(normal).cross(direction)};
}

TexturePoint RayScene::texture_point(const Ray& ray, const Hit& hit, const Beam& beam) const {
    const LocalHit local(*prepared_, ray, hit);
    if (!local.shape) return {};
    TexturePoint result{local.shape->uv(local.contact)};
    const double radius = beam.radius + beam.divergence * std::abs(hit.distance);
    if (radius <= 0) return result;

    // The beam covers an ellipse of the tangent plane. A short step along each of its axes gives
    // the rate at which u and v change; a jump of nearly 1 is a seam.
    constexpr double step = 1e-3;
    constexpr double least_cosine = 0.01;
    const Vec3 normal = local.normal();
    const Vec3 across = normal.cross(local.contact.direction);
    const Vec3 minor = across.norm() > 1e-6 ? across.normalized() : normal.unitOrthogonal();
    const Vec3 major =
        normal.cross(minor) / std::max(std::abs(normal.dot(local.contact.direction)), least_cosine);
    Eigen::Array2d squares = Eigen::Array2d::Zero();
    for (const Vec3& axis : {minor, major}) {
        ShapeHit near = local.contact;
        near.point += step * radius * axis;
        const Eigen::Array2d change = local.shape->uv(near) - result.uv;
        squares += (change - change.round()).square();
    }
    result.footprint = (squares.sqrt() / step).min(1.0);
    return result;
}

} // namespace mortise
