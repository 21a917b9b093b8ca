#include "mortise/jobs/parallel.h"
#include "peers.h"

#include <CGAL/Exact_predicates_exact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/corefinement.h>
#include <CGAL/Surface_mesh.h>

#include <numeric>

namespace mortise::bench {
namespace {

namespace pmp = CGAL::Polygon_mesh_processing;
// Chained operations need exact constructions: rounded results would cross themselves.
using Kernel = CGAL::Exact_predicates_exact_constructions_kernel;
using SurfaceMesh = CGAL::Surface_mesh<Kernel::Point_3>;

SurfaceMesh import(const Boundary& boundary) {
    using Vertex = SurfaceMesh::Vertex_index;
    SurfaceMesh mesh;
    for (const Vec3& point : boundary.points) mesh.add_vertex({point.x(), point.y(), point.z()});
    for (const auto& [a, b, c] : boundary.triangles)
        if (mesh.add_face(Vertex(a), Vertex(b), Vertex(c)) == SurfaceMesh::null_face())
            throw std::runtime_error("CGAL: a leaf is not a manifold");
    return mesh;
}

SurfaceMesh apply(SurfaceMesh left, Token op, SurfaceMesh right) {
    std::array<boost::optional<SurfaceMesh*>, 4> outputs;
    const auto which = op == Token::unite       ? pmp::Corefinement::UNION
                       : op == Token::intersect ? pmp::Corefinement::INTERSECTION
                                                : pmp::Corefinement::TM1_MINUS_TM2;
    outputs[which] = &left;
    if (!pmp::corefine_and_compute_boolean_operations(left, right, outputs)[which])
        throw std::runtime_error("CGAL: a result is not a manifold");
    return left;
}

double volume_of(const SurfaceMesh& mesh) {
    double sum = 0;
    for (const auto face : mesh.faces()) {
        std::vector<Vec3> corners;
        for (const auto vertex : mesh.vertices_around_face(mesh.halfedge(face))) {
            const auto& point = mesh.point(vertex).approx();
            corners.emplace_back(point.x().inf(), point.y().inf(), point.z().inf());
        }
        sum += corners[0].dot(corners[1].cross(corners[2])) / 6;
    }
    return sum;
}

} // namespace

Work cgal_work(std::vector<MeshTree> trees) {
    return [trees = std::move(trees)] {
        std::vector<double> volumes(trees.size());
        for_each_index(trees.size(), 1, [&](std::size_t i) {
            std::vector<SurfaceMesh> leaves;
            for (const Boundary& leaf : trees[i].leaves) leaves.push_back(import(leaf));
            volumes[i] = volume_of(fold(trees[i], std::move(leaves), apply));
        });
        return std::reduce(volumes.begin(), volumes.end());
    };
}

} // namespace mortise::bench
