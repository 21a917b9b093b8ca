#include "oracles.h"

#include "mortise/math/proximity.h"
#include "mortise/math/transform.h"

#include <fmt/core.h>
#include <hwy/targets.h>

#include <algorithm>

namespace mortise::testing {
namespace {

std::string fault(const Ray& ray, double distance, std::string_view what) {
    const Vec3& p = ray.origin;
    const Vec3& d = ray.direction;
    return fmt::format("ray {} {} {} {} {} {} at {}: {}", p.x(), p.y(), p.z(), d.x(), d.y(), d.z(),
                       distance, what);
}

template <class Distribution> Vec3 draw(Distribution distribution, std::mt19937& random) {
    Vec3 vector;
    for (double& part : vector) part = distribution(random);
    return vector;
}

Vec3 point_in(const Bounds& box, std::mt19937& random) {
    return box.min + draw(std::uniform_real_distribution(), random).cwiseProduct(box.max - box.min);
}

Ray placed(const Mat4& placement, const Ray& ray) {
    return {transform_point(placement, ray.origin), transform_vector(placement, ray.direction)};
}

const Partition* partition_at(const Shotline& shotline, double distance) {
    const auto found = std::ranges::find_if(shotline, [&](const Partition& part) {
        return part.in.distance <= distance && distance <= part.out.distance;
    });
    return found == shotline.end() ? nullptr : &*found;
}

double value_of(const Equation& equation, const Vec3& p) {
    return equation(p.x(), p.y(), p.z());
}

Vec3 gradient_of(const Equation& equation, const Vec3& p, double step) {
    Vec3 gradient;
    for (int axis = 0; axis < 3; ++axis)
        gradient[axis] = value_of(equation, p + step * Vec3::Unit(axis)) -
                         value_of(equation, p - step * Vec3::Unit(axis));
    return gradient / (2 * step);
}

/// How the surface bends along each tangent.
Mat3 bending_of(const Equation& equation, const Vec3& p, double step) {
    Mat3 hessian;
    for (int axis = 0; axis < 3; ++axis)
        hessian.col(axis) = gradient_of(equation, p + step * Vec3::Unit(axis), step) -
                            gradient_of(equation, p - step * Vec3::Unit(axis), step);
    const Vec3 gradient = gradient_of(equation, p, 1e-6);
    const Mat3 tangents =
        Mat3::Identity() - gradient * gradient.transpose() / gradient.squaredNorm();
    return -tangents * hessian * tangents / (2 * step * gradient.norm());
}

/// The middle of each stretch between the distances that is longer than `shortest`.
std::vector<double> middles(std::vector<double> distances, double shortest) {
    std::erase_if(distances, [](double distance) { return distance < 0 || distance > 1e4; });
    distances.push_back(0);
    std::ranges::sort(distances);
    distances.push_back(distances.back() + 1);
    std::vector<double> result;
    for (std::size_t next = 1; next < distances.size(); ++next)
        if (distances[next] - distances[next - 1] > shortest)
            result.push_back((distances[next] + distances[next - 1]) / 2);
    return result;
}

TriangleCorners corners_of(const Boundary& mesh, const Triangle& triangle) {
    return {mesh.points[triangle[0]], mesh.points[triangle[1]], mesh.points[triangle[2]]};
}

std::vector<double> crossings_of(const Boundary& mesh, const Ray& ray) {
    std::vector<double> distances;
    for (const Triangle& triangle : mesh.triangles) {
        const auto [a, b, c] = corners_of(mesh, triangle);
        Mat3 system;
        system << b - a, c - a, -ray.direction;
        const Vec3 solution = system.inverse() * (ray.origin - a);
        if (solution.x() >= 0 && solution.y() >= 0 && solution.x() + solution.y() <= 1)
            distances.push_back(solution.z());
    }
    return distances;
}

bool is_near_a_leaf(const CsgTree& tree, const EvaluateOptions& options, const Vec3& point,
                    double slack) {
    return std::ranges::any_of(tree.leaves, [&](const CsgTree::Leaf& leaf) {
        const Boundary mesh = evaluate(CsgTree::of(leaf.primitive), options);
        return std::ranges::any_of(mesh.triangles, [&](const Triangle& triangle) {
            return distance_to(corners_of(mesh, triangle), point) <= slack;
        });
    });
}

bool holds(const CsgTree& tree, std::span<const std::vector<LeafInterval>> leaves,
           double distance) {
    std::vector<bool> stack;
    for (const Token token : tree.tokens) {
        if (token == Token::leaf) {
            stack.push_back(std::ranges::any_of(leaves.front(), [&](const LeafInterval& span) {
                return span.in.distance < distance && distance < span.out.distance;
            }));
            leaves = leaves.subspan(1);
        } else if (token == Token::complement) {
            stack.back().flip();
        } else {
            const bool right = stack.back();
            stack.pop_back();
            const bool left = stack.back();
            stack.back() = token == Token::unite       ? left || right
                           : token == Token::intersect ? left && right
                           : token == Token::subtract  ? left && !right
                                                       : left != right;
        }
    }
    return stack.back();
}

/// Surfaces that fuse may stand for each other, so distances agree only to a few tolerances.
bool same_distance(double first, double second, double slack) {
    return first == second || std::abs(first - second) <= slack;
}

bool same_partitions(const Shotline& found, const Shotline& all, std::size_t count) {
    if (found.size() != std::min(count, all.size())) return false;
    for (std::size_t index = 0; index < found.size(); ++index)
        if (!same_distance(found[index].in.distance, all[index].in.distance, 1e-7) ||
            !same_distance(found[index].out.distance, all[index].out.distance, 1e-7) ||
            !std::ranges::equal(found[index].regions, all[index].regions))
            return false;
    return true;
}

std::string queries_against(const RayScene& scene, std::span<const Ray> rays,
                            std::span<const Shotline> expected) {
    Tracer tracer(scene);
    std::vector<Shotline> shotlines(rays.size());
    std::vector<Hit> hits(rays.size());
    std::vector<Index> blockers(rays.size());
    std::vector<double> reaches(rays.size(), 100);
    for (std::size_t index = 0; index < rays.size(); ++index)
        if (!expected[index].empty() && expected[index][0].in.distance > 1)
            reaches[index] = expected[index][0].in.distance + (index % 2 == 0 ? 0.01 : -0.01);
    tracer.shoot(rays, shotlines);
    tracer.first_hits(rays, hits);
    tracer.blockers(rays, reaches, blockers);

    Shotline first;
    for (std::size_t index = 0; index < rays.size(); ++index) {
        const Ray& ray = rays[index];
        const Shotline& all = expected[index];
        if (!same_partitions(shotlines[index], all, all_partitions)) return fault(ray, 0, "packet");
        for (const std::size_t count : {std::size_t{1}, std::size_t{3}, all_partitions}) {
            tracer.shoot(ray, first, count);
            if (!same_partitions(first, all, count)) return fault(ray, 0, "first partitions");
        }
        const Hit entry = all.empty() ? Hit{} : all[0].in;
        for (const Hit& hit : {hits[index], tracer.first_hit(ray)})
            if (!same_distance(hit.distance, entry.distance, 3 * scene.tolerance()))
                return fault(ray, hit.distance, fmt::format("first hit, not {}", entry.distance));
        for (const Index blocker : {blockers[index], tracer.blocker(ray, reaches[index])})
            if ((blocker != no_index) != (entry.distance <= reaches[index]))
                return fault(ray, reaches[index], "blocker");
    }
    return {};
}

} // namespace

Scene scene_of(const std::vector<CsgTree>& trees) {
    Scene scene;
    for (const CsgTree& tree : trees)
        scene.regions.push_back(
            {fmt::format("/{}", scene.regions.size()), std::make_shared<CsgTree>(tree)});
    return scene;
}

std::vector<double> ends_along(const RayScene& scene, const Vec3& origin, const Vec3& direction) {
    Shotline shotline;
    Tracer(scene).shoot({origin, direction.normalized()}, shotline);
    std::vector<double> ends;
    for (const Partition& part : shotline)
        ends.insert(ends.end(), {part.in.distance, part.out.distance});
    return ends;
}

std::vector<Ray> random_rays(const Bounds& box, int count, std::mt19937& random) {
    std::vector<Ray> rays(count);
    for (Ray& ray : rays) {
        ray.direction = draw(std::normal_distribution(), random).normalized();
        ray.origin = point_in(box, random) - box.diagonal() * ray.direction;
    }
    return rays;
}

std::vector<Ray> awkward_rays(const Bounds& box, double pitch, int count, std::mt19937& random) {
    std::vector<Ray> rays;
    while (std::ssize(rays) < count) {
        const Vec3 way = draw(std::uniform_int_distribution(-1, 1), random);
        const Vec3 through = pitch * (point_in(box, random) / pitch).array().round();
        if (!way.isZero())
            rays.push_back({through - std::ceil(box.diagonal()) * way, way.normalized()});
    }
    return rays;
}

std::vector<Ray> coherent_rays(const Bounds& box, int packets, std::mt19937& random) {
    std::vector<Ray> rays;
    for (Ray middle : random_rays(box, packets, random)) {
        const std::size_t kind = rays.size() / packet_size % 4;
        if (kind == 1) middle.origin = middle.at(box.diagonal());
        if (kind == 2) middle = {point_in(box, random), Vec3::Unit(random() % 3)};
        for (std::size_t lane = 0; lane < packet_size; ++lane) {
            const Vec3 spread = 0.05 * draw(std::normal_distribution(), random);
            rays.push_back({middle.origin + box.diagonal() * spread,
                            (middle.direction + (kind == 3 ? -0.5 : 0) * spread).normalized()});
        }
    }
    rays.resize(rays.size() - 5);
    return rays;
}

std::string interval_fault(const RayScene& scene, const Mat4& placement, const Equation& equation,
                           std::span<const Ray> rays) {
    constexpr double slack = 1e-6;
    Tracer tracer(scene);
    Shotline shotline;
    std::size_t partitions = 0;
    for (const Ray& ray : rays) {
        tracer.shoot(placed(placement, ray), shotline);
        partitions += shotline.size();
        for (const Partition& part : shotline)
            for (const double distance : {part.in.distance, part.out.distance})
                if (!(std::abs(value_of(equation, ray.at(distance))) < slack))
                    return fault(ray, distance, "a hit off the surface");
        for (int step = 1; step < 600; ++step) {
            const double distance = step * ray.origin.norm() / 300;
            const double value = value_of(equation, ray.at(distance));
            if (std::abs(value) > slack &&
                (value < 0) != (partition_at(shotline, distance) != nullptr))
                return fault(ray, distance, value < 0 ? "missed" : "not inside");
        }
    }
    return partitions * 20 > rays.size() ? "" : "hardly any ray hits";
}

std::string surface_fault(const RayScene& scene, const Mat4& placement, const Equation& equation,
                          std::span<const Ray> rays) {
    const Mat3 back = placement.topLeftCorner<3, 3>().transpose();
    Tracer tracer(scene);
    Shotline shotline;
    std::size_t compared = 0;
    for (const Ray& ray : rays) {
        const Ray moved = placed(placement, ray);
        tracer.shoot(moved, shotline);
        for (const Partition& part : shotline)
            for (const Hit& hit : {part.in, part.out}) {
                const Vec3 p = ray.at(hit.distance);
                const Mat3 expected = bending_of(equation, p, 2e-4);
                const double slack = 1e-4 * (1 + expected.norm());
                if ((expected - bending_of(equation, p, 4e-4)).norm() > slack / 2) continue;
                ++compared;
                if (!((back * scene.normal(moved, hit) -
                       gradient_of(equation, p, 1e-6).normalized())
                          .norm() < 1e-6))
                    return fault(ray, hit.distance, "normal");
                const auto [first, second, a, b] = scene.curvature(moved, hit);
                const Mat3 found = first * a * a.transpose() + second * b * b.transpose();
                if (!((back * found * back.transpose() - expected).norm() < slack) ||
                    std::abs(first) > std::abs(second))
                    return fault(ray, hit.distance, "curvature");
                const TexturePoint texture = scene.texture_point(moved, hit, {0.01, 0});
                if (!(texture.uv.minCoeff() > -1e-6 && texture.uv.maxCoeff() < 1 + 1e-6 &&
                      texture.footprint.sum() > 0))
                    return fault(ray, hit.distance, "texture coordinates");
            }
    }
    return compared * 20 > rays.size() ? "" : "hardly any hit is smooth";
}

std::string mesh_fault(const CsgTree& tree, const EvaluateOptions& options, double slack,
                       std::span<const Ray> rays) {
    const Boundary mesh = evaluate(tree, options);
    const RayScene scene(scene_of({tree}));
    const Mat4 clip_from_tree = options.tree_from_clip.inverse();
    Tracer tracer(scene);
    Shotline shotline;
    for (const Ray& ray : rays) {
        tracer.shoot(ray, shotline);
        const std::vector<double> crossings = crossings_of(mesh, ray);
        std::vector<double> ends = crossings;
        for (const Partition& part : shotline)
            ends.insert(ends.end(), {part.in.distance, part.out.distance});
        for (const double distance : middles(ends, slack)) {
            const Vec3 point = ray.at(distance);
            if (!options.clip.empty() &&
                !options.clip.contains(transform_point(clip_from_tree, point)))
                continue;
            const bool in_mesh =
                std::ranges::count_if(crossings, [&](double at) { return at < distance; }) % 2 == 1;
            if (in_mesh != (partition_at(shotline, distance) != nullptr) &&
                !is_near_a_leaf(tree, options, point, slack))
                return fault(ray, distance, in_mesh ? "only in the mesh" : "not in the mesh");
        }
    }
    return {};
}

std::string expression_fault(const RayScene& scene, std::span<const Ray> rays) {
    const std::vector<RegionInstance>& regions = scene.scene().regions;
    Tracer tracer(scene);
    Shotline shotline;
    for (const Ray& ray : rays) {
        tracer.shoot(ray, shotline);
        std::vector<std::vector<std::vector<LeafInterval>>> intervals(regions.size());
        std::vector<double> ends;
        for (Index region = 0; region < regions.size(); ++region)
            for (Index leaf = 0; leaf < regions[region].tree->leaves.size(); ++leaf)
                for (const LeafInterval& span :
                     intervals[region].emplace_back(tracer.leaf_intervals(ray, region, leaf)))
                    ends.insert(ends.end(), {span.in.distance, span.out.distance});
        for (const double distance : middles(ends, 8 * scene.tolerance())) {
            std::vector<Index> expected;
            for (Index region = 0; region < regions.size(); ++region)
                if (holds(*regions[region].tree, intervals[region], distance))
                    expected.push_back(region);
            const Partition* const found = partition_at(shotline, distance);
            if (found ? !std::ranges::equal(found->regions, expected) : !expected.empty())
                return fault(ray, distance, "other regions claim it");
        }
        for (std::size_t next = 1; next < shotline.size(); ++next)
            if (shotline[next].in.distance < shotline[next - 1].out.distance)
                return fault(ray, shotline[next].in.distance, "partitions overlap");
    }
    return {};
}

std::string query_fault(const RayScene& scene, std::span<const Ray> rays) {
    const std::int64_t supported = hwy::SupportedTargets();
    hwy::SetSupportedTargetsForTest(HWY_SCALAR | HWY_EMU128);
    std::vector<Shotline> expected(rays.size());
    Tracer tracer(scene);
    for (std::size_t index = 0; index < rays.size(); ++index)
        tracer.shoot(rays[index], expected[index]);

    std::string found;
    for (std::int64_t rest = supported; rest != 0 && found.empty(); rest &= rest - 1) {
        hwy::SetSupportedTargetsForTest(rest);
        found = queries_against(scene, rays, expected);
        if (!found.empty()) found += fmt::format(" with {}", hwy::TargetName(rest & -rest));
    }
    hwy::SetSupportedTargetsForTest(0);
    return found;
}

} // namespace mortise::testing
