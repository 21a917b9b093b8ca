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
    /// On a dashed line, a positive distance along it. On an edge that knows its sides, the bits of
    /// a second normal, which make a negative number.
    float dash = 0;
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

inline GeometryPtr shared(Geometry geometry) {
    return std::make_shared<const Geometry>(std::move(geometry));
}

/// Empty, for what lies in the box.
Geometry geometry_within(const Bounds& box);
Index add_vertex(Geometry& geometry, const Vec3& point, const Vec3& normal = Vec3::Zero());
/// `mirrored`, here and below, reverses triangles for an instance whose matrix reverses them again.
void add_triangle(Geometry& geometry, const Triangle& corners, bool mirrored);

enum class Smoothing : std::uint8_t {
    across_facets, ///< of each surface
    none,
};
Geometry surface_geometry(const Boundary& boundary, bool mirrored,
                          Smoothing smoothing = Smoothing::across_facets);

/// The true edges: between surfaces, and where one surface folds sharply.
Geometry edge_geometry(const Boundary& boundary);

enum class EdgeSet : std::uint8_t { all, within_surfaces };
/// Edges between faces, each with the normals of the faces on its two sides.
Geometry sided_edge_geometry(const Boundary& boundary, EdgeSet which);

enum class Sheets : std::uint8_t { bare_surfaces, all_meshes };
/// The triangles of the bags of triangles that are not subtracted, wound as they are stored.
Geometry sheet_geometry(const CsgTree& tree, Sheets which, bool mirrored);

/// A line along the outward normal from a point in each face.
Geometry whisker_geometry(const Boundary& boundary);

/// The wireframes of the leaves, or of those that `wanted` picks. What is subtracted is dashed.
Geometry wire_geometry(const CsgTree& tree,
                       const std::function<bool(const CsgTree::Leaf&)>& wanted = {});

/// The same wires in fewer segments, which stray from them by no more than `deviation`.
Geometry roughened(const Geometry& wires, double deviation);

} // namespace mortise
