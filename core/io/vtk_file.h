#pragma once

#include "mortise/analysis/octree.h"

#include <string>

namespace mortise {

/// Writes the full and partial cells as an unstructured grid of hexahedra in VTK's legacy text
/// format, in millimetres. Cells share their corners, and carry `level` and `full` (1, or 0 for a
/// partial one). Throws Error or Cancelled, and then leaves the file as it was.
void write_vtk(const Octree& octree, const std::string& path, const Progress& progress);

} // namespace mortise
