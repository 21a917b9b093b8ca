#include "mortise/primitives/brep_shape.h"

#include "mortise/math/disjoint_sets.h"
#include "mortise/primitives/bot.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/mesh_repair.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"

#include <utility>

namespace mortise {
namespace {

using nurbs::Brep;
using nurbs::Face;
using nurbs::Form;
using Kind = Form::Kind;

/// In mm. It is well above the distance tolerance, so that the kernel keeps it.
constexpr double foil = 0.01;

/// Tells whether forms agree to within a distance all over a brep.
struct Likeness {
    double slack;
    double size;

    bool parallel(const Form& a, const Form& b) const {
        return a.axis.cross(b.axis).norm() * size <= slack;
    }
    bool coaxial(const Form& form, const Form& axis) const {
        return parallel(form, axis) &&
               (form.kind == Kind::plane || axis.meridian(form.origin).x() <= slack);
    }
    /// For spheres, and for forms on one axis.
    bool same(const Form& a, const Form& b) const {
        const Vec3 offset = b.origin - a.origin;
        const double shift = a.kind == Kind::cylinder ? 0
                             : a.kind == Kind::plane  ? std::abs(a.axis.dot(offset))
                                                      : offset.norm();
        return a.kind == b.kind && (a.kind != Kind::cone || a.axis.dot(b.axis) > 0) &&
               std::max({shift, std::abs(a.radius - b.radius), std::abs(a.slope - b.slope) * size,
                         std::abs(a.tube_radius - b.tube_radius)}) <= slack;
    }
};

/// The profile of a brep whose faces are all planes, cylinders and cones on one axis. Its corners
/// are the circles where different surfaces meet.
class ProfileFinder {
public:
    ProfileFinder(const Brep& brep, const Form& axis, const Likeness& likeness)
        : brep_(brep), axis_(axis), likeness_(likeness), ends_(brep.faces.size()) {}

    /// Empty unless it is one polygon.
    std::vector<Vec2> find() {
        const auto uses = edge_uses(brep_);
        if (!std::ranges::all_of(uses, [](const auto& each) { return each.size() == 2; }))
            return {};
        DisjointSets bands(brep_.faces.size());
        for (const auto& pair : uses)
            if (likeness_.same(form(pair[0].face), form(pair[1].face)))
                bands.join(pair[0].face, pair[1].face);
        for (Index edge = 0; edge < uses.size(); ++edge) {
            const std::array sides{bands.find(uses[edge][0].face), bands.find(uses[edge][1].face)};
            if (sides[0] != sides[1]) add_corner(brep_.edges[edge].curve.start(), sides);
        }
        std::vector<Vec2> points = follow();
        // A second shell would be left over.
        for (Index face = 0; face < brep_.faces.size(); ++face)
            if (bands.find(face) == face && std::ranges::find(passed_, face) == passed_.end())
                return {};
        return points;
    }

private:
    struct Corner {
        Vec2 point;
        std::array<Index, 2> bands;
    };

    const Form& form(Index face) const { return brep_.faces[face].form; }

    void add_corner(const Vec3& place, const std::array<Index, 2>& bands) {
        Vec2 point = axis_.meridian(place);
        for (const Index known : ends_[bands[0]])
            if ((corners_[known].point - point).norm() <= 4 * likeness_.slack) return;
        for (const Index band : bands) {
            // The corners of a flat or straight side must agree exactly.
            if (form(band).kind == Kind::plane) point.y() = axis_.meridian(form(band).origin).y();
            if (form(band).kind == Kind::cylinder) point.x() = form(band).radius;
            ends_[band].push_back(corners_.size());
        }
        corners_.push_back({point, bands});
    }

    /// Where a disc or a cone meets the axis.
    Vec2 tip_of(Index band) const { return {0, axis_.meridian(form(band).origin).y()}; }

    std::vector<Vec2> follow() {
        if (corners_.empty()) return {};
        const auto tip = std::ranges::find(ends_, 1, &std::vector<Index>::size);
        const Index first = tip != ends_.end() ? tip - ends_.begin() : corners_[0].bands[0];
        std::vector<Vec2> points;
        if (tip != ends_.end()) points.push_back(tip_of(first));
        for (Index band = first, corner = ends_[first][0]; points.size() <= corners_.size();) {
            const std::vector<Index>& ends = ends_[band];
            if (ends.size() > 2 || (ends.size() == 1 && form(band).kind == Kind::cylinder)) break;
            passed_.push_back(band);
            corner = ends.front() == corner ? ends.back() : ends.front();
            points.push_back(corners_[corner].point);
            band = corners_[corner].bands[corners_[corner].bands[0] == band ? 1 : 0];
            if (band == first) return points;
            if (ends_[band].size() > 1 || form(band).kind == Kind::cylinder) continue;
            passed_.push_back(band);
            points.push_back(tip_of(band));
            return points;
        }
        return {};
    }

    const Brep& brep_;
    const Form& axis_;
    Likeness likeness_;
    std::vector<Corner> corners_;
    std::vector<std::vector<Index>> ends_; // the corners of each band, by its first face
    std::vector<Index> passed_;
};

/// Nothing unless the profile has one side that is neither flat nor on the axis.
std::optional<Tgc> as_cone(const std::vector<Vec2>& profile, const Form& axis) {
    std::optional<Tgc> cone;
    for (std::size_t i = 0; i < profile.size(); ++i) {
        Vec2 from = profile[i];
        Vec2 to = profile[(i + 1) % profile.size()];
        if (from.y() == to.y() || from.x() + to.x() == 0) continue;
        if (cone) return std::nullopt;
        if (from.x() < to.x()) std::swap(from, to);
        cone.emplace(axis.origin + from.y() * axis.axis, (to.y() - from.y()) * axis.axis, from.x(),
                     to.x());
    }
    return cone;
}

Shape lathe_of(std::vector<Vec2> points, const Form& axis, const Tolerance& tolerance) {
    double area = 0;
    double diameter = 0;
    double widest = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Vec2& next = points[(i + 1) % points.size()];
        area += (points[i].x() + next.x()) * (next.y() - points[i].y());
        widest = std::max(widest, next.x());
        for (const Vec2& other : points)
            diameter = std::max(diameter, std::hypot(next.x() + other.x(), next.y() - other.y()));
    }
    if (area < 0) std::ranges::reverse(points);
    PolygonProfile profile{std::move(points), {}};
    for (Index side = 0; side < profile.points.size(); ++side) profile.surfaces.push_back(side);
    Lathe lathe = lathe_about(axis.origin, axis.axis);
    lathe.profile = std::move(profile);
    lathe.turns = even_turns(Fineness(tolerance, diameter).circle_steps(widest));
    return lathe;
}

/// Whether each face of the brep is a plane in which all of its points lie.
std::vector<bool> flat_faces(const Brep& brep, const nurbs::BrepMesh& mesh, double weld) {
    std::vector<bool> flat;
    flat.reserve(brep.faces.size());
    for (const Face& face : brep.faces) flat.push_back(face.form.kind == Kind::plane);
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
        const Index face = mesh.facets[i].face;
        if (!flat[face]) continue;
        const Form& form = brep.faces[face].form;
        for (const Index corner : mesh.triangles[i])
            if (std::abs(form.meridian(mesh.points[corner]).y()) > weld / 4) flat[face] = false;
    }
    return flat;
}

} // namespace

std::optional<Shape> turned_shape(const Brep& brep, const Tolerance& tolerance) {
    const auto curved = std::ranges::find_if(
        brep.faces, [](const Face& face) { return face.form.kind != Kind::plane; });
    if (curved == brep.faces.end()) return std::nullopt;
    const Form& form = curved->form;
    const auto all_faces = [&](const auto& test) {
        return std::ranges::all_of(brep.faces, test, &Face::form);
    };
    Bounds box;
    for (const nurbs::Edge& edge : brep.edges) box.add(edge.curve.bounds());
    const Likeness likeness{tolerance.distance / 4, box.diagonal()};

    const bool uniform = all_faces([&](const Form& each) { return likeness.same(each, form); });
    if (uniform && form.kind == Kind::sphere)
        return Ellipsoid(form.origin, form.radius).shape(tolerance);
    if (!all_faces([&](const Form& each) { return likeness.coaxial(each, form); }))
        return std::nullopt;
    if (uniform && form.kind == Kind::torus && form.tube_radius < form.radius)
        return Torus(form.origin, form.axis, form.radius, form.tube_radius).shape(tolerance);
    if (!all_faces(&Form::is_developable)) return std::nullopt;

    std::vector<Vec2> profile = ProfileFinder(brep, form, likeness).find();
    if (profile.size() < 3) return std::nullopt;
    if (const std::optional<Tgc> cone = as_cone(profile, form)) return cone->shape(tolerance);
    return lathe_of(std::move(profile), form, tolerance);
}

Mesh solid_shape(const Brep& brep, const nurbs::BrepMesh& mesh, double weld) {
    Mesh shape{mesh.points, mesh.triangles, {}, {}, !mesh.crossing_faces.empty()};
    const std::vector<bool> flat = flat_faces(brep, mesh, weld);
    double volume = 0;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
        const Index face = mesh.facets[i].face;
        if (!flat[face] || i == 0 || mesh.facets[i - 1].face != face)
            shape.faces.push_back({face, flat[face]});
        shape.face_of.push_back(shape.faces.size() - 1);
        const Triangle& triangle = shape.triangles[i];
        volume += area_normal(shape, triangle).dot(shape.points[triangle[0]] - shape.points[0]);
    }
    if (volume < 0) turn_inside_out(shape);
    return shape;
}

Mesh plate_shape(const nurbs::BrepMesh& mesh, double thickness, double weld) {
    Bot plate(mesh.points, mesh.triangles);
    plate.mode = Bot::plate;
    plate.thicknesses.assign(mesh.triangles.size(), std::max(thickness, foil));
    Mesh slab = plate.slabs(weld);
    const std::vector<Index> sources = std::exchange(slab.face_of, {});
    find_faces(slab, usual_crease, weld);
    // The front and the back of each face are smooth, however coarse their facets.
    for (std::size_t i = 0; i < sources.size(); ++i)
        if (sources[i] != no_index)
            slab.faces[slab.face_of[i]].surface =
                sources.size() + 2 * std::size_t{mesh.facets[sources[i] / 2].face} + sources[i] % 2;
    return slab;
}

double plate_reach(double thickness) {
    return std::max(thickness, foil) * Bot::longest_mitre / 2;
}

} // namespace mortise
