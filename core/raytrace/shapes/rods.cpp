#include "mortise/primitives/rods.h"

#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/pipe.h"
#include "mortise/primitives/tgc.h"
#include "mortise/raytrace/hierarchy.h"
#include "mortise/raytrace/shapes/common.h"
#include "mortise/raytrace/shapes/makers.h"
#include "mortise/raytrace/shapes/quartics.h"

namespace mortise {
namespace {

/// A union of simple shapes, each of which may have another bored out of it.
class Assembly final : public RayShape {
public:
    /// Each piece is followed by its bore, or by null.
    Assembly(std::vector<RayShapePtr> parts, const Bounds& bounds, double tolerance)
        : RayShape(bounds), parts_(std::move(parts)) {
        std::vector<Bounds> boxes;
        for (std::size_t part = 0; part < parts_.size(); part += 2)
            boxes.push_back(parts_[part]->bounds());
        pieces_by_place_ = Hierarchy(boxes, tolerance);
    }

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const std::size_t first_span = work.spans.size();
        const std::size_t first_item = work.items.size();
        pieces_by_place_.collect(ray, -unreached, unreached, work.items);
        for (std::size_t item = first_item; item < work.items.size(); ++item) {
            const Index part = 2 * work.items[item];
            const std::size_t piece = add_spans(part, ray, work);
            if (piece < work.spans.size() && parts_[part + 1])
                subtract(work.spans, piece, add_spans(part + 1, ray, work), work.tolerance);
        }
        work.items.resize(first_item);
        unite(work.spans, first_span, work.tolerance);
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        return part_at(contact).gradient(within_part(contact));
    }
    Mat3 hessian(const ShapeHit& contact) const override {
        return part_at(contact).hessian(within_part(contact));
    }
    Vec2 uv(const ShapeHit& contact) const override {
        return part_at(contact).uv(within_part(contact));
    }

private:
    static constexpr Index faces_per_part = 4;

    /// Gives the place of the first.
    std::size_t add_spans(Index part, const Ray& ray, ShapeWork& work) const {
        const std::size_t first = work.spans.size();
        parts_[part]->intersect(ray, work);
        for (Span& span : std::span(work.spans).subspan(first)) {
            span.in.face += part * faces_per_part;
            span.out.face += part * faces_per_part;
        }
        return first;
    }

    const RayShape& part_at(const ShapeHit& contact) const {
        return *parts_[contact.face / faces_per_part];
    }
    static ShapeHit within_part(const ShapeHit& contact) {
        return {contact.point, contact.direction, contact.face % faces_per_part};
    }

    std::vector<RayShapePtr> parts_;
    Hierarchy pieces_by_place_;
};

/// FASTGEN's tube, whose wall is as thick along any ray as it is across.
class WalledRod final : public RayShape {
public:
    WalledRod(const Cline& solid, const Lathe& lathe)
        : RayShape(solid.bounds()), thickness_(solid.thickness),
          frame_(solid.base + solid.height / 2, solid.radius * lathe.a, solid.radius * lathe.b,
                 solid.height / 2) {}

    void intersect(const Ray& ray, ShapeWork& work) const override {
        const Frame::Line line = frame_.line(ray);
        const Span through = within_cylinder(line, 1).moved(line.offset);
        const double nearest = (through.in.distance + through.out.distance) / 2 - line.offset;
        const bool parallel = line.direction.head<2>().norm() < 1e-12 * line.direction.norm();
        if (through.empty() || parallel || std::abs(line.at(nearest).z()) > 1) return;
        if (through.length() <= 2 * thickness_) return work.spans.push_back(through);
        work.spans.push_back({through.in, {through.in.distance + thickness_}});
        work.spans.push_back({{through.out.distance - thickness_}, through.out});
    }

    Vec3 gradient(const ShapeHit& contact) const override {
        const Vec3 p = frame_.point(contact.point);
        return frame_.gradient({p.x(), p.y(), 0});
    }
    Mat3 hessian(const ShapeHit& /*contact*/) const override {
        return frame_.hessian(Vec3(1, 1, 0).asDiagonal());
    }
    Vec2 uv(const ShapeHit& contact) const override {
        return standing_uv(frame_.point(contact.point), side_face);
    }

private:
    double thickness_;
    Frame frame_;
};

/// Null if it has no volume.
RayShapePtr cone(const Vec3& base, const Vec3& height, double base_radius, double top_radius,
                 double tolerance) {
    if (std::min(height.norm(), std::max(base_radius, top_radius)) < zero_length) return nullptr;
    return ray_shape(Tgc(base, height, base_radius, top_radius), tolerance);
}

RayShapePtr bend_at(const PipeJoint& joint, double radius) {
    if (joint.turn == 0 || radius < zero_length) return nullptr;
    const Frame frame(joint.start() - joint.bend_radius * joint.spoke(), joint.spoke(),
                      joint.arriving, joint.bend_axis());
    const Bounds around_arc = bounds_of(std::array{joint.start(), joint.point, joint.end()});
    return bend(frame, joint.bend_radius, radius, joint.turn, around_arc.grown(radius));
}

void add_piece(std::vector<RayShapePtr>& parts, RayShapePtr piece, RayShapePtr bore = nullptr) {
    if (!piece) return;
    parts.push_back(std::move(piece));
    parts.push_back(std::move(bore));
}

} // namespace

RayShapePtr ray_shape(const Pipe& solid, double tolerance) {
    const std::vector<PipeJoint> joints = joints_of(solid, tolerance);
    std::vector<RayShapePtr> parts;
    for (std::size_t index = 1; index < joints.size(); ++index) {
        const PipeJoint& from = joints[index - 1];
        const PipeJoint& to = joints[index];
        const Vec3 straight = std::max(straight_between(from, to), 0.0) * from.leaving;
        add_piece(parts, cone(from.end(), straight, from.outer, to.outer, tolerance),
                  cone(from.end(), straight, from.inner, to.inner, tolerance));
        add_piece(parts, bend_at(to, to.outer), bend_at(to, to.inner));
    }
    return std::make_unique<Assembly>(std::move(parts), solid.bounds(), tolerance);
}

RayShapePtr ray_shape(const Particle& solid, double tolerance) {
    const Capsule capsule(solid);
    if (capsule.ball) return ray_shape(*capsule.ball, tolerance);
    std::vector<RayShapePtr> parts;
    const auto add_ball = [&](const Vec3& centre, double radius) {
        if (radius >= zero_length)
            add_piece(parts, ray_shape(Ellipsoid(centre, radius), tolerance));
    };
    add_ball(solid.base, capsule.lower);
    add_ball(solid.base + solid.height, capsule.upper);
    const Vec2 seam = unit_circle(capsule.latitude);
    const Vec3 rise = seam.y() * solid.height.normalized();
    add_piece(parts, cone(solid.base + capsule.lower * rise,
                          solid.height + (capsule.upper - capsule.lower) * rise,
                          capsule.lower * seam.x(), capsule.upper * seam.x(), tolerance));
    return std::make_unique<Assembly>(std::move(parts), solid.bounds(), tolerance);
}

RayShapePtr ray_shape(const Cline& solid, double tolerance) {
    if (solid.thickness > 0)
        return std::make_unique<WalledRod>(solid, lathe_about(solid.base, solid.height));
    return cone(solid.base, solid.height, solid.radius, solid.radius, tolerance);
}

} // namespace mortise
