#include "nmg/solids.h"

#include "mortise/nmg/geometry.h"
#include "mortise/nmg/validate.h"

#include <algorithm>
#include <stdexcept>

namespace mortise::nmg {

std::ostream& operator<<(std::ostream& out, const Counts& counts) {
    return out << counts.vertices << " vertices, " << counts.edges << " edges, " << counts.faces
               << " faces, " << counts.holes << " holes, " << counts.shells << " shells, "
               << counts.wire_loops << " wire loops, " << counts.wire_edges << " wire edges, "
               << counts.lone_vertices << " lone vertices";
}

std::ostream& operator<<(std::ostream& out, const Euler& terms) {
    return out << terms.vertices << " - " << terms.edges << " + " << terms.faces << " - "
               << terms.holes << " = 2(" << terms.components << " - " << terms.genus << ")";
}

namespace test {

Voxels block(const Cell& low, const Cell& high) {
    Voxels voxels;
    for (int x = low[0]; x < high[0]; ++x)
        for (int y = low[1]; y < high[1]; ++y)
            for (int z = low[2]; z < high[2]; ++z) voxels.insert({x, y, z});
    return voxels;
}

Voxels operator+(Voxels one, const Voxels& other) {
    one.insert(other.begin(), other.end());
    return one;
}

Voxels operator-(Voxels one, const Voxels& other) {
    for (const Cell& cell : other) one.erase(cell);
    return one;
}

Voxels random_voxels(std::mt19937& random, int size, double density) {
    Voxels voxels = block({0, 0, 0}, {size, size, size});
    std::erase_if(voxels, [&](const Cell&) { return random() > density * std::mt19937::max(); });
    return voxels;
}

Mesh::Mesh(const Voxels& voxels) {
    std::map<std::array<int, 3>, Index> planes;
    for (const Cell& cell : voxels)
        for (int axis = 0; axis < 3; ++axis)
            for (const int step : {-1, 1}) {
                Cell beyond = cell;
                beyond[axis] += step;
                if (voxels.contains(beyond)) continue;
                Vec3 corner(cell[0], cell[1], cell[2]);
                corner[axis] += step > 0;
                const Vec3 across = Vec3::Unit((axis + (step > 0 ? 1 : 2)) % 3);
                const Vec3 up = Vec3::Unit((axis + (step > 0 ? 2 : 1)) % 3);
                const auto [plane, is_new] = planes.try_emplace({axis, step, cell[axis]});
                if (is_new) plane->second = new_face();
                add_polygon({corner, corner + across, corner + across + up, corner + up},
                            plane->second);
            }
}

Index Mesh::new_face() {
    const auto face = static_cast<Index>(boundary_.faces.size());
    boundary_.faces.push_back({.leaf = 100 + face, .surface = 200 + face});
    return face;
}

void Mesh::add_polygon(const std::vector<Vec3>& corners, Index face) {
    std::vector<Index> points;
    for (const Vec3& corner : corners) {
        const auto [entry, is_new] =
            points_.try_emplace({corner.x(), corner.y(), corner.z()}, points_.size());
        if (is_new) boundary_.points.push_back(corner);
        points.push_back(entry->second);
    }
    for (std::size_t i = 2; i < points.size(); ++i) {
        boundary_.triangles.push_back({points[0], points[i - 1], points[i]});
        boundary_.face_of.push_back(face);
    }
}

Mesh& Mesh::add_face(const std::vector<Vec3>& corners) {
    add_polygon(corners, new_face());
    return *this;
}

Mesh& Mesh::add_tetrahedron(const std::array<Vec3, 4>& corners, bool is_void) {
    auto [a, b, c, d] = corners;
    if (((b - a).cross(c - a).dot(d - a) < 0) != is_void) std::swap(a, b);
    return add_face({a, c, b}).add_face({a, b, d}).add_face({b, c, d}).add_face({c, a, d});
}

Mesh& Mesh::add_blade(const Vec3& from, const Vec3& to, double height, bool is_void) {
    const Vec3 ridge = (from + to) / 2 + Vec3(0, 0, height);
    const Vec3 aside = (to - from).cross(Vec3::UnitZ()) / 8;
    return add_tetrahedron({from, to, ridge + aside, ridge - aside}, is_void);
}

Model model_of(const Voxels& voxels) {
    return Model(Mesh(voxels).boundary());
}

Model unit_cube() {
    return model_of({{0, 0, 0}});
}

Boundary scrambled(Boundary boundary, std::mt19937& random) {
    std::uniform_real_distribution<double> number(-1, 1);
    const auto direction = [&] { return Vec3{number(random), number(random), number(random)}; };
    const Mat3 turn = Eigen::AngleAxisd(3 * number(random), direction().normalized()).matrix();
    const Vec3 shift = 1000 * direction();
    for (Vec3& point : boundary.points) point = turn * point + shift;
    for (std::size_t i = boundary.triangles.size(); i > 1; --i) {
        const std::size_t other = random() % i;
        std::swap(boundary.triangles[i - 1], boundary.triangles[other]);
        std::swap(boundary.face_of[i - 1], boundary.face_of[other]);
    }
    return boundary;
}

std::string faults_of(const Model& model) {
    std::string text;
    for (const Fault& fault : validate(model, tolerance)) text += fault.message() + "\n";
    return text;
}

double total_volume(const Model& model) {
    double sum = 0;
    for (const ShellId shell : model.shells()) sum += volume(model, shell);
    return sum;
}

VertexId vertex_at(const Model& model, const Vec3& position) {
    for (const VertexId vertex : model.vertices())
        if (model.position(vertex) == position) return vertex;
    throw std::logic_error("no vertex there");
}

EdgeUseId use_between(const Model& model, const Vec3& from, const Vec3& to) {
    for (const EdgeUseId use : model.tables().edge_uses)
        if (model.position(model.start(use)) == from && model.position(model.end(use)) == to &&
            (model.on_front(use) || !model.loop_of(use)))
            return use;
    throw std::logic_error("no edge use there");
}

FaceId face_towards(const Model& model, const Vec3& normal) {
    return std::ranges::max(model.faces(), {}, [&](FaceId face) {
        return model.plane(face).normal.isApprox(normal) ? area(model, face) : 0;
    });
}

} // namespace test
} // namespace mortise::nmg
