#include "mortise/edit/measure.h"

#include "mortise/analysis/solid_rays.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/globals.h"
#include "mortise/raytrace/tracer.h"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

namespace mortise {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr Colour ink{255, 176, 46};

struct Bend {
    Vec3 point;
    Vec3 normal;
    Curvature curvature;
};

/// Finds curved places on one primitive by shooting rays at it.
class Prober {
public:
    Prober(const PrimitivePtr& primitive, const Tolerance& tolerance, const Progress& progress)
        : box_(primitive->bounds()),
          scene_(ray_scene_of(std::make_shared<const CsgTree>(CsgTree::of(primitive)), tolerance,
                              progress)),
          tracer_(scene_) {}

    std::optional<Bend> nearest_to(const Vec3& point) {
        std::optional<Bend> nearest;
        for (const Vec3& direction : {Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 0, 1), Vec3(1, 1, 1),
                                      Vec3(-1, 1, 1), Vec3(1, -1, 1), Vec3(1, 1, -1)})
            look_along(point, direction.normalized(), nearest);
        // The nearest place is the one whose normal passes through the point.
        for (int pass = 0; nearest && pass < 12; ++pass)
            look_along(point, Vec3(nearest->normal), nearest);
        return nearest;
    }

private:
    void look_along(const Vec3& point, const Vec3& direction, std::optional<Bend>& nearest) {
        const double reach = box_.diagonal() + (point - box_.centre()).norm();
        const Ray ray{point - reach * direction, direction};
        tracer_.shoot(ray, shotline_);
        for (const Partition& partition : shotline_)
            for (const Hit& hit : {partition.in, partition.out}) {
                const Curvature curvature = scene_.curvature(ray, hit);
                const Vec3 place = ray.at(hit.distance);
                if (std::abs(curvature.second) * box_.diagonal() > 1e-9 &&
                    (!nearest || (place - point).norm() < (nearest->point - point).norm()))
                    nearest = {place, scene_.normal(ray, hit), curvature};
            }
    }

    Bounds box_;
    RayScene scene_;
    Tracer tracer_;
    Shotline shotline_;
};

SurfaceCircle circle_at(const Primitive& primitive, const Bend& bend) {
    // A cone's circle of curvature is tilted, and larger than the one that people mean.
    if (primitive.type().name == "tgc" || primitive.type().name == "rec") {
        const Shape shape = primitive.shape({});
        if (const auto* cone = std::get_if<Frustum>(&shape)) {
            const Vec3 axis = cone->a.cross(cone->b).normalized();
            const double rise = axis.dot(bend.point - cone->base) / axis.dot(cone->height);
            if (std::abs(cone->a.norm() - cone->b.norm()) < 1e-6 * cone->a.norm())
                return {cone->base + rise * cone->height, axis, bend.point};
        }
    }
    return {bend.point + bend.normal / bend.curvature.second, bend.curvature.first_direction,
            bend.point};
}

std::optional<SurfaceCircle> circle_on(const PrimitivePtr& primitive,
                                       const std::optional<Vec3>& near, const Tolerance& tolerance,
                                       const Progress& progress) {
    Prober prober(primitive, tolerance, progress);
    std::optional<Bend> bend = prober.nearest_to(near.value_or(primitive->bounds().centre()));
    if (!bend && !near)
        // The middle of a ring or a pipe is in the open.
        if (const Wireframe wires = primitive->wireframe(); !wires.empty() && !wires[0].empty())
            bend = prober.nearest_to(wires[0][wires[0].size() / 2]);
    return bend ? std::optional(circle_at(*primitive, *bend)) : std::nullopt;
}

Marks dimension(std::initializer_list<Vec3> path) {
    Marks marks{.company = Marks::Company::over, .line_width = 1.8F};
    for (const Vec3& point : path) {
        if (!marks.points.empty()) marks.lines.push_back({marks.points.back(), {point, ink}});
        marks.points.push_back({point, ink});
    }
    return marks;
}

/// From `centre + spoke`, about the axis.
void add_arc(Marks& marks, const Vec3& centre, const Vec3& spoke, const Vec3& axis,
             double degrees) {
    const int steps = static_cast<int>(std::ceil(degrees / 3));
    const auto corner = [&](int step) {
        return Marks::Corner{
            centre + Eigen::AngleAxisd(degrees * degree * step / steps, axis) * spoke, ink};
    };
    for (int step = 0; step < steps; ++step)
        marks.lines.push_back({corner(step), corner(step + 1)});
}

} // namespace

std::optional<SurfaceCircle> circle_near(const Scene& scene, const std::optional<Vec3>& near,
                                         const Tolerance& tolerance, const Progress& progress) {
    std::optional<SurfaceCircle> best;
    for (const RegionInstance& region : scene.regions) {
        const Mat4& world = region.world_from_region;
        std::optional<Vec3> own;
        if (near) own = transform_point(world.inverse(), *near);
        for (const CsgTree::Leaf& leaf : region.tree->leaves) {
            progress.check();
            if (!leaf.primitive || !leaf.primitive->bounds().finite()) continue;
            const double to_beat = best ? (best->point - *near).norm() : Bounds::infinity;
            if (best && !leaf.primitive->bounds().grown(to_beat).contains(*own)) continue;
            const auto found = circle_on(leaf.primitive, own, tolerance, progress);
            if (!found || (best && (found->point - *own).norm() >= to_beat)) continue;
            best = {transform_point(world, found->centre),
                    transform_vector(world, found->axis).normalized(),
                    transform_point(world, found->point)};
            if (!near) return best;
        }
    }
    return best;
}

double angle_at(const Vec3& first, const Vec3& vertex, const Vec3& last) {
    if (first == vertex || last == vertex) throw Error("an end of the angle is at its vertex");
    const Vec3 from = (first - vertex).normalized();
    const Vec3 to = (last - vertex).normalized();
    return std::atan2(from.cross(to).norm(), from.dot(to)) / degree;
}

std::string length_label(double millimetres, double unit) {
    return fmt::format("{:.6g} {}", millimetres / unit, unit_name(unit));
}

Marks distance_marks(const Vec3& from, const Vec3& to, double unit) {
    Marks marks = dimension({from, to});
    const Vec3 step = (to - from).cwiseAbs();
    std::string text = length_label(step.norm(), unit);
    const auto counts = step.array() > 1e-6 * step.norm();
    if (counts.count() > 1) {
        text += '\n';
        for (int axis = 0; axis < 3; ++axis)
            if (counts[axis]) text += fmt::format(" Δ{} {:.5g} ", "xyz"[axis], step[axis] / unit);
    }
    marks.labels.push_back({(from + to) / 2, text});
    return marks;
}

Marks angle_marks(const Vec3& first, const Vec3& vertex, const Vec3& last) {
    const double degrees = angle_at(first, vertex, last);
    Marks marks = dimension({first, vertex, last});
    const Vec3 from = first - vertex;
    const Vec3 to = last - vertex;
    const Vec3 spoke = 0.4 * std::min(from.norm(), to.norm()) * from.normalized();
    const Vec3 axis =
        from.cross(to).isZero(0) ? from.unitOrthogonal() : from.cross(to).normalized();
    add_arc(marks, vertex, spoke, axis, degrees);
    marks.labels.push_back({vertex + Eigen::AngleAxisd(degrees * degree / 2, axis) * spoke,
                            fmt::format("{:.5g}°", degrees)});
    return marks;
}

Marks radius_marks(const SurfaceCircle& circle, double unit) {
    Marks marks = dimension({circle.centre, circle.point});
    add_arc(marks, circle.centre, circle.point - circle.centre, circle.axis, 360);
    marks.labels.push_back({circle.point, "R " + length_label(circle.radius(), unit) + "\nØ " +
                                              length_label(2 * circle.radius(), unit)});
    return marks;
}

} // namespace mortise
