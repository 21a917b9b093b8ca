#pragma once

#include "mortise/model/csg_tree.h"
#include "mortise/nmg/boundary.h"

#include <glm/vec3.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace mortise {

struct Vertex {
    glm::vec3 position{};     ///< from the geometry's origin
    std::uint32_t normal = 0; ///< ten signed bits each of x, y and z
    float dash = 0;           ///< on a dashed line, a positive distance along it
};

std::uint32_t pack_normal(const Vec3& normal);

/// Triangles or line segments, ready to be copied into a buffer.
struct Geometry {
    Vec3 origin = Vec3::Zero(); ///< in its middle, where single precision serves it best
    double radius = 0;
    std::vector<Vertex> vertices;
    std::vector<Index> indices;
};
using GeometryPtr = std::shared_ptr<const Geometry>;

/// Triangles, smooth across the facets of each surface. `mirrored` reverses them, for an instance
/// whose matrix will reverse them again.
Geometry surface_geometry(const Boundary& boundary, bool mirrored);

enum class Edges : std::uint8_t {
    true_edges, ///< between surfaces, and where one surface folds sharply
    all,        ///< between faces
};
Geometry edge_geometry(const Boundary& boundary, Edges which);

/// A line along the outward normal from a point in each face.
Geometry whisker_geometry(const Boundary& boundary);

/// The wireframes of the leaves, or of those that `wanted` picks. What is subtracted is dashed.
Geometry wire_geometry(const CsgTree& tree,
                       const std::function<bool(const CsgTree::Leaf&)>& wanted = {});

/// The same wires in fewer segments, which stray from them by no more than `deviation`.
Geometry roughened(const Geometry& wires, double deviation);

} // namespace mortise
