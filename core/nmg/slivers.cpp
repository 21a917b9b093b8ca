#include "mortise/nmg/slivers.h"

#include "mortise/jobs/parallel.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace mortise {
namespace {

/// The squares of twice the area and of the longest edge.
std::pair<double, double> squared_sizes(const std::vector<Vec3>& points, const Triangle& triangle) {
    const Vec3 ab = points[triangle[1]] - points[triangle[0]],
               ac = points[triangle[2]] - points[triangle[0]];
    return {ab.cross(ac).squaredNorm(),
            std::max(std::max(ab.squaredNorm(), ac.squaredNorm()), (ac - ab).squaredNorm())};
}

double height(const std::vector<Vec3>& points, const Triangle& triangle) {
    const auto [area, longest] = squared_sizes(points, triangle);
    return longest == 0 ? 0 : std::sqrt(area / longest);
}

bool is_thinner(const std::vector<Vec3>& points, const Triangle& triangle, double size) {
    const auto [area, longest] = squared_sizes(points, triangle);
    return area <= size * size * longest;
}

Triangle starting_at(const Triangle& triangle, Index point) {
    const int k = triangle[0] == point ? 0 : triangle[1] == point ? 1 : 2;
    return {triangle[k], triangle[(k + 1) % 3], triangle[(k + 2) % 3]};
}

/// Each step merges two points or splits an edge at a point, for all triangles alike. So however
/// tangled the slivers are, every edge stays used equally often in both directions.
class SliverRemover {
public:
    SliverRemover(Boundary& boundary, const SliverLimits& limits)
        : points_(boundary.points), triangles_(boundary.triangles), face_of_(boundary.face_of),
          limits_(limits), first_corner_(points_.size(), no_index), reach_(points_.size(), 0) {
        alive_.reserve(triangles_.size());
        next_corner_.reserve(3 * triangles_.size());
        for (Index t = 0; t < triangles_.size(); ++t) link(t);
    }

    void run(std::span<const Index> slivers, std::vector<std::uint8_t>& disturbed,
             const Progress& progress) {
        const std::size_t originals = triangles_.size();
        for (const Index t : slivers) enqueue(t);
        // Each split improves its own triangles, but nothing proves that they cannot go round.
        for (std::size_t budget = 1000 + 50 * slivers.size(); budget > 0 && !queue_.empty();) {
            progress.check();
            const Index t = std::get<Index>(queue_.top());
            queue_.pop();
            if (alive_[t] && (collapse_shortest_edge(t) || split_longest_edge(t))) --budget;
        }
        std::ranges::sort(changed_);
        changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
        for (const Index point : std::exchange(changed_, {})) dissolve_if_idle(point);

        const auto disturb = [&](Index t) {
            if (!alive_[t]) return;
            for (const Index point : triangles_[t]) disturbed[point] = 1;
        };
        std::ranges::for_each(slivers, disturb);
        for (Index t = originals; t < triangles_.size(); ++t) disturb(t);

        std::size_t kept = 0;
        for (Index t = 0; t < triangles_.size(); ++t) {
            if (!alive_[t]) continue;
            triangles_[kept] = triangles_[t];
            face_of_[kept++] = face_of_[t];
        }
        triangles_.resize(kept);
        face_of_.resize(kept);
    }

private:
    double length(Index a, Index b) const { return (points_[a] - points_[b]).norm(); }

    double limit(const Triangle& triangle) const {
        const auto& guarded = limits_.guarded;
        return !guarded.empty() &&
                       (guarded[triangle[0]] || guarded[triangle[1]] || guarded[triangle[2]])
                   ? limits_.guarded_size
                   : limits_.size;
    }

    void link(Index t) {
        alive_.push_back(1);
        for (Index k = 0; k < 3; ++k)
            next_corner_.push_back(std::exchange(first_corner_[triangles_[t][k]], 3 * t + k));
    }

    std::vector<Index> around(Index point) {
        std::vector<Index> found;
        found.reserve(8);
        for (Index* corner = &first_corner_[point]; *corner != no_index;) {
            if (alive_[*corner / 3]) {
                found.push_back(*corner / 3);
                corner = &next_corner_[*corner];
            } else {
                *corner = next_corner_[*corner];
            }
        }
        return found;
    }

    /// Short edges come first, the shortest of them first; then thin triangles, the longest first.
    void enqueue(Index t) {
        const double size = limit(triangles_[t]);
        if (!is_thinner(points_, triangles_[t], size)) return;
        const auto& [a, b, c] = triangles_[t];
        const auto [shortest, longest] = std::minmax({length(a, b), length(b, c), length(c, a)});
        queue_.emplace(shortest < size, shortest < size ? -shortest : longest, t);
    }

    /// Two triangles back to back enclose nothing, and cancel.
    void add(const Triangle& triangle, Index face) {
        const auto& [a, b, c] = triangle;
        if (a == b || b == c || c == a) return;
        for (Index corner = first_corner_[a]; corner != no_index; corner = next_corner_[corner])
            if (const Index t = corner / 3;
                alive_[t] && starting_at(triangles_[t], a) == Triangle{a, c, b} &&
                (limits_.kinds.empty() || limits_.kinds[face_of_[t]] == limits_.kinds[face])) {
                alive_[t] = 0;
                return;
            }
        triangles_.push_back(triangle);
        face_of_.push_back(face);
        link(triangles_.size() - 1);
        enqueue(triangles_.size() - 1);
    }

    void merge(Index from, Index into) {
        const std::vector<Index> moved = around(from);
        for (const Index t : moved) alive_[t] = 0;
        for (const Index t : moved) {
            const auto [same, b, c] = starting_at(triangles_[t], from);
            add({b, c, into}, face_of_[t]);
            if (b == into || c == into) changed_.insert(changed_.end(), {b, c});
        }
    }

    std::size_t faces_at(Index point) {
        std::vector<Index> faces = around(point);
        for (Index& t : faces) t = face_of_[t];
        std::ranges::sort(faces);
        return std::unique(faces.begin(), faces.end()) - faces.begin();
    }

    bool collapse_shortest_edge(Index t) {
        const auto [a, b, c] = triangles_[t];
        auto [gap, keep, lose] =
            std::min({std::tuple(length(a, b), a, b), std::tuple(length(b, c), b, c),
                      std::tuple(length(c, a), c, a)});
        if (gap >= limit(triangles_[t])) return false;
        // The point that more faces depend on stays where it is.
        // A tie goes by position: how the points are numbered depends on far-off things.
        const auto weight = [&](Index point) {
            const Vec3& at = points_[point];
            return std::tuple(reach_[point], faces_at(point), at.x(), at.y(), at.z());
        };
        if (weight(lose) > weight(keep)) std::swap(keep, lose);
        if (reach_[lose] + gap > 2 * limits_.size) return false;
        reach_[keep] = std::max(reach_[keep], static_cast<float>(reach_[lose] + gap));
        merge(lose, keep);
        return true;
    }

    /// The triangles across the longest edge are made to go by way of the third corner.
    bool split_longest_edge(Index t) {
        const auto [p, q, r] = triangles_[t];
        const auto [longest, start] = std::max(
            {std::pair(length(p, q), p), std::pair(length(q, r), q), std::pair(length(r, p), r)});
        const auto [a, b, apex] = starting_at(triangles_[t], start);
        const double thinness = height(points_, triangles_[t]);

        std::vector<std::pair<Triangle, Index>> halves;
        std::vector<Index> sharing = around(a);
        std::erase_if(sharing,
                      [&, b = b](Index u) { return std::ranges::count(triangles_[u], b) == 0; });
        for (const Index u : sharing) {
            const Index far = triangles_[u][0] ^ triangles_[u][1] ^ triangles_[u][2] ^ a ^ b;
            if (far == apex) continue;
            const auto [same, from, to] = starting_at(triangles_[u], far);
            const Triangle first{far, from, apex}, second{far, apex, to};
            const double before = std::min(thinness, height(points_, triangles_[u]));
            const bool rounder =
                std::min(height(points_, first), height(points_, second)) > 1.5 * before;
            if (!rounder && length(far, apex) >= longest * (1 - 1e-9)) return false;
            halves.insert(halves.end(), {{first, face_of_[u]}, {second, face_of_[u]}});
        }
        for (const Index u : sharing) alive_[u] = 0;
        for (const auto& [half, face] : halves) add(half, face);
        changed_.insert(changed_.end(), {a, b, apex});
        // One that could not be split before may be now.
        for (const Index point : {a, b})
            for (const Index u : around(point)) enqueue(u);
        return true;
    }

    /// Removes a point that has come to lie inside a face, or on a straight edge between two.
    void dissolve_if_idle(Index point) {
        const std::vector<Index> fan = around(point);
        if (fan.size() < 3 || faces_at(point) > 2) return;
        if (std::ranges::any_of(fan, [&](Index t) { return limit(triangles_[t]) < limits_.size; }))
            return;
        std::vector<Index> neighbours, along_edge;
        for (const Index t : fan) {
            const Index next = starting_at(triangles_[t], point)[1];
            const auto ends_there = [&](Index u) {
                return starting_at(triangles_[u], point)[2] == next;
            };
            if (std::ranges::count_if(fan, ends_there) != 1) return;
            neighbours.push_back(next);
            if (face_of_[*std::ranges::find_if(fan, ends_there)] != face_of_[t])
                along_edge.push_back(next);
        }
        if (!along_edge.empty()) {
            if (along_edge.size() != 2 ||
                !is_thinner(points_, {point, along_edge[0], along_edge[1]}, limits_.size))
                return;
        } else if (faces_at(point) != 1) {
            return;
        }
        for (const Index target : along_edge.empty() ? neighbours : along_edge) {
            const auto stays_sound = [&](Index t) {
                const auto [same, b, c] = starting_at(triangles_[t], point);
                if (b == target || c == target) return true;
                const Vec3 edge = points_[c] - points_[b];
                return edge.cross(points_[point] - points_[b])
                               .dot(edge.cross(points_[target] - points_[b])) > 0 &&
                       !is_thinner(points_, {target, b, c}, limits_.size);
            };
            if (!std::ranges::all_of(fan, stays_sound)) continue;
            merge(point, target);
            return;
        }
    }

    const std::vector<Vec3>& points_;
    std::vector<Triangle>& triangles_;
    std::vector<Index>& face_of_;
    SliverLimits limits_;
    std::vector<std::uint8_t> alive_;
    std::vector<Index> first_corner_, next_corner_; // corner 3t + k, in a list for each point
    std::vector<float> reach_;                      // how far the points merged into each have come
    std::vector<Index> changed_;
    std::priority_queue<std::tuple<bool, double, Index>> queue_;
};

template <class Item, class ForEachUse>
void drop_unused(std::vector<Item>& list, const ForEachUse& for_each_use) {
    std::vector<Index> number(list.size(), no_index);
    for_each_use([&](Index& use) { number[use] = 0; });
    if (std::ranges::find(number, no_index) == number.end()) return;
    Index kept = 0;
    for (Index i = 0; i < list.size(); ++i) {
        if (number[i] == no_index) continue;
        number[i] = kept;
        list[kept++] = list[i];
    }
    list.resize(kept);
    for_each_use([&](Index& use) { use = number[use]; });
}

} // namespace

std::vector<Index> find_slivers(const Boundary& boundary, double size) {
    constexpr std::size_t chunk_size = 1U << 15U;
    std::vector<std::vector<Index>> found(chunk_count(boundary.triangles.size(), chunk_size));
    for_each_chunk(boundary.triangles.size(), chunk_size, [&](const Chunk& chunk) {
        for (Index t = chunk.begin; t < chunk.end; ++t)
            if (is_thinner(boundary.points, boundary.triangles[t], size))
                found[chunk.index].push_back(t);
    });
    std::vector<Index> slivers;
    for (const std::vector<Index>& part : found)
        slivers.insert(slivers.end(), part.begin(), part.end());
    return slivers;
}

void remove_slivers(Boundary& boundary, std::span<const Index> slivers, const SliverLimits& limits,
                    std::vector<std::uint8_t>& disturbed, const Progress& progress) {
    if (!slivers.empty()) SliverRemover(boundary, limits).run(slivers, disturbed, progress);
}

void drop_unused_points(Boundary& boundary) {
    drop_unused(boundary.points, [&](const auto& visit) {
        for (Triangle& triangle : boundary.triangles)
            for (Index& corner : triangle) visit(corner);
    });
}

void drop_unused_faces(Boundary& boundary) {
    drop_unused(boundary.faces, [&](const auto& visit) {
        for (Index& face : boundary.face_of) visit(face);
    });
}

} // namespace mortise
