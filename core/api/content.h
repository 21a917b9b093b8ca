#pragma once

// What the public classes share. It is not installed.

#include "mortise/api/model.h"
#include "mortise/math/error.h"
#include "mortise/model/database.h"
#include "mortise/model/scene.h"

namespace mortise::api {

struct Model::Content {
    Database database;
    std::vector<std::string> warnings = {};

    static const Content& of(const Model& model) { return *model.content_; }
};

/// Runs `work`, and gives its failures the public type.
template <class Work> auto publicly(const Work& work) {
    try {
        return work();
    } catch (const mortise::Error& error) {
        throw Error(error.what());
    }
}

inline Vector to_public(const Vec3& vector) {
    return {vector.x(), vector.y(), vector.z()};
}

/// Throws Error for a number that cannot be a tolerance.
mortise::Tolerance checked(const Tolerance& tolerance);

/// With paths as the command line has them.
Scene scene_of(const Model& model, const std::vector<std::string>& objects, ExpandOptions options);
std::vector<std::string> warnings_of(const Scene& scene);

} // namespace mortise::api
