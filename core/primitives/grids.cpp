#include "mortise/primitives/grids.h"

#include "mortise/math/bytes.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/primitives/cells.h"
#include "mortise/primitives/codec.h"
#include "mortise/primitives/mesh_repair.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise {

struct Heights {
    std::vector<std::uint16_t> samples;
    Hash hash;
    double highest = 0;
};

namespace {

using enum ParameterKind;

constexpr std::string_view sources[] = {"f", "o", "4"};
constexpr std::string_view cuts[] = {"l", "L", "a"};
constexpr std::string_view identity = "1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1";

constexpr Parameter source_parameter{
    .key = "src", .label = "file or object", .kind = choice, .choices = sources};
constexpr Parameter matrix_parameter(std::string_view key) {
    return {.key = key, .label = "matrix from grid to model", .kind = matrix, .initial = identity};
}

constexpr Parameter bitmap_parameters[] = {
    {"F", "data", object},
    {.key = "src", .label = "file or object", .kind = choice, .choices = sources, .optional = true},
    {"W", "cells along x", count},
    {"N", "cells along y", count},
    {"H", "height", length},
    matrix_parameter("M"),
};
constexpr Parameter voxel_parameters[] = {
    {"name", "data", object},
    source_parameter,
    {"w", "cells along x", count},
    {"n", "cells along y", count},
    {"d", "cells along z", count},
    {"lo", "lower threshold", count},
    {.key = "hi", .label = "upper threshold", .kind = count, .initial = "255"},
    {.key = "size", .label = "size of a cell", .kind = vector, .initial = "1 1 1"},
    matrix_parameter("mat"),
};
constexpr Parameter terrain_parameters[] = {
    {"name", "data", object},
    source_parameter,
    {"w", "points along x", count},
    {"n", "points along y", count},
    {"sm", "smooth shading", count},
    {.key = "cut", .label = "diagonal", .kind = choice, .choices = cuts},
    matrix_parameter("stom"),
};

constexpr double most_samples = 1e9;

using Alias = std::pair<std::string_view, std::string_view>;

void rename_keys(Settings& settings, std::initializer_list<Alias> aliases) {
    for (Setting& setting : settings)
        for (const auto& [alias, key] : aliases)
            if (setting.key == alias) setting.key = key;
}

void read_bitmap_aliases(Settings& settings, Values& /*values*/) {
    rename_keys(settings,
                {{"file", "F"}, {"name", "F"}, {"w", "W"}, {"n", "N"}, {"d", "H"}, {"mat", "M"}});
}

void read_file_alias(Settings& settings, Values& /*values*/) {
    rename_keys(settings, {{"file", "name"}});
}

/// Releases of BRL-CAD differ in which of the two keys they know.
void write_file_alias(const Values& values, Settings& settings) {
    settings.insert(settings.begin(), {"file", values[0].text});
}

template <class Grid> Values read_assignments(ByteReader& body) {
    return primitive_from_assignments(Grid::descriptor, body.bytes(body.remaining()))->values();
}

std::string with_commas(std::span<const double> numbers) {
    std::string joined = format_numbers(numbers);
    std::ranges::replace(joined, ' ', ',');
    return joined;
}

/// What an ebm's text and a vol's have in common, around `own`.
template <class Grid> std::string assignments(const Grid& grid, std::string_view own) {
    std::string name;
    for (const char c : grid.data_name) name += c == '"' ? "\\\"" : std::string(1, c);
    return fmt::format(R"(file="{0}" name="{0}" src="{1}" w={2} n={3} {4} mat={5})", name,
                       sources[grid.source], grid.x_count, grid.y_count, own,
                       with_commas(grid.values().back().numbers));
}

void write_bitmap(const Primitive& primitive, ByteWriter& body) {
    const auto& bitmap = static_cast<const ExtrudedBitmap&>(primitive);
    body.text(assignments(bitmap, "d=" + format_number(bitmap.height)));
}

void write_voxels(const Primitive& primitive, ByteWriter& body) {
    const auto& voxels = static_cast<const Voxels&>(primitive);
    body.text(
        assignments(voxels, fmt::format("d={} lo={} hi={} size={}", voxels.z_count, voxels.low,
                                        voxels.high, with_commas({voxels.cell_size.data(), 3}))));
}

Values read_terrain(ByteReader& body) {
    // A letter that is not known stands for the first choice.
    const auto read_letter = [&](std::span<const std::string_view> letters) {
        return static_cast<Index>((std::ranges::find(letters, body.bytes(1)) - letters.begin()) %
                                  letters.size());
    };
    Terrain terrain;
    terrain.x_count = body.u32();
    terrain.y_count = body.u32();
    terrain.model_from_grid = body.matrix();
    terrain.smooth = body.u16();
    terrain.source = read_letter(sources);
    terrain.cut = read_letter(cuts);
    terrain.data_name = body.text();
    return terrain.values();
}

void write_terrain(const Primitive& primitive, ByteWriter& body) {
    const auto& terrain = static_cast<const Terrain&>(primitive);
    body.u32(terrain.x_count);
    body.u32(terrain.y_count);
    body.matrix(terrain.model_from_grid);
    body.u16(terrain.smooth);
    body.bytes(sources[terrain.source]);
    body.bytes(cuts[terrain.cut]);
    body.text(terrain.data_name);
}

template <class Grid>
std::string samples_of(const Grid& grid, const Resolver& resolver, double layers, int width) {
    const double samples = layers * grid.x_count * grid.y_count;
    if (samples == 0) throw Error("its grid is empty");
    if (samples > most_samples)
        throw Error("its grid has more than the limit of 1,000,000,000 samples");
    const auto size = static_cast<std::size_t>(samples) * width;
    std::string bytes = grid.source == from_object ? resolver.object_data(grid.data_name)
                                                   : resolver.file_data(grid.data_name, size);
    if (bytes.size() < size)
        throw Error(fmt::format("{} has {} bytes, but its grid needs {}", grid.data_name,
                                bytes.size(), size));
    bytes.resize(size);
    return bytes;
}

std::string placement_flaw(bool loaded, const std::string& data_name, const Mat4& placement) {
    const Mat3 linear = placement.topLeftCorner<3, 3>();
    if (std::abs(placement(3, 3)) < 1e-30 ||
        !(std::abs(linear.determinant()) > 1e-9 * linear.colwise().norm().prod()))
        return "its matrix or its cell size flattens it";
    return loaded ? "" : fmt::format("its data {} has not been loaded", data_name);
}

std::string cells_flaw(const Cells* cells, const std::string& data_name, const Mat4& placement) {
    if (cells && cells->corner_count() == 0) return "none of its cells is filled";
    return placement_flaw(cells != nullptr, data_name, placement);
}

Mat4 placement_of(const ExtrudedBitmap& bitmap) {
    return bitmap.model_from_grid * Eigen::Vector4d(1, 1, bitmap.height, 1).asDiagonal();
}

Mat4 placement_of(const Voxels& voxels) {
    return voxels.model_from_grid * voxels.cell_size.homogeneous().eval().asDiagonal();
}

Mesh placed(Mesh mesh, const Mat4& placement) {
    for (Vec3& each : mesh.points) each = transform_point(placement, each);
    if (mirrors(placement)) turn_inside_out(mesh);
    return mesh;
}

Wireframe placed(Wireframe lines, const Mat4& placement) {
    for (std::vector<Vec3>& line : lines)
        for (Vec3& each : line) each = transform_point(placement, each);
    return lines;
}

std::vector<std::uint16_t> decode_heights(std::string_view bytes, bool big_endian) {
    std::vector<std::uint16_t> heights(bytes.size() / 2);
    ByteReader reader(bytes);
    for (std::uint16_t& height : heights) {
        height = reader.u16();
        if (!big_endian) height = std::rotl(height, 8);
    }
    return heights;
}

double roughness(std::span<const std::uint16_t> heights) {
    double sum = 0;
    for (std::size_t i = 1; i < heights.size(); ++i) sum += std::abs(heights[i] - heights[i - 1]);
    return sum;
}

/// Where a height is zero, the top and the bottom share their point; where a whole triangle is,
/// there is nothing.
class TerrainMesher {
public:
    TerrainMesher(const Terrain& terrain, const Heights& heights)
        : samples_(heights.samples), width_(terrain.x_count), depth_(terrain.y_count),
          cut_(terrain.cut),
          points_{std::vector(samples_.size(), no_index), std::vector(samples_.size(), no_index)} {}

    Mesh build() && {
        const bool has_gaps = std::ranges::min(samples_) == 0;
        begin_face(mesh_, 0, true);
        for (int y = 0; y + 1 < depth_; ++y)
            for (int x = 0; x + 1 < width_; ++x) {
                std::array cell{index(x, y), index(x + 1, y), index(x + 1, y + 1), index(x, y + 1)};
                if (!rises(x, y)) std::ranges::rotate(cell, &cell[1]);
                for (const int half : {1, 2}) {
                    const auto [a, b, c] = std::array{cell[0], cell[half], cell[half + 1]};
                    if (samples_[a] + samples_[b] + samples_[c] == 0) continue;
                    add_triangle(mesh_, top(a), top(b), top(c));
                    if (has_gaps) add_triangle(mesh_, bottom(a), bottom(c), bottom(b));
                }
            }

        // A bottom with no gaps is one fan, from its middle to the feet of the walls.
        const auto middle = static_cast<Index>(mesh_.points.size());
        if (!has_gaps) mesh_.points.emplace_back((width_ - 1) / 2.0, (depth_ - 1) / 2.0, 0);
        const auto add_wall = [&](Index from, Index to) {
            if (samples_[from] + samples_[to] == 0) return;
            add_quad(mesh_, bottom(from), bottom(to), top(to), top(from));
            if (!has_gaps) add_triangle(mesh_, middle, bottom(to), bottom(from));
        };
        for (int x = 1; x < width_; ++x) {
            add_wall(index(x - 1, 0), index(x, 0));
            add_wall(index(x, depth_ - 1), index(x - 1, depth_ - 1));
        }
        for (int y = 1; y < depth_; ++y) {
            add_wall(index(0, y), index(0, y - 1));
            add_wall(index(width_ - 1, y - 1), index(width_ - 1, y));
        }
        return std::move(mesh_);
    }

private:
    Index index(int x, int y) const {
        return std::clamp(y, 0, depth_ - 1) * width_ + std::clamp(x, 0, width_ - 1);
    }

    bool rises(int x, int y) const {
        if (cut_ != Terrain::adaptive) return cut_ == Terrain::rising;
        const auto bending = [&](int from, int step) {
            const auto at = [&](int i) -> int { return samples_[index(from + i * step, y + i)]; };
            return std::abs(at(-1) - 2 * at(0) + at(1)) + std::abs(at(0) - 2 * at(1) + at(2));
        };
        return bending(x, 1) < bending(x + 1, -1);
    }

    Index point_at(Index sample, int height) {
        Index& known = points_[height > 0 ? 1 : 0][sample];
        if (known == no_index) {
            known = static_cast<Index>(mesh_.points.size());
            const auto [y, x] = std::div(static_cast<int>(sample), width_);
            mesh_.points.emplace_back(x, y, height);
        }
        return known;
    }
    Index top(Index sample) { return point_at(sample, samples_[sample]); }
    Index bottom(Index sample) { return point_at(sample, 0); }

    std::span<const std::uint16_t> samples_;
    int width_, depth_;
    Index cut_;
    std::array<std::vector<Index>, 2> points_;
    Mesh mesh_;
};

} // namespace

const PrimitiveType ExtrudedBitmap::descriptor{"ebm",        "extruded bitmap",
                                               12,           bitmap_parameters,
                                               construct,    read_assignments<ExtrudedBitmap>,
                                               write_bitmap, read_bitmap_aliases};

PrimitivePtr ExtrudedBitmap::resolved(const Resolver& resolver) const {
    const std::string bytes = samples_of(*this, resolver, 1, 1);
    const auto copy = std::make_shared<ExtrudedBitmap>(*this);
    copy->cells_ = std::make_shared<Cells>(bytes, Cells::Place(x_count, y_count, 1), 1, 255);
    return copy;
}

Hash ExtrudedBitmap::hash() const {
    return Hasher().add(Primitive::hash()).add(cells_ ? cells_->hash() : Hash{}).digest();
}

PrimitivePtr ExtrudedBitmap::transformed(const Mat4& matrix) const {
    const auto copy = std::make_shared<ExtrudedBitmap>(*this);
    copy->model_from_grid = matrix * model_from_grid;
    return copy;
}

std::string ExtrudedBitmap::flaw(const Tolerance& /*tolerance*/) const {
    if (height < zero_length) return "its height must be more than zero";
    return cells_flaw(cells_.get(), data_name, placement_of(*this));
}

Bounds ExtrudedBitmap::bounds() const {
    return transform_bounds(placement_of(*this), cells_->bounds());
}

Wireframe ExtrudedBitmap::wireframe() const {
    return placed(cells_->outlines(), placement_of(*this));
}

double ExtrudedBitmap::facet_estimate(const Tolerance& /*tolerance*/) const {
    return cells_->corner_count();
}

Shape ExtrudedBitmap::shape(const Tolerance& /*tolerance*/) const {
    return placed(cells_->mesh(), placement_of(*this));
}

const PrimitiveType Voxels::descriptor{
    "vol",           "volume of cells",        13,           voxel_parameters,
    construct,       read_assignments<Voxels>, write_voxels, read_file_alias,
    write_file_alias};

PrimitivePtr Voxels::resolved(const Resolver& resolver) const {
    const std::string bytes = samples_of(*this, resolver, z_count, 1);
    const auto copy = std::make_shared<Voxels>(*this);
    copy->cells_ =
        std::make_shared<Cells>(bytes, Cells::Place(x_count, y_count, z_count), low, high);
    return copy;
}

Hash Voxels::hash() const {
    return Hasher().add(Primitive::hash()).add(cells_ ? cells_->hash() : Hash{}).digest();
}

PrimitivePtr Voxels::transformed(const Mat4& matrix) const {
    const auto copy = std::make_shared<Voxels>(*this);
    copy->model_from_grid = matrix * model_from_grid;
    return copy;
}

std::string Voxels::flaw(const Tolerance& /*tolerance*/) const {
    return cells_flaw(cells_.get(), data_name, placement_of(*this));
}

Bounds Voxels::bounds() const {
    return transform_bounds(placement_of(*this), cells_->bounds());
}

Wireframe Voxels::wireframe() const {
    return placed(cells_->outlines(), placement_of(*this));
}

double Voxels::facet_estimate(const Tolerance& /*tolerance*/) const {
    return cells_->corner_count();
}

Shape Voxels::shape(const Tolerance& /*tolerance*/) const {
    return placed(cells_->mesh(), placement_of(*this));
}

const PrimitiveType Terrain::descriptor{"dsp",
                                        "displacement map",
                                        25,
                                        terrain_parameters,
                                        construct,
                                        read_terrain,
                                        write_terrain,
                                        read_file_alias,
                                        write_file_alias};

PrimitivePtr Terrain::resolved(const Resolver& resolver) const {
    const std::string bytes = samples_of(*this, resolver, 1, 2);
    const auto heights = std::make_shared<Heights>();
    heights->samples = decode_heights(bytes, true);
    // Some releases of BRL-CAD want objects the other way round, and files do not say which.
    if (source == from_object)
        if (auto swapped = decode_heights(bytes, false);
            roughness(swapped) < roughness(heights->samples))
            heights->samples = std::move(swapped);
    heights->hash = Hasher().add(bytes).digest();
    heights->highest = std::ranges::max(heights->samples);
    const auto copy = std::make_shared<Terrain>(*this);
    copy->heights_ = heights;
    return copy;
}

Hash Terrain::hash() const {
    return Hasher().add(Primitive::hash()).add(heights_ ? heights_->hash : Hash{}).digest();
}

std::string Terrain::flaw(const Tolerance& /*tolerance*/) const {
    if (std::min(x_count, y_count) < 2) return "it needs at least two points each way";
    if (heights_ && heights_->highest == 0) return "all its heights are zero";
    return placement_flaw(heights_ != nullptr, data_name, model_from_grid);
}

Bounds Terrain::bounds() const {
    return transform_bounds(model_from_grid,
                            {Vec3::Zero(), Vec3(x_count - 1, y_count - 1, heights_->highest)});
}

Wireframe Terrain::wireframe() const {
    constexpr Index most_gaps = 64;
    const std::array counts{x_count, y_count};
    Wireframe lines;
    for (const int across : {0, 1}) {
        const Index last = counts[across] - 1;
        const Index gaps = std::min(last, most_gaps);
        for (std::size_t gap = 0; gap <= gaps; ++gap) {
            std::vector<Vec3>& line = lines.emplace_back();
            std::array<std::size_t, 2> at{};
            at[across] = gap * last / gaps;
            for (std::size_t& along = at[1 - across]; along < counts[1 - across]; ++along)
                line.emplace_back(at[0], at[1], heights_->samples[at[1] * x_count + at[0]]);
            if (gap != 0 && gap != gaps) continue;
            const Vec3 first = line.front();
            const Vec3 level(1, 1, 0);
            line.insert(line.end(),
                        {line.back().cwiseProduct(level), first.cwiseProduct(level), first});
        }
    }
    return placed(std::move(lines), model_from_grid);
}

double Terrain::facet_estimate(const Tolerance& /*tolerance*/) const {
    return 2.0 * x_count * y_count;
}

Shape Terrain::shape(const Tolerance& tolerance) const {
    Mesh mesh = placed(TerrainMesher(*this, *heights_).build(), model_from_grid);
    find_faces(mesh, usual_crease, tolerance.distance);
    return mesh;
}

} // namespace mortise
