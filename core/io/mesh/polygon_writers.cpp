// OBJ, OFF and PLY: lists of points, and of faces with any number of corners.

#include "mortise/io/mesh/loose_model.h"
#include "mortise/io/mesh/pieces.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/facets.h"

#include <fmt/core.h>

#include <bit>
#include <unordered_map>

namespace mortise {
namespace {

/// A solid's faces as polygons without holes.
struct Polygons {
    std::vector<Vec3> points;
    std::vector<std::vector<Index>> faces;

    explicit Polygons(const Boundary& solid) {
        const nmg::Model model(solid);
        std::vector<Index> point_of(model.vertices().slots(), no_index);
        for (const nmg::FaceId face : model.faces())
            for (const std::vector<nmg::VertexId>& polygon : nmg::polygons(model, face)) {
                std::vector<Index>& corners = faces.emplace_back();
                for (const nmg::VertexId vertex : polygon) {
                    if (point_of[vertex.index] == no_index) {
                        point_of[vertex.index] = points.size();
                        points.push_back(model.position(vertex));
                    }
                    corners.push_back(point_of[vertex.index]);
                }
            }
    }
};

/// One mesh as it is written.
struct Listing {
    const PlacedMesh* mesh;
    std::shared_ptr<const Polygons> polygons; ///< null for its triangles
    std::uint64_t base = 0;                   ///< the points before its own

    const std::vector<Vec3>& points() const {
        return polygons ? polygons->points : mesh->boundary->points;
    }
    std::size_t face_count() const {
        return polygons ? polygons->faces.size() : mesh->boundary->triangles.size();
    }

    /// `append(bytes, point)` for each point of the world.
    void add_points(std::vector<Piece>& pieces, auto append) const {
        add_pieces(pieces, points().size(), [=, this](std::size_t first, std::size_t end) {
            std::string bytes;
            // Adding zero turns a negative zero into a positive one.
            for (const Vec3& point : std::span(points()).subspan(first, end - first))
                append(bytes, Vec3(transform_point(mesh->world_from_mesh, point) + Vec3::Zero()));
            return bytes;
        });
    }

    /// `append(bytes, corners)` for each face, with the corners counted from 0 through the file.
    void add_faces(std::vector<Piece>& pieces, auto append) const {
        add_pieces(pieces, face_count(), [=, this](std::size_t first, std::size_t end) {
            const bool mirrored = mirrors(mesh->world_from_mesh);
            std::string bytes;
            std::vector<std::uint64_t> corners;
            for (std::size_t face = first; face < end; ++face) {
                corners.clear();
                for (const Index corner : polygons ? std::span<const Index>(polygons->faces[face])
                                                   : mesh->boundary->triangles[face])
                    corners.push_back(base + corner);
                if (mirrored) std::reverse(corners.begin() + 1, corners.end());
                append(bytes, corners);
            }
            return bytes;
        });
    }
};

struct Listings {
    std::vector<Listing> all;
    std::uint64_t points = 0;
    std::uint64_t faces = 0;
    std::size_t most_corners = 3;
    std::vector<std::string> warnings;

    Listings(Meshes meshes, const ExportOptions& options, const Progress& progress) {
        std::unordered_map<const Boundary*, std::shared_ptr<const Polygons>> made;
        for (const PlacedMesh& mesh : meshes) {
            progress.check();
            const auto [entry, is_new] = made.try_emplace(mesh.boundary.get());
            if (is_new && options.polygons) entry->second = polygons_of(mesh);
            const Listing& listing = all.emplace_back(Listing{&mesh, entry->second, points});
            points += listing.points().size();
            faces += listing.face_count();
        }
    }

private:
    std::shared_ptr<const Polygons> polygons_of(const PlacedMesh& mesh) {
        try {
            auto polygons = std::make_shared<const Polygons>(*mesh.boundary);
            for (const auto& face : polygons->faces)
                most_corners = std::max(most_corners, face.size());
            return polygons;
        } catch (const Error& error) {
            warnings.push_back(
                fmt::format("{}: it stays in triangles: {}", mesh.name, error.what()));
            return nullptr;
        }
    }
};

std::string obj_name_line(std::string name) {
    // A name must neither end its line early nor continue it.
    std::ranges::replace_if(name, [](unsigned char c) { return c < ' '; }, '_');
    if (name.ends_with('\\')) name += '_';
    return "o " + name + '\n';
}

void append_line(std::string& text, std::string_view start, const auto& numbers) {
    const std::size_t first = text.size();
    text += start;
    for (const auto number : numbers) append_number(text, number);
    if (start.empty()) text.erase(first, 1);
    text += '\n';
}

} // namespace

std::vector<std::string> write_obj(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress) {
    const Listings listings(meshes, options, progress);
    std::vector<Piece> pieces;
    for (const Listing& listing : listings.all) {
        pieces.emplace_back([&listing] { return obj_name_line(listing.mesh->name); });
        listing.add_points(pieces,
                           [](std::string& text, const Vec3& at) { append_line(text, "v", at); });
        listing.add_faces(pieces, [](std::string& text, std::vector<std::uint64_t>& corners) {
            for (std::uint64_t& corner : corners) ++corner;
            append_line(text, "f", corners);
        });
    }
    write_pieces(file, pieces, progress);
    return listings.warnings;
}

std::vector<std::string> write_off(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress) {
    const Listings listings(meshes, options, progress);
    file.write(fmt::format("OFF\n{} {} 0\n", listings.points, listings.faces));
    std::vector<Piece> pieces;
    for (const Listing& listing : listings.all)
        listing.add_points(pieces,
                           [](std::string& text, const Vec3& at) { append_line(text, {}, at); });
    for (const Listing& listing : listings.all)
        listing.add_faces(pieces, [](std::string& text, const std::vector<std::uint64_t>& corners) {
            append_line(text, std::to_string(corners.size()), corners);
        });
    write_pieces(file, pieces, progress);
    return listings.warnings;
}

std::vector<std::string> write_ply(AtomicFile& file, Meshes meshes, const ExportOptions& options,
                                   const Progress& progress) {
    const Listings listings(meshes, options, progress);
    if (listings.points > INT32_MAX) throw Error("PLY cannot hold more than 2147483647 points");
    // Many readers take the length of a list for one byte, whatever the header says.
    const unsigned length_size = listings.most_corners > UINT8_MAX ? 4 : 1;
    file.write(
        fmt::format("ply\nformat binary_little_endian 1.0\ncomment Mortise, in millimetres\n"
                    "element vertex {}\nproperty double x\nproperty double y\nproperty double z\n"
                    "property uchar red\nproperty uchar green\nproperty uchar blue\n"
                    "element face {}\nproperty list {} int vertex_indices\nend_header\n",
                    listings.points, listings.faces, length_size == 1 ? "uchar" : "int"));
    std::vector<Piece> pieces;
    for (const Listing& listing : listings.all)
        listing.add_points(pieces, [colour = listing.mesh->colour.value_or(plain_colour)](
                                       std::string& bytes, const Vec3& at) {
            for (const double number : at)
                append_little_endian(bytes, std::bit_cast<std::uint64_t>(number), 8);
            bytes += {char(colour.red), char(colour.green), char(colour.blue)};
        });
    for (const Listing& listing : listings.all)
        listing.add_faces(pieces,
                          [=](std::string& bytes, const std::vector<std::uint64_t>& corners) {
                              append_little_endian(bytes, corners.size(), length_size);
                              for (const std::uint64_t corner : corners)
                                  append_little_endian(bytes, corner);
                          });
    write_pieces(file, pieces, progress);
    return listings.warnings;
}

} // namespace mortise
