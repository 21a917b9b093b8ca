#pragma once

#include "mortise/nmg/model.h"
#include "mortise/nmg/survey.h"

#include <map>
#include <ostream>
#include <random>
#include <set>
#include <string>

namespace mortise::nmg {

std::ostream& operator<<(std::ostream& out, const Counts& counts);
std::ostream& operator<<(std::ostream& out, const Euler& terms);

namespace test {

constexpr double tolerance = 1e-6;

using Cell = std::array<int, 3>;
using Voxels = std::set<Cell>;

/// The unit cubes from `low` up to, but not including, `high`.
Voxels block(const Cell& low, const Cell& high);
Voxels operator+(Voxels one, const Voxels& other);
Voxels operator-(Voxels one, const Voxels& other);
Voxels random_voxels(std::mt19937& random, int size, double density);

/// Gathers polygons into a Boundary, welding equal points.
class Mesh {
public:
    Mesh() = default;
    /// Two triangles for each exposed square, and one face number for each oriented plane.
    explicit Mesh(const Voxels& voxels);

    /// A face of its own. The polygon must be convex.
    Mesh& add_face(const std::vector<Vec3>& corners);
    Mesh& add_tetrahedron(const std::array<Vec3, 4>& corners, bool is_void = false);
    /// A tetrahedron that stands on its edge from `from` to `to`, `height` up or down.
    Mesh& add_blade(const Vec3& from, const Vec3& to, double height, bool is_void = false);

    const Boundary& boundary() const { return boundary_; }

private:
    Index new_face();
    void add_polygon(const std::vector<Vec3>& corners, Index face);

    Boundary boundary_;
    std::map<std::array<double, 3>, Index> points_;
};

Model model_of(const Voxels& voxels);
Model unit_cube();
/// Turned about a random axis, moved, and with its triangles shuffled.
Boundary scrambled(Boundary boundary, std::mt19937& random);

/// The validator's messages, one a line.
std::string faults_of(const Model& model);
double total_volume(const Model& model);

VertexId vertex_at(const Model& model, const Vec3& position);
/// A front use, or that of a wire edge.
EdgeUseId use_between(const Model& model, const Vec3& from, const Vec3& to);
/// The largest one.
FaceId face_towards(const Model& model, const Vec3& normal);

} // namespace test
} // namespace mortise::nmg
