#include "mortise/primitives/conics.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/tgc.h"
#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"
#include "mortise/raytrace/shapes/quartics.h"
#include "mortise/raytrace/shapes/shape_kernels.h"

namespace mortise {
namespace {

/// A quadric about the z axis, between two planes.
class Quadric : public RayShape {
public:
    Quadric(const QuadricForm& form, const Bounds& bounds) : RayShape(bounds), form_(form) {}

    Vec3 gradient(const ShapeHit& contact) const override {
        if (contact.face != side_face) return form_.frame.gradient(Vec3::UnitZ());
        const Vec3 p = form_.frame.point(contact.point);
        return form_.frame.gradient({p.x(), p.y(), form_.zz * p.z() + form_.z1});
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        if (contact.face != side_face) return Mat3::Zero();
        return form_.frame.hessian(Vec3(1, 1, form_.zz).asDiagonal());
    }

    Vec2 uv(const ShapeHit& contact) const override {
        Vec3 p = form_.frame.point(contact.point);
        const double square = -(form_.zz * p.z() + 2 * form_.z1) * p.z() - form_.constant;
        if (contact.face != side_face && square > 0) p.head<2>() /= std::sqrt(square);
        // On a cylinder BRL-CAD counts the turn from B towards A.
        if (std::abs(form_.zz) + std::abs(form_.z1) < 1e-7) p = {-p.y(), -p.x(), p.z()};
        return standing_uv(p, contact.face);
    }

protected:
    /// a·t² + 2b·t + c along a line.
    struct Terms {
        double a, b, c;
    };

    Terms terms_along(const Frame::Line& line) const {
        const Vec3& p = line.origin;
        const Vec3& d = line.direction;
        const double slope = form_.zz * p.z() + form_.z1;
        return {d.x() * d.x() + d.y() * d.y() + form_.zz * d.z() * d.z(),
                d.x() * p.x() + d.y() * p.y() + d.z() * slope,
                p.x() * p.x() + p.y() * p.y() + p.z() * (slope + form_.z1) + form_.constant};
    }

    Span between_ends(const Frame::Line& line) const {
        return slab(line.origin.z(), line.direction.z(), form_.reach, base_face);
    }

    /// For a convex form.
    Span span_along(const Frame::Line& line) const {
        const auto [a, b, c] = terms_along(line);
        std::optional<QuadraticRoots> roots = quadratic_roots(a, b, c);
        if (a <= -least_leading_coefficient) {
            // Steeper than the side, it meets each sheet once; only at an apex can rounding hide
            // that.
            if (!roots) roots = {-b / a, -b / a};
            if (line.direction.z() * form_.z1 > 0)
                roots->falling = -unreached;
            else
                roots->rising = unreached;
        }
        if (!roots) return {{unreached}, {-unreached}};
        Span span = between_ends(line);
        span.narrow({{roots->falling, side_face}, {roots->rising, side_face}});
        return span;
    }

    QuadricForm form_;
};

class ConvexQuadric : public Quadric {
public:
    using Quadric::Quadric;

    [[gnu::flatten]] void intersect(const Ray& ray, ShapeWork& work) const final {
        const Frame::Line line = form_.frame.line(ray);
        const Span span = span_along(line);
        if (!span.empty()) work.spans.push_back(span.moved(line.offset));
    }

    void intersect_packet(const PacketQuery& query, PacketSpans& spans,
                          ShapeWork& /*work*/) const final {
        intersect_quadric(form_, query, spans);
    }
};

class Ball final : public ConvexQuadric {
public:
    using ConvexQuadric::ConvexQuadric;

    Vec2 uv(const ShapeHit& contact) const override {
        return globe_uv(form_.frame.point(contact.point));
    }
};

/// A hyperboloid of one sheet.
class Waist final : public Quadric {
public:
    using Quadric::Quadric;

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = form_.frame.line(ray);
        const auto add = [&](double from, double to) {
            Span span = between_ends(line);
            span.narrow({{from, side_face}, {to, side_face}});
            if (!span.empty()) work.spans.push_back(span.moved(line.offset));
        };
        const auto [a, b, c] = terms_along(line);
        const std::optional<QuadraticRoots> roots = quadratic_roots(a, b, c);
        if (a > -least_leading_coefficient) {
            if (roots) add(roots->falling, roots->rising);
        } else if (roots) {
            add(-unreached, roots->rising);
            add(roots->falling, unreached);
        } else {
            add(-unreached, unreached);
        }
    }
};

/// The section of a dome at y = 0, drawn out along y from -1 to 1.
class Arch final : public Quadric {
public:
    using Quadric::Quadric;

    void intersect(const Ray& ray, ShapeWork& work) const override {
        Frame::Line line = form_.frame.line(ray);
        Span span = slab(line.origin.y(), line.direction.y(), 1, first_end);
        line.origin.y() = line.direction.y() = 0;
        span.narrow(span_along(line));
        if (!span.empty()) work.spans.push_back(span.moved(line.offset));
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        Vec3 lengthways = form_.frame.gradient(Vec3::UnitY());
        if (contact.face >= first_end) return lengthways;
        const double y = contact.face == side_face ? form_.frame.point(contact.point).y() : 0;
        return Quadric::gradient(contact) - y * lengthways;
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        if (contact.face != side_face) return Mat3::Zero();
        return form_.frame.hessian(Vec3(1, 0, form_.zz).asDiagonal());
    }

    Vec2 uv(const ShapeHit& contact) const override {
        const Vec3 p = (form_.frame.point(contact.point) + Vec3::Ones()) / 2;
        return {p.x(), contact.face >= first_end ? p.z() : p.y()};
    }

private:
    static constexpr Index first_end = top_face + 1;
};

/// A dome from the unit circle at z = -1 up to z = 1. Its asymptotes meet `k` heights above the
/// tip; an infinite k makes the paraboloid.
QuadricForm dome(const Frame& frame, double k) {
    // With w = (1 - z)/2, the radius squared is s·w² + (1 - s)·w.
    const double s = 1 / (1 + 2 * k);
    return {frame, -s / 4, 0.25, s / 4 - 0.5};
}

template <class Dome> RayShapePtr dome_of(const Dome& solid, double to_asymptotes) {
    const Vec3 across = solid.height.cross(solid.major_direction).normalized();
    const Frame frame(solid.base + solid.height / 2,
                      solid.major * solid.major_direction.normalized(), solid.minor * across,
                      solid.height / 2);
    return std::make_unique<ConvexQuadric>(dome(frame, to_asymptotes / solid.height.norm()),
                                           solid.bounds());
}

template <class Cylinder> RayShapePtr arch_of(const Cylinder& solid, double to_asymptotes) {
    const Frame frame(solid.base + (solid.height + solid.breadth) / 2,
                      solid.half_width * solid.breadth.cross(solid.height).normalized(),
                      solid.height / 2, solid.breadth / 2);
    return std::make_unique<Arch>(dome(frame, to_asymptotes / solid.breadth.norm()),
                                  solid.bounds());
}

} // namespace

RayShapePtr ray_shape(const Ellipsoid& solid, double /*tolerance*/) {
    constexpr double beyond_the_poles = 2;
    return std::make_unique<Ball>(
        QuadricForm{{solid.centre, solid.a, solid.b, solid.c}, 1, 0, -1, beyond_the_poles},
        solid.bounds());
}

RayShapePtr ray_shape(const Tgc& solid, double tolerance) {
    const auto [u, v] = solid.axes();
    const Vec2 lower(solid.a.norm(), solid.b.norm());
    const Vec2 upper(solid.c.norm(), solid.d.norm());
    const Vec2 larger = lower.sum() >= upper.sum() ? lower : upper;
    const double lower_scale = lower.sum() / larger.sum();
    const double upper_scale = upper.sum() / larger.sum();
    const double dissimilarity =
        (lower + upper - (lower_scale + upper_scale) * larger).cwiseAbs().maxCoeff();
    const bool is_cone = dissimilarity <= tolerance / 2 && larger.minCoeff() > 0;

    const Vec2 size = is_cone ? larger : Vec2(lower.cwiseMax(upper));
    const Frame frame(solid.base + solid.height / 2, size.x() * u, size.y() * v, solid.height / 2);
    if (!is_cone)
        return twisted_cone(frame, lower.cwiseQuotient(size), upper.cwiseQuotient(size),
                            solid.bounds());
    const double middle = (upper_scale + lower_scale) / 2;
    const double slope = (upper_scale - lower_scale) / 2;
    return std::make_unique<ConvexQuadric>(
        QuadricForm{frame, -slope * slope, -middle * slope, -middle * middle}, solid.bounds());
}

RayShapePtr ray_shape(const Paraboloid& solid, double /*tolerance*/) {
    return dome_of(solid, unreached);
}

RayShapePtr ray_shape(const Hyperboloid& solid, double /*tolerance*/) {
    return dome_of(solid, solid.to_asymptotes);
}

RayShapePtr ray_shape(const Hourglass& solid, double /*tolerance*/) {
    const Frame frame(solid.base + solid.height / 2, solid.major,
                      solid.minor * solid.height.cross(solid.major).normalized(), solid.height / 2);
    const double neck = solid.neck_ratio * solid.neck_ratio;
    return std::make_unique<Waist>(QuadricForm{frame, neck - 1, 0, -neck}, solid.bounds());
}

RayShapePtr ray_shape(const ParabolicCylinder& solid, double /*tolerance*/) {
    return arch_of(solid, unreached);
}

RayShapePtr ray_shape(const HyperbolicCylinder& solid, double /*tolerance*/) {
    return arch_of(solid, solid.to_asymptotes);
}

} // namespace mortise
