#pragma once

#include "mortise/api/model.h"

#include <cstdint>

namespace mortise::api {

/// One instance of a region, evaluated: a closed mesh, where it stands in the world.
struct Mesh {
    std::string path; ///< such as /all/cab/door.r
    std::vector<Vector> points;
    std::vector<std::array<std::uint32_t, 3>> triangles; ///< counter-clockwise from outside
    double volume = 0;
    double area = 0;
    std::string error; ///< why it could not be evaluated; empty if it was
};

struct Evaluation {
    std::vector<Mesh> meshes;          ///< in the order of the trees, air included
    std::vector<std::string> warnings; ///< such as a missing member, which counts as empty
};

/// Evaluates the booleans of some names or paths, or of the top objects, on all cores. Throws Error
/// if one does not exist or a limit is exceeded.
Evaluation evaluate(const Model& model, const std::vector<std::string>& objects = {},
                    const Tolerance& tolerance = {});

} // namespace mortise::api
