#include "mortise/nmg/refine.h"

#include "mortise/math/buckets.h"
#include "mortise/math/error.h"
#include "mortise/nmg/triangulate.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>
#include <unordered_map>

namespace mortise {
namespace {

using Side = std::array<Index, 2>;

/// The side of the triangles that fill a face, as a share of the longest allowed.
constexpr double lattice_share = 0.92;

/// A long edge is always cut at its middle, and its halves likewise, so two faces agree on the
/// points between them however each is filled.
class Refiner {
public:
    Refiner(const Boundary& solid, double longest, const Progress& progress)
        : solid_(solid), longest_(longest), progress_(progress) {
        result_.points = solid.points;
        result_.faces = solid.faces;
    }

    Boundary refined() && {
        Buckets<Triangle> faces;
        faces.assign(solid_.faces.size(), [&](auto add) {
            for (std::size_t index = 0; index < solid_.triangles.size(); ++index)
                add(solid_.face_of[index], solid_.triangles[index]);
        });
        for (Index face = 0; face < faces.size(); ++face) {
            std::vector<Triangle> triangles(faces[face].begin(), faces[face].end());
            if (std::ranges::any_of(triangles,
                                    [&](const Triangle& t) { return long_side(t) >= 0; }))
                refill(triangles);
            bisect(std::move(triangles));
            result_.face_of.resize(result_.triangles.size(), face);
        }
        return std::move(result_);
    }

private:
    double length(Index a, Index b) const { return (result_.points[a] - result_.points[b]).norm(); }

    /// The corner at which its longest side starts, if that is too long; otherwise -1.
    int long_side(const Triangle& t) const {
        const std::array lengths{length(t[0], t[1]), length(t[1], t[2]), length(t[2], t[0])};
        const auto* const most = std::ranges::max_element(lengths);
        return *most > longest_ ? most - lengths.begin() : -1;
    }

    Index middle(Index a, Index b) {
        const std::uint64_t key = std::uint64_t{std::min(a, b)} << 32U | std::max(a, b);
        const auto [known, is_new] = middles_.try_emplace(key, result_.points.size());
        if (is_new) result_.points.push_back((result_.points[a] + result_.points[b]) / 2);
        return known->second;
    }

    void bisect(std::vector<Triangle> open) {
        while (!open.empty()) {
            progress_.check();
            const Triangle t = open.back();
            open.pop_back();
            if (const int side = long_side(t); side < 0) {
                result_.triangles.push_back(t);
            } else {
                const Index cut = middle(t[side], t[(side + 1) % 3]);
                open.push_back({t[side], cut, t[(side + 2) % 3]});
                open.push_back({cut, t[(side + 1) % 3], t[(side + 2) % 3]});
            }
        }
    }

    std::vector<Side> outline_of(std::span<const Triangle> triangles) {
        std::set<Side> sides;
        for (const auto& [a, b, c] : triangles) sides.insert({{a, b}, {b, c}, {c, a}});
        std::vector<Side> open;
        std::ranges::copy_if(sides, std::back_inserter(open),
                             [&](const Side& side) { return !sides.contains({side[1], side[0]}); });
        std::vector<Side> outline;
        while (!open.empty()) {
            const auto [from, to] = open.back();
            open.pop_back();
            if (length(from, to) <= longest_) {
                outline.push_back({from, to});
            } else {
                open.push_back({from, middle(from, to)});
                open.push_back({middle(from, to), to});
            }
        }
        return outline;
    }

    /// The points of an even lattice within the outline, and clear of it.
    std::vector<Vec2> lattice_within(std::span<const Vec2> flat,
                                     std::span<const Side> outline) const {
        const double step = lattice_share * longest_;
        const double rise = step * std::sqrt(0.75);
        const double clearance = 0.55 * longest_;
        // For each row, the stretches that are near a point of the outline or outside it.
        std::unordered_map<std::int64_t, std::vector<std::pair<double, int>>> rows;
        for (const auto& [from, to] : outline) {
            const Vec2& a = flat[from];
            const Vec2& b = flat[to];
            for (auto row = std::int64_t((a.y() - 2 * longest_) / rise);
                 row * rise < a.y() + 2 * longest_; ++row) {
                const double y = row * rise;
                if ((a.y() < y) != (b.y() < y))
                    rows[row].emplace_back(a.x() + (b.x() - a.x()) * (y - a.y()) / (b.y() - a.y()),
                                           a.y() < y ? -1 : 1);
                if (const double left = clearance * clearance - std::pow(y - a.y(), 2); left > 0)
                    rows[row].insert(rows[row].end(),
                                     {{a.x() - std::sqrt(left), -1}, {a.x() + std::sqrt(left), 1}});
            }
        }
        std::vector<Vec2> points;
        for (auto& [row, changes] : rows) {
            progress_.check();
            std::ranges::sort(changes);
            const double shift = row % 2 == 0 ? 0 : 0.5;
            for (int index = 0, inside = 0; index + 1 < std::ssize(changes); ++index) {
                inside += changes[index].second;
                if (inside != 1) continue;
                for (auto column = std::int64_t(std::ceil(changes[index].first / step - shift));
                     (column + shift) * step < changes[index + 1].first; ++column)
                    points.emplace_back((column + shift) * step, row * rise);
            }
        }
        return points;
    }

    /// Halving long, thin triangles makes far too many, so a face is triangulated afresh. If it is
    /// too thin for that, it keeps the triangles that it has.
    void refill(std::vector<Triangle>& triangles) {
        const Vec3 origin = result_.points[triangles[0][0]];
        Vec3 normal = Vec3::Zero();
        for (const auto& [a, b, c] : triangles)
            normal += (result_.points[b] - result_.points[a])
                          .cross(result_.points[c] - result_.points[a]);
        if (!std::isnormal(normal.squaredNorm())) return;
        const Vec3 u = normal.unitOrthogonal();
        const Vec3 v = normal.normalized().cross(u);

        std::vector<Side> edges = outline_of(triangles);
        std::vector<Index> global;
        std::vector<Vec2> flat;
        std::unordered_map<Index, Index> local;
        for (Side& side : edges)
            for (Index& end : side) {
                const auto [known, is_new] = local.try_emplace(end, global.size());
                if (is_new) {
                    global.push_back(end);
                    flat.emplace_back(u.dot(result_.points[end] - origin),
                                      v.dot(result_.points[end] - origin));
                }
                end = known->second;
            }
        const std::size_t on_outline = flat.size();
        for (const Vec2& point : lattice_within(flat, edges)) {
            edges.push_back({Index(flat.size()), Index(flat.size())});
            flat.push_back(point);
        }
        try {
            triangles = triangulate_edges(flat, std::move(edges));
        } catch (const Error&) {
            return;
        }
        for (const Vec2& point : std::span(flat).subspan(on_outline)) {
            global.push_back(result_.points.size());
            result_.points.emplace_back(origin + point.x() * u + point.y() * v);
        }
        for (Triangle& triangle : triangles)
            for (Index& corner : triangle) corner = global[corner];
    }

    const Boundary& solid_;
    double longest_;
    const Progress& progress_;
    Boundary result_;
    std::unordered_map<std::uint64_t, Index> middles_;
};

} // namespace

Boundary with_short_edges(const Boundary& solid, double longest, const Progress& progress) {
    return Refiner(solid, longest, progress).refined();
}

double short_edge_estimate(const Boundary& solid, double longest) {
    double sides = 0;
    for (const auto& [a, b, c] : solid.triangles)
        sides +=
            (solid.points[a] - solid.points[b]).norm() + (solid.points[a] - solid.points[c]).norm();
    return solid.triangles.size() + (sides + 3 * area(solid) / longest) / longest;
}

} // namespace mortise
