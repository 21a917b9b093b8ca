#include "mortise/analysis/features.h"

#include "mortise/analysis/solved_scene.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/primitives/faceting.h"
#include "mortise/primitives/mesh_repair.h"

#include <algorithm>
#include <map>

namespace mortise {
namespace {

/// Plates that are this nearly in line, as single precision leaves them, make no corner.
constexpr double straight = 180 - 0.01;

std::vector<Vec2> convex_hull(std::vector<Vec2> points) {
    std::ranges::sort(points, {}, [](const Vec2& p) { return std::pair(p.x(), p.y()); });
    std::vector<Vec2> hull;
    for (int half = 0; half < 2; ++half) {
        const std::size_t start = hull.size();
        for (const Vec2& point : points) {
            while (hull.size() >= start + 2) {
                const Vec2 u = hull.back() - hull.end()[-2], v = point - hull.back();
                if (u.x() * v.y() > u.y() * v.x()) break;
                hull.pop_back();
            }
            hull.push_back(point);
        }
        hull.pop_back();
        std::ranges::reverse(points);
    }
    return hull;
}

/// One side of the smallest rectangle lies along the hull. The corners that the other sides rest
/// on go round with it.
Vec2 smallest_rectangle(const std::vector<Vec2>& hull) {
    const auto at = [&](std::size_t i) { return hull[i % hull.size()]; };
    std::array<std::size_t, 3> rests{};
    Vec2 best = Vec2::Zero();
    for (std::size_t i = 0; i < hull.size(); ++i) {
        const Vec2 along = (at(i + 1) - at(i)).normalized(), up(-along.y(), along.x());
        const std::array<Vec2, 3> ways{along, up, -along};
        for (std::size_t k = 0; k < 3; ++k) {
            rests[k] = std::max(rests[k], k == 0 ? i + 1 : rests[k - 1]);
            while (ways[k].dot(at(rests[k] + 1)) > ways[k].dot(at(rests[k]))) ++rests[k];
        }
        const Vec2 size(along.dot(at(rests[0]) - at(rests[2])), up.dot(at(rests[1]) - at(i)));
        // A right triangle has two of one area, and is known by its legs.
        const double ratio = i == 0 ? 0 : size.prod() / best.prod();
        if (ratio < 1 - 1e-9 || (ratio < 1 + 1e-9 && size.sum() < best.sum())) best = size;
    }
    return best;
}

class FeatureFinder {
public:
    FeatureFinder(const Boundary& boundary, const FeatureLimits& limits, const Progress& progress)
        : boundary_(boundary), mesh_{boundary.points, boundary.triangles, {}, {}}, edges_(mesh_),
          limits_(limits), progress_(progress), plate_of_(boundary.triangles.size(), no_index) {}

    void find_plates(std::span<const Chording> chording) {
        DisjointSets connected(mesh_.triangles.size());
        for (Index edge = 0; edge < edges_.size(); ++edge)
            for (const Index side : edges_[edge])
                for (const Index other : edges_[edge])
                    if (boundary_.face_of[side / 3] == boundary_.face_of[other / 3])
                        connected.join(side / 3, other / 3);
        std::map<Index, Plate> plates;
        for (Index triangle = 0; triangle < mesh_.triangles.size(); ++triangle) {
            const Index face = boundary_.face_of[triangle], leaf = boundary_.faces[face].leaf;
            if (chording[face].is_curved() || leaf == no_index) continue;
            Plate& plate = plates[connected.find(triangle)];
            plate.leaf = leaf;
            plate.triangles.push_back(triangle);
        }
        for (auto& [first, plate] : plates) {
            progress_.check();
            measure(plate);
            if (!(plate.width > 0 && plate.width >= limits_.smallest)) continue;
            for (const Index triangle : plate.triangles) plate_of_[triangle] = found.plates.size();
            found.plates.push_back(std::move(plate));
        }
    }

    void find_dihedrals() {
        std::map<std::array<Index, 2>, std::vector<Index>> sides_between;
        for (Index side = 0; side < 3 * mesh_.triangles.size(); ++side) {
            const Index plate = plate_of_[side / 3];
            if (plate == no_index) continue;
            const Index other = plate_of_[across_the_air(side) / 3];
            if (other != no_index && plate < other) sides_between[{plate, other}].push_back(side);
        }
        for (auto& [plates, sides] : sides_between) {
            progress_.check();
            add_dihedrals(plates, sides);
        }
    }

    void find_trihedrals() {
        for (const auto& [point, meeting] : dihedrals_at_)
            for (const Index first : meeting)
                for (const Index second : meeting) {
                    // Plates are in increasing order, so these are ab and ac, and the third is bc.
                    const auto [a, b] = found.dihedrals[first].plates;
                    const auto [same, c] = found.dihedrals[second].plates;
                    if (a != same || b >= c) continue;
                    for (const Index third : meeting)
                        if (found.dihedrals[third].plates == std::array{b, c})
                            found.trihedrals.push_back(
                                {{first, second, third}, mesh_.points[point]});
                }
    }

    Features found;

private:
    void measure(Plate& plate) const {
        for (const Index triangle : plate.triangles) {
            const TriangleCorners corners = corners_of(boundary_, triangle);
            const Vec3 normal = area_normal(corners) / 2;
            plate.normal += normal;
            plate.area += normal.norm();
            plate.centre += normal.norm() * (corners[0] + corners[1] + corners[2]) / 3;
        }
        if (plate.area == 0) return;
        plate.centre /= plate.area;
        plate.normal.normalize();
        const Vec3 u = plate.normal.unitOrthogonal(), v = plate.normal.cross(u);
        std::vector<Vec2> points;
        for (const Index triangle : plate.triangles)
            for (const Vec3& corner : corners_of(boundary_, triangle))
                points.emplace_back(u.dot(corner - plate.centre), v.dot(corner - plate.centre));
        const Vec2 size = smallest_rectangle(convex_hull(std::move(points)));
        plate.length = size.maxCoeff();
        plate.width = size.minCoeff();
    }

    Vec3 run_of(Index side) const {
        return mesh_.points[side_end(mesh_, side)] - mesh_.points[side_start(mesh_, side)];
    }

    /// In degrees, from a side of a plate, through the air, to a face with this normal.
    double opening(Index side, const Vec3& other_normal) const {
        const Vec3& normal = found.plates[plate_of_[side / 3]].normal;
        const Vec3 along = run_of(side).normalized();
        const Vec3 wing = along.cross(other_normal);
        const double turn = std::atan2(wing.dot(normal), wing.dot(normal.cross(along)));
        return 360 * (turn > 0 ? turn / full_turn : 1 + turn / full_turn);
    }

    /// The side that comes next round the edge. There is a choice where the solid touches itself.
    Index across_the_air(Index side) const {
        return std::ranges::min(edges_.around(side), {}, [&](Index other) {
            if (side_start(mesh_, other) == side_start(mesh_, side)) return Bounds::infinity;
            return opening(side, area_normal(mesh_, mesh_.triangles[other / 3]));
        });
    }

    double depth(Index plate, const LineSegment& edge, double sense) const {
        const Vec3 wing =
            sense * found.plates[plate].normal.cross(edge.to - edge.from).normalized();
        double furthest = 0;
        for (const Index triangle : found.plates[plate].triangles)
            for (const Vec3& corner : corners_of(boundary_, triangle))
                furthest = std::max(furthest, wing.dot(corner - edge.from));
        return furthest;
    }

    /// The sides are all in one line, and those that follow each other make one dihedral.
    void add_dihedrals(const std::array<Index, 2>& plates, std::vector<Index>& sides) {
        const auto angle_at = [&](Index side) {
            return opening(side, found.plates[plates[1]].normal);
        };
        std::erase_if(sides, [&](Index side) {
            return angle_at(side) > straight || std::abs(angle_at(side) - 90) > limits_.from_square;
        });
        if (sides.empty()) return;
        const Vec3 along = run_of(sides.front());
        std::ranges::sort(sides, {}, [&](Index side) {
            return along.dot(mesh_.points[side_start(mesh_, side)]);
        });
        for (std::size_t i = 0; i < sides.size(); ++i) {
            std::vector<Index> points{side_start(mesh_, sides[i]), side_end(mesh_, sides[i])};
            while (i + 1 < sides.size() && side_start(mesh_, sides[i + 1]) == points.back())
                points.push_back(side_end(mesh_, sides[++i]));
            const LineSegment edge{mesh_.points[points.front()], mesh_.points[points.back()]};
            if (edge.length() < limits_.smallest) continue;
            for (const Index point : points) dihedrals_at_[point].push_back(found.dihedrals.size());
            found.dihedrals.push_back({plates,
                                       edge,
                                       angle_at(sides[i]),
                                       {depth(plates[0], edge, 1), depth(plates[1], edge, -1)}});
        }
    }

    const Boundary& boundary_;
    Mesh mesh_;
    Edges edges_;
    FeatureLimits limits_;
    const Progress& progress_;
    std::vector<Index> plate_of_; ///< for each triangle
    std::map<Index, std::vector<Index>> dihedrals_at_;
};

} // namespace

Features find_features(const Boundary& boundary, std::span<const Chording> chording,
                       const FeatureLimits& limits, const Progress& progress) {
    FeatureFinder finder(boundary, limits, progress);
    finder.find_plates(chording);
    finder.find_dihedrals();
    finder.find_trihedrals();
    return std::move(finder.found);
}

} // namespace mortise
