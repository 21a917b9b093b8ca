#pragma once

// What the ray tracer is compared with. Each check gives the first fault, or empty text.

#include "boolean/solids.h"
#include "mortise/raytrace/tracer.h"

#include <functional>
#include <random>

namespace mortise::testing {

/// A region for each tree, named /0, /1 and so on.
Scene scene_of(const std::vector<CsgTree>& trees);

/// The ends of the partitions, in order.
std::vector<double> ends_along(const RayScene& scene, const Vec3& origin, const Vec3& direction);

/// From outside the box, through random points of it.
std::vector<Ray> random_rays(const Bounds& box, int count, std::mt19937& random);
/// Along axes and diagonals through the whole-numbered multiples of `pitch` in the box: they lie in
/// faces, graze, and go through edges and apexes.
std::vector<Ray> awkward_rays(const Bounds& box, double pitch, int count, std::mt19937& random);
/// Packets of neighbours, some of which start inside the box.
std::vector<Ray> coherent_rays(const Bounds& box, int packets, std::mt19937& random);

/// Negative inside a solid, and of about the size of the distance from it.
using Equation = std::function<double(double x, double y, double z)>;

/// The scene is that solid, moved by the rigid `placement`; the rays are given unmoved.
std::string interval_fault(const RayScene& scene, const Mat4& placement, const Equation& equation,
                           std::span<const Ray> rays);
/// Normals and curvatures against the equation's finite differences, wherever it is smooth.
std::string surface_fault(const RayScene& scene, const Mat4& placement, const Equation& equation,
                          std::span<const Ray> rays);

/// Against the kernel's mesh of the tree, which may differ only within `slack` of a leaf's facets.
std::string mesh_fault(const CsgTree& tree, const EvaluateOptions& options, double slack,
                       std::span<const Ray> rays);
/// Against the regions' expressions, evaluated plainly on the intervals of their leaves.
std::string expression_fault(const RayScene& scene, std::span<const Ray> rays);
/// First hits, blockers, the first n and all the packet queries, with each instruction set that
/// this processor has, against all the partitions of single rays without SIMD.
std::string query_fault(const RayScene& scene, std::span<const Ray> rays);

} // namespace mortise::testing
