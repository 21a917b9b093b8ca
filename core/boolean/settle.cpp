#include "mortise/boolean/settle.h"

#include "mortise/boolean/crossings.h"
#include "mortise/nmg/slivers.h"

namespace mortise::kernel {
namespace {

/// Takes the boundary through the kernel as a mesh that crosses itself.
Assembly uncross(Boundary boundary, std::vector<std::uint8_t> crossing, const Progress& progress) {
    const Bounds box = bounds(boundary);
    Mesh mesh{std::move(boundary.points),
              std::move(boundary.triangles),
              std::move(boundary.face_of),
              {},
              true};
    for (Index face = 0; face < boundary.faces.size(); ++face)
        mesh.faces.push_back({.surface = face});
    Operands operands{
        Expression(std::array{Token::leaf}), std::vector<Operand>(1), with_room(box), {0}};
    Operand& operand = operands.list.front();
    operand.leaves = {0};
    operand.shape = std::move(mesh);
    operand.crossing = std::move(crossing);

    Geometry geometry(operands.universe);
    const Solids solids(operands, geometry, {}, progress);
    Contacts contacts = find_contacts(solids, progress);
    Assembly result = assemble(solids, classify(solids, contacts, nullptr, progress), progress);
    for (FaceOrigin& face : result.boundary.faces) face = boundary.faces[face.surface];
    return result;
}

} // namespace

Boundary settle(Boundary boundary, std::vector<std::uint8_t> doubtful, double size,
                Precision precision, const Progress& progress) {
    constexpr int most_rounds = 16;
    for (int round = 0;; ++round) {
        if (precision == Precision::single)
            for (std::size_t i = 0; i < boundary.points.size(); ++i) {
                const Vec3 rounded = boundary.points[i].cast<float>().cast<double>();
                if (rounded != boundary.points[i]) doubtful[i] = 1;
                boundary.points[i] = rounded;
            }
        remove_slivers(boundary, size, doubtful, progress);
        if (round == most_rounds) break;
        std::vector<std::uint8_t> crossing = find_crossings(boundary, doubtful, progress);
        if (crossing.empty()) break;
        Assembly cut = uncross(std::move(boundary), std::move(crossing), progress);
        boundary = std::move(cut.boundary);
        doubtful = std::move(cut.doubtful);
        if (precision == Precision::full) size /= 4;
    }
    drop_unused_points(boundary);
    drop_unused_faces(boundary);
    return boundary;
}

} // namespace mortise::kernel
