#pragma once

#include "mortise/math/bounds.h"
#include "mortise/math/types.h"

#include <vector>

namespace mortise {

/// Where a planar face of an evaluated solid came from.
struct FaceOrigin {
    Index leaf = 0;    ///< of the evaluated tree; no_index where an unbounded solid was clipped
    Index surface = 0; ///< equal for the faces of one smooth surface; other edges are true edges

    Index plane = 0; ///< a digest of its exact, oriented plane, the same in every evaluation

    bool operator==(const FaceOrigin&) const = default;
};

/// An evaluated solid in the compact form that is cached, drawn and exported. The radial-edge
/// model is this with its adjacencies spelled out.
///
/// Each edge is used equally often in both directions: twice in all, or more where the solid
/// touches itself. Edge-connected triangles with one entry of `faces` make up a maximal face.
struct Boundary {
    std::vector<Vec3> points;
    std::vector<Triangle> triangles;
    std::vector<Index> face_of; ///< for each triangle, its index into `faces`
    std::vector<FaceOrigin> faces;

    bool operator==(const Boundary&) const = default;
};

double volume(const Boundary& boundary);
double area(const Boundary& boundary);
Bounds bounds(const Boundary& boundary);
std::size_t memory_used(const Boundary& boundary);

} // namespace mortise
