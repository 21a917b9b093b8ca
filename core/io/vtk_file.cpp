#include "mortise/io/vtk_file.h"

#include "mortise/io/file.h"

#include <fmt/format.h>

#include <algorithm>

namespace mortise {
namespace {

constexpr int hexahedron_type = 12;
/// Round the bottom and then round the top, as octants.
constexpr std::array corner_order{0, 1, 3, 2, 4, 5, 7, 6};
constexpr unsigned bits_per_axis = deepest_octree + 1;

/// A corner's place in the grid of the smallest cells, as one number.
std::uint64_t key_of(const Cell& cell, int octant, int depth) {
    const Eigen::Vector3i place = cell.child(octant).place - cell.place;
    std::uint64_t key = 0;
    for (int axis = 2; axis >= 0; --axis)
        key = key << bits_per_axis | static_cast<std::uint64_t>(place[axis])
                                         << (depth - cell.level);
    return key;
}

} // namespace

void write_vtk(const Octree& octree, const std::string& path, const Progress& progress) {
    AtomicFile file(path);
    const int depth = octree.depth();
    const auto for_each_cell = [&](const auto& visit) {
        octree.for_each_cell(depth, [&](const Cell& cell, Fill fill) {
            progress.check();
            if (fill != Fill::empty) visit(cell, fill);
        });
    };
    std::vector<std::uint64_t> corners;
    for_each_cell([&](const Cell& cell, Fill) {
        for (const int octant : corner_order) corners.push_back(key_of(cell, octant, depth));
    });
    const std::size_t cells = corners.size() / 8;
    std::ranges::sort(corners);
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());

    file.write(fmt::format("# vtk DataFile Version 3.0\nOctree of depth {}, in mm\nASCII\n"
                           "DATASET UNSTRUCTURED_GRID\nPOINTS {} double\n",
                           depth, corners.size()));
    for (const std::uint64_t key : corners) {
        progress.check();
        Cell cell{depth};
        for (unsigned axis = 0; axis < 3; ++axis)
            cell.place[axis] =
                static_cast<int>(key >> axis * bits_per_axis) & ((1 << bits_per_axis) - 1);
        const Vec3 point = octree.cube().box_of(cell).min;
        file.write(fmt::format("{} {} {}\n", point.x(), point.y(), point.z()));
    }

    file.write(fmt::format("CELLS {} {}\n", cells, 9 * cells));
    for_each_cell([&](const Cell& cell, Fill) {
        std::array<std::ptrdiff_t, 8> numbers{};
        std::ranges::transform(corner_order, numbers.begin(), [&](int octant) {
            return std::ranges::lower_bound(corners, key_of(cell, octant, depth)) - corners.begin();
        });
        file.write(fmt::format("8 {}\n", fmt::join(numbers, " ")));
    });
    const auto write_column = [&](const std::string& heading, const auto& value) {
        file.write(heading);
        for_each_cell([&](const Cell& cell, Fill fill) {
            file.write(fmt::format("{}\n", value(cell, fill)));
        });
    };
    write_column(fmt::format("CELL_TYPES {}\n", cells),
                 [](const Cell&, Fill) { return hexahedron_type; });
    write_column(fmt::format("CELL_DATA {}\nSCALARS full int 1\nLOOKUP_TABLE default\n", cells),
                 [](const Cell&, Fill fill) { return fill == Fill::full ? 1 : 0; });
    write_column("SCALARS level int 1\nLOOKUP_TABLE default\n",
                 [](const Cell& cell, Fill) { return cell.level; });
    file.commit();
}

} // namespace mortise
