#include "mortise/analysis/findings.h"
#include "mortise/boolean/membership.h"
#include "mortise/jobs/parallel.h"
#include "mortise/model/hierarchy.h"
#include "mortise/model/path_steps.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_set>

namespace mortise {
namespace {

struct Instance {
    ObjectPtr object;
    std::string path;
};

/// The first instance of each object.
std::vector<Instance> instances_below(const Database& database,
                                      std::span<const std::string> objects) {
    std::vector<Instance> instances;
    std::unordered_set<const Object*> seen;
    for (const std::string& object : objects)
        visit_paths(database, object, [&](const PathVisit& visit) {
            const bool is_new = visit.object && seen.insert(visit.object.get()).second;
            if (is_new) instances.push_back({visit.object, visit.path});
            return is_new;
        });
    return instances;
}

template <class Check>
std::vector<Finding> check_each(std::span<const Instance> instances, Progress& progress,
                                const Check& check) {
    progress.expect(instances.size());
    std::vector<std::vector<Finding>> lists(instances.size());
    for_each_index(instances.size(), 1, [&](std::size_t i) {
        progress.check();
        lists[i] = check(instances[i]);
        progress.advance();
    });
    std::vector<Finding> all;
    for (std::vector<Finding>& list : lists) std::ranges::move(list, std::back_inserter(all));
    return all;
}

std::vector<Finding> check_primitive(const Instance& instance, const Tolerance& tolerance) {
    if (!instance.object->primitive()) return {};
    std::vector<Finding> found = check_mesh(*instance.object->primitive(), tolerance);
    for (Finding& finding : found) finding.path = instance.path;
    return found;
}

std::vector<Finding> check_combination(const Database& database, const Instance& instance,
                                       const EvaluateOptions& options, const Progress& progress) {
    const Object& object = *instance.object;
    const Combination& combination = *object.combination();
    if (combination.members.empty())
        return {{object.is_region() ? Flaw::empty_region : Flaw::empty_combination, instance.path,
                 "it has no members"}};
    const std::vector<Index> idle = idle_subtractions(database, object.name(), options, progress);
    std::vector<Finding> found;
    if (idle.empty()) return found;
    const std::vector<std::string> steps = member_steps(combination);
    for (const Index member : idle)
        found.push_back({Flaw::idle_subtraction, instance.path + '/' + steps[member],
                         fmt::format("subtracting it takes nothing from {}", object.name())});
    return found;
}

/// What is missing or closes a cycle is mended in the combination that names it.
Finding finding_of(const Database& database, const SceneWarning& warning) {
    // The name of a missing member may itself hold slashes.
    std::size_t slash = warning.path.rfind('/');
    while (slash > 0 && !object_at(database, warning.path.substr(0, slash)))
        slash = warning.path.rfind('/', slash - 1);
    const std::string parent = warning.path.substr(0, slash);
    const std::string step = warning.path.substr(slash + 1);
    const ObjectPtr member = object_at(database, warning.path);
    if (!member)
        return {Flaw::missing_member, parent, fmt::format("its member {} does not exist", step)};
    if (!member->combination()) return {Flaw::invalid_primitive, warning.path, warning.message};
    if (std::ranges::count(resolve_path(database, warning.path).objects, member) > 1)
        return {Flaw::cycle, parent, fmt::format("its member {} leads back to it", step)};
    return {Flaw::nested_region, warning.path, warning.message};
}

void check_regions(const Database& database, const Scene& scene,
                   std::span<const RegionResult> results, std::vector<Finding>& found) {
    std::unordered_set<std::string> explained;
    for (const Finding& finding : found)
        if (finding.flaw != Flaw::untidy_mesh) explained.insert(finding.path);
    std::set<std::pair<const Object*, Flaw>> given;
    for (const RegionResult& result : results) {
        const RegionInstance& region = scene.regions[result.region];
        const auto add = [&](Flaw flaw, const std::string& message) {
            if (given.emplace(object_at(database, region.path).get(), flaw).second)
                found.push_back({flaw, region.path, message});
        };
        // A primitive that stands alone has had its own finding, or is a marker or a sketch.
        if (!result.boundary) {
            if (region.properties.region || !explained.contains(region.path))
                add(Flaw::failed_region, result.error);
        } else if (!result.warning.empty() || (result.boundary->triangles.empty() &&
                                               !region.bounds.finite() && !is_null(*region.tree))) {
            // Clipping leaves nothing of a ground that the model stands on.
            add(Flaw::unbounded_region, "it has no end");
        } else if (result.boundary->triangles.empty() && region.properties.region) {
            // A path may end at a primitive within the region.
            const ObjectPtr object = object_at(database, region.path);
            if (object->combination() && !object->combination()->members.empty())
                add(Flaw::empty_region, "nothing is left of it");
        }
    }
}

} // namespace

std::string_view name_of(Flaw flaw) {
    constexpr std::array names{
        "missing member",    "cycle",        "invalid primitive", "failed region",
        "empty combination", "empty region", "nested region",     "unbounded region",
        "open mesh",         "flipped mesh", "untidy mesh",       "idle subtraction"};
    return names[static_cast<std::size_t>(flaw)];
}

std::vector<Finding> check_model(const Database& database, std::span<const std::string> objects,
                                 Evaluator& evaluator, const EvaluateOptions& options,
                                 Progress& progress) {
    // First, since it refuses what would expand to too much.
    const Scene scene = expand(database, objects, {.tolerance = options.tolerance}, progress);
    std::vector<Finding> found =
        check_each(instances_below(database, objects), progress, [&](const Instance& instance) {
            return instance.object->combination()
                       ? check_combination(database, instance, options, progress)
                       : check_primitive(instance, options.tolerance);
        });
    for (const SceneWarning& warning : scene.warnings)
        found.push_back(finding_of(database, warning));
    check_regions(database, scene, evaluator.evaluate(scene, options, progress), found);
    std::ranges::stable_sort(found, {}, &Finding::flaw);
    return found;
}

std::vector<Finding> check_meshes(const Database& database, std::span<const std::string> objects,
                                  const Tolerance& tolerance, Progress& progress) {
    std::vector<Finding> found =
        check_each(instances_below(database, objects), progress,
                   [&](const Instance& instance) { return check_primitive(instance, tolerance); });
    std::ranges::stable_sort(found, {}, &Finding::flaw);
    return found;
}

} // namespace mortise
