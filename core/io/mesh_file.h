#pragma once

#include "mortise/io/file.h"
#include "mortise/jobs/progress.h"
#include "mortise/model/attributes.h"
#include "mortise/nmg/boundary.h"

#include <memory>
#include <optional>
#include <span>
#include <string>

namespace mortise {

/// A solid in its place.
struct PlacedMesh {
    std::string name; ///< a path
    std::shared_ptr<const Boundary> boundary;
    Mat4 world_from_mesh = Mat4::Identity(); ///< rigid, perhaps with a mirror
    std::optional<Colour> colour = {};
};

struct ExportOptions {
    bool polygons = false;   ///< whole faces, parted only where they have holes
    double longest_edge = 0; ///< of any triangle; zero for no limit
    double facet_limit = 50'000'000;

    // For drawings.
    Mat3 view_from_world = Mat3::Identity(); ///< its rows are right, up and towards the eye
    bool hidden_lines = false;               ///< are dashed, and not left out
    std::optional<Plane> section = {};       ///< if there is one, the cut is drawn, from its front
};

/// A fifth of the wavelength, in mm. Throws Error unless the frequency is positive.
double radar_edge(double gigahertz);

struct ExportFormat {
    enum Content : std::uint8_t { triangles, polygons, drawing };

    std::string_view ending;
    std::string_view title;
    Content holds;
    std::vector<std::string> (*write)(AtomicFile&, std::span<const PlacedMesh>,
                                      const ExportOptions&, const Progress&);
};

std::span<const ExportFormat> export_formats();
/// By the file's ending. Throws Error if there is none, or it cannot do as the options say.
const ExportFormat& export_format(const std::string& path, const ExportOptions& options = {});

/// Leaves `file` to be committed. Returns warnings that name a mesh: above all, where it touches
/// itself, which some programs refuse. Throws Error or Cancelled.
std::vector<std::string> write_meshes(AtomicFile& file, const ExportFormat& format,
                                      std::span<const PlacedMesh> meshes,
                                      const ExportOptions& options = {},
                                      const Progress& progress = Progress::unwatched());

} // namespace mortise
