// Time and peak memory for reading, tessellating and evaluating each model in a folder, at the
// default tolerance, as a Markdown table.

#include "measure.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/jobs/parallel.h"
#include "workloads.h"

#include <fmt/core.h>

#include <unordered_set>

namespace mortise::bench {
namespace {

Work reading(const std::filesystem::path& model) {
    return [model] { return static_cast<double>(read_scene(model).regions.size()); };
}

/// Each different leaf on its own.
Work tessellating(const std::filesystem::path& model) {
    const Scene scene = read_scene(model);
    std::vector<PrimitivePtr> leaves;
    std::unordered_set<Hash> seen;
    for (const CsgTree* tree : distinct_trees(scene))
        for (const CsgTree::Leaf& leaf : tree->leaves)
            if (leaf.primitive && seen.insert(leaf.primitive->hash()).second)
                leaves.push_back(leaf.primitive);
    return [leaves, clip = scene.bounds] {
        std::vector<Boundary> meshes(leaves.size());
        for_each_index(leaves.size(), 8, [&](std::size_t i) {
            meshes[i] = evaluate(CsgTree::of(leaves[i]), {.clip = clip});
        });
        return static_cast<double>(meshes.size());
    };
}

/// From the trees, so with the tessellation that it needs.
Work evaluating(const std::filesystem::path& model) {
    return [scene = read_scene(model)] {
        Progress progress;
        double triangles = 0;
        for (const RegionResult& result : Evaluator().evaluate(scene, {}, progress))
            if (result.boundary)
                triangles += static_cast<double>(result.boundary->triangles.size());
        return triangles;
    };
}

void run(const std::filesystem::path& folder) {
    fmt::print(
        "| Model | regions | triangles | read ms | MB | tessellate ms | MB | evaluate ms | MB |\n"
        "|---|--:|--:|--:|--:|--:|--:|--:|--:|\n");
    for (const std::filesystem::path& model : models_in(folder)) {
        const auto read = measure([&] { return reading(model); });
        const auto evaluated = measure([&] { return evaluating(model); });
        fmt::print("| {} | {:.0f} | {:.0f} |", model.stem().string(), read ? read->result : 0,
                   evaluated ? evaluated->result : 0);
        for (const auto& stage : {read, measure([&] { return tessellating(model); }), evaluated})
            fmt::print("{}", stage ? fmt::format(" {:.1f} | {:.0f} |", 1000 * stage->seconds,
                                                 stage->process_megabytes)
                                   : " – | – |");
        fmt::print("\n");
    }
}

} // namespace
} // namespace mortise::bench

int main(int count, char** arguments) try {
    if (count != 2) throw std::invalid_argument("usage: models FOLDER");
    mortise::bench::run(arguments[1]);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
