#include "mortise/io/mesh/pieces.h"

#include "mortise/boolean/single_precision.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/transform.h"

#include <fmt/core.h>

namespace mortise {

void write_pieces(AtomicFile& file, std::span<const Piece> pieces, const Progress& progress) {
    constexpr std::size_t batch_size = 64;
    while (!pieces.empty()) {
        progress.check();
        std::vector<std::string> batch(std::min(batch_size, pieces.size()));
        for_each_index(batch.size(), 1, [&](std::size_t index) { batch[index] = pieces[index](); });
        for (const std::string& bytes : batch) file.write(bytes);
        pieces = pieces.subspan(batch.size());
    }
}

Boundary placed(const Boundary& solid, const Mat4& matrix) {
    Boundary copy = solid;
    // Adding zero turns a negative zero into a positive one.
    for (Vec3& point : copy.points) point = transform_point(matrix, point) + Vec3::Zero();
    if (mirrors(matrix))
        for (Triangle& triangle : copy.triangles) std::swap(triangle[1], triangle[2]);
    return copy;
}

Boundary placed_in_floats(const PlacedMesh& mesh, const Mat4& matrix, std::string& warning,
                          const Progress& progress) {
    progress.check();
    Boundary rounded = placed(*mesh.boundary, matrix);
    if (const std::size_t crossing = round_to_single_precision(rounded, progress); crossing > 0)
        warning = fmt::format(
            "{}: {} of its triangles cross in single precision; OBJ has enough digits for it",
            mesh.name, crossing);
    return rounded;
}

} // namespace mortise
