#include "nurbs/mesh_checks.h"

#include "boolean/solids.h"
#include "mortise/math/proximity.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace mortise::breps {
namespace {

using namespace nurbs;

constexpr double degrees = 360 / whole_turn;

/// The parameters that a point of a triangle stands for.
Vec2 parameters_of(const Face& face, const Facet& facet, const Vec3& weights) {
    std::array uv = facet.uv;
    // At a pole, one parameter says nothing about which way the triangle lies.
    for (int k = 0; k < 3; ++k) {
        const SurfacePoint corner = face.surface.at(uv[k]);
        const Vec2 reach(corner.du.norm() * face.patch[0].length(),
                         corner.dv.norm() * face.patch[1].length());
        const int idle = reach.x() < reach.y() ? 0 : 1;
        const int next = (k + 1) % 3;
        const int last = (k + 2) % 3;
        if (reach[idle] < 1e-4 * reach[1 - idle])
            uv[k][idle] =
                std::lerp(uv[next][idle], uv[last][idle], weights[last] / (1 - weights[k]));
    }
    return weights[0] * uv[0] + weights[1] * uv[1] + weights[2] * uv[2];
}

/// The greater of the tilts along u and across it. On a free-form surface, the whole tilt.
double tilt(const Face& face, const SurfacePoint& truth, const Vec3& facet) {
    const Vec3 normal = face.reversed ? Vec3(-truth.normal()) : truth.normal();
    if (face.form.kind == Form::Kind::free || facet.dot(normal) <= 0)
        return angle_between(facet, normal);
    // Round a pole, the principal directions swing about within one triangle.
    if (face.form.kind == Form::Kind::sphere || face.form.kind == Form::Kind::revolution)
        return angle_between(facet, normal) / std::numbers::sqrt2;
    const Vec3 along = truth.du.normalized();
    return std::asin(
        std::max(std::abs(facet.dot(along)), std::abs(facet.dot(normal.cross(along)))));
}

void measure_triangle(const Brep& brep, const BrepMesh& mesh, std::size_t index,
                      MeshErrors& worst) {
    const Facet& facet = mesh.facets[index];
    const Face& face = brep.faces[facet.face];
    TriangleCorners corners;
    double gap = 0;
    for (int k = 0; k < 3; ++k) {
        corners[k] = mesh.points[mesh.triangles[index][k]];
        gap = std::max(gap, (face.surface.at(facet.uv[k]).point - corners[k]).norm());
    }
    const Vec3 normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
    const double longest = std::max(
        {side_of(corners, 0).length(), side_of(corners, 1).length(), side_of(corners, 2).length()});
    // A gap tips a triangle over by as much as it is wide beside the triangle's height.
    const double excuse = std::atan(4 * gap * longest / normal.norm());
    const int parts = face.form.kind == Form::Kind::plane ? 1 : 4;
    for (int i = 0; i <= parts; ++i)
        for (int j = 0; i + j <= parts; ++j) {
            const Vec3 weights = (Vec3(i, j, parts - i - j).array() + 0.01) / (parts + 0.03);
            const Vec3 point =
                weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2];
            const Vec2 uv = parameters_of(face, facet, weights);
            const SurfacePoint truth =
                face.surface.at(face.surface.nearest_from(point, uv, face.patch));
            worst.distance =
                std::max(worst.distance, std::abs((point - truth.point).dot(truth.normal())) - gap);
            const double off =
                (tilt(face, face.surface.at(uv), normal.normalized()) - excuse) * degrees;
            if (longest < 0.01 || off <= worst.normal) continue;
            worst.normal = off;
            worst.steepest_face = facet.face;
        }
}

void measure_edges(const Brep& brep, const BrepMesh& mesh, MeshErrors& worst) {
    std::vector<std::vector<std::pair<double, Index>>> samples(brep.edges.size());
    for (Index point = 0; point < mesh.points.size(); ++point)
        if (const Site& site = mesh.sites[point]; site.kind == Site::Kind::edge)
            samples[site.index].emplace_back(site.parameters.x(), point);
    for (std::size_t edge = 0; edge < samples.size(); ++edge) {
        const auto& [curve, vertices] = brep.edges[edge];
        auto& along = samples[edge];
        along.insert(along.end(),
                     {{curve.domain().from, vertices[0]}, {curve.domain().to, vertices[1]}});
        std::ranges::sort(along);
        for (std::size_t i = 1; i < along.size(); ++i) {
            const Interval range{along[i - 1].first, along[i].first};
            const LineSegment chord{mesh.points[along[i - 1].second], mesh.points[along[i].second]};
            const double gap = std::max((curve.at(range.from).point - chord.from).norm(),
                                        (curve.at(range.to).point - chord.to).norm());
            for (int k = 1; k < 14; ++k)
                worst.distance = std::max(worst.distance,
                                          chord.distance(curve.at(range.at(k / 14.0)).point) - gap);
        }
    }
}

std::string crack(const Brep& brep, const BrepMesh& mesh) {
    std::vector<std::pair<Index, Index>> sides;
    for (const Triangle& triangle : mesh.triangles)
        for (int k = 0; k < 3; ++k) sides.emplace_back(triangle[k], triangle[(k + 1) % 3]);
    std::ranges::sort(sides);
    const auto uses = edge_uses(brep);
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i)
        for (int k = 0; k < 3; ++k) {
            const Index from = mesh.triangles[i][k];
            const Index to = mesh.triangles[i][(k + 1) % 3];
            const Index edge = mesh.facets[i].edges[k];
            const std::size_t wanted = edge == no_index ? 2 : uses[edge].size();
            const std::size_t with = std::ranges::equal_range(sides, std::pair(from, to)).size();
            const std::size_t against = std::ranges::equal_range(sides, std::pair(to, from)).size();
            if (with + against != wanted || (wanted % 2 == 0 && with != against))
                return fmt::format("a side in face {} is used {} times one way and {} the other",
                                   mesh.facets[i].face, with, against);
        }
    return {};
}

} // namespace

MeshErrors measure_errors(const Brep& brep, const BrepMesh& mesh) {
    MeshErrors worst;
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) measure_triangle(brep, mesh, i, worst);
    measure_edges(brep, mesh, worst);
    return worst;
}

Boundary as_boundary(const BrepMesh& mesh) {
    Boundary boundary{mesh.points, mesh.triangles, {}, {}};
    for (const Facet& facet : mesh.facets) boundary.face_of.push_back(facet.face);
    boundary.faces.resize(boundary.face_of.back() + 1);
    return boundary;
}

std::string mesh_flaw(const Brep& brep, const BrepMesh& mesh, const Accuracy& accuracy) {
    if (std::string flaw = crack(brep, mesh); !flaw.empty()) return flaw;
    const auto [distance, normal, face] = measure_errors(brep, mesh);
    if (distance > accuracy.distance * 1.001)
        return fmt::format("it strays {} mm, and may stray {}", distance, accuracy.distance);
    if (normal > std::min(accuracy.normal * degrees * 1.001, 60.0))
        return fmt::format("a normal of face {} is {} degrees off", face, normal);
    if (std::string flaw = testing::self_intersection(as_boundary(mesh)); !flaw.empty())
        return flaw;
    return mesh.crossing_faces.empty()
               ? ""
               : fmt::format("face {} is said to cross", mesh.crossing_faces[0]);
}

} // namespace mortise::breps
