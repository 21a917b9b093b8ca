// Solids that are given by an equation too hard to solve in closed form.

#include "mortise/math/bernstein.h"
#include "mortise/primitives/metaball.h"
#include "mortise/primitives/rounded.h"
#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"

namespace mortise {
namespace {

/// Finds where a function along a line changes sign. `Field` has value(t), slope(t), and
/// may_vanish(from, to), which must not be false wrongly. Ranges are halved until they can be
/// dismissed or are no longer than `finest`, where the function is taken to turn at most once.
template <class Field>
void add_sign_changes(const Field& field, double from, double to, double finest,
                      std::vector<Crossing>& crossings) {
    const auto value = [&](double t) { return field.value(t); };
    const auto slope = [&](double t) { return field.slope(t); };
    const auto add = [&](double t) { crossings.push_back({t}); };
    std::array<double, 48> ends{to};
    for (std::size_t count = 1; count > 0;) {
        const double end = ends[count - 1];
        if (field.may_vanish(from, end)) {
            if (end - from > finest && count < ends.size()) {
                ends[count++] = (from + end) / 2;
                continue;
            }
            FewNumbers<3> places;
            places.push_back(from);
            // The slope may jump at the ends, so it is taken just inside them.
            const double inset = 1e-9 * (end - from);
            if ((value(from) < 0) == (value(end) < 0))
                for_each_sign_change(slope, std::array{from + inset, end - inset},
                                     [&](double turn) { places.push_back(turn); });
            places.push_back(end);
            for_each_sign_change(value, places, add);
        }
        from = end;
        --count;
    }
}

/// (|a|^p + |b|^p)^(1/p), worked so that no power overflows.
class PowerNorm {
public:
    explicit PowerNorm(double power) : power_(power) {}

    double operator()(const Vec2& v) const {
        const double larger = v.cwiseAbs().maxCoeff();
        if (larger == 0) return 0;
        return larger *
               std::pow(1 + std::pow(v.cwiseAbs().minCoeff() / larger, power_), 1 / power_);
    }
    Vec2 gradient(const Vec2& v) const { return shares(v).pow(power_ - 1) * v.array().sign(); }
    Eigen::Matrix2d hessian(const Vec2& v) const {
        const Vec2 slope = gradient(v);
        const Eigen::Matrix2d own = shares(v).pow(power_ - 2).matrix().asDiagonal();
        return (power_ - 1) / std::max((*this)(v), tiny) * (own - slope * slope.transpose());
    }
    bool is_convex() const { return power_ >= 1; }

private:
    static constexpr double tiny = 1e-60;

    Eigen::Array2d shares(const Vec2& v) const {
        return (v.array().abs() / std::max((*this)(v), tiny)).max(tiny);
    }

    double power_;
};

class Superellipse final : public RayShape {
public:
    explicit Superellipse(const Superellipsoid& solid)
        : RayShape(solid.bounds()), frame_(solid.centre, solid.a, solid.b, solid.c),
          around_(2 / solid.east_west), upright_(2 / solid.north_south) {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Along field{*this, frame_.line(ray)};
        const Span range = within_cube(field.line, 1.000001);
        if (range.empty()) return;
        // In one octant it is convex or concave along the line, unless the two norms differ in
        // that.
        FewNumbers<5> places;
        places.push_back(range.in.distance);
        places.push_back(range.out.distance);
        for (int axis = 0; axis < 3; ++axis) {
            const double t = -field.line.origin[axis] / field.line.direction[axis];
            if (t > range.in.distance && t < range.out.distance) places.push_back(t);
        }
        sort_few(places.begin(), places.end(), std::identity());
        const double pieces = around_.is_convex() == upright_.is_convex() ? 1 : 64;
        work.crossings.clear();
        for (std::size_t next = 1; next < places.size(); ++next)
            add_sign_changes(field, places[next - 1], places[next], range.length() / pieces,
                             work.crossings);
        pair_off(work.crossings, field.line.offset, work.spans);
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        return frame_.gradient(local_gradient(frame_.point(contact.point)));
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        const Vec3 p = frame_.point(contact.point);
        Eigen::Matrix<double, 2, 3> inner = Eigen::Matrix<double, 2, 3>::Zero();
        inner.topLeftCorner<1, 2>() = around_.gradient(p.head<2>());
        inner(1, 2) = 1;
        Mat3 local = inner.transpose() * upright_.hessian(in_meridian(p)) * inner;
        local.topLeftCorner<2, 2>() +=
            upright_.gradient(in_meridian(p)).x() * around_.hessian(p.head<2>());
        return frame_.hessian(local);
    }

    Vec2 uv(const ShapeHit& contact) const override {
        return globe_uv(frame_.point(contact.point));
    }

private:
    struct Along {
        const Superellipse& shape;
        Frame::Line line;

        double value(double t) const { return shape.excess(line.at(t)); }
        double slope(double t) const {
            return shape.local_gradient(line.at(t)).dot(line.direction);
        }
        /// Within an octant, it grows with the size of each coordinate.
        bool may_vanish(double from, double to) const {
            const Vec3 first = line.at(from).cwiseAbs();
            const Vec3 last = line.at(to).cwiseAbs();
            return shape.excess(first.cwiseMin(last)) < 1e-12 &&
                   shape.excess(first.cwiseMax(last)) > -1e-12;
        }
    };

    Vec2 in_meridian(const Vec3& p) const { return {around_(p.head<2>()), p.z()}; }
    double excess(const Vec3& p) const { return upright_(in_meridian(p)) - 1; }
    Vec3 local_gradient(const Vec3& p) const {
        const Vec2 outer = upright_.gradient(in_meridian(p));
        const Vec2 inner = outer.x() * around_.gradient(p.head<2>());
        return {inner.x(), inner.y(), outer.y()};
    }

    Frame frame_;
    PowerNorm around_;
    PowerNorm upright_;
};

/// The equation is oval³ = z³·lobes. Its roots are triple near z = 0, so the polynomial only
/// separates them, and each is found on oval = z·∛lobes.
class HeartShape final : public RayShape {
public:
    explicit HeartShape(const Heart& solid)
        : RayShape(solid.bounds()), frame_(solid.centre, solid.x, solid.y, solid.z) {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = frame_.line(ray);
        const Span range = within_cube(line, 1.25);
        if (range.empty()) return;
        const Vec3 first = line.at(range.in.distance);
        const Vec3 last = line.at(range.out.distance);
        const auto form = [&](const Vec3& weights, double constant) {
            const Vec3 weighted = weights.cwiseProduct(first);
            return Bernstein{weighted.dot(first) + constant, weighted.dot(last) + constant,
                             weights.dot(last.cwiseAbs2()) + constant};
        };
        const Bernstein oval = form(oval_weights(), -1);
        const Bernstein z{first.z(), last.z()};
        Bernstein::Places places =
            (oval * oval * oval - z * z * z * form(lobe_weights(), 0) * Bernstein{1, 1})
                .monotone_breaks();
        for (const double turn : oval.derivative().sign_changes()) places.push_back(turn);
        sort_few(places.begin(), places.end(), std::identity());

        const auto excess = [&](double share) {
            const Vec3 p = first + share * (last - first);
            return oval_weights().dot(p.cwiseAbs2()) - 1 - p.z() * std::cbrt(lobes(p));
        };
        work.crossings.clear();
        for_each_sign_change(excess, places, [&](double share) {
            work.crossings.push_back({range.in.distance + share * range.length()});
        });
        pair_off(work.crossings, line.offset, work.spans);
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        const Vec3 p = frame_.point(contact.point);
        return frame_.gradient(2 * oval_weights().cwiseProduct(p) - p.z() * root_gradient(p) -
                               Vec3(0, 0, std::cbrt(lobes(p))));
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        const Vec3 p = frame_.point(contact.point);
        const double root = std::cbrt(lobes(p));
        const Vec3 slope = root_gradient(p);
        const Mat3 root_hessian = Mat3(lobe_weights().asDiagonal()) * 2 / (3 * root * root) -
                                  2 * slope * slope.transpose() / root;
        const Mat3 mixed = slope * Vec3::UnitZ().transpose();
        return frame_.hessian(2 * Mat3(oval_weights().asDiagonal()) - p.z() * root_hessian - mixed -
                              mixed.transpose());
    }

    Vec2 uv(const ShapeHit& contact) const override {
        return globe_uv(frame_.point(contact.point));
    }

private:
    static Vec3 oval_weights() { return {1, 9.0 / 4, 1}; }
    static Vec3 lobe_weights() { return {1, 9.0 / 80, 0}; }
    static double lobes(const Vec3& p) { return lobe_weights().dot(p.cwiseAbs2()); }
    /// Of ∛lobes.
    static Vec3 root_gradient(const Vec3& p) {
        return 2 * lobe_weights().cwiseProduct(p) / (3 * std::pow(lobes(p), 2.0 / 3));
    }

    Frame frame_;
};

class Blobs final : public RayShape {
public:
    explicit Blobs(const Metaball& solid)
        : RayShape(solid.bounds()), solid_(solid),
          frame_(bounds().centre(), half_side(0), half_side(1), half_side(2)),
          finest_(bounds().diagonal() / 16) {
        for (std::size_t index = 0; index < solid.points.size(); ++index) {
            if (solid.strengths[index] == 0) continue;
            // About how far from the point its field takes to fall off.
            const double sharpness =
                solid.method == 1 ? solid.threshold : std::max(1.0, solid.blobbiness[index]);
            finest_ =
                std::min(finest_, std::abs(solid.strengths[index]) / std::sqrt(sharpness) / 16);
        }
        finest_ = std::max(finest_, bounds().diagonal() * 1e-5);
    }

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = frame_.line(ray);
        const Span range = within_cube(line, 1.000001);
        if (range.empty()) return;
        work.crossings.clear();
        add_sign_changes(Along{*this, {ray.at(line.offset), ray.direction}}, range.in.distance,
                         range.out.distance, finest_, work.crossings);
        pair_off(work.crossings, line.offset, work.spans);
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        Vec3 sum = Vec3::Zero();
        for (std::size_t index = 0; index < solid_.points.size(); ++index) {
            const Vec3 offset = contact.point - solid_.points[index];
            sum += solid_.term(index, offset.squaredNorm()).slope * offset;
        }
        return sum;
    }

    Mat3 hessian(const ShapeHit& contact) const override {
        Mat3 sum = Mat3::Zero();
        for (std::size_t index = 0; index < solid_.points.size(); ++index) {
            const Vec3 offset = contact.point - solid_.points[index];
            const Metaball::Term term = solid_.term(index, offset.squaredNorm());
            sum += term.slope * Mat3::Identity() + 2 * term.bend * offset * offset.transpose();
        }
        return sum;
    }

    Vec2 uv(const ShapeHit& contact) const override {
        return globe_uv(frame_.point(contact.point));
    }

private:
    struct Along {
        const Blobs& shape;
        Ray ray;

        double term(std::size_t index, double t) const {
            return shape.solid_.term(index, (ray.at(t) - shape.solid_.points[index]).squaredNorm())
                .value;
        }
        double value(double t) const {
            double sum = shape.solid_.threshold;
            for (std::size_t index = 0; index < shape.solid_.points.size(); ++index)
                sum -= term(index, t);
            return sum;
        }
        double slope(double t) const {
            return -shape.gradient({ray.at(t), ray.direction, 0}).dot(ray.direction);
        }
        /// Each term has its extremes at the nearest and the farthest place.
        bool may_vanish(double from, double to) const {
            double least = 0;
            double greatest = 0;
            for (std::size_t index = 0; index < shape.solid_.points.size(); ++index) {
                const double abreast = (shape.solid_.points[index] - ray.origin).dot(ray.direction);
                const double near = term(index, std::clamp(abreast, from, to));
                const double far = term(index, 2 * abreast < from + to ? to : from);
                least += std::min(near, far);
                greatest += std::max(near, far);
            }
            const double threshold = shape.solid_.threshold;
            return least < threshold * (1 + 1e-9) && greatest > threshold * (1 - 1e-9);
        }
    };

    Vec3 half_side(int axis) const {
        return Vec3::Unit(axis) * (bounds().max[axis] - bounds().min[axis]) / 2;
    }

    Metaball solid_;
    Frame frame_;
    double finest_;
};

} // namespace

RayShapePtr ray_shape(const Superellipsoid& solid, double /*tolerance*/) {
    return std::make_unique<Superellipse>(solid);
}

RayShapePtr ray_shape(const Heart& solid, double /*tolerance*/) {
    return std::make_unique<HeartShape>(solid);
}

RayShapePtr ray_shape(const Metaball& solid, double /*tolerance*/) {
    return std::make_unique<Blobs>(solid);
}

} // namespace mortise
