// For each model in a folder, as Markdown tables: the time of finding all contacts beside that of
// evaluating it; or with --agreement, how the methods of analysis bear each other out.

#include "measure.h"
#include "mortise/analysis/contacts.h"
#include "mortise/analysis/mass.h"
#include "mortise/analysis/octree.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/transform.h"
#include "mortise/raytrace/tracer.h"
#include "workloads.h"

#include <fmt/core.h>

#include <atomic>
#include <random>
#include <set>

namespace mortise::bench {
namespace {

Scene without_air(const std::filesystem::path& model) {
    Scene scene = read_scene(model);
    std::erase_if(scene.regions, is_air);
    return scene;
}

Work evaluating(const std::filesystem::path& model) {
    return [scene = without_air(model)] {
        Progress progress;
        return static_cast<double>(Evaluator().evaluate(scene, {}, progress).size());
    };
}

/// As in the editor, whose picture has had the regions evaluated.
Work finding_contacts(const std::filesystem::path& model) {
    const Work work = [scene = without_air(model), evaluator = std::make_shared<Evaluator>()] {
        Progress progress;
        return static_cast<double>(
            find_contacts(solve_for_contacts(scene, *evaluator, {}, progress), progress)
                .list.size());
    };
    work();
    return work;
}

void print_times(const std::filesystem::path& model) {
    const auto evaluated = measure([&] { return evaluating(model); });
    const auto contacts = measure([&] { return finding_contacts(model); });
    if (!evaluated || !contacts) throw std::runtime_error(model.string() + " has failed");
    fmt::print("| {} | {:.0f} | {:.0f} | {:.1f} | {:.1f} | {:.2f} |\n", model.stem().string(),
               evaluated->result, contacts->result, 1000 * evaluated->seconds,
               1000 * contacts->seconds, contacts->seconds / evaluated->seconds);
}

/// The pairs of regions that both claim more than `depth` of some ray through a box.
void add_ray_overlaps(Tracer& tracer, const Bounds& box, int rays, double depth,
                      std::set<std::pair<Index, Index>>& pairs) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> any(-1, 1);
    const auto vector = [&] { return Vec3{any(random), any(random), any(random)}; };
    Shotline shotline;
    for (int i = 0; i < rays && box.finite(); ++i) {
        const Vec3 way = vector().normalized();
        const Vec3 point = box.centre() + vector().cwiseProduct(box.max - box.centre());
        tracer.shoot({point - box.diagonal() * way, way}, shotline);
        for (const Partition& partition : shotline)
            for (const Index a : partition.regions)
                for (const Index b : partition.regions)
                    if (a < b && partition.length() > depth) pairs.emplace(a, b);
    }
}

/// Overlaps; those of them that rays find; and those that only rays find.
std::array<std::size_t, 3> compare_overlaps(const Scene& scene, Progress& progress) {
    Evaluator evaluator;
    const Contacts contacts =
        find_contacts(solve_for_contacts(scene, evaluator, {}, progress), progress);
    const RayScene prepared(scene);
    Tracer tracer(prepared);
    std::set<std::pair<Index, Index>> anywhere;
    // A film within the tolerance is long to a ray that grazes it.
    for (const RegionInstance& region : scene.regions)
        add_ray_overlaps(tracer, region.bounds, 300, 0.1, anywhere);
    std::size_t overlaps = 0, confirmed = 0;
    for (const auto& [a, b, meeting] : contacts.list) {
        if (meeting->kind != Contact::volume) continue;
        std::set<std::pair<Index, Index>> near;
        const bool is_known = anywhere.erase({a, b}) > 0;
        if (!is_known)
            add_ray_overlaps(tracer,
                             transform_bounds(scene.regions[a].world_from_region, meeting->box),
                             3000, 0, near);
        ++overlaps;
        confirmed += is_known || near.contains({a, b});
    }
    return {overlaps, confirmed, anywhere.size()};
}

void print_agreement(const std::filesystem::path& model) {
    Scene scene = without_air(model);
    std::erase_if(scene.regions,
                  [](const RegionInstance& region) { return !region.bounds.finite(); });
    Progress progress;
    Evaluator evaluator;
    const SolvedScene solved = solve(scene, evaluator, {}, progress);
    const std::vector<Bulk> facets = bulk_from_boundaries(solved);
    const std::vector<Bulk> rays = bulk_from_rays(scene, {}, 5000, progress);

    std::vector<Octree::Census> octrees(solved.solids.size());
    for_each_index(octrees.size(), 1, [&](std::size_t i) {
        const CsgTree& tree = *solved.solids[i].tree;
        octrees[i] = build_octree(tree, Cube::around(bounds(tree)), 4, {}, progress).census(4);
    });
    std::size_t agreeing = 0, enclosed = 0;
    for (std::size_t i = 0; i < facets.size(); ++i) {
        if (solved.solid_of[i] == no_index) continue;
        const Octree::Census& cells = octrees[solved.solid_of[i]];
        const auto is_enclosed = [&](const Bulk& bulk) {
            return bulk.volume.amount + bulk.volume_error >= cells.least_volume &&
                   bulk.volume.amount - bulk.volume_error <= cells.most_volume;
        };
        agreeing += std::abs(facets[i].volume.amount - rays[i].volume.amount) <=
                    facets[i].volume_error + rays[i].volume_error;
        enclosed += is_enclosed(facets[i]) && is_enclosed(rays[i]);
    }
    const auto [overlaps, confirmed, missed] = compare_overlaps(scene, progress);
    fmt::print("| {} | {} | {} | {} | {} | {} | {} |\n", model.stem().string(), facets.size(),
               agreeing, enclosed, overlaps, confirmed, missed);
}

} // namespace
} // namespace mortise::bench

int main(int count, char** arguments) try {
    using namespace mortise::bench;
    const bool agreement = count == 3 && arguments[2] == std::string_view("--agreement");
    if (count != 2 && !agreement)
        throw std::invalid_argument("usage: analysis FOLDER|FILE [--agreement]");
    std::puts(agreement ? "| Model | regions | volumes agree | within the octree | overlaps | "
                          "found by rays too | by rays alone |\n"
                          "|---|--:|--:|--:|--:|--:|--:|"
                        : "| Model | regions | contacts | evaluate ms | contacts ms | ratio "
                          "|\n|---|--:|--:|--:|--:|--:|");
    const std::filesystem::path path = arguments[1];
    for (const std::filesystem::path& model :
         is_directory(path) ? models_in(path) : std::vector{path}) {
        std::fflush(stdout);
        (agreement ? print_agreement : print_times)(model);
    }
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
