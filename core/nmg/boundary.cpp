#include "mortise/nmg/boundary.h"

namespace mortise {

double volume(const Boundary& boundary) {
    if (boundary.points.empty()) return 0;
    // Measured from a point of the solid, so that nothing cancels far from the origin.
    const Vec3& apex = boundary.points.front();
    double sum = 0;
    for (const auto& [a, b, c] : boundary.triangles) {
        const Vec3& corner = boundary.points[a];
        sum +=
            (corner - apex).dot((boundary.points[b] - corner).cross(boundary.points[c] - corner));
    }
    return sum / 6;
}

double area(const Boundary& boundary) {
    double sum = 0;
    for (const auto& [a, b, c] : boundary.triangles) {
        const Vec3& corner = boundary.points[a];
        sum += (boundary.points[b] - corner).cross(boundary.points[c] - corner).norm();
    }
    return sum / 2;
}

Bounds bounds(const Boundary& boundary) {
    Bounds box;
    for (const Vec3& point : boundary.points) box.add(point);
    return box;
}

std::size_t memory_used(const Boundary& boundary) {
    return sizeof boundary + boundary.points.capacity() * sizeof(Vec3) +
           boundary.triangles.capacity() * sizeof(Triangle) +
           boundary.face_of.capacity() * sizeof(Index) +
           boundary.faces.capacity() * sizeof(FaceOrigin);
}

} // namespace mortise
