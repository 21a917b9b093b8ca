#pragma once

#include "mortise/io/database_file.h"

#include <optional>

namespace mortise {

/// Whether it ends in `.stl`, `.obj`, `.ply`, `.off` or `.3mf`, in any case.
bool has_mesh_ending(const std::string& path);

struct ImportedMesh {
    std::string region;
    std::size_t triangles = 0;
    std::string repairs = {}; ///< in words; empty if it needed none
    std::string problem = {}; ///< why it is still no solid
};

struct MeshImport {
    LoadedDatabase loaded; ///< whose warnings tell of the repairs and the problems too
    std::string top;
    std::vector<ImportedMesh> meshes;
    bool unit_is_guessed = false;
};

/// Each mesh becomes a region of one bot, welded, closed if it nearly is, and facing outwards.
/// With no unit given it is the file's, or else the millimetre.
/// Throws Error, naming the file, the position and the cause, or Cancelled.
MeshImport import_meshes(const std::string& path, std::optional<double> mm_per_unit,
                         const Progress& progress);

} // namespace mortise
