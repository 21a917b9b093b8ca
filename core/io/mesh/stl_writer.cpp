#include "mortise/io/mesh/pieces.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"

#include <bit>

namespace mortise {
namespace {

std::string stl_facets(const Boundary& mesh, std::size_t first, std::size_t end) {
    std::string bytes;
    for (std::size_t index = first; index < end; ++index) {
        const Vec3& a = mesh.points[mesh.triangles[index][0]];
        const Vec3& b = mesh.points[mesh.triangles[index][1]];
        const Vec3& c = mesh.points[mesh.triangles[index][2]];
        for (const Vec3& vector : {(b - a).cross(c - a).normalized(), a, b, c})
            for (const double number : vector)
                append_little_endian(bytes, std::bit_cast<std::uint32_t>(float(number)));
        bytes.append(2, '\0');
    }
    return bytes;
}

} // namespace

std::vector<std::string> write_stl(AtomicFile& file, Meshes meshes,
                                   const ExportOptions& /*options*/, const Progress& progress) {
    std::vector<std::string> warnings(meshes.size());
    std::vector<Boundary> rounded(meshes.size());
    for_each_index(meshes.size(), 1, [&](std::size_t i) {
        rounded[i] = placed_in_floats(meshes[i], meshes[i].world_from_mesh, warnings[i], progress);
    });
    std::erase(warnings, "");
    std::vector<Piece> pieces;
    std::uint64_t count = 0;
    for (const Boundary& mesh : rounded) {
        count += mesh.triangles.size();
        if (count > UINT32_MAX) throw Error("STL cannot hold more than 4294967295 triangles");
        add_pieces(pieces, mesh.triangles.size(), [&mesh](std::size_t first, std::size_t end) {
            return stl_facets(mesh, first, end);
        });
    }
    // Readers take a file that begins with "solid" for text.
    std::string header = "Mortise binary STL, in millimetres";
    header.resize(80, ' ');
    append_little_endian(header, count);
    file.write(header);
    write_pieces(file, pieces, progress);
    return warnings;
}

} // namespace mortise
