#include "mortise/primitives/polyhedra.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

namespace mortise {
namespace {

using enum ParameterKind;
using Polygon = std::vector<Vec3>;

constexpr Parameter arb8_parameters[] = {
    {"V1", "point 1", point}, {"V2", "point 2", point}, {"V3", "point 3", point},
    {"V4", "point 4", point}, {"V5", "point 5", point}, {"V6", "point 6", point},
    {"V7", "point 7", point}, {"V8", "point 8", point},
};
constexpr Parameter arbn_parameters[] = {{"P", "plane", plane, Repeat::numbered}};
constexpr Parameter half_parameters[] = {
    {"N", "outward normal", direction},
    {"d", "distance from the origin", length},
};

/// Finding the corners takes time in the square of this.
constexpr std::size_t most_planes = 10'000;

void clip(Polygon& polygon, const Plane& cutter) {
    if (std::ranges::none_of(polygon, [&](const Vec3& p) { return cutter.distance(p) > 0; }))
        return;
    Polygon kept;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vec3& from = polygon[i];
        const Vec3& to = polygon[(i + 1) % polygon.size()];
        const double before = cutter.distance(from);
        const double after = cutter.distance(to);
        if (before <= 0) kept.push_back(from);
        if (before * after < 0) kept.emplace_back(from + (to - from) * (before / (before - after)));
    }
    polygon = std::move(kept);
}

/// What the planes leave of a square on each of them, which reaches `reach` from `centre`.
std::vector<Polygon> clipped_faces(std::span<const Plane> planes, const Vec3& centre,
                                   double reach) {
    std::vector<Polygon> faces;
    for (const Plane& own : planes) {
        const Vec3 foot = centre - own.distance(centre) * own.normal;
        const Vec3 u = reach * own.normal.unitOrthogonal();
        const Vec3 v = own.normal.cross(u);
        Polygon face{foot - u - v, foot + u - v, foot + u + v, foot - u + v};
        for (const Plane& other : planes) {
            // Rounding must not let a plane that is given twice cut itself away.
            const bool same = (other.normal - own.normal).norm() < 1e-12 &&
                              other.distance(foot) < 1e-12 * (reach + foot.norm());
            if (!same) clip(face, other);
        }
        if (face.size() >= 3) faces.push_back(std::move(face));
    }
    return faces;
}

std::vector<Vec3> corners_of(const std::vector<Polygon>& faces) {
    std::vector<Vec3> corners;
    for (const Polygon& face : faces) corners.insert(corners.end(), face.begin(), face.end());
    return corners;
}

/// None if the planes enclose nothing within `reach` of `centre`.
std::vector<Polygon> faces_within(std::span<const Plane> planes, const Vec3& centre, double reach) {
    const Bounds rough = bounds_of(corners_of(clipped_faces(planes, centre, 2 * reach)));
    if (rough.empty() || !Bounds{centre, centre}.grown(reach).contains(rough.min) ||
        !Bounds{centre, centre}.grown(reach).contains(rough.max))
        return {};
    // Cutting down from far away cost digits, which a second go from close by gets back.
    return clipped_faces(planes, rough.centre(), rough.diagonal());
}

/// Whether the corners all but lie in one of the planes.
bool is_flat(const Polytope& solid, double thickness) {
    return std::ranges::any_of(solid.planes, [&](const Plane& side) {
        return std::ranges::all_of(
            solid.corners, [&](const Vec3& corner) { return side.distance(corner) > -thickness; });
    });
}

/// The plane of a face of an arb8, facing either way; none if the face has no area.
std::optional<Plane> face_plane(const std::array<Vec3, 4>& corners, double tolerance) {
    // A flat face is fitted to all its corners, so that the noise in a short edge cannot tilt it.
    const Vec3 first = corners[2] - corners[0];
    const Vec3 second = corners[3] - corners[1];
    const Vec3 across = first.cross(second);
    if (across.norm() > tolerance * std::max(first.norm(), second.norm())) {
        const Vec3 normal = across.normalized();
        const double even = normal.dot(corners[0]);
        const double odd = normal.dot(corners[1]);
        if (std::abs(even - odd) <= tolerance / 2) return Plane{normal, (even + odd) / 2};
    }
    // A warped one goes through its first three corners that are clearly not in line.
    constexpr double clearly = 0.0087;
    const auto* const next =
        std::ranges::find_if(corners, [&](auto& p) { return p != corners[0]; });
    if (next == corners.end()) return std::nullopt;
    const Vec3 edge = (*next - corners[0]).normalized();
    for (const double least : {clearly, tolerance / 2})
        for (const auto* third = next + 1; third != corners.end(); ++third)
            if (const Vec3 normal = edge.cross(*third - corners[0]); normal.norm() > least)
                return Plane{normal.normalized(), normal.normalized().dot(corners[0])};
    return std::nullopt;
}

/// Without corners if the faces enclose nothing.
Polytope polytope_of(std::array<Vec3, 8> points, double tolerance) {
    constexpr int faces[6][4] = {{3, 2, 1, 0}, {4, 5, 6, 7}, {4, 7, 3, 0},
                                 {2, 6, 5, 1}, {1, 5, 4, 0}, {7, 6, 2, 3}};
    Vec3 centre = Vec3::Zero();
    for (const Vec3& each : points) centre += each / 8;
    Polytope solid;
    for (Vec3& each : points) {
        const auto twin = std::ranges::find_if(
            solid.corners, [&](const Vec3& corner) { return (corner - each).norm() < tolerance; });
        if (twin == solid.corners.end())
            solid.corners.push_back(each);
        else
            each = *twin;
    }

    const double size = bounds_of(points).diagonal();
    const double rounding = 1e-14 * (size + centre.norm());
    bool points_are_corners = true;
    for (const auto& face : faces) {
        const std::array corners{points[face[0]], points[face[1]], points[face[2]],
                                 points[face[3]]};
        std::optional<Plane> side = face_plane(corners, tolerance);
        if (!side) continue;
        if (side->distance(centre) > 0) side = Plane{-side->normal, -side->offset};
        solid.planes.push_back(*side);
        for (const Vec3& each : corners) points_are_corners &= side->distance(each) > -rounding;
        for (const Vec3& each : points) points_are_corners &= side->distance(each) < rounding;
    }
    if (solid.planes.size() < 4)
        solid.corners.clear();
    else if (!points_are_corners)
        solid.corners = corners_of(faces_within(solid.planes, centre, 1000 * size));
    return solid;
}

Plane normalised(const Vec3& normal, double offset) {
    return {normal.normalized(), offset / normal.norm()};
}

std::vector<Plane> unit_planes(const Arbn& arbn) {
    std::vector<Plane> planes;
    planes.reserve(arbn.planes.size());
    for (const Plane& each : arbn.planes) planes.push_back(normalised(each.normal, each.offset));
    return planes;
}

std::vector<Polygon> faces_of(std::span<const Plane> planes) {
    double farthest = 0;
    for (const Plane& each : planes) farthest = std::max(farthest, std::abs(each.offset));
    return faces_within(planes, Vec3::Zero(), 1e6 * farthest);
}

/// `N` is how many planes there are. It can cut the list short; the planes themselves extend it.
void read_plane_count(Settings& settings, Values& values) {
    std::erase_if(settings, [&](const Setting& setting) {
        if (setting.key != "N") return false;
        std::vector<double>& numbers = values[0].numbers;
        numbers.resize(4 * std::min<std::size_t>(require_index(setting.value), numbers.size() / 4));
        return true;
    });
}

void write_plane_count(const Values& /*values*/, Settings& settings) {
    settings.insert(settings.begin(), {"N", std::to_string(settings.size())});
}

} // namespace

const PrimitiveType Arb8::descriptor{"arb8", "polyhedron of up to 8 points", 4, arb8_parameters,
                                     construct};

Arb8::Arb8(const Vec3& min, const Vec3& max) {
    constexpr unsigned order[] = {1, 3, 7, 5, 0, 2, 6, 4};
    for (std::size_t i = 0; i < 8; ++i) points[i] = Bounds{min, max}.corner(order[i]);
}

std::string Arb8::flaw(const Tolerance& tolerance) const {
    const Polytope solid = polytope_of(points, tolerance.distance);
    if (solid.planes.size() < 4) return "it is flat: it has fewer than four faces";
    if (is_flat({solid.planes, {points.begin(), points.end()}}, tolerance.distance / 2))
        return "it is flat: its points lie in one plane";
    return solid.corners.empty() ? "its faces do not enclose a volume" : "";
}

Bounds Arb8::bounds() const {
    const Polytope solid = polytope_of(points, Tolerance{}.distance);
    return solid.corners.empty() ? bounds_of(points) : bounds_of(solid.corners);
}

Wireframe Arb8::wireframe() const {
    const auto& p = points;
    Wireframe lines{{p[0], p[1], p[2], p[3], p[0], p[4], p[5], p[6], p[7], p[4]},
                    {p[1], p[5]},
                    {p[2], p[6]},
                    {p[3], p[7]}};
    for (Polygon& line : lines) line.erase(std::unique(line.begin(), line.end()), line.end());
    std::erase_if(lines, [](const Polygon& line) { return line.size() < 2; });
    return lines;
}

double Arb8::facet_estimate(const Tolerance& /*tolerance*/) const {
    return 6;
}

Shape Arb8::shape(const Tolerance& tolerance) const {
    return polytope_of(points, tolerance.distance);
}

const PrimitiveType Arbn::descriptor{.name = "arbn",
                                     .title = "convex polyhedron",
                                     .minor_type = 14,
                                     .parameters = arbn_parameters,
                                     .construct = construct,
                                     .read_settings = read_plane_count,
                                     .write_settings = write_plane_count};

std::string Arbn::flaw(const Tolerance& tolerance) const {
    if (planes.size() > most_planes)
        return fmt::format("it has more than the limit of {} planes", most_planes);
    for (std::size_t i = 0; i < planes.size(); ++i)
        if (planes[i].normal.norm() < zero_length)
            return fmt::format("the normal of plane {} is zero", i);
    const auto solid = std::get<Polytope>(shape(tolerance));
    return solid.corners.empty() || is_flat(solid, tolerance.distance / 2)
               ? "its planes do not enclose a finite volume"
               : "";
}

Vec3 Arbn::keypoint() const {
    return problem({}).empty() ? bounds().centre() : Vec3::Zero();
}

Bounds Arbn::bounds() const {
    return bounds_of(corners_of(faces_of(unit_planes(*this))));
}

Wireframe Arbn::wireframe() const {
    Wireframe lines = faces_of(unit_planes(*this));
    for (Polygon& line : lines) line.push_back(line.front());
    return lines;
}

double Arbn::facet_estimate(const Tolerance& /*tolerance*/) const {
    return planes.size();
}

Shape Arbn::shape(const Tolerance& /*tolerance*/) const {
    Polytope solid{unit_planes(*this), {}};
    solid.corners = corners_of(faces_of(solid.planes));
    return solid;
}

const PrimitiveType HalfSpace::descriptor{"half", "half-space", 6, half_parameters, construct};

std::string HalfSpace::flaw(const Tolerance& /*tolerance*/) const {
    return normal.norm() < zero_length ? "its normal N is zero" : "";
}

Vec3 HalfSpace::keypoint() const {
    return normal.isZero(0) ? normal : Vec3(normal * (offset / normal.squaredNorm()));
}

PrimitivePtr HalfSpace::transformed(const Mat4& matrix) const {
    const Plane moved = transform_plane(matrix, {normal, offset});
    return std::make_shared<HalfSpace>(moved.normal, moved.offset);
}

Bounds HalfSpace::bounds() const {
    return Bounds::everything();
}

Wireframe HalfSpace::wireframe() const {
    constexpr double reach = 1000;
    const Lathe frame = lathe_about(keypoint(), normal);
    const Vec3& o = frame.origin;
    const Vec3 u = reach * frame.a;
    const Vec3 v = reach * frame.b;
    return {{o - u - v, o + u - v, o + u + v, o - u + v, o - u - v},
            {o - u, o + u},
            {o - v, o + v},
            {o, o + reach / 2 * frame.axis}};
}

double HalfSpace::facet_estimate(const Tolerance& /*tolerance*/) const {
    return 1;
}

Shape HalfSpace::shape(const Tolerance& /*tolerance*/) const {
    return Polytope{{normalised(normal, offset)}, {}};
}

} // namespace mortise
