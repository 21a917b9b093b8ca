#include "mortise/boolean/corners.h"

#include "mortise/boolean/point_table.h"
#include "mortise/jobs/parallel.h"

#include <unordered_map>
#include <utility>

namespace mortise::kernel {
namespace {

/// What a node is to one sheet.
enum class Role : std::uint8_t { none, on_straight_edge, corner };

std::uint64_t edge_key(Index a, Index b) {
    return std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
}

template <class Visit>
void for_each_edge(const CutSheets& batch, const std::vector<Index>& numbers, const Visit& visit) {
    for (const CutSheets::Sheet& sheet : batch.sheets)
        for (Index i = sheet.first_edge; i < sheet.end_edge; ++i)
            visit(i, edge_key(numbers[sheet.first_point + batch.edges[i].from],
                              numbers[sheet.first_point + batch.edges[i].to]));
}

void mark_needed_edges(const std::vector<CutSheets>& batches, Corners& corners) {
    std::unordered_map<std::uint64_t, bool> is_border; // of the edges that cross some face
    std::vector<bool> ends_one(corners.points.size(), false);
    for (std::size_t b = 0; b < batches.size(); ++b) {
        std::vector<std::uint8_t>& needed =
            corners.edge_is_needed.emplace_back(batches[b].edges.size());
        for_each_edge(batches[b], corners.of_sheet_point[b], [&](Index i, std::uint64_t key) {
            needed[i] = batches[b].edges[i].left.label != batches[b].edges[i].right.label;
            if (needed[i]) return;
            is_border.emplace(key, false);
            ends_one[key >> 32U] = ends_one[static_cast<Index>(key)] = true;
        });
    }
    if (is_border.empty()) return;
    bool any = false;
    for (std::size_t b = 0; b < batches.size(); ++b)
        for_each_edge(batches[b], corners.of_sheet_point[b], [&](Index i, std::uint64_t key) {
            if (!corners.edge_is_needed[b][i] || !ends_one[key >> 32U] ||
                !ends_one[static_cast<Index>(key)])
                return;
            if (const auto found = is_border.find(key); found != is_border.end())
                any = found->second = true;
        });
    for (std::size_t b = 0; any && b < batches.size(); ++b)
        for_each_edge(batches[b], corners.of_sheet_point[b], [&](Index i, std::uint64_t key) {
            if (!corners.edge_is_needed[b][i]) corners.edge_is_needed[b][i] = is_border[key];
        });
}

struct Node {
    Role role = Role::none;
    Index before = no_index, after = no_index; // edges, later their far points
};

std::vector<Node> find_roles(const Geometry& geometry, const CutSheets& batch,
                             const std::vector<std::uint8_t>& needed) {
    std::vector<Node> nodes(batch.points.size());
    for (const CutSheets::Sheet& sheet : batch.sheets) {
        for (Index i = sheet.first_edge; i < sheet.end_edge; ++i) {
            if (!needed[i]) continue;
            Node &from = nodes[sheet.first_point + batch.edges[i].from],
                 &to = nodes[sheet.first_point + batch.edges[i].to];
            if (std::exchange(from.after, i) != no_index) from.role = Role::corner;
            if (std::exchange(to.before, i) != no_index) to.role = Role::corner;
        }
        for (Index i = sheet.first_point; i < sheet.end_point; ++i) {
            Node& node = nodes[i];
            if ((node.before == no_index) != (node.after == no_index)) node.role = Role::corner;
            if (node.role == Role::corner || node.before == no_index) continue;
            const CutSheets::Edge &before = batch.edges[node.before],
                                  &after = batch.edges[node.after];
            node.before = sheet.first_point + before.from;
            node.after = sheet.first_point + after.to;
            const bool straight =
                before.line == after.line ||
                geometry.orientation_in_plane(sheet.view, batch.points[node.before],
                                              batch.points[i], batch.points[node.after]) == 0;
            node.role = straight ? Role::on_straight_edge : Role::corner;
        }
    }
    return nodes;
}

/// Two edges of the result may also touch where neither ends.
void mark_crossings(const std::vector<CutSheets>& batches,
                    const std::vector<std::vector<Node>>& nodes, const Corners& corners,
                    std::vector<std::uint8_t>& is_corner) {
    std::vector<std::pair<Index, Index>> first_use(is_corner.size(), {no_index, 0});
    const auto step = [&](Index b, Index i) -> Vec3 {
        return batches[b].points[nodes[b][i].after].at - batches[b].points[nodes[b][i].before].at;
    };
    for (Index b = 0; b < batches.size(); ++b)
        for (Index i = 0; i < nodes[b].size(); ++i) {
            const Index point = corners.of_sheet_point[b][i];
            if (nodes[b][i].role != Role::on_straight_edge || is_corner[point]) continue;
            const auto [other_batch, other] = first_use[point];
            if (other_batch == no_index) {
                first_use[point] = {b, i};
                continue;
            }
            // Every face on an edge has the same nodes along it, so one edge gives one step.
            const Vec3 here = step(b, i), there = step(other_batch, other);
            if (here.cross(there).squaredNorm() > 1e-12 * here.squaredNorm() * there.squaredNorm())
                is_corner[point] = 1;
        }
}

} // namespace

Corners find_corners(const Solids& solids, const Classification& classified,
                     const Progress& progress) {
    const std::vector<CutSheets>& batches = classified.cut;
    Corners corners;
    constexpr Index unnumbered = no_index - 1;
    corners.of_vertex.assign(solids.geometry.coordinates.size(), no_index);
    const std::size_t solids_per_chunk =
        std::max<std::size_t>(1, 50'000 * solids.list.size() / (solids.face_count() + 1));
    for_each_index(solids.list.size(), solids_per_chunk, [&](std::size_t i) {
        for (Index face = solids.list[i].first_face; face < solids.list[i].end_face; ++face)
            if (classified.whole[face])
                for (const Index vertex : solids.corners(face))
                    corners.of_vertex[vertex] = unnumbered;
    });
    const auto whole_vertices =
        static_cast<std::size_t>(std::ranges::count(corners.of_vertex, unnumbered));

    // Equal points have equal coordinates, whichever way each sheet came by them.
    std::size_t sheet_points = 0;
    for (const CutSheets& batch : batches) sheet_points += batch.points.size();
    corners.points.reserve(sheet_points / 2);
    PointTable table(corners.points, sheet_points);
    std::vector<Index> known(solids.geometry.recipes.empty() ? 0 : corners.of_vertex.size(),
                             no_index);
    for (const CutSheets& batch : batches) {
        progress.check();
        std::vector<Index>& numbers = corners.of_sheet_point.emplace_back();
        numbers.reserve(batch.points.size());
        for (const Point& point : batch.points) {
            // The corners of prisms come up in several sheets, and are cheaper to find by number.
            const bool by_number = point.vertex < known.size();
            if (by_number && known[point.vertex] == no_index)
                known[point.vertex] = table.add(point.at);
            numbers.push_back(by_number ? known[point.vertex] : table.add(point.at));
        }
    }
    mark_needed_edges(batches, corners);

    std::vector<std::vector<Node>> nodes(batches.size());
    for_each_index(batches.size(), 4, [&](std::size_t b) {
        progress.check();
        nodes[b] = find_roles(solids.geometry, batches[b], corners.edge_is_needed[b]);
    });
    std::vector<std::uint8_t> is_corner(corners.points.size(), 0);
    std::vector<Index> shared_vertices;
    bool any_straight = false;
    for (std::size_t b = 0; b < batches.size(); ++b)
        for (Index i = 0; i < nodes[b].size(); ++i) {
            const Index point = corners.of_sheet_point[b][i], vertex = batches[b].points[i].vertex;
            if (vertex != no_index && corners.of_vertex[vertex] == unnumbered) {
                corners.of_vertex[vertex] = point;
                shared_vertices.push_back(vertex);
                is_corner[point] = 1;
            }
            if (nodes[b][i].role == Role::corner) is_corner[point] = 1;
            any_straight = any_straight || nodes[b][i].role == Role::on_straight_edge;
        }
    if (any_straight) mark_crossings(batches, nodes, corners, is_corner);

    std::vector<Index> renumbered(is_corner.size(), no_index);
    std::vector<Vec3> points;
    points.reserve(std::ranges::count(is_corner, 1) + whole_vertices - shared_vertices.size());
    for (Index i = 0; i < is_corner.size(); ++i) {
        if (!is_corner[i]) continue;
        renumbered[i] = points.size();
        points.push_back(corners.points[i]);
    }
    for (std::vector<Index>& numbers : corners.of_sheet_point)
        for (Index& number : numbers) number = renumbered[number];
    for (const Index vertex : shared_vertices)
        corners.of_vertex[vertex] = renumbered[corners.of_vertex[vertex]];
    for (Index vertex = 0; vertex < corners.of_vertex.size(); ++vertex) {
        if (corners.of_vertex[vertex] != unnumbered) continue;
        corners.of_vertex[vertex] = points.size();
        points.push_back(solids.geometry.coordinates[vertex]);
    }
    corners.points = std::move(points);
    return corners;
}

} // namespace mortise::kernel
