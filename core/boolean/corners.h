#pragma once

// Step 7, first half: which nodes and edges of the cut sheets the result needs.

#include "mortise/boolean/classify.h"

namespace mortise::kernel {

/// A node is needed if it is a corner of any face, as then every face that it is on must have it.
/// So is an edge across a face, if another face ends on it.
struct Corners {
    std::vector<Vec3> points;
    /// For each batch of sheets, for each of its points: an index into `points`, or no_index.
    std::vector<std::vector<Index>> of_sheet_point;
    /// For each batch of sheets, for each of its edges: whether it is needed.
    std::vector<std::vector<std::uint8_t>> edge_is_needed;
    /// For each vertex of a whole face that is kept.
    std::vector<Index> of_vertex;
};

Corners find_corners(const Solids& solids, const Classification& classified,
                     const Progress& progress);

} // namespace mortise::kernel
