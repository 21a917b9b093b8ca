#pragma once

// From triangles as files hold them to the closed, outward meshes that the boolean kernel takes.

#include "mortise/math/buckets.h"
#include "mortise/primitives/primitive.h"

namespace mortise {

/// For each point, the first of those within `radius` of it that stands for itself.
std::vector<Index> nearby_originals(std::span<const Vec3> points, double radius);

/// Gives points within `radius` of each other one index, and drops the triangles that collapse.
void weld_points(Mesh& mesh, double radius);

/// The sides of triangles, grouped by the edge that they lie on. Side 3t + k runs from corner k
/// of triangle t to the next.
class Edges {
public:
    explicit Edges(const Mesh& mesh);

    std::size_t size() const { return sides_.size(); }
    std::span<const Index> operator[](Index edge) const { return sides_[edge]; }
    std::span<const Index> around(Index side) const { return sides_[edge_of_[side]]; }

private:
    Buckets<Index> sides_;
    std::vector<Index> edge_of_;
};

inline Index next_side(Index side) {
    return side % 3 == 2 ? side - 2 : side + 1;
}
inline Index side_start(const Mesh& mesh, Index side) {
    return mesh.triangles[side / 3][side % 3];
}
inline Index side_end(const Mesh& mesh, Index side) {
    return side_start(mesh, next_side(side));
}

/// Twice the area long.
Vec3 area_normal(const Mesh& mesh, const Triangle& triangle);

/// Counts of what close_and_orient() has done.
struct MeshRepairs {
    std::size_t collapsed = 0;  ///< triangles dropped for having no size
    std::size_t seam_edges = 0; ///< open edges welded to others
    std::size_t junctions = 0;
    std::size_t repeated = 0;
    std::size_t turned = 0;
};

/// Closes the seams and cracks that are within `tolerance`, and turns every triangle outwards.
/// If `oriented`, a shell inside another is a cavity only when the two wind opposite ways;
/// otherwise always. Throws an Error that says where, if there is a hole.
void close_and_orient(Mesh& mesh, bool oriented, double tolerance, MeshRepairs* repairs = nullptr);

/// Numbers the faces: one for each set of coplanar neighbours. Faces that meet at less than
/// `crease`, in radians, are taken for facets of one smooth surface.
void find_faces(Mesh& mesh, double crease, double tolerance);

/// The crease of meshes that stand for curved surfaces: just over the 20° of an 18-gon.
inline constexpr double usual_crease = 0.35;

/// Every edge once.
Wireframe edge_lines(const Mesh& mesh);

} // namespace mortise
