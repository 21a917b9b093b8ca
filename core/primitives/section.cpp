#include "mortise/primitives/section.h"

#include "mortise/math/buckets.h"
#include "mortise/nmg/triangulate.h"
#include "mortise/primitives/faceting.h"
#include "mortise/primitives/mesh_repair.h"

#include <algorithm>

namespace mortise {
namespace {

using Side = Section::Side;

double cross(const Vec2& a, const Vec2& b) {
    return a.x() * b.y() - a.y() * b.x();
}

/// Splits sides where they cross, and where one ends on another.
void split_at_meetings(Section& section, double tolerance) {
    std::vector<Vec2>& points = section.points;
    std::vector<Side>& sides = section.sides;
    const auto left = [&](const Side& side) {
        return std::min(points[side.from].x(), points[side.to].x());
    };
    std::ranges::stable_sort(sides, {}, left);

    std::vector<std::vector<std::pair<double, Index>>> cuts(sides.size());
    // Returns how far to the left of the side the point is; zero if it is in line with it.
    const auto meet = [&](std::size_t i, Index point) {
        const Side& side = sides[i];
        const Vec2 along = points[side.to] - points[side.from];
        const Vec2 offset = points[point] - points[side.from];
        const double away = cross(along, offset) / along.norm();
        if (point == side.from || point == side.to) return 0.0;
        const double t = offset.dot(along) / along.squaredNorm();
        if (std::abs(away) > tolerance || t <= 0 || t >= 1) return away;
        cuts[i].emplace_back(t, point);
        return 0.0;
    };
    for (std::size_t i = 0; i < sides.size(); ++i) {
        const Vec2 start = points[sides[i].from];
        const Vec2 end = points[sides[i].to];
        const double right = std::max(start.x(), end.x()) + tolerance;
        for (std::size_t j = i + 1; j < sides.size() && left(sides[j]) <= right; ++j) {
            const Vec2 theirs(meet(i, sides[j].from), meet(i, sides[j].to));
            const Vec2 ours(meet(j, sides[i].from), meet(j, sides[i].to));
            if (theirs.prod() >= 0 || ours.prod() >= 0) continue;
            const double t = ours[0] / (ours[0] - ours[1]);
            cuts[i].emplace_back(t, points.size());
            cuts[j].emplace_back(theirs[0] / (theirs[0] - theirs[1]), points.size());
            points.emplace_back(start + t * (end - start));
        }
    }
    for (std::size_t i = 0; i < cuts.size(); ++i) {
        std::ranges::sort(cuts[i]);
        for (const auto& [t, point] : cuts[i]) {
            Side piece = sides[i];
            piece.to = sides[i].from = point;
            sides.push_back(piece);
        }
    }
}

void cancel_repeats(std::vector<Side>& sides) {
    const auto ends = [](const Side& side) -> std::pair<Index, Index> {
        return std::minmax(side.from, side.to);
    };
    std::ranges::stable_sort(sides, {}, ends);
    std::vector<Side> kept;
    for (const Side& side : sides) {
        if (!kept.empty() && ends(kept.back()) == ends(side))
            kept.pop_back();
        else
            kept.push_back(side);
    }
    sides = std::move(kept);
}

/// By the parity of the crossings of a ray from its middle.
bool has_region_on_left(const Section& section, const Side& side) {
    const Vec2 along = section.points[side.to] - section.points[side.from];
    const Vec2 middle = section.points[side.from] + along / 2;
    bool inside = false;
    for (const Side& other : section.sides) {
        const Vec2 from = section.points[other.from] - middle;
        const Vec2 to = section.points[other.to] - middle;
        const bool forwards = to.dot(along) > 0;
        if (&other != &side && (from.dot(along) > 0) != forwards &&
            (cross(from, to) < 0) == forwards)
            inside = !inside;
    }
    return inside;
}

Buckets<Index> sides_at_points(const Section& section) {
    Buckets<Index> sides_at;
    sides_at.assign(section.points.size(), [&](auto add) {
        for (Index i = 0; i < section.sides.size(); ++i) {
            add(section.sides[i].from, i);
            add(section.sides[i].to, i);
        }
    });
    return sides_at;
}

/// One ray settles all the sides from one junction to the next.
void orient_sides(Section& section) {
    const Buckets<Index> sides_at = sides_at_points(section);
    std::vector<Side>& sides = section.sides;
    std::vector<bool> settled(sides.size());
    for (Index first = 0; first < sides.size(); ++first) {
        if (settled[first]) continue;
        settled[first] = true;
        if (!has_region_on_left(section, sides[first]))
            std::swap(sides[first].from, sides[first].to);
        for (const auto& [ahead, behind] :
             {std::pair(&Side::to, &Side::from), {&Side::from, &Side::to}})
            for (Index i = first; sides_at[sides[i].*ahead].size() == 2;) {
                const Index point = sides[i].*ahead;
                i = sides_at[point][0] + sides_at[point][1] - i;
                if (settled[i]) break;
                settled[i] = true;
                if (sides[i].*behind != point) std::swap(sides[i].from, sides[i].to);
            }
    }
}

} // namespace

std::vector<Index> loose_ends(const Section& section) {
    const Buckets<Index> sides_at = sides_at_points(section);
    std::vector<Index> ends;
    for (Index point = 0; point < sides_at.size(); ++point)
        if (sides_at[point].size() % 2 != 0) ends.push_back(point);
    return ends;
}

void weld_corners(Section& section, double tolerance) {
    std::vector<Vec3> places;
    places.reserve(section.points.size());
    for (const Vec2& point : section.points) places.emplace_back(point.x(), point.y(), 0);
    const std::vector<Index> originals = nearby_originals(places, tolerance);
    for (Side& side : section.sides) {
        side.from = originals[side.from];
        side.to = originals[side.to];
    }
    std::erase_if(section.sides, [](const Side& side) { return side.from == side.to; });
}

Section fill_even_odd(Section curves, double tolerance) {
    weld_corners(curves, tolerance);
    split_at_meetings(curves, tolerance / 2);
    weld_corners(curves, tolerance / 2);
    cancel_repeats(curves.sides);
    orient_sides(curves);

    Section region{{}, std::move(curves.sides), {}};
    std::vector<Index> renamed(curves.points.size(), no_index);
    for (Side& side : region.sides)
        for (Index* end : {&side.from, &side.to}) {
            if (renamed[*end] == no_index) {
                renamed[*end] = static_cast<Index>(region.points.size());
                region.points.push_back(curves.points[*end]);
            }
            *end = renamed[*end];
        }
    if (!region.sides.empty()) region.triangles = triangulate(region.points, loops_of(region));
    return region;
}

std::vector<std::vector<Index>> loops_of(const Section& section) {
    Buckets<Index> onward;
    onward.assign(section.points.size(), [&](auto add) {
        for (const Side& side : section.sides) add(side.from, side.to);
    });
    std::vector<Index> used(section.points.size());
    std::vector<std::vector<Index>> loops;
    for (Index start = 0; start < used.size(); ++start) {
        if (used[start] == onward[start].size()) continue;
        std::vector<Index>& loop = loops.emplace_back();
        for (Index at = start; used[at] < onward[at].size(); at = onward[at][used[at]++])
            loop.push_back(at);
    }
    return loops;
}

Mesh prism(const Section& section, const Vec3& origin, const Vec3& u, const Vec3& v,
           const Vec3& height) {
    Mesh mesh;
    for (const Vec3& corner : {origin, Vec3(origin + height)})
        for (const Vec2& point : section.points)
            mesh.points.emplace_back(corner + point.x() * u + point.y() * v);
    const auto up = static_cast<Index>(section.points.size());
    begin_face(mesh, 0, true);
    for (const auto& [a, b, c] : section.triangles) add_triangle(mesh, a, c, b);
    begin_face(mesh, 1, true);
    for (const auto& [a, b, c] : section.triangles) add_triangle(mesh, a + up, b + up, c + up);
    for (const Section::Side& side : section.sides) {
        begin_face(mesh, side.surface, side.straight);
        add_quad(mesh, side.from, side.to, side.to + up, side.from + up);
    }
    if (u.cross(v).dot(height) < 0) turn_inside_out(mesh);
    return mesh;
}

void add_revolution(Mesh& mesh, const Section& section, const Lathe& frame,
                    std::span<const double> turns) {
    const bool whole = turns.back() == 1;
    const std::size_t steps = turns.size() - 1;
    std::vector<Index> first;
    first.reserve(section.points.size());
    for (const Vec2& point : section.points) {
        first.push_back(static_cast<Index>(mesh.points.size()));
        for (const double turn : turns.first(point.x() == 0 ? 1 : whole ? steps : steps + 1)) {
            const Vec2 across = point.x() * unit_circle(turn);
            mesh.points.emplace_back(frame.origin + point.y() * frame.axis + across.x() * frame.a +
                                     across.y() * frame.b);
        }
    }
    const auto at = [&](Index point, std::size_t step) {
        return static_cast<Index>(first[point] + (section.points[point].x() == 0 ? 0
                                                  : whole                        ? step % steps
                                                                                 : step));
    };
    if (!whole) {
        begin_face(mesh, 0, true);
        for (const auto& [a, b, c] : section.triangles)
            add_triangle(mesh, at(a, 0), at(b, 0), at(c, 0));
        begin_face(mesh, 1, true);
        for (const auto& [a, b, c] : section.triangles)
            add_triangle(mesh, at(a, steps), at(c, steps), at(b, steps));
    }
    for (const auto& [from, to, surface, straight] : section.sides) {
        if (section.points[from].x() == 0 && section.points[to].x() == 0) continue;
        const bool flat = straight && section.points[from].y() == section.points[to].y();
        for (std::size_t step = 0; step < steps; ++step) {
            if (step == 0 || !flat) begin_face(mesh, surface, flat);
            add_quad(mesh, at(from, step), at(from, step + 1), at(to, step + 1), at(to, step));
        }
    }
}

} // namespace mortise
