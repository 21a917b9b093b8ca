#include "mortise/io/mesh_file.h"

#include "mortise/io/mesh/pieces.h"
#include "mortise/io/packages/packages.h"
#include "mortise/io/text.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/nmg/non_manifold.h"
#include "mortise/nmg/refine.h"

#include <fmt/core.h>

#include <map>
#include <unordered_map>
#include <unordered_set>

namespace mortise {
namespace {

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

/// A point for each surface that meets at it, with that surface's normal there.
void add_normals(const Boundary& solid, LooseMesh& mesh) {
    std::map<std::pair<Index, Index>, Index> copies;
    mesh.points.clear();
    for (std::size_t index = 0; index < solid.triangles.size(); ++index) {
        const auto [a, b, c] = solid.triangles[index];
        const Vec3 normal =
            (solid.points[b] - solid.points[a]).cross(solid.points[c] - solid.points[a]);
        for (Index& corner : mesh.triangles[index]) {
            const auto [copy, is_new] = copies.try_emplace(
                {corner, solid.faces[solid.face_of[index]].surface}, mesh.points.size());
            if (is_new) {
                mesh.points.push_back(solid.points[corner]);
                mesh.normals.emplace_back(Vec3::Zero());
            }
            mesh.normals[corner = copy->second] += normal;
        }
    }
    for (Vec3& normal : mesh.normals)
        normal = normal.isZero(0) ? Vec3::UnitZ() : normal.normalized();
}

/// Instances of one colour share a mesh. A mirror is put into the mesh, since readers differ on
/// what it does to a triangle.
LooseModel with_instances(Meshes meshes, bool smooth, const Progress& progress) {
    LooseModel model;
    std::map<std::tuple<const Boundary*, bool, std::string>, std::size_t> known;
    for (const PlacedMesh& mesh : meshes) {
        if (mesh.boundary->triangles.empty()) continue;
        const bool mirrored = mirrors(mesh.world_from_mesh);
        const Mat4 flip = Eigen::Vector4d(mirrored ? -1 : 1, 1, 1, 1).asDiagonal();
        const auto [entry, is_new] = known.try_emplace(
            {mesh.boundary.get(), mirrored, mesh.colour ? to_string(*mesh.colour) : ""},
            model.meshes.size());
        const std::vector<std::string> path = split_path(as_utf8(mesh.name));
        model.uses.push_back({entry->second, mesh.world_from_mesh * flip, path});
        if (!is_new) continue;
        const Boundary solid =
            placed_in_floats(mesh, flip, model.warnings.emplace_back(), progress);
        model.meshes.push_back({path.back(), solid.points, solid.triangles, mesh.colour});
        if (smooth) add_normals(solid, model.meshes.back());
    }
    std::erase(model.warnings, "");
    return model;
}

std::vector<std::string> write_package(AtomicFile& file, Meshes meshes,
                                       const ExportOptions& /*options*/, const Progress& progress) {
    const LooseModel model = with_instances(meshes, false, progress);
    file.write(packages().write_3mf(model));
    return model.warnings;
}

template <bool binary>
std::vector<std::string> write_scene(AtomicFile& file, Meshes meshes,
                                     const ExportOptions& /*options*/, const Progress& progress) {
    const LooseModel model = with_instances(meshes, true, progress);
    file.write(packages().write_gltf(model, binary));
    return model.warnings;
}

constexpr std::array formats{
    ExportFormat{".obj", "Wavefront OBJ", ExportFormat::polygons, write_obj},
    ExportFormat{".stl", "STL", ExportFormat::triangles, write_stl},
    ExportFormat{".3mf", "3MF", ExportFormat::triangles, write_package},
    ExportFormat{".ply", "PLY", ExportFormat::polygons, write_ply},
    ExportFormat{".off", "OFF", ExportFormat::polygons, write_off},
    ExportFormat{".glb", "Binary glTF", ExportFormat::triangles, write_scene<true>},
    ExportFormat{".gltf", "glTF", ExportFormat::triangles, write_scene<false>},
    ExportFormat{".svg", "SVG drawing", ExportFormat::drawing, write_svg},
};

std::vector<PlacedMesh> refined(Meshes meshes, const ExportOptions& options,
                                const Progress& progress) {
    std::unordered_map<const Boundary*, std::size_t> numbers;
    std::vector<std::shared_ptr<const Boundary>> solids;
    double estimate = 0;
    for (const PlacedMesh& mesh : meshes) {
        if (numbers.try_emplace(mesh.boundary.get(), solids.size()).second)
            solids.push_back(mesh.boundary);
        estimate += short_edge_estimate(*mesh.boundary, options.longest_edge);
    }
    if (estimate > options.facet_limit)
        throw Error(fmt::format(
            "edges of {:.4g} mm would take about {:.2g} facets, and the limit is {:.0f}",
            options.longest_edge, estimate, options.facet_limit));
    for_each_index(solids.size(), 1, [&](std::size_t i) {
        solids[i] = std::make_shared<Boundary>(
            with_short_edges(*solids[i], options.longest_edge, progress));
    });
    std::vector<PlacedMesh> result(meshes.begin(), meshes.end());
    for (PlacedMesh& mesh : result) mesh.boundary = solids[numbers.at(mesh.boundary.get())];
    return result;
}

} // namespace

double radar_edge(double gigahertz) {
    if (!(gigahertz > 0)) throw Error("the frequency must be more than zero");
    constexpr double light_in_mm_per_nanosecond = 299.792458;
    return light_in_mm_per_nanosecond / gigahertz / 5;
}

std::span<const ExportFormat> export_formats() {
    return formats;
}

const ExportFormat& export_format(const std::string& path, const ExportOptions& options) {
    const auto* const format = std::ranges::find(formats, file_ending(path), &ExportFormat::ending);
    const auto refuse_if = [&](bool wrong, std::string_view cause) {
        if (wrong) throw Error(fmt::format("{}: {}", path, cause));
    };
    refuse_if(format == formats.end(), "the name must end in .stl, .obj, .3mf, .ply, .off, .glb, "
                                       ".gltf or .svg");
    refuse_if(options.polygons && format->holds != ExportFormat::polygons,
              "only OBJ, PLY and OFF hold polygons");
    refuse_if(options.longest_edge > 0 &&
                  (options.polygons || format->holds == ExportFormat::drawing),
              "a longest edge is for triangles");
    refuse_if((options.section || options.hidden_lines) && format->holds != ExportFormat::drawing,
              "sections and hidden lines are for SVG drawings");
    return *format;
}

std::vector<std::string> write_meshes(AtomicFile& file, const ExportFormat& format,
                                      std::span<const PlacedMesh> meshes,
                                      const ExportOptions& options, const Progress& progress) {
    std::vector<std::string> warnings;
    if (format.holds != ExportFormat::drawing) warnings = self_contacts(meshes, progress);
    std::vector<PlacedMesh> finer;
    if (options.longest_edge > 0) meshes = finer = refined(meshes, options, progress);
    for (std::string& warning : format.write(file, meshes, options, progress))
        warnings.push_back(std::move(warning));
    return warnings;
}

} // namespace mortise
