#pragma once

#include "mortise/edit/editor.h"
#include "mortise/edit/manipulate.h"
#include "mortise/render/landmarks.h"

namespace mortise {

/// The selection as a gizmo holds it, in the world.
struct Held {
    Database database; ///< the snapshot that all this is true of
    Selection paths;
    Mover mover;

    Bounds bounds = {};
    Vec3 pivot = Vec3::Zero();
    Vec3 anchor = Vec3::Zero(); ///< the point that snaps to the grid
    Mat3 axes = Mat3::Identity();
    Wireframe wires = {}; ///< few enough to draw at each move of the mouse
    std::vector<Landmark> landmarks = {};
    std::vector<Handle> handles = {}; ///< if it is one primitive
    std::string sharing = {};         ///< see sharing_note()
};

/// Throws Error if the paths cannot be moved, or Cancelled.
Held hold(const Database& database, const Selection& paths, const EvaluateOptions& options,
          Evaluator& evaluator, Progress& progress);

/// The wireframes of the scene's primitives; its box, if those would be too many lines.
Wireframe ghost_wires(const Scene& scene);

} // namespace mortise
