#pragma once

// The geometry of drawings, on a sheet whose y runs up.

#include "mortise/io/mesh_file.h"

#include <array>
#include <vector>

namespace mortise {

using Stroke = std::array<Vec2, 2>;

struct LineDrawing {
    std::vector<Stroke> seen;
    std::vector<Stroke> hidden;
};

/// The true edges and the silhouettes, in an orthographic view.
LineDrawing line_drawing(std::span<const PlacedMesh> meshes, const Mat3& view_from_world,
                         const Progress& progress);

/// Where the plane cuts the solid, seen from its front with +Z up, or from above with +Y up.
/// Outlines run counter-clockwise, and holes clockwise. A face in the plane counts as behind it.
std::vector<std::vector<Vec2>> section_loops(const PlacedMesh& mesh, const Plane& plane);

} // namespace mortise
