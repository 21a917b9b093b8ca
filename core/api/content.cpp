#include "mortise/api/content.h"

#include "mortise/model/hierarchy.h"

namespace mortise::api {

mortise::Tolerance checked(const Tolerance& tolerance) {
    const auto& [absolute, relative, normal, distance] = tolerance;
    for (const double number : {absolute, relative, normal, distance})
        if (!std::isfinite(number) || number < 0)
            throw Error("a tolerance must be a finite number, from zero up");
    return {absolute, relative, normal, distance};
}

Scene scene_of(const Model& model, const std::vector<std::string>& objects, ExpandOptions options) {
    const Database& database = Model::Content::of(model).database;
    options.merge_repeats = true;
    return expand(database, objects.empty() ? default_objects(database) : objects, options);
}

std::vector<std::string> warnings_of(const Scene& scene) {
    std::vector<std::string> warnings;
    warnings.reserve(scene.warnings.size());
    for (const SceneWarning& warning : scene.warnings)
        warnings.push_back(warning.path + ": " + warning.message);
    return warnings;
}

} // namespace mortise::api
