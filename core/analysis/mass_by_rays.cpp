#include "mortise/analysis/mass.h"
#include "mortise/analysis/solid_rays.h"
#include "mortise/jobs/parallel.h"

#include <algorithm>
#include <map>
#include <random>
#include <unordered_set>

namespace mortise {
namespace {

/// Each is one estimate. They come in threes at right angles, over which the squared cosines with
/// any normal add up to one: that is what makes the crossings add up to the area.
constexpr std::size_t grid_count = 24;

struct Sums {
    double volume = 0, area = 0;
    Vec3 first = Vec3::Zero();
    Mat3 second = Mat3::Zero();
    double ray_volume = 0; ///< the most that one ray can stand for
};

Mat3 random_frame(std::size_t seed) {
    std::mt19937_64 random(seed);
    std::normal_distribution<double> normal;
    Eigen::Vector4d parts;
    for (double& part : parts) part = normal(random);
    return Eigen::Quaterniond(parts.normalized()).toRotationMatrix();
}

/// Where the ray is within the box; `in` is past `out` if it misses.
Passage passage_through(const Bounds& box, const Ray& ray) {
    const Vec3 low = (box.min - ray.origin).cwiseQuotient(ray.direction);
    const Vec3 high = (box.max - ray.origin).cwiseQuotient(ray.direction);
    Eigen::Index entry = 0, exit = 0;
    const double in = low.cwiseMin(high).maxCoeff(&entry), out = low.cwiseMax(high).minCoeff(&exit);
    return {in, out, Vec3::Unit(entry), Vec3::Unit(exit)};
}

class GridShooter {
public:
    GridShooter(const RayScene& scene, const Mat4& solid_from_box, const Bounds& box)
        : rays_(scene, solid_from_box), box_(box) {}

    Sums shoot(std::size_t grid, std::size_t count, const Progress& progress) {
        const Vec3 direction = random_frame(grid / 3).col(static_cast<int>(grid % 3));
        const Vec3 sides = box_.max - box_.min;
        Eigen::Index longest = 0;
        sides.maxCoeff(&longest);
        const Vec3 v = direction.cross(Vec3::Unit(longest)).normalized(), u = v.cross(direction);
        const Vec2 window(u.cwiseAbs().dot(sides), v.cwiseAbs().dot(sides));
        const double rows = std::max(1.0, std::round(std::sqrt(count * window.y() / window.x())));
        const double columns = std::ceil(count / rows);
        cell_ = window.prod() / rows / columns;
        sums_ = {.ray_volume = cell_ * sides.cwiseQuotient(direction.cwiseAbs()).minCoeff()};

        std::mt19937_64 random(grid);
        std::uniform_real_distribution<double> jitter;
        const Vec3 start = box_.centre() - box_.diagonal() * direction;
        for (std::size_t row = 0; row < static_cast<std::size_t>(rows); ++row) {
            progress.check();
            for (std::size_t column = 0; column < static_cast<std::size_t>(columns); ++column) {
                const double x = (column + jitter(random)) / columns - 0.5;
                const double y = (row + jitter(random)) / rows - 0.5;
                add({start + x * window.x() * u + y * window.y() * v, direction});
            }
        }
        return sums_;
    }

private:
    void add(const Ray& ray) {
        const Passage walls = passage_through(box_, ray);
        if (walls.length() <= 0) return;
        for (const Passage& passage : rays_.shoot(ray)) {
            const Passage& entry = passage.in >= walls.in ? passage : walls;
            const Passage& exit = passage.out <= walls.out ? passage : walls;
            const double length = exit.out - entry.in;
            if (length <= 0) continue;
            const Vec3 middle = ray.at(entry.in + length / 2) - box_.centre();
            const Vec3 along = length * ray.direction;
            const double volume = length * cell_;
            sums_.volume += volume;
            sums_.first += volume * middle;
            sums_.second += volume * (middle * middle.transpose() + along * along.transpose() / 12);
            sums_.area += cell_ * (std::abs(entry.in_normal.dot(ray.direction)) +
                                   std::abs(exit.out_normal.dot(ray.direction)));
        }
    }

    SolidRays rays_;
    Bounds box_;
    double cell_ = 0;
    Sums sums_;
};

Bulk sample(const RayScene& scene, const Mat4& solid_from_box, const Bounds& box, std::size_t rays,
            const Progress& progress) {
    std::array<Sums, grid_count> grids;
    const std::size_t count = std::max<std::size_t>(rays / grid_count, 1);
    for_each_chunk(grid_count, count > 1000 ? 1 : grid_count, [&](const Chunk& chunk) {
        GridShooter shooter(scene, solid_from_box, box);
        for (std::size_t grid = chunk.begin; grid < chunk.end; ++grid)
            grids[grid] = shooter.shoot(grid, count, progress);
    });

    Sums mean;
    for (const Sums& grid : grids) {
        mean.volume += grid.volume / grid_count;
        mean.area += 3 * grid.area / grid_count;
        mean.first += grid.first / grid_count;
        mean.second += grid.second / grid_count;
        mean.ray_volume += grid.ray_volume / grid_count / grid_count;
    }
    double variance = 0;
    for (const Sums& grid : grids)
        variance += std::pow(grid.volume - mean.volume, 2) / (grid_count - 1) / grid_count;
    return {Moments::about(box.centre(), mean.volume, mean.first, mean.second), mean.area,
            5 * (std::sqrt(variance) + mean.ray_volume) + mean.area * scene.tolerance()};
}

} // namespace

std::size_t usual_ray_count(const Scene& scene) {
    std::unordered_set<const CsgTree*> trees;
    for (const RegionInstance& region : scene.regions) trees.insert(region.tree.get());
    return std::clamp<std::size_t>(5'000'000 / (trees.size() + 1), 5'000, 500'000);
}

std::vector<Bulk> bulk_from_rays(const Scene& scene, const Tolerance& tolerance, std::size_t rays,
                                 Progress& progress) {
    // Instances share a result, but an unbounded one is clipped in its own way.
    std::vector<std::vector<Index>> tasks;
    std::map<std::pair<const CsgTree*, Index>, std::size_t> task_of;
    for (Index index = 0; index < scene.regions.size(); ++index) {
        const RegionInstance& region = scene.regions[index];
        if (region.bounds.empty()) continue;
        const auto [entry, is_new] = task_of.try_emplace(
            {region.tree.get(), region.bounds.finite() ? no_index : index}, tasks.size());
        if (is_new) tasks.emplace_back();
        tasks[entry->second].push_back(index);
    }

    progress.expect(tasks.size());
    std::vector<Bulk> bulks(scene.regions.size());
    for_each_index(tasks.size(), 1, [&](std::size_t task) {
        const RegionInstance& first = scene.regions[tasks[task].front()];
        Bounds box = bounds(*first.tree).grown(tolerance.distance);
        const bool is_clipped = !box.empty() && !box.finite();
        if (is_clipped) box = scene.bounds;
        if (box.finite()) {
            const Bulk bulk =
                sample(ray_scene_of(first.tree, tolerance, progress),
                       is_clipped ? Mat4(first.world_from_region.inverse()) : Mat4::Identity(), box,
                       rays, progress);
            for (const Index region : tasks[task]) {
                bulks[region] = bulk;
                if (!is_clipped)
                    bulks[region].volume =
                        bulk.volume.moved(scene.regions[region].world_from_region);
            }
        }
        progress.advance();
    });
    return bulks;
}

} // namespace mortise
