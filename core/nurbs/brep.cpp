#include "mortise/nurbs/brep.h"

#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <fmt/core.h>

#include <cmath>

namespace mortise::nurbs {
namespace {

/// Positive if it runs counter-clockwise.
double area_of(const Loop& loop) {
    // Two-point Gauss quadrature follows the curves, where chords might turn a thin crescent over.
    constexpr double node = 0.5 - 0.5 / std::numbers::sqrt3;
    const Vec3 origin = loop[0].curve.start();
    double area = 0;
    for (const Trim& trim : loop) {
        const std::vector<double> cuts = trim.curve.probes(trim.curve.domain());
        for (std::size_t i = 1; i < cuts.size(); ++i)
            for (const double part : {node, 1 - node}) {
                const auto [point, tangent] = trim.curve.at(std::lerp(cuts[i - 1], cuts[i], part));
                area += (point - origin).cross(tangent).z() * (cuts[i] - cuts[i - 1]) / 4;
            }
    }
    return area;
}

void reverse(Loop& loop) {
    const Index first = loop[0].vertex;
    for (std::size_t i = 0; i < loop.size(); ++i) {
        loop[i].curve = loop[i].curve.reversed();
        loop[i].reversed = !loop[i].reversed && loop[i].edge != no_index;
        loop[i].vertex = i + 1 < loop.size() ? loop[i + 1].vertex : first;
    }
    std::ranges::reverse(loop);
}

/// A trim that keeps u or v constant goes on doing so, for seams and poles depend on it.
Vec3 joint_of(const Trim& before, const Trim& after) {
    Vec3 end = before.curve.end();
    const Vec3 start = after.curve.start();
    if (end == start) return end;
    Vec3 joint = (end + start) / 2;
    for (int k = 0; k < 2; ++k) {
        const auto is_level = [&](const Trim& trim) {
            const Bounds box = trim.curve.bounds();
            return box.max[k] - box.min[k] <= 1e-12 * box.diagonal();
        };
        if (is_level(before) != is_level(after)) joint[k] = is_level(before) ? end[k] : start[k];
    }
    return joint;
}

/// Some files leave out the trim along a pole.
void bridge_poles(const Surface& surface, Loop& loop) {
    const Bounds box = bounds_of(loop);
    const auto image = [&](const Vec3& uv) { return surface.at(uv.head<2>()).point; };
    for (std::size_t i = 0; i < loop.size(); ++i) {
        const Trim& next = loop[(i + 1) % loop.size()];
        const Vec3 from = loop[i].curve.end();
        const Vec3 to = next.curve.start();
        if (((to - from).cwiseAbs().array() <= 0.01 * (box.max - box.min).array()).all()) continue;
        const double size = (image(box.centre()) - image(from)).norm();
        if ((image((from + to) / 2) - image(from)).norm() <= 1e-4 * size)
            loop.insert(loop.begin() + static_cast<long>(++i),
                        Trim{Curve(Spline::line(from, to)), no_index, false, next.vertex});
    }
}

void close_gaps(Loop& loop) {
    std::vector<Vec3> joints;
    joints.reserve(loop.size());
    for (std::size_t i = 0; i < loop.size(); ++i)
        joints.push_back(joint_of(loop[(i + loop.size() - 1) % loop.size()], loop[i]));
    for (std::size_t i = 0; i < loop.size(); ++i)
        loop[i].curve = loop[i].curve.with_ends(joints[i], joints[(i + 1) % loop.size()]);
}

std::string loop_problem(const Brep& brep, const Loop& loop) {
    for (std::size_t i = 0; i < loop.size(); ++i) {
        const Trim& trim = loop[i];
        if (trim.vertex >= brep.vertices.size() ||
            (trim.edge != no_index && trim.edge >= brep.edges.size()))
            return "it uses an edge or a vertex that does not exist";
        std::array ends{trim.vertex, trim.vertex};
        if (trim.edge != no_index) ends = brep.edges[trim.edge].vertices;
        if (trim.reversed) std::swap(ends[0], ends[1]);
        if (ends != std::array{trim.vertex, loop[(i + 1) % loop.size()].vertex})
            return "the edges of a loop do not join up";
    }
    if (std::ranges::all_of(loop, [](const Trim& trim) { return trim.edge == no_index; }))
        return "a loop has no edges";
    return {};
}

} // namespace

Face::Face(Surface surface_, std::vector<Loop> loops_, bool reversed_)
    : surface(std::move(surface_)), loops(std::move(loops_)), reversed(reversed_) {
    if (loops.empty() || std::ranges::any_of(loops, &Loop::empty)) throw Error("it has no border");
    std::vector<double> areas;
    for (Loop& loop : loops) {
        bridge_poles(surface, loop);
        close_gaps(loop);
        areas.push_back(area_of(loop));
    }
    const auto widest =
        std::ranges::max_element(areas, {}, [](double area) { return std::abs(area); });
    if (!std::isnormal(*widest)) throw Error("its border encloses nothing");
    std::swap(loops[0], loops[widest - areas.begin()]);
    std::swap(areas[0], *widest);
    for (std::size_t i = 0; i < loops.size(); ++i)
        if (i == 0 ? areas[i] < 0 : areas[i] > 0) reverse(loops[i]);
    const Bounds box = bounds_of(loops[0]);
    patch = {{{box.min.x(), box.max.x()}, {box.min.y(), box.max.y()}}};
    const Patch domain = surface.domain();
    for (int k = 0; k < 2; ++k)
        if (!std::holds_alternative<PlaneSurface>(surface.definition()) &&
            (patch[k].from < domain[k].at(-1) || patch[k].to > domain[k].at(2)))
            throw Error("its trims reach far beyond its surface");
    form = recognise(surface, patch);
}

Face Face::on_spline() const {
    std::vector<Loop> fitted = loops;
    const double tolerance = 1e-9 * std::min(patch[0].length(), patch[1].length());
    for (Loop& loop : fitted)
        for (Trim& trim : loop) {
            const Curve old = trim.curve;
            const auto moved = [&](double t) {
                const Vec2 uv = surface.spline_parameters(old.at(t).point.head<2>());
                return Vec3(uv.x(), uv.y(), 0);
            };
            const Interval domain = old.domain();
            const Vec3 extent = old.bounds().max - old.bounds().min;
            trim.curve = extent.head<2>().minCoeff() <= tolerance
                             ? Curve(Spline::line(moved(domain.from), moved(domain.to), domain))
                             : fit_curve(moved, old.breaks(domain), tolerance);
        }
    return {Surface(surface.spline()), std::move(fitted), reversed};
}

std::vector<std::vector<TrimId>> edge_uses(const Brep& brep) {
    std::vector<std::vector<TrimId>> uses(brep.edges.size());
    for (Index face = 0; face < brep.faces.size(); ++face)
        for (Index loop = 0; loop < brep.faces[face].loops.size(); ++loop)
            for (Index trim = 0; trim < brep.faces[face].loops[loop].size(); ++trim)
                if (const Index edge = trim_at(brep, {face, loop, trim}).edge; edge != no_index)
                    uses[edge].push_back({face, loop, trim});
    return uses;
}

std::string topology_problem(const Brep& brep) {
    if (brep.faces.empty()) return "it has no faces";
    for (std::size_t edge = 0; edge < brep.edges.size(); ++edge)
        if (std::ranges::max(brep.edges[edge].vertices) >= brep.vertices.size())
            return fmt::format("edge {} ends at a vertex that does not exist", edge);
    for (std::size_t face = 0; face < brep.faces.size(); ++face)
        for (const Loop& loop : brep.faces[face].loops)
            if (const std::string problem = loop_problem(brep, loop); !problem.empty())
                return fmt::format("face {}: {}", face, problem);
    return {};
}

bool is_closed(const Brep& brep) {
    return std::ranges::all_of(edge_uses(brep),
                               [](const auto& uses) { return uses.size() % 2 == 0; });
}

void orient_alike(Brep& brep) {
    const auto uses = edge_uses(brep);
    const auto sense = [&](const TrimId& id) {
        return trim_at(brep, id).reversed != brep.faces[id.face].reversed;
    };
    std::vector<bool> seen(brep.faces.size());
    std::vector<Index> pending;
    const auto cross = [&](const std::vector<TrimId>& pair) {
        if (pair.size() != 2 || seen[pair[0].face] == seen[pair[1].face]) return;
        const Index other = pair[seen[pair[0].face] ? 1 : 0].face;
        if (sense(pair[0]) == sense(pair[1])) brep.faces[other].reversed ^= true;
        seen[other] = true;
        pending.push_back(other);
    };
    for (Index first = 0; first < seen.size(); ++first) {
        if (!seen[first]) pending.push_back(first);
        seen[first] = true;
        while (!pending.empty()) {
            const Face& face = brep.faces[pending.back()];
            pending.pop_back();
            for (const Loop& loop : face.loops)
                for (const Trim& trim : loop)
                    if (trim.edge != no_index) cross(uses[trim.edge]);
        }
    }
}

void drop_unused(Brep& brep) {
    std::vector<Index> edge_numbers(brep.edges.size(), no_index);
    std::vector<Index> vertex_numbers(brep.vertices.size(), no_index);
    std::vector<Edge> edges;
    std::vector<Vec3> vertices;
    const auto renumber = [](Index& index, std::vector<Index>& numbers, auto& all, auto& kept) {
        if (numbers[index] == no_index) {
            numbers[index] = kept.size();
            kept.push_back(std::move(all[index]));
        }
        index = numbers[index];
    };
    for (Face& face : brep.faces)
        for (Loop& loop : face.loops)
            for (Trim& trim : loop) {
                renumber(trim.vertex, vertex_numbers, brep.vertices, vertices);
                if (trim.edge != no_index) renumber(trim.edge, edge_numbers, brep.edges, edges);
            }
    for (Edge& edge : edges)
        for (Index& vertex : edge.vertices) vertex = vertex_numbers[vertex];
    brep.edges = std::move(edges);
    brep.vertices = std::move(vertices);
}

Bounds bounds_of(const Loop& loop) {
    Bounds box;
    for (const Trim& trim : loop)
        if (trim.curve.is_line() || trim.curve.arc()) box.add(trim.curve.bounds());
    for (const Trim& trim : loop) {
        const Bounds hull = trim.curve.bounds();
        if (box.contains(hull.min) && box.contains(hull.max)) continue;
        const auto cuts = between_breaks(trim.curve.breaks(trim.curve.domain()), 1, 32);
        for (std::size_t i = 1; i < cuts.size(); ++i)
            if (cuts[i - 1] < cuts[i]) box.add(trim.curve.part({cuts[i - 1], cuts[i]}).bounds());
    }
    return box;
}

Brep transformed(const Brep& brep, const Mat4& matrix) {
    Brep result = brep;
    for (Vec3& vertex : result.vertices) vertex = transform_point(matrix, vertex);
    for (Edge& edge : result.edges) edge.curve = edge.curve.transformed(matrix);
    for (Face& face : result.faces) {
        if (!face.surface.can_take(matrix)) face = face.on_spline();
        face.surface = face.surface.transformed(matrix);
        face.reversed ^= mirrors(matrix);
        face.form = recognise(face.surface, face.patch);
    }
    return result;
}

CurvePoint trim_point(const Face& face, const Trim& trim, double t) {
    const auto [uv, rate] = trim.curve.at(t);
    const auto [point, du, dv] = face.surface.at(uv.head<2>());
    return {point, rate.x() * du + rate.y() * dv};
}

double trim_parameter(const Face& face, const Trim& trim, const Vec3& point, double guess,
                      Interval range, double near) {
    const auto image = [&](double t) { return trim_point(face, trim, t); };
    const auto rated = [&](double t) { return std::pair((image(t).point - point).norm(), t); };
    const auto found = rated(descend(image, point, guess, range));
    if (found.first <= near) return found.second;
    constexpr int tries = 32;
    auto start = found;
    for (int i = 0; i < tries; ++i) start = std::min(start, rated(range.at((i + 0.5) / tries)));
    return descend(image, point, start.second, range);
}

double trim_gap(const Brep& brep, const Face& face, const Trim& trim) {
    constexpr int samples = 16;
    double gap = 0;
    for (int i = 0; i <= samples; ++i) {
        const double part = 1.0 * i / samples;
        const Vec3 point = trim_point(face, trim, trim.curve.domain().at(part)).point;
        if (trim.edge == no_index) {
            gap = std::max(gap, (brep.vertices[trim.vertex] - point).norm());
            continue;
        }
        const Curve& curve = brep.edges[trim.edge].curve;
        const auto distance = [&](double t) { return (curve.at(t).point - point).norm(); };
        const double guess = curve.domain().at(trim.reversed ? 1 - part : part);
        const double local = distance(curve.nearest_from(point, guess, curve.domain()));
        if (local > gap + 1e-9)
            gap = std::max(gap, std::min(local, distance(curve.nearest(point))));
    }
    return gap;
}

} // namespace mortise::nurbs
