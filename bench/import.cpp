// How the import of a mesh grows with its size: import [TRIANGLES...]

#include "measure.h"
#include "mortise/io/mesh_file.h"
#include "mortise/io/mesh_import.h"
#include "mortise/math/text.h"
#include "mortise/primitives/shape.h"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

namespace {

using namespace mortise;
namespace fs = std::filesystem;

Boundary torus(double triangles) {
    const auto steps = static_cast<Index>(std::sqrt(triangles / 2));
    Boundary solid;
    for (Index around = 0; around < steps; ++around)
        for (Index across = 0; across < steps; ++across) {
            const Vec2 ring = unit_circle(double(around) / steps);
            const Vec2 tube = 30 * unit_circle(double(across) / steps);
            solid.points.emplace_back((100 + tube.x()) * ring.x(), (100 + tube.x()) * ring.y(),
                                      tube.y());
            const auto at = [&](Index i, Index j) {
                return (around + i) % steps * steps + (across + j) % steps;
            };
            solid.triangles.push_back({at(0, 0), at(1, 0), at(1, 1)});
            solid.triangles.push_back({at(0, 0), at(1, 1), at(0, 1)});
        }
    solid.face_of.resize(solid.triangles.size());
    solid.faces.resize(1);
    return solid;
}

void write_binary_stl(const Boundary& solid, AtomicFile& file) {
    const auto write = [&](const auto& value) {
        file.write({reinterpret_cast<const char*>(&value), sizeof value});
    };
    write(std::array<char, 80>{});
    write(static_cast<std::uint32_t>(solid.triangles.size()));
    for (const Triangle& triangle : solid.triangles) {
        write(std::array<float, 3>{});
        for (const Index corner : triangle)
            write(Eigen::Vector3f(solid.points[corner].cast<float>()));
        write(std::uint16_t{});
    }
}

/// In a process of its own, so that this one starts no threads and keeps no memory.
void write_torus(const std::string& path, double triangles) {
    if (const pid_t child = fork(); child != 0) return void(waitpid(child, nullptr, 0));
    const std::array meshes{PlacedMesh{"/torus", std::make_shared<Boundary>(torus(triangles))}};
    AtomicFile file(path);
    if (file_ending(path) == ".stl")
        write_binary_stl(*meshes[0].boundary, file);
    else
        export_format(path).write(file, meshes, {}, Progress::unwatched());
    file.commit();
    _exit(0);
}

} // namespace

int main(int argc, char** argv) try {
    std::vector<double> sizes;
    for (const char* word : std::span(argv + 1, argc - 1)) sizes.push_back(require_number(word));
    if (sizes.empty()) sizes = {1e6, 1e7};
    fmt::print("| Format | Triangles | Seconds | ns a triangle | Peak bytes a triangle "
               "|\n|---|---|---|---|---|\n");
    for (const char* ending : {".stl", ".obj", ".ply"})
        for (const double size : sizes) {
            const std::string path =
                fs::temp_directory_path() / fmt::format("mortise-{}{}", getpid(), ending);
            std::fflush(stdout);
            write_torus(path, size);
            const auto found = bench::measure([&] {
                return [&] {
                    return double(
                        import_meshes(path, {}, Progress::unwatched()).meshes.at(0).triangles);
                };
            });
            fs::remove(path);
            if (!found) return 1;
            fmt::print("| {} | {:.0f} | {:.2f} | {:.0f} | {:.0f} |\n", ending + 1, found->result,
                       found->seconds, 1e9 * found->seconds / found->result,
                       1.048576e6 * found->process_megabytes / found->result);
        }
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
