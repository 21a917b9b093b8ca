#include "mortise/primitives/bot.h"

#include "mortise/math/bytes.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/math/error.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/primitives/mesh_repair.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace mortise {
namespace {

using enum ParameterKind;

constexpr std::string_view modes[] = {"surf", "volume", "plate", "plate_nocos"};
constexpr std::string_view orientations[] = {"no", "rh", "lh"};
constexpr std::string_view flag_names[] = {"has_normals", "use_normals", "use_floats",
                                           "has_texture_uvs"};

constexpr Parameter optional_list(std::string_view key, std::string_view label,
                                  ParameterKind kind) {
    return {.key = key, .label = label, .kind = kind, .repeat = Repeat::list, .optional = true};
}

constexpr Parameter parameters[] = {
    {.key = "mode", .label = "mode", .kind = choice, .initial = "volume", .choices = modes},
    {.key = "orient", .label = "orientation", .kind = choice, .choices = orientations},
    {"flags", "flags", count},
    {"V", "vertices", point, Repeat::list},
    {"F", "triangles", triangle, Repeat::list},
    optional_list("T", "thicknesses", length),
    {.key = "fm", .label = "face modes", .kind = text, .optional = true},
    optional_list("N", "normals", direction),
    optional_list("fn", "normals at the corners", triangle),
    optional_list("UV", "texture coordinates", triple),
    optional_list("fuv", "texture coordinates at the corners", triangle),
};

void read_lists(ByteReader& body, Index point_count, Index triangle_count,
                std::vector<Vec3>& points, std::vector<Triangle>& triangles) {
    points.resize(body.expect(point_count, 24, "vertices"));
    for (Vec3& each : points) each = body.vec();
    triangles.resize(body.expect(triangle_count, 12, "triangles"));
    for (Triangle& each : triangles)
        for (Index& corner : each) corner = body.u32();
}

void write_lists(ByteWriter& body, std::span<const Vec3> points,
                 std::span<const Triangle> triangles) {
    for (const Vec3& each : points) body.vec(each);
    for (const Triangle& each : triangles)
        for (const Index corner : each) body.u32(corner);
}

Values read_body(ByteReader& body) {
    Bot bot;
    const Index point_count = body.u32();
    const Index triangle_count = body.u32();
    bot.orientation = std::max<Index>(body.u8(), 1) - 1;
    bot.mode = std::max<Index>(body.u8(), 1) - 1;
    bot.flags = body.u8();
    read_lists(body, point_count, triangle_count, bot.points, bot.triangles);
    if (bot.is_plate()) {
        bot.thicknesses.resize(triangle_count);
        for (double& thickness : bot.thicknesses) thickness = body.f64();
        bot.face_modes = body.text();
    }
    const auto read_extra = [&](std::vector<Vec3>& vectors, std::vector<Triangle>& corners) {
        const Index vector_count = body.u32();
        read_lists(body, vector_count, body.u32(), vectors, corners);
    };
    if (bot.flags & Bot::has_normals) read_extra(bot.normals, bot.corner_normals);
    if (bot.flags & Bot::has_uvs) read_extra(bot.uvs, bot.corner_uvs);
    return bot.values();
}

/// BRL-CAD needs whole bytes, a bit for every triangle, and at least one byte.
std::string padded_face_modes(std::string digits, std::size_t faces) {
    const std::size_t bytes = std::max({std::size_t{1}, (faces + 7) / 8, (digits.size() + 1) / 2});
    return digits.insert(0, 2 * bytes - digits.size(), '0');
}

void write_body(const Primitive& primitive, ByteWriter& body) {
    const auto& bot = static_cast<const Bot&>(primitive);
    body.u32(bot.points.size());
    body.u32(bot.triangles.size());
    body.u8(bot.orientation + 1);
    body.u8(bot.mode + 1);
    body.u8(bot.flags);
    write_lists(body, bot.points, bot.triangles);
    if (bot.is_plate()) {
        for (std::size_t face = 0; face < bot.triangles.size(); ++face)
            body.f64(thickness_of(bot, face));
        body.text(padded_face_modes(bot.face_modes, bot.triangles.size()));
    }
    const auto write_extra = [&](std::span<const Vec3> vectors, std::span<const Triangle> corners) {
        body.u32(vectors.size());
        body.u32(corners.size());
        write_lists(body, vectors, corners);
    };
    if (bot.flags & Bot::has_normals) write_extra(bot.normals, bot.corner_normals);
    if (bot.flags & Bot::has_uvs) write_extra(bot.uvs, bot.corner_uvs);
}

void read_flags(Settings& settings, Values& /*values*/) {
    for (Setting& setting : settings) {
        if (setting.key != "flags" || parse_integer(setting.value)) continue;
        unsigned flags = 0;
        for (const std::string& name : split_list(setting.value)) {
            const auto* const found = std::ranges::find(flag_names, name);
            if (found == std::end(flag_names))
                throw Error(fmt::format("a bot has no flag {}", name));
            flags |= 1U << (found - flag_names);
        }
        setting.value = std::to_string(flags);
    }
}

void write_flags(const Values& /*values*/, Settings& settings) {
    std::string& value = std::ranges::find(settings, "flags", &Setting::key)->value;
    std::vector<std::string> names;
    for (std::size_t bit = 0; bit < std::size(flag_names); ++bit)
        if (require_index(value) >> bit & 1U) names.emplace_back(flag_names[bit]);
    value = join_list(names);
}

/// Thickens a plate into slabs. Neighbours that are alike and not folded sharply share mitred
/// corners, so that a sheet is one slab with no cracks. Elsewhere the slabs overlap.
class PlateMesher {
public:
    PlateMesher(const Bot& bot, double tolerance) {
        sheet_.points = bot.points;
        const std::vector<Index> originals = nearby_originals(bot.points, tolerance);
        for (std::size_t face = 0; face < bot.triangles.size(); ++face) {
            Triangle corners = bot.triangles[face];
            for (Index& corner : corners) corner = originals[corner];
            if (bot.orientation == Bot::clockwise) std::swap(corners[1], corners[2]);
            const double thickness = thickness_of(bot, face);
            if (thickness <= 0 || area_normal(sheet_, corners).norm() <= tolerance * tolerance)
                continue;
            sheet_.triangles.push_back(corners);
            sheet_.face_of.push_back(face);
            levels_.emplace_back(is_appended(bot, face) ? Vec2(-thickness, 0)
                                                        : Vec2(-thickness, thickness) / 2);
        }
    }

    Mesh build() {
        wind_alike();
        const Edges edges(sheet_);
        DisjointSets fans(3 * sheet_.triangles.size());
        std::vector<bool> joined(3 * sheet_.triangles.size());
        for (Index edge = 0; edge < edges.size(); ++edge) {
            if (edges[edge].size() != 2) continue;
            const Index one = edges[edge][0];
            const Index other = edges[edge][1];
            constexpr double sharpest_fold = -0.2; // as a cosine; a little past a right angle
            if (side_start(sheet_, one) != side_end(sheet_, other) ||
                levels_[one / 3] != levels_[other / 3] ||
                normal(one / 3).dot(normal(other / 3)) < sharpest_fold)
                continue;
            joined[one] = joined[other] = true;
            fans.join(one, next_side(other));
            fans.join(other, next_side(one));
        }

        Buckets<Index> corners;
        corners.assign(joined.size(), [&](auto add) {
            for (Index corner = 0; corner < joined.size(); ++corner) add(fans.find(corner), corner);
        });
        Mesh slabs;
        std::vector<Index> back(joined.size()); // the point in front comes next
        for (Index fan = 0; fan < joined.size(); ++fan) {
            if (corners[fan].empty()) continue;
            for (const Index corner : corners[fan])
                back[corner] = static_cast<Index>(slabs.points.size());
            const Vec3 offset = mitre(corners[fan]);
            for (const double level : levels_[fan / 3])
                slabs.points.emplace_back(sheet_.points[side_start(sheet_, fan)] + level * offset);
        }
        for (Index side = 0; side < joined.size(); ++side) {
            const Index a = back[side];
            const Index b = back[next_side(side)];
            const Index c = back[next_side(next_side(side))];
            if (side % 3 == 0) {
                const Index source = sheet_.face_of[side / 3];
                slabs.triangles.insert(slabs.triangles.end(), {{a, c, b}, {a + 1, b + 1, c + 1}});
                slabs.face_of.insert(slabs.face_of.end(), {2 * source, 2 * source + 1});
            }
            if (!joined[side])
                slabs.triangles.insert(slabs.triangles.end(), {{a, b, b + 1}, {a, b + 1, a + 1}});
            slabs.face_of.resize(slabs.triangles.size(), no_index);
        }
        slabs.may_cross_itself = true;
        return slabs;
    }

private:
    Vec3 normal(Index face) const {
        return area_normal(sheet_, sheet_.triangles[face]).normalized();
    }

    /// Spreads the winding of the first triangle of each sheet, as far as it can.
    void wind_alike() {
        const Edges edges(sheet_);
        std::vector<bool> seen(sheet_.triangles.size());
        std::vector<bool> turns(sheet_.triangles.size());
        std::vector<Index> pending;
        for (Index first = 0; first < seen.size(); ++first) {
            if (!seen[first]) pending.push_back(first);
            seen[first] = true;
            while (!pending.empty()) {
                const Index face = pending.back();
                pending.pop_back();
                for (Index side = 3 * face; side < 3 * face + 3; ++side) {
                    const std::span<const Index> around = edges.around(side);
                    const Index other = around.size() == 2 ? around[0] + around[1] - side : side;
                    if (seen[other / 3]) continue;
                    seen[other / 3] = true;
                    turns[other / 3] =
                        turns[face] != (side_start(sheet_, side) == side_start(sheet_, other));
                    pending.push_back(other / 3);
                }
            }
        }
        for (Index face = 0; face < turns.size(); ++face)
            if (turns[face]) std::swap(sheet_.triangles[face][1], sheet_.triangles[face][2]);
    }

    /// The offset that comes closest to moving each face at these corners out by one.
    Vec3 mitre(std::span<const Index> corners) const {
        Mat3 spread = Mat3::Zero();
        Vec3 sum = Vec3::Zero();
        for (const Index corner : corners) {
            spread += normal(corner / 3) * normal(corner / 3).transpose();
            sum += normal(corner / 3);
        }
        // Along a fold or in a flat, where the faces leave it free, it stays by the mean normal.
        const Mat3 inverse = (spread + 1e-4 * corners.size() * Mat3::Identity()).inverse();
        Vec3 offset = sum.normalized();
        for (int pass = 0; pass < 3; ++pass) offset += inverse * (sum - spread * offset);
        return offset * std::min(1.0, Bot::longest_mitre / offset.norm());
    }

    Mesh sheet_;
    std::vector<Vec2> levels_; // of the back and the front of each slab, along its normal
};

Mesh bare_mesh(const Bot& bot) {
    return {.points = bot.points, .triangles = bot.triangles, .face_of = {}, .faces = {}};
}

} // namespace

double thickness_of(const Bot& bot, std::size_t face) {
    return face < bot.thicknesses.size() ? bot.thicknesses[face] : 0;
}

bool is_appended(const Bot& bot, std::size_t face) {
    if (face / 4 >= bot.face_modes.size()) return false;
    const char* const digit = &bot.face_modes[bot.face_modes.size() - 1 - face / 4];
    unsigned bits = 0;
    std::from_chars(digit, digit + 1, bits, 16);
    return (bits >> face % 4 & 1U) != 0;
}

const PrimitiveType Bot::descriptor{"bot",      "bag of triangles", 30,
                                    parameters, construct,          read_body,
                                    write_body, read_flags,         write_flags};

std::string Bot::flaw(const Tolerance& /*tolerance*/) const {
    if (triangles.empty()) return "it has no triangles";
    for (std::size_t face = 0; face < triangles.size(); ++face)
        if (const Index last = std::ranges::max(triangles[face]); last >= points.size())
            return fmt::format("triangle {} uses vertex {}, but there are only {}", face, last,
                               points.size());
    if (face_modes.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos)
        return "its face modes fm are not a hexadecimal number";
    return {};
}

PrimitivePtr Bot::transformed(const Mat4& matrix) const {
    const std::shared_ptr<Bot> copy = moved_copy(matrix);
    copy->thicknesses = thicknesses;
    if (mirrors(matrix))
        for (auto* list : {&copy->triangles, &copy->corner_normals, &copy->corner_uvs})
            for (Triangle& each : *list) std::swap(each[1], each[2]);
    return copy;
}

Mesh Bot::slabs(double tolerance) const {
    return PlateMesher(*this, tolerance).build();
}

Bounds Bot::bounds() const {
    Bounds box;
    for (std::size_t face = 0; face < triangles.size(); ++face) {
        const double reach = is_plate() ? std::max(thickness_of(*this, face), 0.0) * longest_mitre *
                                              (is_appended(*this, face) ? 1 : 0.5)
                                        : 0;
        for (const Index corner : triangles[face])
            box.add(Bounds{points[corner], points[corner]}.grown(reach));
    }
    return box;
}

Wireframe Bot::wireframe() const {
    return edge_lines(bare_mesh(*this));
}

double Bot::facet_estimate(const Tolerance& /*tolerance*/) const {
    return mode == surface ? 0 : triangles.size() * (is_plate() ? 3.0 : 1.0);
}

Shape Bot::shape(const Tolerance& tolerance) const {
    if (mode == surface) return Mesh{};
    Mesh mesh = is_plate() ? slabs(tolerance.distance) : bare_mesh(*this);
    if (!is_plate()) {
        if (orientation == clockwise) turn_inside_out(mesh);
        close_and_orient(mesh, orientation != unoriented, tolerance.distance);
    }
    find_faces(mesh, usual_crease, tolerance.distance);
    return mesh;
}

} // namespace mortise
