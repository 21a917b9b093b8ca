#include "mortise/nmg/adjacency.h"

#include <algorithm>

namespace mortise {

Adjacency::Adjacency(const Boundary& solid) : normals(solid.faces.size(), Vec3::Zero()) {
    std::vector<std::array<Index, 3>> sides;
    sides.reserve(3 * solid.triangles.size());
    for (std::size_t index = 0; index < solid.triangles.size(); ++index) {
        const auto [a, b, c] = solid.triangles[index];
        const Index face = solid.face_of[index];
        const Vec3& first = solid.points[a];
        normals[face] += (solid.points[b] - first).cross(solid.points[c] - first);
        for (const auto& [from, to] : {std::pair(a, b), {b, c}, {c, a}})
            sides.push_back({std::min(from, to), std::max(from, to), face});
    }
    for (Vec3& normal : normals) normal.normalize();

    // Each edge has an even number of sides, which sorting brings together.
    std::ranges::sort(sides);
    for (std::size_t index = 0; index + 1 < sides.size(); index += 2) {
        const auto [from, to, face] = sides[index];
        const Index other = sides[index + 1][2];
        if (face == other) continue;
        edges.push_back(
            {{from, to}, {face, other}, solid.faces[face].surface != solid.faces[other].surface});
    }
}

} // namespace mortise
