#include "mortise/primitives/shape.h"

#include <algorithm>
#include <numbers>

namespace mortise {
namespace {

PolygonProfile to_polygon(const EllipticProfile& profile) {
    const bool on_axis = profile.centre.x() == 0;
    PolygonProfile polygon;
    for (const double turn : profile.turns) {
        if (on_axis && turn > 0.5) break;
        const Vec2 unit = unit_circle(turn);
        Vec2 point = profile.centre + profile.u * unit.x() + profile.v * unit.y();
        if (point.x() < 0 || (on_axis && unit.y() == 0)) point.x() = 0;
        polygon.points.push_back(point);
    }
    polygon.surfaces.assign(polygon.points.size(), 0);
    return polygon;
}

/// `level_is_flat` says whether a side at constant height is a true plane, or just a chord.
Mesh sweep(const Lathe& lathe, const PolygonProfile& profile, bool level_is_flat) {
    const auto steps = static_cast<Index>(lathe.turns.size());
    std::vector<Vec3> spokes;
    spokes.reserve(steps);
    for (const double turn : lathe.turns) {
        const Vec2 unit = unit_circle(turn);
        spokes.emplace_back(lathe.a * unit.x() + lathe.b * unit.y());
    }

    const std::size_t count = profile.points.size();
    const auto on_axis = [&](std::size_t i) { return profile.points[i % count].x() == 0; };
    Mesh mesh;
    mesh.points.reserve(count * steps);
    std::vector<Index> first(count);
    for (std::size_t i = 0; i < count; ++i) {
        first[i] = static_cast<Index>(mesh.points.size());
        const Vec2& point = profile.points[i];
        const Vec3 centre = lathe.origin + point.y() * lathe.axis;
        if (!on_axis(i))
            for (const Vec3& spoke : spokes) mesh.points.emplace_back(centre + point.x() * spoke);
        else if (!on_axis(i + 1) || !on_axis(i + count - 1))
            mesh.points.push_back(centre);
    }

    mesh.triangles.reserve(2 * count * steps);
    mesh.face_of.reserve(2 * count * steps);
    mesh.faces.reserve(count * steps);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t j = (i + 1) % count;
        const bool from_pole = on_axis(i);
        const bool to_pole = on_axis(j);
        if (from_pole && to_pole) continue;
        const bool flat = level_is_flat && profile.points[i].y() == profile.points[j].y();
        for (Index step = 0; step < steps; ++step) {
            const Index next = step + 1 == steps ? 0 : step + 1;
            if (step == 0 || !flat) mesh.faces.push_back({profile.surfaces[i], flat});
            const Index from = first[i] + (from_pole ? 0 : step);
            const Index to_next = first[j] + (to_pole ? 0 : next);
            if (!from_pole) mesh.triangles.push_back({from, first[i] + next, to_next});
            if (!to_pole) mesh.triangles.push_back({from, to_next, first[j] + step});
            while (mesh.face_of.size() < mesh.triangles.size())
                mesh.face_of.push_back(static_cast<Index>(mesh.faces.size() - 1));
        }
    }
    return mesh;
}

} // namespace

Vec2 unit_circle(double turn) {
    const double quarters = 4 * (turn - std::floor(turn));
    const double quadrant = std::floor(quarters);
    const double part = quarters - quadrant;
    const double within_octant = std::min(part, 1 - part);
    const double angle = within_octant * (std::numbers::pi / 2);
    Vec2 unit(std::cos(angle), std::sin(angle));
    if (within_octant == 0.5) unit.y() = unit.x();
    if (part > 0.5) std::swap(unit.x(), unit.y());
    for (int i = 0; i < quadrant; ++i) unit = Vec2(0 - unit.y(), unit.x());
    return unit;
}

Mesh to_mesh(const Lathe& lathe) {
    if (const auto* polygon = std::get_if<PolygonProfile>(&lathe.profile))
        return sweep(lathe, *polygon, true);
    return sweep(lathe, to_polygon(std::get<EllipticProfile>(lathe.profile)), false);
}

} // namespace mortise
