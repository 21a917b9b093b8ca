#include "mortise/edit/overlap_free.h"

#include "mortise/edit/mating.h"
#include "mortise/jobs/parallel.h"
#include "mortise/jobs/time_limit.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/primitives/bot.h"
#include "mortise/raytrace/tracer.h"

#include <fmt/core.h>

#include <set>

namespace mortise {
namespace {

using RegionPair = std::array<Index, 2>;

/// Asks the true shapes whether they overlap where their meshes do.
class OverlapProbe {
public:
    explicit OverlapProbe(const RayScene& scene)
        : scene_(scene), tracer_(scene), thinnest_(4 * scene.tolerance()) {}

    /// Adds the regions that overlap `region` along rays into each triangle of `shared`.
    void probe(Index region, const Boundary& shared, std::set<Index>& others,
               const Progress& progress) {
        constexpr std::size_t most_rays = 50'000;
        const Mat4& matrix = scene_.scene().regions[region].world_from_region;
        const double size = bounds(shared).diagonal();
        const std::size_t stride = 1 + shared.triangles.size() / most_rays;
        for (std::size_t i = 0; i < shared.triangles.size(); i += stride) {
            progress.check();
            const auto corner = [&](int k) {
                return transform_point(matrix, shared.points[shared.triangles[i][k]]);
            };
            const Vec3 normal = (corner(1) - corner(0)).cross(corner(2) - corner(0)).normalized();
            if (normal.isZero(0)) continue;
            const Ray ray{(corner(0) + corner(1) + corner(2)) / 3 + size * normal, -normal};
            tracer_.shoot(ray, shotline_);
            for (const Partition& part : shotline_) {
                if (std::ranges::count(part.regions, region) == 0) continue;
                for (const Index other : part.regions)
                    if (other != region && !others.contains(other) &&
                        is_thick(ray, part, {region, other}))
                        others.insert(other);
            }
        }
    }

private:
    /// A film between faces that all but coincide is long for a ray that runs in it, but not in
    /// all three of any perpendicular directions.
    bool is_thick(const Ray& ray, const Partition& part, const RegionPair& pair) {
        if (part.length() <= thinnest_) return false;
        const double inwards = std::isfinite(part.length()) ? part.length() / 2 : thinnest_;
        const Vec3 middle = ray.at(std::max(part.in.distance, 0.0) + inwards);
        const Vec3 across = ray.direction.unitOrthogonal();
        for (const Vec3& direction : {across, Vec3(ray.direction.cross(across))}) {
            tracer_.shoot({middle, direction}, crosswise_, 1);
            if (crosswise_.empty()) return false;
            const Partition& here = crosswise_[0];
            const auto claims = [&](Index each) { return std::ranges::count(here.regions, each); };
            if (here.in.distance > 0 || here.length() <= thinnest_ ||
                !std::ranges::all_of(pair, claims))
                return false;
        }
        return true;
    }

    const RayScene& scene_;
    Tracer tracer_;
    double thinnest_;
    Shotline shotline_, crosswise_;
};

/// Cuts the meshes of its smaller neighbours out of each region's. Those are taken as they were
/// beforehand, so regions do not depend on each other.
class Clearing {
public:
    struct Outcome {
        std::shared_ptr<const Boundary> boundary; ///< null if it stays
        std::vector<TrueOverlap> overlaps;
    };

    Clearing(const Scene& scene, std::span<const RegionResult> results,
             const EvaluateOptions& evaluation, const Progress& progress)
        : scene_(scene), results_(results), progress_(progress),
          true_shapes_(scene, evaluation.tolerance, progress),
          facet_limit_(evaluation.facet_limit) {
        sizes_.reserve(results.size());
        for (const RegionResult& result : results)
            sizes_.push_back(result.boundary ? bounds(*result.boundary).diagonal() : 0);
    }

    Outcome clear(Index region, std::vector<Index> others) const {
        std::erase_if(others, [&](Index other) {
            return std::pair(sizes_[other], region) > std::pair(sizes_[region], other);
        });
        Outcome outcome;
        if (others.empty()) return outcome;
        Boundary shared = combined(region, Token::intersect, others);
        if (is_film(region, shared)) return outcome;

        std::set<Index> overlapping;
        OverlapProbe(true_shapes_).probe(region, shared, overlapping, progress_);
        const std::size_t before = others.size();
        std::erase_if(others, [&](Index other) {
            if (!overlapping.contains(other)) return false;
            outcome.overlaps.push_back({{std::min(region, other), std::max(region, other)},
                                        volume(combined(region, Token::intersect, {&other, 1}))});
            return true;
        });
        if (others.empty()) return outcome;
        if (others.size() < before) shared = combined(region, Token::intersect, others);
        if (!is_film(region, shared))
            outcome.boundary =
                std::make_shared<const Boundary>(combined(region, Token::subtract, others));
        return outcome;
    }

private:
    /// Well above what rounding does to the region's points in the world.
    double rounding(Index region) const {
        const Bounds box = transform_bounds(scene_.regions[region].world_from_region,
                                            bounds(*results_[region].boundary));
        return 1e-10 * sizes_[region] + 1e-14 * box.centre().norm();
    }

    bool is_film(Index region, const Boundary& shared) const {
        return shared.triangles.empty() || volume(shared) <= 0.01 * rounding(region) * area(shared);
    }

    /// In the region's frame. Nothing is welded beyond rounding.
    Boundary combined(Index region, Token op, std::span<const Index> others) const {
        const Mat4 own_from_world = scene_.regions[region].world_from_region.inverse();
        const auto leaf = [&](Index each) {
            const Boundary& boundary = *results_[each].boundary;
            PrimitivePtr bot = std::make_shared<Bot>(boundary.points, boundary.triangles);
            if (each != region)
                bot = bot->transformed(own_from_world * scene_.regions[each].world_from_region);
            return CsgTree::of(std::move(bot), scene_.regions[each].path);
        };
        CsgTree all = leaf(others[0]);
        for (const Index other : others.subspan(1))
            all = combine(std::move(all), Token::unite, leaf(other));
        return evaluate(combine(leaf(region), op, all),
                        {.tolerance = {.distance = rounding(region)}, .facet_limit = facet_limit_},
                        progress_);
    }

    const Scene& scene_;
    std::span<const RegionResult> results_;
    const Progress& progress_;
    RayScene true_shapes_;
    double facet_limit_;
    std::vector<double> sizes_;
};

/// The outcomes that are ready stand even if it throws.
void clear_all(const Scene& scene, std::span<const RegionResult> results,
               const EvaluateOptions& evaluation, const Progress& progress,
               std::span<Clearing::Outcome> outcomes) {
    const Neighbours neighbours = neighbours_of(scene, results);
    const Clearing clearing(scene, results, evaluation, progress);
    for_each_index(results.size(), 1, [&](std::size_t region) {
        if (neighbours[region].empty()) return;
        try {
            outcomes[region] = clearing.clear(region, neighbours[region]);
        } catch (const Error& error) {
            throw Error(scene.regions[region].path + ": " + error.what());
        }
    });
}

} // namespace

std::vector<std::string> Parting::warnings(const Scene& scene) const {
    std::vector<std::string> lines;
    lines.reserve(overlaps.size() + 1);
    for (const auto& [regions, shared] : overlaps)
        lines.push_back(fmt::format("{} and {} truly overlap; their meshes share {:.4g} mm³",
                                    scene.regions[regions[0]].path, scene.regions[regions[1]].path,
                                    shared));
    if (timed_out) lines.emplace_back("time ran out; each mesh is valid, but some may overlap");
    return lines;
}

Parting part_meshes(const Scene& scene, std::span<RegionResult> results,
                    const EvaluateOptions& evaluation, const PartingOptions& options,
                    const Progress& progress) {
    Parting parting;
    std::vector<Clearing::Outcome> outcomes(results.size());
    try {
        const TimeLimit limit(progress, options.seconds);
        mate_meshes(scene, results, neighbours_of(scene, results), evaluation, options.depth,
                    limit.progress());
        clear_all(scene, results, evaluation, limit.progress(), outcomes);
    } catch (const Cancelled&) {
        progress.check();
        parting.timed_out = true;
    }
    for (std::size_t region = 0; region < results.size(); ++region) {
        const auto& [boundary, overlaps] = outcomes[region];
        if (boundary) results[region].boundary = boundary;
        parting.overlaps.insert(parting.overlaps.end(), overlaps.begin(), overlaps.end());
    }
    std::ranges::sort(parting.overlaps, {}, &TrueOverlap::regions);
    return parting;
}

} // namespace mortise
