#include "mortise/analysis/solved_scene.h"

#include "mortise/jobs/parallel.h"

#include <fmt/core.h>

#include <unordered_map>

namespace mortise {

SolvedScene solve(Scene scene, Evaluator& evaluator, const EvaluateOptions& options,
                  Progress& progress) {
    SolvedScene solved{std::move(scene), options};
    for (const SceneWarning& warning : solved.scene.warnings)
        solved.warnings.push_back(fmt::format("{}: {}", warning.path, warning.message));

    std::unordered_map<const Boundary*, Index> known;
    for (RegionResult& result : evaluator.evaluate(solved.scene, options, progress)) {
        const RegionInstance& region = solved.scene.regions[result.region];
        if (!result.warning.empty())
            solved.warnings.push_back(fmt::format("{}: {}", region.path, result.warning));
        if (!result.boundary) {
            solved.errors.push_back(fmt::format("{}: {}", region.path, result.error));
            solved.solid_of.push_back(no_index);
            continue;
        }
        const auto [entry, is_new] = known.try_emplace(result.boundary.get(), solved.solids.size());
        if (is_new) solved.solids.push_back({region.tree, std::move(result.boundary)});
        solved.solid_of.push_back(entry->second);
    }
    for_each_index(solved.solids.size(), 16, [&](std::size_t i) {
        progress.check();
        SolvedScene::Solid& solid = solved.solids[i];
        solid.chording = chording_of(*solid.tree, *solid.boundary, options.tolerance);
    });
    return solved;
}

} // namespace mortise
