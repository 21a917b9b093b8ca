#pragma once

#include "mortise/analysis/chording.h"
#include "mortise/boolean/evaluator.h"
#include "mortise/math/proximity.h"

namespace mortise {

/// A scene with the boundaries of its regions: what the analyses start from.
struct SolvedScene {
    /// What the instances of a region share, in their own frame.
    struct Solid {
        std::shared_ptr<const CsgTree> tree;
        std::shared_ptr<const Boundary> boundary;
        std::vector<Chording> chording = {}; ///< of each face
    };

    Scene scene;
    EvaluateOptions options;
    std::vector<Solid> solids = {};
    std::vector<Index> solid_of = {};       ///< for each region; no_index if it has failed
    std::vector<std::string> warnings = {}; ///< each starts with a path, as do the errors
    std::vector<std::string> errors = {};
};

/// Throws as Evaluator::evaluate() does.
SolvedScene solve(Scene scene, Evaluator& evaluator, const EvaluateOptions& options,
                  Progress& progress);

inline bool is_air(const RegionInstance& region) {
    return region.properties.air_code != 0;
}

inline TriangleCorners corners_of(const Boundary& boundary, std::size_t triangle) {
    const auto& [a, b, c] = boundary.triangles[triangle];
    return {boundary.points[a], boundary.points[b], boundary.points[c]};
}

/// Twice the area long.
inline Vec3 area_normal(const TriangleCorners& corners) {
    return (corners[1] - corners[0]).cross(corners[2] - corners[0]);
}

} // namespace mortise
