#include "mortise/io/mesh_file.h"

#include "mortise/boolean/single_precision.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/non_manifold.h"

#include <fmt/core.h>

#include <bit>
#include <charconv>
#include <functional>
#include <unordered_set>

namespace mortise {
namespace {

/// Makes some of a file's bytes, independently of the rest.
using Piece = std::function<std::string()>;

constexpr std::size_t items_per_piece = 2048;

/// Calls `format(first, end)` later, for ranges that together cover `count` items.
template <class Format>
void add_pieces(std::vector<Piece>& pieces, std::size_t count, const Format& format) {
    for (std::size_t first = 0; first < count; first += items_per_piece)
        pieces.push_back([=] { return format(first, std::min(first + items_per_piece, count)); });
}

/// Formatting takes longer than writing, so it is shared among the threads, a batch at a time.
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

Vec3 world_point(const PlacedMesh& mesh, std::size_t index) {
    // Adding zero turns a negative zero into a positive one.
    return transform_point(mesh.world_from_mesh, mesh.boundary->points[index]) + Vec3::Zero();
}

Triangle oriented(const Triangle& triangle, bool mirrored) {
    return mirrored ? Triangle{triangle[0], triangle[2], triangle[1]} : triangle;
}

/// Lines of a letter and the three numbers that `numbers_of` gives for an index.
template <class Numbers>
std::string obj_lines(char letter, std::size_t first, std::size_t end, const Numbers& numbers_of) {
    constexpr std::size_t longest_number = 24;
    std::string text((end - first) * (3 * longest_number + 5), '\0');
    char* out = text.data();
    for (std::size_t index = first; index < end; ++index) {
        *out++ = letter;
        for (const auto number : numbers_of(index)) {
            *out++ = ' ';
            out = std::to_chars(out, out + longest_number, number).ptr;
        }
        *out++ = '\n';
    }
    text.resize(out - text.data());
    return text;
}

std::string obj_name_line(std::string name) {
    // A name must neither end its line early nor continue it.
    std::ranges::replace_if(name, [](unsigned char c) { return c < ' '; }, '_');
    if (name.ends_with('\\')) name += '_';
    return "o " + name + '\n';
}

void append_little_endian(std::string& bytes, std::uint32_t word) {
    for (unsigned shift = 0; shift < 32; shift += 8) bytes += char(word >> shift);
}

Boundary placed(const PlacedMesh& mesh) {
    Boundary boundary = *mesh.boundary;
    for (std::size_t index = 0; index < boundary.points.size(); ++index)
        boundary.points[index] = world_point(mesh, index);
    const bool mirrored = mirrors(mesh.world_from_mesh);
    for (Triangle& triangle : boundary.triangles) triangle = oriented(triangle, mirrored);
    return boundary;
}

std::string describe_self_contact(const PlacedMesh& mesh) {
    constexpr std::size_t most_listed = 3;
    const nmg::NonManifold found = nmg::non_manifold(*mesh.boundary);
    const auto place = [&](const Vec3& point) {
        const Vec3 world = transform_point(mesh.world_from_mesh, point) + Vec3::Zero();
        return fmt::format("({:.7g}, {:.7g}, {:.7g})", world.x(), world.y(), world.z());
    };
    std::string text;
    const std::size_t count = found.edges.size() + found.vertices.size();
    for (std::size_t i = 0; i < std::min(count, most_listed); ++i) {
        text += i == 0 ? mesh.name + ": it touches itself, and so is not a manifold, " : ", ";
        text += i < found.edges.size()
                    ? fmt::format("along {} to {}", place(found.edges[i].from),
                                  place(found.edges[i].to))
                    : "at " + place(found.vertices[i - found.edges.size()].position);
    }
    if (count > most_listed) text += fmt::format(" and in {} more", count - most_listed);
    return text;
}

/// Instances are reported once, by the first of them.
std::vector<std::string> self_contacts(std::span<const PlacedMesh> meshes,
                                       const Progress& progress) {
    std::vector<const PlacedMesh*> firsts;
    std::unordered_set<const Boundary*> seen;
    for (const PlacedMesh& mesh : meshes)
        if (seen.insert(mesh.boundary.get()).second) firsts.push_back(&mesh);
    std::vector<std::string> warnings(firsts.size());
    for_each_index(firsts.size(), 1, [&](std::size_t i) {
        progress.check();
        warnings[i] = describe_self_contact(*firsts[i]);
    });
    std::erase(warnings, "");
    return warnings;
}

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

std::vector<std::string> write_obj(AtomicFile& file, std::span<const PlacedMesh> meshes,
                                   const Progress& progress) {
    std::vector<Piece> pieces;
    std::uint64_t base = 1;
    for (const PlacedMesh& mesh : meshes) {
        const Boundary& boundary = *mesh.boundary;
        const auto point = [&mesh](std::size_t index) { return world_point(mesh, index); };
        const auto face = [&boundary, base,
                           mirrored = mirrors(mesh.world_from_mesh)](std::size_t index) {
            const auto [a, b, c] = oriented(boundary.triangles[index], mirrored);
            return std::array{base + a, base + b, base + c};
        };
        pieces.emplace_back([&mesh] { return obj_name_line(mesh.name); });
        add_pieces(pieces, boundary.points.size(), [=](std::size_t first, std::size_t end) {
            return obj_lines('v', first, end, point);
        });
        add_pieces(pieces, boundary.triangles.size(), [=](std::size_t first, std::size_t end) {
            return obj_lines('f', first, end, face);
        });
        base += boundary.points.size();
    }
    write_pieces(file, pieces, progress);
    return self_contacts(meshes, progress);
}

std::vector<std::string> write_stl(AtomicFile& file, std::span<const PlacedMesh> meshes,
                                   const Progress& progress) {
    std::vector<std::string> warnings = self_contacts(meshes, progress);
    std::vector<Boundary> rounded(meshes.size());
    std::vector<std::size_t> crossing(meshes.size());
    for_each_index(meshes.size(), 1, [&](std::size_t i) {
        progress.check();
        rounded[i] = placed(meshes[i]);
        crossing[i] = round_to_single_precision(rounded[i], progress);
    });
    for (std::size_t i = 0; i < meshes.size(); ++i)
        if (crossing[i] > 0)
            warnings.push_back(fmt::format(
                "{}: {} of its triangles cross in single precision; OBJ has enough digits for it",
                meshes[i].name, crossing[i]));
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

MeshWriter find_mesh_writer(const std::string& path) {
    const std::string ending = file_ending(path);
    return ending == ".obj" ? write_obj : ending == ".stl" ? write_stl : nullptr;
}

} // namespace mortise
