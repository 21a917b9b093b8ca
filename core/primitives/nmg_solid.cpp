#include "mortise/primitives/nmg_solid.h"

#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/triangulate.h"
#include "mortise/primitives/mesh_repair.h"
#include "mortise/primitives/nmg_body.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {
namespace {

using enum ParameterKind;
using Loop = std::vector<Index>;

constexpr Parameter parameters[] = {
    {"V", "vertices", point, Repeat::list},
    {"F", "faces", text},
};

/// A body cannot be written for a face that refers to nothing.
PrimitivePtr construct_whole(const PrimitiveType& type, const Values& values) {
    PrimitivePtr made = NmgSolid::construct(type, values);
    const auto& solid = static_cast<const NmgSolid&>(*made);
    for (std::size_t f = 0; f < solid.faces.size(); ++f) {
        const std::vector<Loop>& loops = solid.faces[f].loops;
        if (loops.empty() || std::ranges::any_of(loops, &Loop::empty))
            throw Error(fmt::format("face {} has a loop with no vertices", f));
        for (const Loop& loop : loops)
            if (const Index last = std::ranges::max(loop); last >= solid.points.size())
                throw Error(fmt::format("face {} uses vertex {}, but there are only {}", f, last,
                                        solid.points.size()));
    }
    return made;
}

/// `put` has an F for each face.
void gather_faces(Settings& settings, Values& values) {
    std::vector<std::string> faces;
    std::erase_if(settings, [&](const Setting& setting) {
        if (setting.key == "F") faces.push_back(setting.value);
        return setting.key == "F";
    });
    if (!faces.empty()) values[1].text = join_list(faces);
}

void spread_faces(const Values& values, Settings& settings) {
    settings.pop_back();
    for (std::string& face : split_list(values[1].text)) settings.push_back({"F", std::move(face)});
}

void add_face(Mesh& mesh, const NmgFace& face) {
    const Loop& outline = face.loops[0];
    const Vec3 normal = loop_normal(mesh.points, outline);
    // A face with no area still closes a crack between its neighbours.
    if (normal.isZero(0) || (face.loops.size() == 1 && outline.size() == 3)) {
        for (std::size_t k = 2; k < outline.size(); ++k)
            mesh.triangles.push_back({outline[0], outline[k - 1], outline[k]});
        return;
    }

    std::vector<Index> corners;
    for (const Loop& loop : face.loops) corners.insert(corners.end(), loop.begin(), loop.end());
    std::ranges::sort(corners);
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    // Dropping a coordinate rounds nothing, so corners that are in line stay so.
    Eigen::Index up = 0;
    normal.cwiseAbs().maxCoeff(&up);
    std::vector<Vec2> flat;
    flat.reserve(corners.size());
    for (const Index corner : corners) {
        const Vec3& p = mesh.points[corner];
        flat.emplace_back(p[(up + 1) % 3], normal[up] > 0 ? p[(up + 2) % 3] : -p[(up + 2) % 3]);
    }
    std::vector<Loop> loops = wound_loops(mesh.points, face);
    std::erase_if(loops, [](const Loop& loop) { return loop.size() < 3; });
    for (Loop& loop : loops)
        for (Index& corner : loop)
            corner = std::ranges::lower_bound(corners, corner) - corners.begin();
    for (const auto& [a, b, c] : triangulate(flat, loops))
        mesh.triangles.push_back({corners[a], corners[b], corners[c]});
}

} // namespace

void store(Value& value, const std::vector<NmgFace>& faces) {
    for (const NmgFace& face : faces) {
        value.text += value.text.empty() ? "{" : " {";
        for (const Loop& loop : face.loops)
            value.text += fmt::format("{}{{{}}}", &loop == face.loops.data() ? "" : " ",
                                      format_indices(loop));
        value.text += '}';
    }
}

void load(const Value& value, std::vector<NmgFace>& faces) {
    faces.clear();
    for (const std::string& face : split_list(value.text)) {
        std::vector<Loop>& loops = faces.emplace_back().loops;
        for (const std::string& loop : split_list(face)) loops.push_back(require_indices(loop));
    }
}

const PrimitiveType NmgSolid::descriptor{"nmg",
                                         "polyhedron with holes in its faces",
                                         11,
                                         parameters,
                                         construct_whole,
                                         read_nmg_body,
                                         write_nmg_body,
                                         gather_faces,
                                         spread_faces};

std::string NmgSolid::flaw(const Tolerance& /*tolerance*/) const {
    return faces.empty() ? "it has no faces" : "";
}

PrimitivePtr NmgSolid::transformed(const Mat4& matrix) const {
    const auto copy = std::make_shared<NmgSolid>(*this);
    for (Vec3& each : copy->points) each = transform_point(matrix, each);
    if (mirrors(matrix))
        for (NmgFace& face : copy->faces)
            for (Loop& loop : face.loops) std::ranges::reverse(loop);
    return copy;
}

Bounds NmgSolid::bounds() const {
    return bounds_of(points);
}

Wireframe NmgSolid::wireframe() const {
    Wireframe lines;
    for (const NmgFace& face : faces)
        for (const Loop& loop : face.loops) {
            lines.push_back({points[loop.back()]});
            for (const Index corner : loop) lines.back().push_back(points[corner]);
        }
    return lines;
}

double NmgSolid::facet_estimate(const Tolerance& /*tolerance*/) const {
    return faces.size();
}

Shape NmgSolid::shape(const Tolerance& tolerance) const {
    Mesh mesh;
    mesh.points = points;
    for (std::size_t f = 0; f < faces.size(); ++f) {
        try {
            add_face(mesh, faces[f]);
        } catch (const Error& error) {
            throw Error(fmt::format("face {}: {}", f, error.what()));
        }
    }
    close_and_orient(mesh, true, tolerance.distance);
    find_faces(mesh, usual_crease, tolerance.distance);
    return mesh;
}

} // namespace mortise
