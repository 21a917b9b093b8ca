#include "model_input.h"

#include "mortise/model/hierarchy.h"
#include "terminal.h"

namespace mortise {

Scene expand_objects(const Database& database, const std::string& path,
                     std::vector<std::string> objects, ExpandOptions options) {
    if (objects.empty()) objects = default_objects(database);
    if (objects.empty()) print_warning(path + ": it holds no geometry");
    options.merge_repeats = true;
    return in_file(path, [&] { return expand(database, objects, options); });
}

void print_warnings(const Scene& scene) {
    for (const SceneWarning& warning : scene.warnings)
        print_warning(warning.path + ": " + warning.message);
}

} // namespace mortise
