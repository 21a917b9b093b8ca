#include "mortise/nurbs/extent.h"

#include <cmath>

namespace mortise::nurbs {
namespace {

constexpr int cells = 8;

/// Calls `visit` with each cell of a grid over the face's patch.
template <class Visit> void for_each_cell(const Face& face, const Visit& visit) {
    const auto cell = [&](int direction, double i) {
        const Interval& range = face.patch[direction];
        return Interval{range.at(i / cells), range.at((i + 1) / cells)};
    };
    for (int i = 0; i < cells; ++i)
        for (int j = 0; j < cells; ++j) visit(Patch{cell(0, i), cell(1, j)});
}

/// The points at the parameters, less those that lie in line with their neighbours.
template <class Point>
std::vector<Vec3> polyline(const std::vector<double>& parameters, const Point& point_at) {
    constexpr double flatness = 0.005;
    std::vector<Vec3> points;
    Vec3 heading = Vec3::Zero();
    for (const double t : parameters) {
        const Vec3 point = point_at(t);
        if (points.size() > 1 && angle_between(heading, point - points.back()) < flatness)
            points.pop_back();
        else if (!points.empty())
            heading = point - points.back();
        points.push_back(point);
    }
    return points;
}

void add_isolines(const Face& face, std::vector<std::vector<Vec3>>& lines) {
    const Outline outline(face);
    for (int direction = 0; direction < 2; ++direction) {
        const Interval& across = face.patch[1 - direction];
        const auto uv = [&](double along, double level) {
            return direction == 0 ? Vec2(along, level) : Vec2(level, along);
        };
        // One line for each quarter turn of the normal; a narrow fillet needs none.
        const std::vector<double> probes = face.surface.probes(1 - direction, across, 17);
        const auto normal = [&](std::size_t i) {
            return face.surface.at(uv(face.patch[direction].at(0.5), probes[i])).normal();
        };
        double turn = 0;
        for (std::size_t i = 1; i < probes.size(); ++i)
            turn += angle_between(normal(i - 1), normal(i));
        const int parts = std::max(static_cast<int>(std::lround(4 * turn / whole_turn)),
                                   face.form.kind == Form::Kind::free ? 2 : 1);
        for (int part = 1; part < parts; ++part) {
            const double level = across.at(1.0 * part / parts);
            for (const Interval& stretch : outline.stretches(direction, level))
                lines.push_back(
                    polyline(between_breaks(face.surface.probes(direction, stretch, 33), 4),
                             [&](double t) { return face.surface.at(uv(t, level)).point; }));
        }
    }
}

} // namespace

Outline::Outline(const Face& face) {
    for (const Loop& loop : face.loops)
        for (const Trim& trim : loop) {
            Vec2 before = trim.curve.start().head<2>();
            const auto probes = trim.curve.probes(trim.curve.domain());
            for (const double t : between_breaks(probes, 1, trim.curve.is_line() ? 1 : 32)) {
                sides_.push_back({before, trim.curve.at(t).point.head<2>()});
                before = sides_.back()[1];
            }
            // Rounding must not leave a gap for a line to slip through.
            const Trim& next = &trim == &loop.back() ? loop.front() : (&trim)[1];
            sides_.back()[1] = next.curve.start().head<2>();
        }
}

std::vector<Interval> Outline::stretches(int direction, double level) const {
    const int other = 1 - direction;
    std::vector<double> crossings;
    for (const auto& [from, to] : sides_)
        if ((from[other] < level) != (to[other] < level))
            crossings.push_back(std::lerp(from[direction], to[direction],
                                          Interval{from[other], to[other]}.part_of(level)));
    std::ranges::sort(crossings);
    std::vector<Interval> inside;
    for (std::size_t i = 1; i < crossings.size(); i += 2)
        if (crossings[i - 1] < crossings[i]) inside.push_back({crossings[i - 1], crossings[i]});
    return inside;
}

bool Outline::contains(const Vec2& uv) const {
    return std::ranges::any_of(stretches(0, uv.y()), [&](const Interval& stretch) {
        return stretch.clamped(uv.x()) == uv.x();
    });
}

bool Outline::may_touch(const Patch& patch) const {
    const Eigen::AlignedBox2d box(Vec2(patch[0].at(-0.05), patch[1].at(-0.05)),
                                  Vec2(patch[0].at(1.05), patch[1].at(1.05)));
    return std::ranges::any_of(sides_,
                               [&](const auto& side) {
                                   return box.intersects(
                                       Eigen::AlignedBox2d(side[0]).extend(side[1]));
                               }) ||
           contains(box.center());
}

Bounds bounds(const Brep& brep) {
    Bounds box;
    const auto holds = [&](const Bounds& part) {
        return box.contains(part.min) && box.contains(part.max);
    };
    for (const Edge& edge : brep.edges)
        for (const Index vertex : edge.vertices) box.add(brep.vertices[vertex]);
    for (const Edge& edge : brep.edges) {
        if (holds(edge.curve.bounds())) continue;
        const auto cuts = between_breaks(edge.curve.breaks(edge.curve.domain()), 1, 16);
        for (std::size_t i = 1; i < cuts.size(); ++i)
            if (cuts[i - 1] < cuts[i]) box.add(edge.curve.part({cuts[i - 1], cuts[i]}).bounds());
    }
    for (const Face& face : brep.faces) {
        // Each point of a developable face lies between two points of its border.
        if (face.form.is_developable() || holds(face.surface.bounds(face.patch))) continue;
        const Outline outline(face);
        for_each_cell(face, [&](const Patch& cell) {
            if (outline.may_touch(cell)) box.add(face.surface.bounds(cell));
        });
    }
    return box;
}

double diameter(const Brep& brep) {
    std::vector<Vec3> points;
    for (const Edge& edge : brep.edges)
        for (const double t : edge.curve.probes(edge.curve.domain()))
            points.push_back(edge.curve.at(t).point);
    for (const Face& face : brep.faces) {
        if (face.form.is_developable()) continue;
        const Outline outline(face);
        for_each_cell(face, [&](const Patch& cell) {
            const Vec2 middle(cell[0].at(0.5), cell[1].at(0.5));
            if (outline.contains(middle)) points.push_back(face.surface.at(middle).point);
        });
    }
    Vec3 from = Vec3::Zero();
    for (const Vec3& point : points) from += point / points.size();
    double longest = 0;
    for (int round = 0; round < 4; ++round) {
        const Vec3 to = std::ranges::max(
            points, {}, [&](const Vec3& each) { return (each - from).squaredNorm(); });
        longest = (to - from).norm();
        from = to;
    }
    return longest;
}

std::vector<std::vector<Vec3>> wireframe(const Brep& brep) {
    std::vector<std::vector<Vec3>> lines;
    lines.reserve(brep.edges.size());
    for (const Edge& edge : brep.edges)
        lines.push_back(polyline(between_breaks(edge.curve.probes(edge.curve.domain()), 3),
                                 [&](double t) { return edge.curve.at(t).point; }));
    for (const Face& face : brep.faces)
        if (face.form.kind != Form::Kind::plane) add_isolines(face, lines);
    return lines;
}

} // namespace mortise::nurbs
