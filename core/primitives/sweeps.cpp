#include "mortise/primitives/sweeps.h"

#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;
using Side = Section::Side;

constexpr Parameter extrusion_parameters[] = {
    {"V", "origin", point},
    {"H", "height", vector},
    {"A", "unit of the sketch's u", vector},
    {"B", "unit of the sketch's v", vector},
    {.key = "K", .label = "key vertex", .kind = count, .optional = true},
    {"S", "sketch", object},
};
constexpr Parameter revolution_parameters[] = {
    {"V", "origin", point},
    {"axis", "axis", direction},
    {"R", "direction of the start", direction},
    {"ang", "angle", angle},
    {"sk_name", "sketch", object},
};

std::shared_ptr<const Sketch> find_sketch(const Resolver& resolver, const std::string& name) {
    try {
        if (auto sketch = std::dynamic_pointer_cast<const Sketch>(resolver.primitive(name)))
            return sketch;
    } catch (const Error& error) {
        throw Error(fmt::format("its sketch cannot be used: {}", error.what()));
    }
    throw Error(fmt::format("{} is not a sketch", name));
}

std::string sketch_flaw(const Sketch* sketch, const std::string& name, const Tolerance& tolerance) {
    if (!sketch) return fmt::format("its sketch {} has not been looked up", name);
    const std::string cause = sketch->problem(tolerance);
    return cause.empty() ? cause : fmt::format("its sketch {} is faulty: {}", name, cause);
}

Hash hash_with(const Hash& own, const Sketch* sketch) {
    return sketch ? Hasher().add(own).add(sketch->hash()).digest() : own;
}

/// The fewest chords that still show where the curves go.
Section rough_chords(const Sketch& sketch) {
    return sketch.chords({{.relative = 0}, 0}, Vec3::UnitX(), Vec3::UnitY());
}

template <class Visit> void for_each_end(const Section& section, const Visit& visit) {
    for (const Side& side : section.sides)
        for (const Index end : {side.from, side.to}) visit(section.points[end]);
}

/// Where one segment of the sketch gives way to the next.
std::vector<Vec2> corners_of(const Section& section) {
    std::vector<Vec2> corners;
    for (std::size_t i = 0; i < section.sides.size(); ++i) {
        const Side& side = section.sides[i];
        if (i == 0 || section.sides[i - 1].surface != side.surface)
            corners.push_back(section.points[side.from]);
        if (i + 1 == section.sides.size() || section.sides[i + 1].surface != side.surface)
            corners.push_back(section.points[side.to]);
    }
    std::ranges::sort(corners, {}, [](const Vec2& p) { return std::pair(p.x(), p.y()); });
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    return corners;
}

Sketch placed(Sketch sketch, const Vec3& origin, const Vec3& u, const Vec3& v) {
    sketch.origin = origin;
    sketch.u = u;
    sketch.v = v;
    return sketch;
}

void append(Wireframe& lines, Wireframe more) {
    std::ranges::move(more, std::back_inserter(lines));
}

double stretch_of(const Extrusion& solid) {
    return std::max(solid.u.norm(), solid.v.norm());
}

Fineness fineness_of(const Extrusion& solid, const Sketch& sketch, const Tolerance& tolerance) {
    Eigen::AlignedBox2d box;
    for_each_end(rough_chords(sketch), [&](const Vec2& p) { box.extend(p); });
    const double widest = box.sizes().cwiseProduct(Vec2(solid.u.norm(), solid.v.norm())).maxCoeff();
    Fineness fineness(tolerance, std::hypot(widest, solid.height.norm()));
    // A leaning side turns faster than its outline, by as much as it leans.
    fineness.normal *= std::min(1.0, 1.000001 * std::abs(solid.u.cross(solid.v).normalized().dot(
                                                    solid.height.normalized())));
    return fineness;
}

/// What a revolution needs to know before it makes any facets.
struct Sweep {
    Sweep(const Revolution& solid, const Sketch& sketch)
        : turns(solid.angle > full_turn * (1 - 1e-7) ? 1 : solid.angle / full_turn) {
        const Vec3 side = solid.axis.cross(solid.start).normalized();
        frame = lathe_about(solid.base, solid.axis, side.cross(solid.axis.normalized()), side);
        for_each_end(rough_chords(sketch), [&](const Vec2& p) { box.extend(p); });
    }

    Fineness fineness(const Tolerance& tolerance) const {
        const double across = 2 * reach() * std::sin(std::min(turns, 0.5) * full_turn / 2);
        return Fineness(tolerance, std::max(across, box.sizes().maxCoeff())).halved();
    }

    double reach() const { return std::max(-box.min().x(), box.max().x()); }

    Vec3 spoke(double turn) const {
        const Vec2 unit = unit_circle(turn);
        return frame.a * unit.x() + frame.b * unit.y();
    }

    Lathe frame;
    double turns;
    Eigen::AlignedBox2d box;
};

/// The curves on one side of the axis, mirrored to positive radii and closed along the axis.
Section half_of(Section curves, double sign, double tolerance) {
    for (Vec2& p : curves.points) p.x() = std::abs(p.x()) <= tolerance ? 0 : sign * p.x();
    weld_corners(curves, tolerance);
    Index surface = 2;
    for (const Side& side : curves.sides) surface = std::max(surface, side.surface + 1);
    const auto add_on_axis = [&](double level) {
        curves.points.emplace_back(0, level);
        return static_cast<Index>(curves.points.size() - 1);
    };
    for (const Index end : loose_ends(curves))
        curves.sides.push_back({end, add_on_axis(curves.points[end].y()), surface++, true});
    for (Side& side : curves.sides) {
        const Vec2 from = curves.points[side.from];
        const Vec2 to = curves.points[side.to];
        if (from.x() * to.x() < 0)
            (from.x() < 0 ? side.from : side.to) =
                add_on_axis(std::lerp(from.y(), to.y(), from.x() / (from.x() - to.x())));
    }
    std::erase_if(curves.sides, [&](const Side& side) {
        return std::max(curves.points[side.from].x(), curves.points[side.to].x()) <= 0;
    });
    std::vector<Index> ends = loose_ends(curves);
    std::ranges::sort(ends, {}, [&](Index end) { return curves.points[end].y(); });
    for (std::size_t i = 0; i + 1 < ends.size(); i += 2)
        curves.sides.push_back({ends[i], ends[i + 1], surface, true});
    return fill_even_odd(std::move(curves), tolerance);
}

/// For a section that is one simple polygon.
PolygonProfile profile_of(const Section& section) {
    std::vector<const Side*> onward(section.points.size());
    for (const Side& side : section.sides) onward[side.from] = &side;
    PolygonProfile profile;
    for (const Side* side = onward[0]; profile.points.size() < onward.size();
         side = onward[side->to]) {
        profile.points.push_back(section.points[side->from]);
        profile.surfaces.push_back(side->surface);
    }
    return profile;
}

} // namespace

const PrimitiveType Extrusion::descriptor{"extrude", "extruded sketch", 27, extrusion_parameters,
                                          construct};

PrimitivePtr Extrusion::resolved(const Resolver& resolver) const {
    const auto copy = std::make_shared<Extrusion>(*this);
    copy->sketch_ = find_sketch(resolver, sketch_name);
    return copy;
}

Hash Extrusion::hash() const {
    return hash_with(Primitive::hash(), sketch_.get());
}

std::string Extrusion::flaw(const Tolerance& tolerance) const {
    if (std::abs(u.normalized().cross(v.normalized()).dot(height)) < zero_length)
        return "A, B and H do not span a volume";
    if (std::string cause = sketch_flaw(sketch_.get(), sketch_name, tolerance); !cause.empty())
        return cause;
    Section curves = rough_chords(*sketch_);
    weld_corners(curves, tolerance.distance / stretch_of(*this));
    const std::vector<Index> ends = loose_ends(curves);
    if (ends.empty()) return {};
    return fmt::format("its sketch {} is not closed: a curve ends at ({:.9g}, {:.9g})", sketch_name,
                       curves.points[ends[0]].x(), curves.points[ends[0]].y());
}

Bounds Extrusion::bounds() const {
    Bounds box = placed(*sketch_, base, u, v).bounds();
    box.add(Bounds{box.min + height, box.max + height});
    return box;
}

Wireframe Extrusion::wireframe() const {
    Wireframe lines = placed(*sketch_, base, u, v).wireframe();
    append(lines, placed(*sketch_, base + height, u, v).wireframe());
    for (const Vec2& corner : corners_of(rough_chords(*sketch_))) {
        const Vec3 foot = base + corner.x() * u + corner.y() * v;
        lines.push_back({foot, foot + height});
    }
    return lines;
}

double Extrusion::facet_estimate(const Tolerance& tolerance) const {
    return sketch_->chord_estimate(fineness_of(*this, *sketch_, tolerance), stretch_of(*this)) + 2;
}

Shape Extrusion::shape(const Tolerance& tolerance) const {
    Section curves = sketch_->chords(fineness_of(*this, *sketch_, tolerance), u, v);
    return prism(fill_even_odd(std::move(curves), tolerance.distance / stretch_of(*this)), base, u,
                 v, height);
}

const PrimitiveType Revolution::descriptor{"revolve", "revolved sketch", 40, revolution_parameters,
                                           construct};

PrimitivePtr Revolution::resolved(const Resolver& resolver) const {
    const auto copy = std::make_shared<Revolution>(*this);
    copy->sketch_ = find_sketch(resolver, sketch_name);
    return copy;
}

Hash Revolution::hash() const {
    return hash_with(Primitive::hash(), sketch_.get());
}

PrimitivePtr Revolution::transformed(const Mat4& matrix) const {
    const std::shared_ptr<Revolution> copy = moved_copy(matrix);
    // The mirror image runs clockwise, which is counter-clockwise from its other end.
    if (mirrors(matrix) && angle < full_turn)
        copy->start = Eigen::AngleAxisd(-angle, copy->axis.normalized()) * copy->start;
    return copy;
}

std::string Revolution::flaw(const Tolerance& tolerance) const {
    if (std::min(axis.norm(), start.norm()) < zero_length) return "its axis or R is zero";
    if (!nearly_perpendicular(axis, start)) return "R is not perpendicular to its axis";
    if (angle < 1e-9) return "its angle must be more than zero";
    return sketch_flaw(sketch_.get(), sketch_name, tolerance);
}

Bounds Revolution::bounds() const {
    const Sweep sweep(*this, *sketch_);
    Bounds spokes = bounds_of(std::array{sweep.spoke(0), sweep.spoke(sweep.turns)});
    for (int k = 0; k < 3; ++k)
        for (const double halves : {0.0, 0.5, 1.0}) {
            const double crest =
                std::atan2(sweep.frame.b[k], sweep.frame.a[k]) / full_turn + halves;
            if (crest > 0 && crest < sweep.turns) spokes.add(sweep.spoke(crest));
        }
    auto [curves, slack] = sketch_->outline();
    Bounds box;
    for_each_end(curves, [&](const Vec2& p) {
        for (const Vec3& extreme : {spokes.min, spokes.max})
            box.add(base + p.y() * sweep.frame.axis + p.x() * extreme);
    });
    weld_corners(curves, Tolerance{}.distance);
    for (const Index end : loose_ends(curves))
        box.add(base + curves.points[end].y() * sweep.frame.axis);
    return box.grown(slack);
}

Wireframe Revolution::wireframe() const {
    const Sweep sweep(*this, *sketch_);
    Wireframe lines;
    const int gaps = static_cast<int>(std::ceil(4 * sweep.turns - 1e-9));
    for (int i = sweep.turns == 1 ? 1 : 0; i <= gaps; ++i)
        append(lines, placed(*sketch_, base, sweep.spoke(sweep.turns * i / gaps), sweep.frame.axis)
                          .wireframe());
    for (const Vec2& corner : corners_of(rough_chords(*sketch_)))
        if (corner.x() != 0)
            lines.push_back(ellipse_line(base + corner.y() * sweep.frame.axis,
                                         corner.x() * sweep.frame.a, corner.x() * sweep.frame.b, 0,
                                         sweep.turns));
    return lines;
}

double Revolution::facet_estimate(const Tolerance& tolerance) const {
    const Sweep sweep(*this, *sketch_);
    const Fineness fineness = sweep.fineness(tolerance);
    return sketch_->chord_estimate(fineness, 1) *
               fineness.arc_steps(sweep.reach(), sweep.turns * full_turn) +
           2;
}

Shape Revolution::shape(const Tolerance& tolerance) const {
    Sweep sweep(*this, *sketch_);
    const Fineness fineness = sweep.fineness(tolerance);
    const Section curves = sketch_->chords(fineness, Vec3::UnitX(), Vec3::UnitY());
    for_each_end(curves, [&](const Vec2& p) { sweep.box.extend(p); });
    const double steps = fineness.arc_steps(sweep.reach(), sweep.turns * full_turn);
    Turns turns = even_turns(steps);

    const Section near = half_of(curves, 1, tolerance.distance);
    const Section far = half_of(curves, -1, tolerance.distance);
    // As a lathe, it can be welded to the cylinders that share its axis.
    if (sweep.turns == 1 && far.sides.empty() && near.sides.size() == near.points.size() &&
        loops_of(near).size() == 1) {
        sweep.frame.profile = profile_of(near);
        sweep.frame.turns = std::move(turns);
        return std::move(sweep.frame);
    }
    turns.push_back(1);
    for (double& turn : turns) turn *= sweep.turns;
    Mesh mesh;
    add_revolution(mesh, near, sweep.frame, turns);
    sweep.frame.a = -sweep.frame.a;
    sweep.frame.b = -sweep.frame.b;
    if (!far.sides.empty()) add_revolution(mesh, far, sweep.frame, turns);
    mesh.may_cross_itself = !near.sides.empty() && !far.sides.empty();
    return mesh;
}

} // namespace mortise
