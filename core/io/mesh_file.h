#pragma once

#include "mortise/io/file.h"
#include "mortise/jobs/progress.h"
#include "mortise/nmg/boundary.h"

#include <memory>
#include <span>
#include <string>

namespace mortise {

/// A named solid in its place.
struct PlacedMesh {
    std::string name;
    std::shared_ptr<const Boundary> boundary;
    Mat4 world_from_mesh = Mat4::Identity();
};

// These leave `file` to be committed, and return warnings that name a mesh: above all, where it
// touches itself, which some programs refuse. They throw Error if `file` cannot be written, or
// Cancelled.

/// One object for each mesh. Each coordinate is the shortest text that reads back exactly.
std::vector<std::string> write_obj(AtomicFile& file, std::span<const PlacedMesh> meshes,
                                   const Progress& progress);
/// Binary STL, which has no names, and single precision: each mesh is mended after rounding to
/// that.
std::vector<std::string> write_stl(AtomicFile& file, std::span<const PlacedMesh> meshes,
                                   const Progress& progress);

using MeshWriter = decltype(&write_obj);
/// By the file's ending; null if that is not a mesh format's.
MeshWriter find_mesh_writer(const std::string& path);

} // namespace mortise
