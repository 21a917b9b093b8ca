#pragma once

#include "mortise/math/types.h"
#include "mortise/model/attributes.h"

#include <optional>
#include <string>
#include <vector>

namespace mortise {

/// For what has no colour, in a format that needs one.
inline constexpr Colour plain_colour{190, 195, 205};

/// Triangles as a file has them. Their indices are in range, and their points finite.
struct LooseMesh {
    std::string name = {};
    std::vector<Vec3> points = {};
    std::vector<Triangle> triangles = {};
    std::optional<Colour> colour = {};
    std::vector<Vec3> normals = {}; ///< of each point, or none
};

/// What a mesh file holds.
struct LooseModel {
    struct Use {
        std::size_t mesh = 0;
        Mat4 matrix = Mat4::Identity();
        std::vector<std::string> path = {}; ///< the names from its top down to itself
    };

    std::vector<LooseMesh> meshes = {};
    std::vector<Use> uses = {}; ///< with none, each mesh stands once, where it is
    std::optional<double> mm_per_unit = {};
    std::vector<std::string> warnings = {};
};

} // namespace mortise
