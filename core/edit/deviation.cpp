#include "mortise/edit/deviation.h"

#include "mortise/boolean/operands.h"
#include "mortise/edit/framing.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/primitives/faceting.h"
#include "mortise/raytrace/tracer.h"

#include <unordered_map>
#include <unordered_set>

namespace mortise {
namespace {

/// More lines than this would only darken the picture.
constexpr std::size_t most_outlined_triangles = 100'000;

double fewest_facets(const Primitive& primitive) {
    return primitive.facet_estimate({.relative = 0});
}

bool is_curved(const Primitive& primitive) {
    return primitive.facet_estimate({.relative = 1e-4, .normal = 1}) > fewest_facets(primitive);
}

/// Which of absolute, relative and normal would alone give the most facets, if any adds to them.
std::optional<std::size_t> governor(const Primitive& primitive, const Tolerance& tolerance) {
    const std::array members{&Tolerance::absolute, &Tolerance::relative, &Tolerance::normal};
    std::optional<std::size_t> strictest;
    double most = fewest_facets(primitive);
    for (std::size_t k = 0; k < members.size(); ++k) {
        Tolerance alone{.relative = 0, .distance = tolerance.distance};
        alone.*members[k] = tolerance.*members[k];
        if (const double facets = primitive.facet_estimate(alone); facets > most) {
            most = facets;
            strictest = k;
        }
    }
    return strictest;
}

struct Worst {
    double distance = 0;
    Vec3 place = Vec3::Zero();
    double angle = 0;
};

/// Measures triangles against the surface of one leaf.
struct Gauge {
    const RayScene& scene;
    Tracer& tracer;
    Index region;
    Index leaf;

    /// Along a line through the point: the nearest crossing, and the normal there.
    std::optional<std::pair<double, Vec3>> crossing(const Ray& line) const {
        Hit nearest;
        for (const LeafInterval& interval : tracer.leaf_intervals(line, region, leaf))
            for (const Hit& hit : {interval.in, interval.out})
                if (std::abs(hit.distance) < std::abs(nearest.distance)) nearest = hit;
        if (!nearest) return std::nullopt;
        return std::pair(nearest.distance, scene.normal(line, nearest));
    }

    Worst measure(const std::array<Vec3, 3>& corners) const {
        const Vec3 across = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
        const double longest =
            std::max({(corners[1] - corners[0]).norm(), (corners[2] - corners[1]).norm(),
                      (corners[0] - corners[2]).norm()});
        // A sliver has no normal to speak of, and its neighbours cover it.
        if (!(across.norm() > 1e-6 * longest * longest)) return {};
        const Vec3 normal = across.normalized();
        Worst worst;
        const auto height_at = [&](const Vec3& weights) {
            // Just inside, so that a ray at a rim still meets the surface that the facet is of.
            const Vec3 inside = 0.997 * weights + Vec3::Constant(0.001);
            const Vec3 point =
                inside[0] * corners[0] + inside[1] * corners[1] + inside[2] * corners[2];
            return probe({point, normal}, worst);
        };
        const Mat3 unit = Mat3::Identity();
        Vec3 at_corners;
        Vec3 at_middles; // of the side opposite each corner
        for (int k = 0; k < 3; ++k) {
            at_corners[k] = height_at(unit.col(k));
            at_middles[k] = height_at((Vec3::Ones() - unit.col(k)) / 2);
        }
        if (!at_corners.isZero(1e-9) || !at_middles.isZero(1e-9))
            height_at(peak(at_corners, at_middles));
        return worst;
    }

    /// Returns how far the surface is along the line.
    double probe(const Ray& line, Worst& worst) const {
        const auto met = crossing(line);
        if (!met) return 0;
        const auto [height, normal] = *met;
        const double cosine = std::abs(normal.dot(line.direction));
        // Steeper than any facet lies, it is another face of the primitive that was met.
        if (cosine < 0.5) return 0;
        worst.angle = std::max(worst.angle, std::acos(std::min(cosine, 1.0)) * 360 / full_turn);
        double distance = std::abs(height);
        if (distance > worst.distance && cosine < 1 - 1e-6)
            if (const auto nearer = crossing({line.origin, normal}))
                distance = std::min(distance, std::abs(nearer->first));
        if (distance > worst.distance) {
            worst.distance = distance;
            worst.place = line.origin;
        }
        return height;
    }

    /// Where the quadratic through these heights is furthest from zero, in barycentric weights.
    static Vec3 peak(const Vec3& at_corners, const Vec3& at_middles) {
        constexpr int steps = 18;
        Vec3 best = Vec3::Zero();
        double highest = -1;
        for (int i = 0; i <= steps; ++i)
            for (int j = 0; i + j <= steps; ++j) {
                const Vec3 w = Vec3(i, j, steps - i - j) / steps;
                const Vec3 pairs(w[1] * w[2], w[2] * w[0], w[0] * w[1]);
                const double height =
                    std::abs(at_corners.dot(2 * w.cwiseProduct(w) - w) + 4 * at_middles.dot(pairs));
                if (height > highest) {
                    highest = height;
                    best = w;
                }
            }
        return best;
    }
};

std::array<Vec3, 3> corners_of(const Boundary& solid, std::size_t triangle, const Mat4& world) {
    const auto corner = [&](int k) {
        return transform_point(world, solid.points[solid.triangles[triangle][k]]);
    };
    return {corner(0), corner(1), corner(2)};
}

std::vector<float> measure_region(const RayScene& rays, Index region, const Boundary& solid,
                                  Deviation& total, Progress& progress) {
    const RegionInstance& instance = rays.scene().regions[region];
    std::vector<bool> curved;
    for (const CsgTree::Leaf& leaf : instance.tree->leaves)
        curved.push_back(leaf.primitive && is_curved(*leaf.primitive));
    const auto leaf_of = [&](std::size_t triangle) {
        return solid.faces[solid.face_of[triangle]].leaf;
    };
    std::vector<Worst> found(solid.triangles.size());
    for_each_chunk(found.size(), 512, [&](const Chunk& chunk) {
        progress.check();
        Tracer tracer(rays);
        for (std::size_t i = chunk.begin; i < chunk.end; ++i)
            if (leaf_of(i) != no_index && curved[leaf_of(i)])
                found[i] = Gauge{rays, tracer, region, leaf_of(i)}.measure(
                    corners_of(solid, i, instance.world_from_region));
    });
    std::vector<float> of_faces(solid.faces.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
        float& face = of_faces[solid.face_of[i]];
        face = std::max(face, static_cast<float>(found[i].distance));
        total.angle = std::max(total.angle, found[i].angle);
        if (found[i].distance <= total.distance) continue;
        total.distance = found[i].distance;
        total.place = found[i].place;
        total.path = leaf_path(instance, instance.tree->leaves[leaf_of(i)]);
    }
    return of_faces;
}

/// Adds the edges between faces, each once.
void outline(const Boundary& solid, const Mat4& world, Marks& marks) {
    std::unordered_map<std::uint64_t, Index> face_at;
    for (std::size_t i = 0; i < solid.triangles.size(); ++i)
        for (int k = 0; k < 3; ++k) {
            const auto [low, high] =
                std::minmax(solid.triangles[i][k], solid.triangles[i][(k + 1) % 3]);
            const auto [met, is_new] =
                face_at.try_emplace(std::uint64_t{low} << 32U | high, solid.face_of[i]);
            const auto end = [&](Index point) {
                return Marks::Corner{
                    transform_point(world, solid.points[point]), {20, 24, 30}, 150};
            };
            if (!is_new && met->second != solid.face_of[i])
                marks.lines.push_back({end(low), end(high)});
        }
}

} // namespace

Scene scene_to_measure(const Database& database, std::span<const std::string> paths,
                       const DisplayList& shown, const Tolerance& tolerance,
                       const Progress& progress) {
    DisplayList chosen;
    for (const std::string& path : paths)
        if (object_at(database, path)) chosen.show(full_path(path), {});
    if (!chosen.empty()) return expand_shown(database, chosen, tolerance, progress);
    Scene scene = expand_shown(database, shown, tolerance, progress);
    const std::vector<Role> roles = roles_in(scene);
    std::vector<RegionInstance> subject;
    for (std::size_t i = 0; i < roles.size(); ++i)
        if (roles[i] == Role::subject) subject.push_back(std::move(scene.regions[i]));
    scene.regions = std::move(subject);
    return scene;
}

FacetForecast forecast_facets(const Scene& scene, const Tolerance& tolerance,
                              const Progress& progress) {
    FacetForecast forecast;
    std::unordered_map<const CsgTree*, double> of_trees;
    std::unordered_set<const Primitive*> counted;
    for (const RegionInstance& region : scene.regions) {
        progress.check();
        const auto [known, is_new] = of_trees.try_emplace(region.tree.get());
        if (is_new && !region.tree->tokens.empty()) {
            known->second = kernel::facet_estimate(*region.tree, tolerance);
            forecast.distinct_facets += known->second;
            for (const auto& [primitive, path] : region.tree->leaves) {
                if (!primitive || !counted.insert(primitive.get()).second || !is_curved(*primitive))
                    continue;
                ++forecast.curved;
                if (const auto which = governor(*primitive, tolerance)) ++forecast.governed[*which];
            }
        }
        forecast.facets += known->second;
    }
    return forecast;
}

Deviation measure_deviation(const Scene& scene, std::span<const RegionResult> results,
                            const Tolerance& tolerance, Progress& progress) {
    // Instances share their facets, so one of each is enough.
    std::unordered_map<const Boundary*, Index> numbers;
    std::vector<const Boundary*> solids;
    Scene distinct{.regions = {}, .bounds = scene.bounds};
    for (const RegionResult& result : results)
        if (result.boundary && numbers.try_emplace(result.boundary.get(), solids.size()).second) {
            solids.push_back(result.boundary.get());
            distinct.regions.push_back(scene.regions[result.region]);
        }
    const RayScene rays(std::move(distinct), tolerance, progress);

    Deviation deviation;
    progress.expect(solids.size());
    std::vector<std::shared_ptr<const std::vector<float>>> measured;
    for (const Boundary* solid : solids) {
        measured.push_back(std::make_shared<const std::vector<float>>(
            measure_region(rays, measured.size(), *solid, deviation, progress)));
        progress.advance();
    }
    for (const RegionResult& result : results) {
        deviation.of_faces.push_back(result.boundary ? measured[numbers[result.boundary.get()]]
                                                     : nullptr);
        if (result.boundary) deviation.triangles += result.boundary->triangles.size();
    }
    return deviation;
}

Colour deviation_colour(double share) {
    // From cool and dark to hot and bright, so that it reads without telling red from green.
    const std::array<Vec3, 5> stops{Vec3(62, 88, 168), Vec3(48, 160, 190), Vec3(140, 205, 130),
                                    Vec3(250, 215, 80), Vec3(240, 90, 50)};
    const double along = std::clamp(share, 0.0, 1.0) * (stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(along), stops.size() - 2);
    const Vec3 mixed = stops[below] + (along - below) * (stops[below + 1] - stops[below]);
    return {std::uint8_t(mixed[0]), std::uint8_t(mixed[1]), std::uint8_t(mixed[2])};
}

Marks facet_marks(const Scene& scene, std::span<const RegionResult> results, const Deviation* map,
                  const std::function<Colour(const Properties&)>& colour_of) {
    Marks marks{.line_width = 1};
    for (const RegionResult& result : results) {
        if (!result.boundary) continue;
        const Boundary& solid = *result.boundary;
        const RegionInstance& region = scene.regions[result.region];
        Colour colour = map ? deviation_colour(0) : colour_of(region.properties);
        for (std::size_t i = 0; i < solid.triangles.size(); ++i) {
            if (map && map->distance > 0)
                colour = deviation_colour((*map->of_faces[result.region])[solid.face_of[i]] /
                                          map->distance);
            const auto [a, b, c] = corners_of(solid, i, region.world_from_region);
            marks.triangles.push_back({{{a, colour}, {b, colour}, {c, colour}}});
        }
    }
    if (marks.triangles.size() <= most_outlined_triangles)
        for (const RegionResult& result : results)
            if (result.boundary)
                outline(*result.boundary, scene.regions[result.region].world_from_region, marks);
    return marks;
}

} // namespace mortise
