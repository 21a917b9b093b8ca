#include "boolean/solids.h"

#include "mortise/nmg/survey.h"
#include "mortise/nmg/validate.h"
#include "mortise/primitives/ellipsoid.h"
#include "mortise/primitives/polyhedra.h"
#include "mortise/primitives/tgc.h"
#include "mortise/primitives/torus.h"

#include <algorithm>
#include <set>

namespace mortise::testing {

CsgTree box(const Vec3& min, const Vec3& max) {
    return CsgTree::of(std::make_shared<Arb8>(min, max), "box");
}

CsgTree cone(const Vec3& base, const Vec3& height, double base_radius, double top_radius) {
    return CsgTree::of(std::make_shared<Tgc>(base, height, base_radius, top_radius), "cone");
}

CsgTree cylinder(const Vec3& base, const Vec3& height, double radius) {
    return cone(base, height, radius, radius);
}

CsgTree sphere(const Vec3& centre, double radius) {
    return CsgTree::of(std::make_shared<Ellipsoid>(centre, radius), "sphere");
}

CsgTree torus(const Vec3& centre, const Vec3& normal, double ring_radius, double tube_radius) {
    return CsgTree::of(std::make_shared<Torus>(centre, normal, ring_radius, tube_radius), "torus");
}

CsgTree half_space(const Vec3& normal, const Vec3& point) {
    const Vec3 unit = normal.normalized();
    return CsgTree::of(std::make_shared<HalfSpace>(unit, unit.dot(point)), "half");
}

Mat4 placement(double angle, const Vec3& axis, const Vec3& shift) {
    Mat4 matrix = Mat4::Identity();
    matrix.topLeftCorner<3, 3>() = Eigen::AngleAxisd(angle, axis.normalized()).toRotationMatrix();
    matrix.topRightCorner<3, 1>() = shift;
    return matrix;
}

Mat4 askew() {
    return placement(0.7, {1, 2, 3}, {0.1, -7.3, 11.7});
}

CsgTree moved(CsgTree tree, const Mat4& matrix) {
    for (CsgTree::Leaf& leaf : tree.leaves)
        if (leaf.primitive) leaf.primitive = leaf.primitive->transformed(matrix);
    return tree;
}

EvaluateOptions with_steps(int steps) {
    return {.tolerance = {.relative = 0, .normal = 180.0 / steps}};
}

std::vector<std::array<double, 6>> face_edges(const Boundary& boundary) {
    std::set<std::array<Index, 3>> uses;
    for (std::size_t t = 0; t < boundary.triangles.size(); ++t)
        for (int k = 0; k < 3; ++k) {
            const Index from = boundary.triangles[t][k], to = boundary.triangles[t][(k + 1) % 3];
            if (uses.erase({to, from, boundary.face_of[t]}) == 0)
                uses.insert({from, to, boundary.face_of[t]});
        }
    std::vector<std::array<double, 6>> edges;
    for (const auto& [from, to, face] : uses) {
        const Vec3 &a = boundary.points[from], &b = boundary.points[to];
        edges.push_back({a.x(), a.y(), a.z(), b.x(), b.y(), b.z()});
    }
    std::ranges::sort(edges);
    return edges;
}

std::string flaw(const Boundary& boundary) {
    std::vector<std::array<Index, 2>> forward, backward;
    for (const Triangle& triangle : boundary.triangles)
        for (int k = 0; k < 3; ++k) {
            forward.push_back({triangle[k], triangle[(k + 1) % 3]});
            backward.push_back({triangle[(k + 1) % 3], triangle[k]});
        }
    std::ranges::sort(forward);
    std::ranges::sort(backward);
    if (forward != backward) return "it is not closed";
    if (std::string found = self_intersection(boundary); !found.empty()) return found;

    const nmg::Model model(boundary);
    const std::vector<nmg::Fault> faults = nmg::validate(model, Tolerance().distance);
    if (!faults.empty()) return faults.front().message();
    const std::optional<nmg::Euler> terms = nmg::euler(model);
    if (!terms) return "its radial-edge model is not closed";
    if (terms->genus < 0 || terms->vertices - terms->edges + terms->faces - terms->holes !=
                                2 * (terms->components - terms->genus))
        return "Euler's formula does not hold";
    return {};
}

} // namespace mortise::testing
