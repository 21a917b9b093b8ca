#pragma once

#include "mortise/nurbs/box_pairs.h"
#include "mortise/nurbs/face_mesh.h"

namespace mortise::nurbs {

struct FaceTriangle {
    Index face, triangle;

    auto operator<=>(const FaceTriangle&) const = default;
};

/// Finds the triangles that meet other than in the points and chords that they share. Those that
/// rounding cannot tell from meeting count too.
class CrossingFinder {
public:
    using Pair = std::array<FaceTriangle, 2>;

    /// Looks only at pairs of which at least one is in a face that has changed since the last call.
    std::vector<Pair> find(std::span<const FaceMesh> meshes, const std::vector<bool>& changed,
                           const Progress& progress);

private:
    std::vector<BoxPairs> trees_; // of each face's triangles
};

} // namespace mortise::nurbs
