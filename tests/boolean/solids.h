#pragma once

// Short ways to write CSG trees, and what must hold for every result.

#include "mortise/boolean/evaluate.h"

#include <string>

namespace mortise::testing {

CsgTree box(const Vec3& min, const Vec3& max);
CsgTree cone(const Vec3& base, const Vec3& height, double base_radius, double top_radius);
CsgTree cylinder(const Vec3& base, const Vec3& height, double radius);
CsgTree sphere(const Vec3& centre, double radius);
CsgTree torus(const Vec3& centre, const Vec3& normal, double ring_radius, double tube_radius);
CsgTree half_space(const Vec3& normal, const Vec3& point);

Mat4 placement(double angle, const Vec3& axis, const Vec3& shift = Vec3::Zero());
/// A placement that leaves nothing along an axis, and rounds every coordinate.
Mat4 askew();
CsgTree moved(CsgTree tree, const Mat4& matrix);

/// With this many steps to a circle.
EvaluateOptions with_steps(int steps);

/// What is wrong with a result; empty if it is closed, a valid radial-edge model that satisfies
/// Euler's formula, and has no degenerate or crossing triangles.
std::string flaw(const Boundary& boundary);

/// The borders of the faces, each from one point's coordinates to the next's, sorted: all there is
/// to a boundary but how its faces are cut into triangles.
std::vector<std::array<double, 6>> face_edges(const Boundary& boundary);

/// By CGAL: two triangles that meet other than in shared corners or a shared edge, or one that
/// has no area. Empty if there are none.
std::string self_intersection(const Boundary& boundary);

} // namespace mortise::testing

namespace mortise {

inline CsgTree operator+(CsgTree a, const CsgTree& b) {
    return combine(std::move(a), Token::unite, b);
}
inline CsgTree operator-(CsgTree a, const CsgTree& b) {
    return combine(std::move(a), Token::subtract, b);
}
inline CsgTree operator*(CsgTree a, const CsgTree& b) {
    return combine(std::move(a), Token::intersect, b);
}

} // namespace mortise
