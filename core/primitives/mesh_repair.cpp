#include "mortise/primitives/mesh_repair.h"

#include "mortise/math/disjoint_sets.h"
#include "mortise/math/error.h"
#include "mortise/primitives/faceting.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace mortise {
namespace {

std::string spell(const Vec3& p) {
    return fmt::format("({:.9g}, {:.9g}, {:.9g})", p.x() + 0.0, p.y() + 0.0, p.z() + 0.0);
}

template <class Rename> void rename_points(Mesh& mesh, const Rename& rename) {
    for (Triangle& triangle : mesh.triangles)
        for (Index& corner : triangle) corner = rename(corner);
    std::erase_if(mesh.triangles,
                  [](const Triangle& t) { return t[0] == t[1] || t[1] == t[2] || t[2] == t[0]; });
}

void drop_unused_points(Mesh& mesh) {
    std::vector<Index> renamed(mesh.points.size(), no_index);
    std::vector<Vec3> used;
    rename_points(mesh, [&](Index old) {
        if (renamed[old] == no_index) {
            renamed[old] = static_cast<Index>(used.size());
            used.push_back(mesh.points[old]);
        }
        return renamed[old];
    });
    mesh.points = std::move(used);
}

void collapse_null_edges(Mesh& mesh) {
    DisjointSets same(mesh.points.size());
    for (const Triangle& t : mesh.triangles)
        for (int k = 0; k < 3; ++k)
            if (mesh.points[t[k]] == mesh.points[t[(k + 1) % 3]]) same.join(t[k], t[(k + 1) % 3]);
    rename_points(mesh, [&](Index old) { return same.find(old); });
}

/// A side of each edge that has an odd number of them.
std::vector<Index> open_sides(const Mesh& mesh) {
    const Edges edges(mesh);
    std::vector<Index> open;
    for (Index edge = 0; edge < edges.size(); ++edge)
        if (edges[edge].size() % 2 != 0) open.push_back(edges[edge][0]);
    return open;
}

std::vector<Index> ends_of(const Mesh& mesh, std::span<const Index> sides) {
    std::vector<Index> ends;
    for (const Index side : sides)
        ends.insert(ends.end(), {side_start(mesh, side), side_end(mesh, side)});
    std::ranges::sort(ends);
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
    return ends;
}

/// Welds along the open edges alone, so that fine detail elsewhere stays as it is.
void weld_seams(Mesh& mesh, std::span<const Index> open, double radius) {
    const std::vector<Index> ends = ends_of(mesh, open);
    std::vector<Vec3> places;
    places.reserve(ends.size());
    for (const Index end : ends) places.push_back(mesh.points[end]);
    const std::vector<Index> originals = nearby_originals(places, radius);
    std::vector<Index> renamed(mesh.points.size());
    std::iota(renamed.begin(), renamed.end(), 0);
    for (std::size_t i = 0; i < ends.size(); ++i) renamed[ends[i]] = ends[originals[i]];
    rename_points(mesh, [&](Index old) { return renamed[old]; });
}

void drop_repeated_triangles(Mesh& mesh) {
    const auto corners = [](Triangle triangle) {
        std::ranges::sort(triangle);
        return triangle;
    };
    std::ranges::stable_sort(mesh.triangles, {}, corners);
    mesh.triangles.erase(std::ranges::unique(mesh.triangles, {}, corners).begin(),
                         mesh.triangles.end());
}

/// Splits open edges at the ends of others that lie on them; one edge of a triangle at a time.
void split_at_junctions(Mesh& mesh, std::span<const Index> open, double tolerance) {
    // Along a direction that no row of points in a real model is square to.
    const auto depth = [&](Index point) {
        return mesh.points[point].dot(Vec3(0.8017, 0.5119, 0.3083));
    };
    std::vector<Index> ends = ends_of(mesh, open);
    std::ranges::sort(ends, {}, depth);
    std::vector<bool> done(mesh.triangles.size());
    for (const Index side : open) {
        if (done[side / 3]) continue;
        const Index from = side_start(mesh, side);
        const Index to = side_end(mesh, side);
        const Index apex = side_end(mesh, next_side(side));
        const Vec3 along = mesh.points[to] - mesh.points[from];
        const double last = std::max(depth(from), depth(to)) + tolerance;
        std::vector<std::pair<double, Index>> cuts;
        for (auto end = std::ranges::lower_bound(ends, std::min(depth(from), depth(to)) - tolerance,
                                                 {}, depth);
             end != ends.end() && depth(*end) <= last; ++end) {
            const Vec3 offset = mesh.points[*end] - mesh.points[from];
            const double t = offset.dot(along) / along.squaredNorm();
            if (t > 0 && t < 1 && *end != to && *end != apex &&
                (offset - t * along).norm() <= tolerance)
                cuts.emplace_back(t, *end);
        }
        if (cuts.empty()) continue;
        std::ranges::sort(cuts);
        done[side / 3] = true;
        Index reached = from;
        for (const auto& [t, cut] : cuts)
            mesh.triangles.push_back({std::exchange(reached, cut), cut, apex});
        mesh.triangles[side / 3] = {reached, to, apex};
    }
}

void close(Mesh& mesh, double tolerance, MeshRepairs& repairs) {
    const std::size_t given = mesh.triangles.size();
    collapse_null_edges(mesh);
    repairs.collapsed += given - mesh.triangles.size();
    std::vector<Index> open = open_sides(mesh);
    // Returns how many triangles there are more than before.
    const auto attempt = [&](const auto& remedy) -> std::ptrdiff_t {
        if (open.empty()) return 0;
        const std::ptrdiff_t before = std::ssize(mesh.triangles);
        remedy();
        open = open_sides(mesh);
        return std::ssize(mesh.triangles) - before;
    };
    // Equal points under different indices are how many formats share a corner, and no fault.
    repairs.collapsed -= attempt([&] { weld_seams(mesh, open, 0); });
    const std::size_t unwelded = open.size();
    repairs.collapsed -= attempt([&] { weld_seams(mesh, open, tolerance); });
    repairs.seam_edges += unwelded - std::min(unwelded, open.size());
    for (int side = 0; side < 3; ++side)
        repairs.junctions += attempt([&] { split_at_junctions(mesh, open, tolerance); });
    repairs.repeated -= attempt([&] { drop_repeated_triangles(mesh); });
    if (!open.empty())
        throw Error(
            fmt::format("the mesh is not closed: it has a hole at the edge from {} to {} mm, "
                        "one of {} open edges",
                        spell(mesh.points[side_start(mesh, open[0])]),
                        spell(mesh.points[side_end(mesh, open[0])]), open.size()));
}

int direction_of(const Mesh& mesh, Index side) {
    return side_start(mesh, side) < side_end(mesh, side) ? 1 : -1;
}

bool is_balanced(const Mesh& mesh, std::span<const Index> sides) {
    int sum = 0;
    for (const Index side : sides) sum += direction_of(mesh, side);
    return sum == 0;
}

/// Sets of triangles that must be turned over together, or against each other.
class Patches {
public:
    explicit Patches(const Mesh& mesh) : mesh_(mesh), windings_(2 * mesh.triangles.size()) {}

    void link(Index a, Index b, bool one_turns) {
        for (const Index way : {0, 1})
            windings_.join(2 * a + way, 2 * b + (way ^ Index{one_turns}));
    }
    void make_opposite(Index side, Index other) {
        link(side / 3, other / 3, direction_of(mesh_, side) == direction_of(mesh_, other));
    }

    Index patch_of(Index triangle) { return windings_.find(2 * triangle) / 2; }
    bool turns(Index triangle) { return windings_.find(2 * triangle) % 2 != 0; }

    /// Whether each patch that comes to this edge also leaves it.
    bool close_separately(std::span<const Index> sides) {
        std::unordered_map<Index, int> sums;
        for (const Index side : sides)
            sums[patch_of(side / 3)] += direction_of(mesh_, side) * (turns(side / 3) ? -1 : 1);
        return std::ranges::all_of(sums, [](const auto& sum) { return sum.second == 0; });
    }

    /// Solid and empty wedges take turns around an edge, so the windings do too.
    void alternate(std::span<const Index> unsorted) {
        const Vec3& origin = mesh_.points[side_start(mesh_, unsorted[0])];
        const Lathe frame =
            lathe_about(origin, mesh_.points[side_end(mesh_, unsorted[0])] - origin);
        std::vector<Index> sides(unsorted.begin(), unsorted.end());
        std::ranges::sort(sides, {}, [&](Index side) {
            const Vec3 wing = mesh_.points[side_end(mesh_, next_side(side))] - origin;
            return std::atan2(wing.dot(frame.b), wing.dot(frame.a));
        });
        for (std::size_t i = 1; i < sides.size(); ++i) make_opposite(sides[i - 1], sides[i]);
    }

private:
    const Mesh& mesh_;
    DisjointSets windings_; // 2t is triangle t as it is, and 2t + 1 the same turned over
};

struct Shell {
    std::vector<Index> triangles;
    Bounds box;
    double volume = 0;
};

/// Makes neighbours wind alike, and returns the sets of triangles that are closed by themselves.
std::vector<Shell> wind_consistently(Mesh& mesh) {
    const Edges edges(mesh);
    Patches patches(mesh);
    bool consistent = true;
    for (Index edge = 0; edge < edges.size(); ++edge) {
        consistent = consistent && is_balanced(mesh, edges[edge]);
        if (edges[edge].size() == 2) patches.make_opposite(edges[edge][0], edges[edge][1]);
    }
    for (Index edge = 0; edge < edges.size(); ++edge) {
        if (edges[edge].size() == 2 || patches.close_separately(edges[edge])) continue;
        if (!consistent)
            patches.alternate(edges[edge]);
        else
            for (const Index side : edges[edge]) patches.link(edges[edge][0] / 3, side / 3, false);
    }
    for (Index edge = 0; edge < edges.size(); ++edge) {
        int sum = 0;
        for (const Index side : edges[edge])
            sum += direction_of(mesh, side) * (patches.turns(side / 3) ? -1 : 1);
        if (sum != 0)
            throw Error(fmt::format("the mesh has no inside: its two sides join up near {} mm",
                                    spell(mesh.points[side_start(mesh, edges[edge][0])])));
    }

    std::vector<Shell> shells;
    std::vector<Index> shell_of(mesh.triangles.size());
    for (Index t = 0; t < mesh.triangles.size(); ++t) {
        Triangle& triangle = mesh.triangles[t];
        if (patches.turns(t)) std::swap(triangle[1], triangle[2]);
        const Index first = patches.patch_of(t);
        shell_of[t] = first == t ? static_cast<Index>(shells.size()) : shell_of[first];
        Shell& shell = first == t ? shells.emplace_back() : shells[shell_of[t]];
        shell.triangles.push_back(t);
        for (const Index corner : triangle) shell.box.add(mesh.points[corner]);
        const Vec3 offset = mesh.points[triangle[0]] - mesh.points[mesh.triangles[first][0]];
        shell.volume += area_normal(mesh, triangle).dot(offset) / 6;
    }
    return shells;
}

/// By the signed crossings of a ray along +x. Each edge is judged from its lower end, so that
/// the two triangles on it cannot both claim or both miss the ray.
bool winds_around(const Mesh& mesh, const Shell& shell, const Vec3& point) {
    const auto left_of = [&](Index from, Index to) {
        const Vec3 a = mesh.points[std::min(from, to)] - point;
        const Vec3 b = mesh.points[std::max(from, to)] - point;
        double turn = a.y() * b.z() - a.z() * b.y();
        if (turn == 0) turn = a.z() != b.z() ? a.z() - b.z() : b.y() - a.y();
        return turn == 0 ? 0 : (turn > 0) == (from < to) ? 1 : -1;
    };
    int winding = 0;
    for (const Index t : shell.triangles) {
        const auto& [a, b, c] = mesh.triangles[t];
        const int sense = left_of(a, b);
        if (sense != left_of(b, c) || sense != left_of(c, a)) continue;
        if (area_normal(mesh, mesh.triangles[t]).dot(mesh.points[a] - point) * sense > 0)
            winding += sense;
    }
    return winding != 0;
}

/// Tries the middles of the triangles that lie furthest out.
bool is_inside(const Mesh& mesh, const Shell& inner, const Shell& outer, bool wholly) {
    if (!outer.box.contains(inner.box.min) || !outer.box.contains(inner.box.max)) return false;
    const auto middle = [&](Index t) -> Vec3 {
        const auto& [a, b, c] = mesh.triangles[t];
        return (mesh.points[a] + mesh.points[b] + mesh.points[c]) / 3;
    };
    for (int k = 0; k < 3; ++k) {
        const auto [low, high] =
            std::ranges::minmax(inner.triangles, {}, [&](Index t) { return middle(t)[k]; });
        for (const Index t : {low, high})
            if (winds_around(mesh, outer, middle(t)) != wholly) return !wholly;
    }
    return wholly;
}

void turn_outwards(Mesh& mesh, std::vector<Shell> shells, bool oriented) {
    if (oriented && std::ranges::all_of(shells, [](const Shell& s) { return s.volume >= 0; }))
        return;
    std::ranges::stable_sort(shells, std::greater{},
                             [](const Shell& s) { return std::abs(s.volume); });
    std::vector<bool> turned(shells.size());
    for (std::size_t i = 0; i < shells.size(); ++i) {
        // The smallest shell around it has been settled already.
        std::size_t after = i;
        while (after > 0 && !is_inside(mesh, shells[i], shells[after - 1], !oriented)) --after;
        const auto is_cavity = [&](std::size_t k) { return (shells[k].volume < 0) != turned[k]; };
        if (after == 0)
            turned[i] = shells[i].volume < 0;
        else if (oriented)
            turned[i] = turned[after - 1];
        else
            turned[i] = (shells[i].volume < 0) == is_cavity(after - 1);
        if (turned[i])
            for (const Index t : shells[i].triangles)
                std::swap(mesh.triangles[t][1], mesh.triangles[t][2]);
    }
}

} // namespace

std::vector<Index> nearby_originals(std::span<const Vec3> points, double radius) {
    // Cells so much wider than the radius that most points look into just one.
    const double cell = std::max(16 * radius, 1e-9 * (1 + bounds_of(points).diagonal()));
    const auto key_of = [&](const Vec3& place) {
        std::size_t key = 0;
        for (const double x : place)
            key = key * 1'000'003 + std::hash<double>{}(std::floor(x / cell + 0.37));
        return key;
    };
    std::unordered_multimap<std::size_t, Index> cells;
    std::vector<Index> originals(points.size());
    for (Index i = 0; i < points.size(); ++i) {
        originals[i] = i;
        const Bounds reach = Bounds{points[i], points[i]}.grown(radius);
        const unsigned corners = key_of(reach.min) == key_of(reach.max) ? 1 : 8;
        for (unsigned corner = 0; corner < corners; ++corner)
            for (auto [entry, end] = cells.equal_range(key_of(reach.corner(corner))); entry != end;
                 ++entry)
                if ((points[entry->second] - points[i]).norm() <= radius)
                    originals[i] = std::min(originals[i], entry->second);
        if (originals[i] == i) cells.emplace(key_of(points[i]), i);
    }
    return originals;
}

void weld_points(Mesh& mesh, double radius) {
    const std::vector<Index> originals = nearby_originals(mesh.points, radius);
    rename_points(mesh, [&](Index old) { return originals[old]; });
}

Edges::Edges(const Mesh& mesh) : edge_of_(3 * mesh.triangles.size()) {
    const auto upper = [&](Index side) {
        return std::max(side_start(mesh, side), side_end(mesh, side));
    };
    Buckets<Index> by_lower_end;
    by_lower_end.assign(mesh.points.size(), [&](auto add) {
        for (Index side = 0; side < edge_of_.size(); ++side)
            add(std::min(side_start(mesh, side), side_end(mesh, side)), side);
    });
    Index count = 0;
    for (Index point = 0; point < by_lower_end.size(); ++point) {
        const std::span<Index> sides = by_lower_end[point];
        std::ranges::sort(sides, {}, upper);
        for (std::size_t i = 0; i < sides.size(); ++i) {
            if (i == 0 || upper(sides[i]) != upper(sides[i - 1])) ++count;
            edge_of_[sides[i]] = count - 1;
        }
    }
    sides_.assign(count, [&](auto add) {
        for (Index side = 0; side < edge_of_.size(); ++side) add(edge_of_[side], side);
    });
}

Vec3 area_normal(const Mesh& mesh, const Triangle& triangle) {
    const Vec3& origin = mesh.points[triangle[0]];
    return (mesh.points[triangle[1]] - origin).cross(mesh.points[triangle[2]] - origin);
}

void close_and_orient(Mesh& mesh, bool oriented, double tolerance, MeshRepairs* repairs) {
    MeshRepairs unwanted;
    close(mesh, tolerance, repairs ? *repairs : unwanted);
    drop_unused_points(mesh);
    const std::vector<Triangle> before = repairs ? mesh.triangles : std::vector<Triangle>();
    turn_outwards(mesh, wind_consistently(mesh), oriented);
    mesh.may_cross_itself = true;
    for (std::size_t t = 0; t < before.size(); ++t)
        repairs->turned += before[t] != mesh.triangles[t];
}

void find_faces(Mesh& mesh, double crease, double tolerance) {
    const Edges edges(mesh);
    std::vector<std::pair<double, Index>> largest_first;
    largest_first.reserve(mesh.triangles.size());
    for (Index t = 0; t < mesh.triangles.size(); ++t)
        largest_first.emplace_back(-area_normal(mesh, mesh.triangles[t]).squaredNorm(), t);
    std::ranges::sort(largest_first);

    // Each face is measured against its first triangle, so that a gentle curve cannot creep in.
    mesh.face_of.assign(mesh.triangles.size(), no_index);
    std::vector<Vec3> normals;
    DisjointSets smooth(mesh.triangles.size());
    std::vector<Index> pending;
    for (const auto& [area, seed] : largest_first) {
        if (mesh.face_of[seed] != no_index) continue;
        const auto face = static_cast<Index>(normals.size());
        const Vec3 normal =
            normals.emplace_back(area_normal(mesh, mesh.triangles[seed]).normalized());
        const Vec3& origin = mesh.points[mesh.triangles[seed][0]];
        mesh.face_of[seed] = face;
        for (pending = {seed}; !pending.empty();) {
            const Index t = pending.back();
            pending.pop_back();
            for (Index side = 3 * t; side < 3 * t + 3; ++side) {
                const std::span<const Index> around = edges.around(side);
                if (around.size() != 2) continue;
                const Index other = around[0] == side ? around[1] : around[0];
                if (const Index known = mesh.face_of[other / 3]; known != no_index) {
                    if (normal.dot(normals[known]) > std::cos(crease)) smooth.join(face, known);
                    continue;
                }
                const Vec3& apex = mesh.points[side_end(mesh, next_side(other))];
                const Vec3 across = area_normal(mesh, mesh.triangles[other / 3]);
                const double base =
                    (mesh.points[side_end(mesh, side)] - mesh.points[side_start(mesh, side)])
                        .norm();
                const bool sliver = across.norm() < tolerance * base;
                if (std::abs(normal.dot(apex - origin)) > tolerance / 4 || across.dot(normal) < 0 ||
                    (!sliver && angle_between(across, normal) > 1e-3))
                    continue;
                mesh.face_of[other / 3] = face;
                pending.push_back(other / 3);
            }
        }
    }
    mesh.faces.clear();
    for (Index face = 0; face < normals.size(); ++face)
        mesh.faces.push_back({smooth.find(face), !normals[face].isZero(0)});
}

Wireframe edge_lines(const Mesh& mesh) {
    const Edges edges(mesh);
    Buckets<Index> edges_at;
    edges_at.assign(mesh.points.size(), [&](auto add) {
        for (Index edge = 0; edge < edges.size(); ++edge) {
            add(side_start(mesh, edges[edge][0]), edge);
            add(side_end(mesh, edges[edge][0]), edge);
        }
    });
    // Long walks take half the points that separate segments would.
    Wireframe lines;
    std::vector<bool> drawn(edges.size());
    std::vector<Index> tried(mesh.points.size());
    for (Index first = 0; first < edges.size(); ++first) {
        if (drawn[first]) continue;
        Index at = side_start(mesh, edges[first][0]);
        lines.push_back({mesh.points[at]});
        for (Index edge = first; !drawn[edge];) {
            drawn[edge] = true;
            at = side_start(mesh, edges[edge][0]) + side_end(mesh, edges[edge][0]) - at;
            lines.back().push_back(mesh.points[at]);
            while (drawn[edge] && tried[at] < edges_at[at].size()) edge = edges_at[at][tried[at]++];
        }
    }
    return lines;
}

} // namespace mortise
