// Each of these first cuts the line down to a short range that holds all of its hits. Written about
// the middle of that range, the quartic is as well conditioned as the geometry allows.

#include "mortise/raytrace/shapes/quartics.h"

#include "mortise/primitives/torus.h"
#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"
#include "mortise/raytrace/shapes/shape_kernels.h"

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

class TwistedCone final : public RayShape {
public:
    TwistedCone(const Frame& frame, const Vec2& lower, const Vec2& upper, const Bounds& bounds)
        : RayShape(bounds), form_{frame, (upper + lower) / 2, (upper - lower) / 2} {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = form_.frame.line(ray);
        Span range = slab(line.origin.z(), line.direction.z(), 1, base_face);
        const Vec2 start = semi_axes(line.origin.z());
        const Vec2 growth = form_.slope * line.direction.z();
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
        const Vec2 a(here.x(), form_.slope.x() * chord.step.z());
        const Vec2 b(here.y(), form_.slope.y() * chord.step.z());
        const Quadratic xb = product(x, b);
        chord.add_where_negative(product_difference(xb, xb, product(a, b - y), product(a, b + y)),
                                 work.spans);
    }

    void intersect_packet(const PacketQuery& query, PacketSpans& spans,
                          ShapeWork& /*work*/) const override {
        intersect_twisted(form_, query, spans);
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        if (contact.face != side_face) return form_.frame.gradient(Vec3::UnitZ());
        const Vec3 p = form_.frame.point(contact.point);
        const Eigen::Array2d size = nonzero_semi_axes(p.z());
        const Eigen::Array2d unit = p.head<2>().array() / size;
        const Eigen::Array2d across = unit / size;
        return form_.frame.gradient(
            {across.x(), across.y(), -(unit * across * form_.slope.array()).sum()});
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        Mat3 local = Mat3::Zero();
        if (contact.face != side_face) return local;
        const Vec3 p = form_.frame.point(contact.point);
        const Eigen::Array2d size = nonzero_semi_axes(p.z());
        for (int axis = 0; axis < 2; ++axis) {
            const double lean = p[axis] * form_.slope[axis] / size[axis];
            local(axis, axis) = 1 / (size[axis] * size[axis]);
            local(axis, 2) = local(2, axis) = -2 * lean * local(axis, axis);
            local(2, 2) += 3 * lean * lean * local(axis, axis);
        }
        return form_.frame.hessian(local);
    }

    Vec2 uv(const ShapeHit& contact) const override {
        Vec3 p = form_.frame.point(contact.point);
        p.head<2>().array() /= nonzero_semi_axes(p.z());
        return standing_uv(p, contact.face);
    }

private:
    Vec2 semi_axes(double z) const { return form_.middle + z * form_.slope; }
    Eigen::Array2d nonzero_semi_axes(double z) const { return semi_axes(z).cwiseMax(1e-15); }

    TwistedForm form_;
};

class Ring final : public RayShape {
public:
    /// The section has the semi-axes u and v. An angle of 0 is the whole turn.
    Ring(const Frame& frame, double radius, const Vec2& u, const Vec2& v, double angle,
         const Bounds& bounds)
        : RayShape(bounds),
          form_{frame, radius,
                u * u.transpose() / std::pow(u.squaredNorm(), 2) +
                    v * v.transpose() / std::pow(v.squaredNorm(), 2),
                1.000001 * Vec2(std::hypot(u.x(), v.x()), std::hypot(u.y(), v.y()))},
          crosses_axis_(std::hypot(u.x(), v.x()) > radius), is_bend_(angle > 0),
          end_normal_(-std::sin(angle), std::cos(angle), 0) {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = form_.frame.line(ray);
        const Span range = range_along(line);
        if (range.empty()) return;

        // The section's equation is even + ρ·odd = 0, where both are polynomials along the line.
        const Chord chord(line, range);
        const Vec2 z(chord.middle.z(), chord.step.z());
        const Vec2 across = chord.middle.head<2>();
        const Vec2 step = chord.step.head<2>();
        const Quadratic square{across.squaredNorm(), 2 * across.dot(step), step.squaredNorm()};
        const Vec2 odd =
            2 * (form_.section(0, 1) * z - Vec2(form_.section(0, 0) * form_.radius, 0));
        Quadratic even =
            product(z, form_.section(1, 1) * z - Vec2(2 * form_.section(0, 1) * form_.radius, 0));
        even[0] += form_.section(0, 0) * form_.radius * form_.radius - 1;
        for (int k = 0; k < 3; ++k) even[k] += form_.section(0, 0) * square[k];
        const Quartic quartic = product_difference(even, even, square, product(odd, odd));
        if (!crosses_axis_) return chord.add_where_negative(quartic, work.spans);

        // Squaring brought in the section's mirror image, whose roots meet the true ones on the
        // axis. So the quartic only separates them, and each is found on the section's equation.
        FewNumbers<8> places;
        places.push_back(-1);
        for (const double turn :
             sign_changes({quartic[1], 2 * quartic[2], 3 * quartic[3], 4 * quartic[4], 0}))
            places.push_back(turn);
        places.push_back(1);
        const auto excess = [&](double parameter) {
            const Vec2 p = from_ring(Meridian(chord.middle + parameter * chord.step));
            return p.dot(form_.section * p) - 1;
        };
        work.crossings.clear();
        if (excess(-1) < 0) work.crossings.push_back(chord.range.in);
        for_each_sign_change(excess, places,
                             [&](double root) { work.crossings.push_back(chord.at(root)); });
        work.crossings.push_back(chord.range.out);
        pair_off(work.crossings, 0, work.spans);
    }

    void intersect_packet(const PacketQuery& query, PacketSpans& spans,
                          ShapeWork& work) const override {
        if (crosses_axis_ || is_bend_) return RayShape::intersect_packet(query, spans, work);
        intersect_ring(form_, query, spans);
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        if (contact.face != side_face)
            return form_.frame.gradient(contact.face == base_face ? Vec3::UnitY() : end_normal_);
        const Meridian meridian(form_.frame.point(contact.point));
        return form_.frame.gradient(meridian.gradient(form_.section * from_ring(meridian)));
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        if (contact.face != side_face) return Mat3::Zero();
        const Meridian meridian(form_.frame.point(contact.point));
        return form_.frame.hessian(
            meridian.hessian(form_.section * from_ring(meridian), form_.section));
    }

    Vec2 uv(const ShapeHit& contact) const override {
        const Vec3 p = form_.frame.point(contact.point);
        const Vec2 tube = from_ring(Meridian(p));
        return {turn_of(-p.x(), -p.y()), turn_of(-tube.x(), -tube.y())};
    }

private:
    Vec2 from_ring(const Meridian& meridian) const {
        return meridian.place - Vec2(form_.radius, 0);
    }

    /// Within a washer around the solid; it may still span the hole.
    Span range_along(const Frame::Line& line) const {
        Span range = within_cylinder(line, form_.radius + form_.reach.x());
        if (range.empty()) return range;
        const Span layer = slab(line.origin.z(), line.direction.z(), form_.reach.y(), 0);
        range.narrow({{layer.in.distance}, {layer.out.distance}});
        if (is_bend_) {
            range.clip(-line.origin.y(), -line.direction.y(), base_face);
            range.clip(end_normal_.dot(line.origin), end_normal_.dot(line.direction), top_face);
        }
        if (range.empty() || form_.reach.x() >= form_.radius) return range;
        const Span hole = within_cylinder(line, form_.radius - form_.reach.x());
        if (hole.in.distance < range.in.distance)
            range.narrow({hole.out, {unreached}});
        else if (hole.out.distance > range.out.distance)
            range.narrow({{-unreached}, hole.in});
        return range;
    }

    RingForm form_;
    bool crosses_axis_;
    bool is_bend_;
    Vec3 end_normal_;
};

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
