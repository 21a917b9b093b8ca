#include "mortise/edit/film_layout.h"

#include "mortise/math/error.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/triangulate.h"

#include <algorithm>
#include <map>

namespace mortise::debugger {
namespace {

/// A chapter with more steps than fit in this goes through them faster.
constexpr double longest_chapter = 30;

/// Less the corners that only rounding tells from the one before, whose order means nothing.
std::vector<Index> distinct_corners(const Trace& trace, Range loop) {
    std::vector<Index> corners;
    const double margin =
        1e-10 * (trace.points[loop.first].norm() + box_around(loop.of(trace.points)).diagonal());
    for (Index at = loop.first, before = loop.end - 1; at < loop.end; before = at++)
        if ((trace.points[at] - trace.points[before]).norm() > margin) corners.push_back(at);
    return corners;
}

bool is_convex(const Trace& trace, std::span<const Index> loop, const Vec3& normal) {
    const auto at = [&](std::size_t i) -> const Vec3& {
        return trace.points[loop[i % loop.size()]];
    };
    for (std::size_t i = 0; i < loop.size(); ++i) {
        const Vec3 in = at(i + 1) - at(i), out = at(i + 2) - at(i + 1);
        const double turn = in.cross(out).dot(normal), doubt = 1e-9 * in.norm() * out.norm();
        if (turn < -doubt || (turn <= doubt && in.dot(out) < 0)) return false;
    }
    return true;
}

/// Loose lines in the cell, which its loops run along both ways, are passed over.
std::vector<Triangle> triangulate_cell(const Trace& trace, const Trace::Cell& cell,
                                       const Vec3& normal) {
    const nmg::Projection project(normal);
    std::map<std::pair<double, double>, Index> numbers;
    std::vector<Vec2> shadows;
    std::vector<Index> sources;
    const auto number_of = [&](Index point) {
        const Vec2 shadow = project(trace.points[point]);
        const auto [entry, is_new] = numbers.try_emplace({shadow.x(), shadow.y()}, shadows.size());
        if (is_new) {
            shadows.push_back(shadow);
            sources.push_back(point);
        }
        return entry->second;
    };
    std::vector<std::array<Index, 2>> all, edges;
    for (const Range loop : cell.loops.of(trace.loops)) {
        const std::vector<Index> corners = distinct_corners(trace, loop);
        if (corners.size() < 3) continue;
        Index previous = number_of(corners.back());
        for (const Index point : corners) {
            all.push_back({previous, number_of(point)});
            previous = all.back()[1];
        }
    }
    std::ranges::sort(all);
    for (const auto& [from, to] : all)
        if (!std::ranges::binary_search(all, std::array{to, from})) edges.push_back({from, to});

    std::vector<Triangle> triangles = triangulate_edges(shadows, std::move(edges));
    for (Triangle& triangle : triangles)
        for (Index& corner : triangle) corner = sources[corner];
    return triangles;
}

void add_triangles(Film& film, const Trace::Cell& cell) {
    const Trace& trace = film.trace;
    const Trace::Piece& piece = trace.pieces[cell.pieces.first];
    const Range outline = trace.loops[cell.loops.first];
    const bool is_cut = trace.faces[piece.face].sheet != no_index;
    const Vec3 normal = is_cut ? trace.normal_of(piece.face) : Vec3::Zero();
    if (!is_cut ||
        (cell.loops.size() == 1 && is_convex(trace, distinct_corners(trace, outline), normal))) {
        for (Index corner = outline.first + 2; corner < outline.end; ++corner)
            film.triangles.push_back({outline.first, corner - 1, corner});
        return;
    }
    try {
        std::ranges::copy(triangulate_cell(trace, cell, normal),
                          std::back_inserter(film.triangles));
    } catch (const Error&) {
        // Rounding has made the loops of a sliver cross. They are drawn without a filling.
        return;
    }
}

Film::Anchor anchor_of(const Film& film, const Trace::Cell& cell, Range triangles) {
    const std::vector<Vec3>& points = film.trace.points;
    Vec3 moment = Vec3::Zero(), widest = points[film.trace.loops[cell.loops.first].first];
    double area = 0, largest = 0;
    for (const auto& [a, b, c] : triangles.of(film.triangles)) {
        const double size = (points[b] - points[a]).cross(points[c] - points[a]).norm() / 2;
        const Vec3 middle = (points[a] + points[b] + points[c]) / 3;
        moment += size * middle;
        area += size;
        if (size > largest) std::tie(largest, widest) = std::pair(size, middle);
    }
    const auto holds_centre = [&](const Triangle& triangle) {
        const Vec3 a = points[triangle[0]] - moment / area, b = points[triangle[1]] - moment / area,
                   c = points[triangle[2]] - moment / area;
        return a.cross(b).norm() + b.cross(c).norm() + c.cross(a).norm() <=
               (b - a).cross(c - a).norm() * (1 + 1e-9);
    };
    const bool centred =
        area > 0 && std::ranges::any_of(triangles.of(film.triangles), holds_centre);
    return {centred ? Vec3(moment / area) : widest,
            std::min(0.07 * film.box.diagonal(), 0.7 * std::sqrt(area))};
}

bool is_on_outline(std::span<const Vec3> corners, const Vec3& point, double margin) {
    for (std::size_t i = 0, before = corners.size() - 1; i < corners.size(); before = i++) {
        const Vec3 side = corners[i] - corners[before];
        if (side.cross(point - corners[i]).squaredNorm() <= margin * margin * side.squaredNorm())
            return true;
    }
    return false;
}

void mark_new_edges(Film& film, const Trace::Cell& cell) {
    const Trace& trace = film.trace;
    const Trace::Face& face = trace.faces[trace.pieces[cell.pieces.first].face];
    if (face.sheet == no_index) return;
    for (const Range loop : cell.loops.of(trace.loops))
        for (Index point = loop.first, before = loop.end - 1; point < loop.end; before = point++) {
            const Vec3 middle = (trace.points[before] + trace.points[point]) / 2;
            film.is_new_edge[point] =
                std::ranges::any_of(cell.pieces.of(trace.pieces), [&](const Trace::Piece& piece) {
                    return !is_on_outline(trace.faces[piece.face].corners.of(trace.points), middle,
                                          1e-9 * (middle.norm() + film.box.diagonal()));
                });
        }
}

/// Two solids part until their boxes are clear. Of more, each moves away from the middle, and
/// those that are subtracted are lifted out.
std::vector<Vec3> exploded_offsets(const Film& film) {
    const Trace& trace = film.trace;
    int thinnest = 2;
    const Vec3 size = film.box.max - film.box.min;
    if (size.minCoeff() < 0.7 * size.z()) size.minCoeff(&thinnest);
    if (trace.solids.size() == 2) {
        const Bounds &a = trace.solids[0].box, &b = trace.solids[1].box;
        Vec3 way = b.centre() - a.centre();
        way = way.norm() > 0.05 * size.norm() ? way.normalized() : Vec3(Vec3::Unit(thinnest));
        double clear = size.norm();
        for (int k = 0; k < 3; ++k)
            if (way[k] != 0)
                clear = std::min(clear,
                                 (way[k] > 0 ? a.max[k] - b.min[k] : a.min[k] - b.max[k]) / way[k]);
        const Vec3 half = way * (std::max(clear, 0.0) + 0.12 * size.norm()) / 2;
        return {-half, half};
    }
    std::vector<bool> is_subtracted(trace.tree.size(), false);
    for (Index i = trace.tree.size(); i-- > 0;)
        if (const Index parent = trace.tree[i].parent; parent != no_index)
            is_subtracted[i] = is_subtracted[parent] != (trace.tree[parent].op == Token::subtract &&
                                                         trace.tree[parent].right == i);
    std::vector<Vec3> offsets;
    for (const Trace::Solid& solid : trace.solids) {
        Vec3& offset = offsets.emplace_back(Vec3::Zero());
        if (solid.box.empty()) continue;
        offset = 0.7 * (solid.box.centre() - film.box.centre());
        if (is_subtracted[trace.tree.node_of(solid.leaves.front())])
            offset[thinnest] += 3 * offset[thinnest] + size[thinnest] + 0.1 * size.norm();
    }
    return offsets;
}

double usual_seconds(Step::Kind kind) {
    using enum Step::Kind;
    if (kind == note) return 4;
    if (kind == cut) return 0.9;
    if (kind == sheet || kind == split || kind == finding) return 1.2;
    return kind == verdict || kind == solid ? 1.8 : 2.4;
}

void set_times(Film& film) {
    const Trace& trace = film.trace;
    film.starts = {0};
    for (int chapter = 0; chapter < chapter_count; ++chapter) {
        const auto steps =
            Range{trace.chapter_starts[chapter], trace.chapter_starts[chapter + 1]}.of(trace.steps);
        // Only the kinds that come in numbers are hurried.
        const auto is_repeated = [](Step::Kind kind) {
            using enum Step::Kind;
            return kind == solid || kind == weld || (kind >= sheet && kind <= verdict);
        };
        double total = 0;
        for (const Step& step : steps)
            total += is_repeated(step.kind) ? usual_seconds(step.kind) : 0;
        const double haste = std::max(1.0, total / longest_chapter);
        for (const Step& step : steps)
            film.starts.push_back(film.starts.back() +
                                  usual_seconds(step.kind) / (is_repeated(step.kind) ? haste : 1));
    }
}

Bounds box_of(const Trace& trace) {
    Bounds box;
    for (const Trace::Solid& solid : trace.solids) box.add(solid.box);
    if (box.empty())
        for (const Trace::Leaf& leaf : trace.leaves)
            if (leaf.box.finite()) box.add(leaf.box);
    return box;
}

} // namespace

void lay_out(Film& film, const Progress& progress) {
    const Trace& trace = film.trace;
    film.box = box_of(trace);
    film.is_new_edge.assign(trace.points.size(), false);
    for (const Trace::Cell& cell : trace.cells) {
        progress.check();
        const Index first = film.triangles.size();
        add_triangles(film, cell);
        film.triangles_of_cell.push_back({first, static_cast<Index>(film.triangles.size())});
        film.anchors.push_back(anchor_of(film, cell, film.triangles_of_cell.back()));
        mark_new_edges(film, cell);
    }
    film.pieces_of_face.assign(trace.faces.size(), [&](auto add) {
        for (Index i = 0; i < trace.pieces.size(); ++i) add(trace.pieces[i].face, i);
    });
    film.cells_of_finding.assign(trace.findings.size(), [&](auto add) {
        for (Index i = 0; i < trace.cells.size(); ++i) add(trace.cells[i].finding, i);
    });
    for (const Trace::Piece& piece : trace.pieces)
        if (piece.ruling.row != Class::none)
            ++film.class_counts[static_cast<int>(piece.ruling.row)];
    film.offsets = exploded_offsets(film);
    set_times(film);
}

} // namespace mortise::debugger
