#include "mortise/boolean/surfaces.h"

#include <algorithm>

namespace mortise::kernel {
namespace {

/// Enough to pin down a quartic; an odd number, so that they are not all on the axes.
constexpr int samples = 9;

Vec2 sample(int i) {
    static const std::array<Vec2, samples> circle = [] {
        std::array<Vec2, samples> points;
        for (int k = 0; k < samples; ++k) points[k] = unit_circle(static_cast<double>(k) / samples);
        return points;
    }();
    return circle[i];
}

/// Cylindrical coordinates in a skewed frame.
class Frame {
public:
    Frame(const Vec3& origin, const Vec3& a, const Vec3& b, const Vec3& axis) : origin_(origin) {
        const double volume = a.cross(b).dot(axis);
        duals_ = {b.cross(axis) / volume, axis.cross(a) / volume, a.cross(b) / volume};
    }

    struct Position {
        Vec2 radius_and_height;
        Vec3 radius_gradient, height_gradient;

        /// To first order, the distance to where some function of the two is zero.
        double distance(double value, const Vec2& gradient) const {
            return std::abs(value) /
                   (gradient.x() * radius_gradient + gradient.y() * height_gradient).norm();
        }
    };

    Position operator()(const Vec3& point) const {
        const Vec3 offset = point - origin_;
        const Vec2 across(duals_[0].dot(offset), duals_[1].dot(offset));
        const double radius = across.norm();
        const Vec2 outward = radius > 0 ? Vec2(across / radius) : Vec2::UnitX();
        return {{radius, duals_[2].dot(offset)},
                outward.x() * duals_[0] + outward.y() * duals_[1],
                duals_[2]};
    }

private:
    Vec3 origin_;
    std::array<Vec3, 3> duals_;
};

double distance_to(const EllipticProfile& profile, const Frame::Position& at) {
    const double area = profile.u.x() * profile.v.y() - profile.u.y() * profile.v.x();
    const Vec2 dual_u = Vec2(profile.v.y(), -profile.v.x()) / area;
    const Vec2 dual_v = Vec2(-profile.u.y(), profile.u.x()) / area;
    const Vec2 offset = at.radius_and_height - profile.centre;
    const Vec2 local(dual_u.dot(offset), dual_v.dot(offset));
    return at.distance(local.norm() - 1, (local.x() * dual_u + local.y() * dual_v) / local.norm());
}

std::optional<double> within(double distance, double tolerance) {
    return distance <= tolerance ? std::optional(distance) : std::nullopt;
}

Vec3 swept(const Lathe& lathe, const Vec2& profile_point, const Vec2& around) {
    return lathe.origin + profile_point.x() * (lathe.a * around.x() + lathe.b * around.y()) +
           profile_point.y() * lathe.axis;
}

/// Each ring of one must be a ring of the other. Their sides are chords, so nothing else could
/// agree.
std::optional<double> ring_distance(const Lathe& shape, const Lathe& onto, double tolerance) {
    const auto &rings = std::get<PolygonProfile>(shape.profile).points,
               &onto_rings = std::get<PolygonProfile>(onto.profile).points;
    if (rings.size() != onto_rings.size()) return std::nullopt;
    const Frame frame(onto.origin, onto.a, onto.b, onto.axis);
    double furthest = 0;
    for (const Vec2& ring : rings)
        for (int i = 0; i < samples; i += 2) {
            const Frame::Position at = frame(swept(shape, ring, sample(i)));
            const Vec2 scale(1 / at.radius_gradient.norm(), 1 / at.height_gradient.norm());
            double nearest = 2 * tolerance;
            for (const Vec2& other : onto_rings)
                nearest =
                    std::min(nearest, (at.radius_and_height - other).cwiseProduct(scale).norm());
            if (nearest > tolerance) return std::nullopt;
            furthest = std::max(furthest, nearest);
        }
    return furthest;
}

/// Whether two radii, scaled by at most `scale`, sweep circles square to `direction`.
bool is_round(const Vec3& a, const Vec3& b, const Vec3& direction, double scale, double tolerance) {
    const double length = a.norm();
    return scale * std::max({std::abs(length - b.norm()), std::abs(a.dot(b)) / length,
                             std::abs(a.dot(direction)), std::abs(b.dot(direction))}) <=
           tolerance / 2;
}

std::optional<Axle> axle_of_lathe(const Lathe& lathe, double tolerance) {
    double reach = 0, low = 0, high = 0;
    bool is_sphere = false;
    if (const auto* ellipse = std::get_if<EllipticProfile>(&lathe.profile)) {
        const Vec2 half = (ellipse->u.cwiseAbs2() + ellipse->v.cwiseAbs2()).cwiseSqrt();
        reach = ellipse->centre.x() + half.x();
        is_sphere =
            ellipse->centre.x() == 0 &&
            std::abs(half.x() * lathe.a.norm() - half.y() * lathe.axis.norm()) <= tolerance / 2;
        low = ellipse->centre.y() - (is_sphere ? 0 : half.y());
        high = ellipse->centre.y() + (is_sphere ? 0 : half.y());
    } else {
        for (const Vec2& point : std::get<PolygonProfile>(lathe.profile).points) {
            reach = std::max(reach, point.x());
            low = std::min(low, point.y());
            high = std::max(high, point.y());
        }
    }
    const Vec3 direction = lathe.axis.normalized();
    if (!is_round(lathe.a, lathe.b, direction, reach, tolerance)) return std::nullopt;
    return Axle{lathe.origin + low * lathe.axis,
                lathe.origin + high * lathe.axis,
                direction,
                lathe.a.normalized(),
                reach * lathe.a.norm(),
                is_sphere};
}

} // namespace

std::optional<double> distance_within(const Frustum& shape, const Frustum& onto, double tolerance) {
    const double taper = 1 - onto.top_scale;
    if (shape.top_scale == 0 &&
        !((onto.base + onto.height / taper - shape.base - shape.height).norm() <= tolerance))
        return std::nullopt;
    const Frame frame(onto.base, onto.a, onto.b, onto.height);
    double furthest = 0;
    for (int i = 0; i < samples; ++i) {
        const Vec3 spoke = shape.a * sample(i).x() + shape.b * sample(i).y();
        for (const Vec3& point : {Vec3(shape.base + spoke),
                                  Vec3(shape.base + shape.height + shape.top_scale * spoke)}) {
            const Frame::Position at = frame(point);
            const double distance =
                at.distance(at.radius_and_height.dot(Vec2(1, taper)) - 1, {1, taper});
            if (!(distance <= tolerance)) return std::nullopt;
            furthest = std::max(furthest, distance);
        }
    }
    // A rim can lie in a side without going round it, if it is tiny.
    const Frame::Position centre = frame(shape.base);
    if (centre.radius_and_height.x() > (1 - taper * centre.radius_and_height.y()) / 2)
        return std::nullopt;
    return furthest;
}

std::optional<double> distance_within(const Lathe& shape, const Lathe& onto, double tolerance) {
    if (shape.profile.index() != onto.profile.index()) return std::nullopt;
    const auto* profile = std::get_if<EllipticProfile>(&shape.profile);
    if (!profile) return ring_distance(shape, onto, tolerance);
    const Frame frame(onto.origin, onto.a, onto.b, onto.axis);
    double furthest = 0;
    for (int i = 0; i < samples; ++i) {
        const Vec2 ring = profile->centre + profile->u * sample(i).x() + profile->v * sample(i).y();
        for (int j = 0; j < samples; ++j) {
            const double distance = distance_to(std::get<EllipticProfile>(onto.profile),
                                                frame(swept(shape, ring, sample(j))));
            if (!(distance <= tolerance)) return std::nullopt;
            furthest = std::max(furthest, distance);
        }
    }
    return furthest;
}

std::optional<double> distance_within(const Mesh& shape, const Mesh& onto, double tolerance) {
    if (shape.points.size() != onto.points.size() || shape.triangles != onto.triangles)
        return std::nullopt;
    double furthest = 0;
    for (std::size_t i = 0; i < shape.points.size(); ++i)
        furthest = std::max(furthest, (shape.points[i] - onto.points[i]).norm());
    return within(furthest, tolerance);
}

std::optional<Axle> axle_of(const Shape& shape, double tolerance) {
    if (const auto* lathe = std::get_if<Lathe>(&shape)) return axle_of_lathe(*lathe, tolerance);
    const auto* frustum = std::get_if<Frustum>(&shape);
    if (!frustum) return std::nullopt;
    const Vec3 direction = frustum->a.cross(frustum->b).normalized();
    if (!is_round(frustum->a, frustum->b, direction, 1, tolerance) ||
        frustum->height.cross(direction).norm() > tolerance)
        return std::nullopt;
    return Axle{frustum->base, frustum->base + frustum->height, direction, frustum->a.normalized(),
                frustum->a.norm()};
}

bool coaxial(const Axle& axle, const Axle& onto, double tolerance) {
    if (onto.is_sphere) return axle.is_sphere && (axle.start - onto.start).norm() <= tolerance;
    const auto off_line = [&](const Vec3& point) {
        return (point - onto.start).cross(onto.direction).norm();
    };
    return off_line(axle.start) <= tolerance && off_line(axle.end) <= tolerance &&
           (axle.is_sphere ||
            axle.direction.cross(onto.direction).norm() * axle.radius <= tolerance);
}

void align(Shape& shape, const Axle& own, const Axle& onto) {
    const auto turn = [&](Vec3& a, Vec3& b) {
        const Vec2 unit = Vec2(onto.spoke.dot(a), onto.spoke.dot(b)).normalized();
        std::tie(a, b) =
            std::pair<Vec3, Vec3>(a * unit.x() + b * unit.y(), b * unit.x() - a * unit.y());
    };
    if (auto* frustum = std::get_if<Frustum>(&shape)) {
        turn(frustum->a, frustum->b);
        return;
    }
    auto& lathe = std::get<Lathe>(shape);
    if (!own.is_sphere) {
        turn(lathe.a, lathe.b);
        return;
    }
    lathe.origin = own.start;
    std::get<EllipticProfile>(lathe.profile).centre.y() = 0;
    lathe.axis = onto.direction * lathe.axis.norm();
    lathe.b = onto.direction.cross(onto.spoke).normalized() * lathe.a.norm();
    lathe.a = lathe.b.cross(onto.direction);
}

} // namespace mortise::kernel
