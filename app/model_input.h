#pragma once

// What the commands that read a model have in common.

#include "mortise/math/error.h"
#include "mortise/model/scene.h"

namespace mortise {

/// For work whose errors name an object, but not its file.
template <class Work> auto in_file(const std::string& path, const Work& work) {
    try {
        return work();
    } catch (const Error& error) {
        throw Error(path + ": " + error.what());
    }
}

/// Expands the objects that a command line names in the file at `path`; with none, its top objects.
Scene expand_objects(const Database& database, const std::string& path,
                     std::vector<std::string> objects, ExpandOptions options);

void print_warnings(const Scene& scene);

} // namespace mortise
