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

// These leave `file` to be committed. They throw Error if it cannot be written, or Cancelled.

/// One object for each mesh. Each coordinate is the shortest text that reads back exactly.
void write_obj(AtomicFile& file, std::span<const PlacedMesh> meshes, const Progress& progress);
/// Binary STL, which has single precision and no names.
void write_stl(AtomicFile& file, std::span<const PlacedMesh> meshes, const Progress& progress);

using MeshWriter = decltype(&write_obj);
/// By the file's ending; null if that is not a mesh format's.
MeshWriter find_mesh_writer(const std::string& path);

} // namespace mortise
