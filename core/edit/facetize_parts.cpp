#include "mortise/edit/facetize_parts.h"

#include "mortise/edit/fresh_names.h"
#include "mortise/math/error.h"
#include "mortise/primitives/bot.h"

#include <fmt/core.h>

namespace mortise {

FacetedParts facetize_parts(const Database& database, std::span<const std::string> objects,
                            const std::string& name, const EvaluateOptions& evaluation,
                            const PartingOptions& options, Progress& progress) {
    const Scene scene = expand(
        database, objects, {.tolerance = evaluation.tolerance, .merge_repeats = true}, progress);
    FacetedParts parts;
    for (const SceneWarning& warning : scene.warnings)
        parts.warnings.push_back(warning.path + ": " + warning.message);
    std::vector<RegionResult> results = Evaluator().evaluate(scene, evaluation, progress);
    for (const RegionResult& result : results) {
        const std::string& path = scene.regions[result.region].path;
        if (!result.boundary) throw Error(path + ": " + result.error);
        if (!result.warning.empty()) parts.warnings.push_back(path + ": " + result.warning);
    }
    std::ranges::move(part_meshes(scene, results, evaluation, options, progress).warnings(scene),
                      std::back_inserter(parts.warnings));

    FreshNames names(database);
    std::vector<ListedMember> members;
    for (const RegionResult& result : results) {
        if (result.boundary->triangles.empty()) continue;
        const RegionInstance& region = scene.regions[result.region];
        const std::string last = region.path.substr(region.path.rfind('/') + 1);
        const std::string stem = fmt::format("{}_{}", name, stem_of(last));
        const Bot bot(result.boundary->points, result.boundary->triangles);
        const ListedMember only{.member = {names.take(stem + ".s")}};
        parts.objects.push_back(
            Object::make(only.member.name, Body::of(bot.transformed(region.world_from_region))));
        Properties properties = region.properties;
        properties.region = true;
        Attributes attributes;
        set_properties(attributes, properties);
        members.push_back({.member = {names.take(stem + ".r")}});
        parts.objects.push_back(
            Object::make(members.back().member.name, Body::of(from_list({&only, 1})), attributes));
    }
    if (members.empty())
        throw Error("the solid is empty" +
                    (parts.warnings.empty() ? "" : "; " + parts.warnings[0]));
    parts.objects.push_back(Object::make(name, Body::of(from_list(members))));
    return parts;
}

} // namespace mortise
