// Each of these first cuts the line down to a short range that holds all of its hits. Written about
// the middle of that range, the quartic is as well conditioned as the geometry allows.

#include "mortise/raytrace/shapes/quartics.h"

#include "mortise/primitives/torus.h"
#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"

namespace mortise {
namespace {

/// The part of a line within a range, with a parameter from -1 to 1.
struct Chord {
    Chord(const Frame::Line& line, const Span& range)
        : half(range.length() / 2), middle(line.at(range.in.distance + half)),
          step(half * line.direction), range(range.moved(line.offset)) {}

    Crossing at(double parameter) const {
        return {range.in.distance + (parameter + 1) * half, side_face};
    }

    void add_where_negative(const Quartic& quartic, Spans& spans) const {
        bool inside = value_at(quartic, -1) < 0;
        Crossing in = range.in;
        const auto add = [&](const Span& span) {
            if (!span.empty()) spans.push_back(span);
        };
        for (const double root : sign_changes(quartic)) {
            if (inside) add({in, at(root)});
            in = at(root);
            inside = !inside;
        }
        if (inside) add({in, range.out});
    }

    double half;
    Vec3 middle;
    Vec3 step;
    Span range; ///< in the world's distances
};

Quadratic product(const Vec2& p, const Vec2& q) {
    return {p[0] * q[0], p[0] * q[1] + p[1] * q[0], p[1] * q[1]};
}

/// (x/a)² + (y/b)² ≤ 1, with a and b linear in z.
class TwistedCone final : public RayShape {
public:
    TwistedCone(const Frame& frame, const Vec2& lower, const Vec2& upper, const Bounds& bounds)
        : RayShape(bounds), frame_(frame), middle_((upper + lower) / 2),
          slope_((upper - lower) / 2) {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = frame_.line(ray);
        Span range = slab(line.origin.z(), line.direction.z(), 1, base_face);
        const Vec2 start = semi_axes(line.origin.z());
        const Vec2 growth = slope_ * line.direction.z();
        for (int axis = 0; axis < 2; ++axis) {
            range.clip(line.origin[axis] - start[axis], line.direction[axis] - growth[axis],
                       side_face);
            range.clip(-line.origin[axis] - start[axis], -line.direction[axis] - growth[axis],
                       side_face);
        }
        if (range.empty()) return;

        const Chord chord(line, range);
        const Vec2 here = semi_axes(chord.middle.z());
        const Vec2 x(chord.middle.x(), chord.step.x());
        const Vec2 y(chord.middle.y(), chord.step.y());
        const Vec2 a(here.x(), slope_.x() * chord.step.z());
        const Vec2 b(here.y(), slope_.y() * chord.step.z());
        const Quadratic xb = product(x, b);
        chord.add_where_negative(product_difference(xb, xb, product(a, b - y), product(a, b + y)),
                                 work.spans);
    }

    Vec3 gradient(const Contact& contact) const override {
        if (contact.face != side_face) return frame_.gradient(Vec3::UnitZ());
        const Vec3 p = frame_.point(contact.point);
        const Eigen::Array2d size = nonzero_semi_axes(p.z());
        const Eigen::Array2d unit = p.head<2>().array() / size;
        const Eigen::Array2d across = unit / size;
        return frame_.gradient({across.x(), across.y(), -(unit * across * slope_.array()).sum()});
    }

    Mat3 hessian(const Contact& contact) const override {
        Mat3 local = Mat3::Zero();
        if (contact.face != side_face) return local;
        const Vec3 p = frame_.point(contact.point);
        const Eigen::Array2d size = nonzero_semi_axes(p.z());
        for (int axis = 0; axis < 2; ++axis) {
            const double lean = p[axis] * slope_[axis] / size[axis];
            local(axis, axis) = 1 / (size[axis] * size[axis]);
            local(axis, 2) = local(2, axis) = -2 * lean * local(axis, axis);
            local(2, 2) += 3 * lean * lean * local(axis, axis);
        }
        return frame_.hessian(local);
    }

    Vec2 uv(const Contact& contact) const override {
        Vec3 p = frame_.point(contact.point);
        p.head<2>().array() /= nonzero_semi_axes(p.z());
        return standing_uv(p, contact.face);
    }

private:
    Vec2 semi_axes(double z) const { return middle_ + z * slope_; }
    Eigen::Array2d nonzero_semi_axes(double z) const { return semi_axes(z).cwiseMax(1e-15); }

    Frame frame_;
    Vec2 middle_;
    Vec2 slope_;
};

/// An ellipse with the semi-axes u and v about (radius, 0), swept about the z axis.
class Ring final : public RayShape {
public:
    /// An angle of 0 is the whole turn.
    Ring(const Frame& frame, double radius, const Vec2& u, const Vec2& v, double angle,
         const Bounds& bounds)
        : RayShape(bounds), frame_(frame), radius_(radius),
          section_(u * u.transpose() / std::pow(u.squaredNorm(), 2) +
                   v * v.transpose() / std::pow(v.squaredNorm(), 2)),
          reach_(1.000001 * std::hypot(u.x(), v.x()), 1.000001 * std::hypot(u.y(), v.y())),
          crosses_axis_(std::hypot(u.x(), v.x()) > radius), is_bend_(angle > 0),
          end_normal_(-std::sin(angle), std::cos(angle), 0) {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = frame_.line(ray);
        const Span range = range_along(line);
        if (range.empty()) return;

        // The section's equation is even + ρ·odd = 0, where both are polynomials along the line.
        const Chord chord(line, range);
        const Vec2 z(chord.middle.z(), chord.step.z());
        const Vec2 across = chord.middle.head<2>();
        const Vec2 step = chord.step.head<2>();
        const Quadratic square{across.squaredNorm(), 2 * across.dot(step), step.squaredNorm()};
        const Vec2 odd = 2 * (section_(0, 1) * z - Vec2(section_(0, 0) * radius_, 0));
        Quadratic even = product(z, section_(1, 1) * z - Vec2(2 * section_(0, 1) * radius_, 0));
        even[0] += section_(0, 0) * radius_ * radius_ - 1;
        for (int k = 0; k < 3; ++k) even[k] += section_(0, 0) * square[k];
        const Quartic quartic = product_difference(even, even, square, product(odd, odd));
        if (!crosses_axis_) return chord.add_where_negative(quartic, work.spans);

        // Squaring brought in the section's mirror image, which here is not all imaginary.
        work.crossings.assign({chord.range.in, chord.range.out});
        for (const double root : sign_changes(quartic)) work.crossings.push_back(chord.at(root));
        const auto contains = [&](double distance) {
            const Vec2 p = from_ring(Meridian(line.at(distance - line.offset)));
            return p.dot(section_ * p) < 1;
        };
        add_inside(work.crossings, 0, contains, work.spans);
    }

    Vec3 gradient(const Contact& contact) const override {
        if (contact.face != side_face)
            return frame_.gradient(contact.face == base_face ? Vec3::UnitY() : end_normal_);
        const Meridian meridian(frame_.point(contact.point));
        return frame_.gradient(meridian.gradient(section_ * from_ring(meridian)));
    }

    Mat3 hessian(const Contact& contact) const override {
        if (contact.face != side_face) return Mat3::Zero();
        const Meridian meridian(frame_.point(contact.point));
        return frame_.hessian(meridian.hessian(section_ * from_ring(meridian), section_));
    }

    Vec2 uv(const Contact& contact) const override {
        const Vec3 p = frame_.point(contact.point);
        const Vec2 tube = from_ring(Meridian(p));
        return {turn_of(-p.x(), -p.y()), turn_of(-tube.x(), -tube.y())};
    }

private:
    Vec2 from_ring(const Meridian& meridian) const { return meridian.place - Vec2(radius_, 0); }

    /// Within a washer around the solid; it may still span the hole.
    Span range_along(const Frame::Line& line) const {
        Span range = within_cylinder(line, radius_ + reach_.x());
        if (range.empty()) return range;
        const Span layer = slab(line.origin.z(), line.direction.z(), reach_.y(), 0);
        range.narrow({{layer.in.distance}, {layer.out.distance}});
        if (is_bend_) {
            range.clip(-line.origin.y(), -line.direction.y(), base_face);
            range.clip(end_normal_.dot(line.origin), end_normal_.dot(line.direction), top_face);
        }
        if (range.empty() || reach_.x() >= radius_) return range;
        const Span hole = within_cylinder(line, radius_ - reach_.x());
        if (hole.in.distance < range.in.distance)
            range.narrow({hole.out, {unreached}});
        else if (hole.out.distance > range.out.distance)
            range.narrow({{-unreached}, hole.in});
        return range;
    }

    Frame frame_;
    double radius_;
    Eigen::Matrix2d section_; ///< the quadratic form that is 1 on it
    Vec2 reach_;              ///< a little more than its half width and half height
    bool crosses_axis_;
    bool is_bend_;
    Vec3 end_normal_;
};

Frame frame_about(const Vec3& centre, const Vec3& axis) {
    const Lathe lathe = lathe_about(centre, axis);
    return {centre, lathe.a, lathe.b, lathe.axis};
}

} // namespace

RayShapePtr twisted_cone(const Frame& frame, const Vec2& lower, const Vec2& upper,
                         const Bounds& bounds) {
    return std::make_unique<TwistedCone>(frame, lower, upper, bounds);
}

RayShapePtr bend(const Frame& frame, double ring_radius, double tube_radius, double angle,
                 const Bounds& bounds) {
    return std::make_unique<Ring>(frame, ring_radius, Vec2(tube_radius, 0), Vec2(0, tube_radius),
                                  angle, bounds);
}

RayShapePtr ray_shape(const Torus& solid, double /*tolerance*/) {
    return bend(frame_about(solid.centre, solid.normal), solid.ring_radius, solid.tube_radius, 0,
                solid.bounds());
}

RayShapePtr ray_shape(const EllipticalTorus& solid, double /*tolerance*/) {
    const Vec3 axis = solid.normal.normalized();
    const Vec2 u(solid.major.cross(axis).norm(), std::abs(solid.major.dot(axis)));
    return std::make_unique<Ring>(frame_about(solid.centre, axis), solid.ring_radius, u,
                                  solid.minor * Vec2(-u.y(), u.x()).normalized(), 0,
                                  solid.bounds());
}

} // namespace mortise
