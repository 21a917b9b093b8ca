#include "mortise/primitives/nmg_body.h"

#include "mortise/math/buckets.h"
#include "mortise/math/bytes.h"
#include "mortise/math/error.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace mortise {
namespace {

using Loop = std::vector<Index>;

/// Records are numbered from 1 across all kinds. 0 is none, and -1 the owner's end of a list.
using Ref = std::int32_t;
constexpr Ref list_end = -1;

enum Kind : std::uint8_t {
    model = 0,
    region = 1,
    shell = 3,
    face_use = 5,
    face = 6,
    plane = 7,
    loop_use = 9,
    loop = 10,
    edge_use = 12,
    edge = 13,
    line = 14,
    vertex_use = 16,
    vertex = 19,
    coordinates = 20
};
constexpr std::size_t kinds_in_header = 26;

struct Layout {
    std::string_view tag;
    std::size_t size;
};
constexpr Layout layouts[] = {
    {"Nmod", 16}, {"Nreg", 28}, {"Nr_a", 52}, {"Nshl", 48}, {"Ns_a", 52}, {"Nfu ", 40},
    {"Nfac", 24}, {"Nfgp", 44}, {"Nfgs", 52}, {"Nlu ", 40}, {"Nlop", 12}, {"Nl_g", 52},
    {"Neu ", 52}, {"Nedg", 12}, {"Negl", 60}, {"Negc", 36}, {"Nvu ", 24}, {"Nvua", 28},
    {"Nvac", 28}, {"Nvrt", 16}, {"Nv_g", 28},
};
constexpr std::size_t kinds = std::size(layouts);

constexpr Ref same = 1;
constexpr Ref opposite = 2;

bool encloses(std::span<const Vec3> points, const Loop& outline, const Vec3& place) {
    const Lathe frame = lathe_about(place, loop_normal(points, outline));
    bool inside = false;
    for (std::size_t i = 0; i < outline.size(); ++i) {
        const Vec3 from = points[outline[i]] - place;
        const Vec3 to = points[outline[(i + 1) % outline.size()]] - place;
        const bool rises = to.dot(frame.b) > 0;
        if ((from.dot(frame.b) > 0) != rises && (from.cross(to).dot(frame.axis) > 0) == rises)
            inside = !inside;
    }
    return inside;
}

class Reader {
public:
    explicit Reader(ByteReader& body) {
        if (const Index version = body.u32(); version != 1)
            throw Error(fmt::format("nmg version {} is not known", version));
        std::array<Index, kinds_in_header> counts{};
        for (Index& each : counts) each = body.u32();
        std::int64_t number = 1;
        for (std::size_t kind = 0; kind < kinds; ++kind) {
            first_[kind] = number;
            number += counts[kind];
            const std::size_t size = layouts[kind].size;
            records_[kind] = body.bytes(body.expect(counts[kind], size, "nmg records") * size);
        }
        first_[kinds] = number;
        visits_left_ = number;
        point_of_.assign(counts[vertex], no_index);
    }

    NmgSolid read() && {
        // Fields are numbered from 0 after the tag; a list is given by the field of its first.
        for (const Ref each_region : list(region, field(model, 1, 1)))
            for (const Ref each_shell : list(shell, field(region, each_region, 4)))
                for (const Ref use : list(face_use, field(shell, each_shell, 4)))
                    if (field(face_use, use, 4) == same) read_face(use);
        return std::move(solid_);
    }

private:
    bool is(Kind kind, Ref ref) const { return ref >= first_[kind] && ref < first_[kind + 1]; }

    ByteReader record(Kind kind, Ref ref) const {
        const auto& [tag, size] = layouts[kind];
        ByteReader bytes(is(kind, ref) ? records_[kind].substr((ref - first_[kind]) * size, size)
                                       : "");
        if (bytes.remaining() == 0 || bytes.bytes(4) != tag)
            throw Error(
                fmt::format("nmg record {} is not the \"{}\" that another refers to", ref, tag));
        return bytes;
    }

    Ref field(Kind kind, Ref ref, std::size_t index) const {
        ByteReader bytes = record(kind, ref);
        bytes.bytes(4 * index);
        return static_cast<Ref>(bytes.u32());
    }

    std::vector<Ref> list(Kind kind, Ref first) {
        std::vector<Ref> members;
        for (Ref ref = first; ref > 0; ref = field(kind, ref, 0)) {
            if (--visits_left_ < 0) throw Error("a list of nmg records runs in a circle");
            members.push_back(ref);
        }
        return members;
    }

    Index point_at(Ref use) {
        const Ref corner = field(vertex_use, field(edge_use, use, 10), 3);
        const Vec3 place = record(coordinates, field(vertex, corner, 2)).vec();
        Index& index = point_of_[corner - first_[vertex]];
        if (index == no_index) {
            index = static_cast<Index>(solid_.points.size());
            solid_.points.push_back(place);
        }
        return index;
    }

    /// A face with several outlines becomes several faces.
    void read_face(Ref use) {
        if (!is(plane, field(face, field(face_use, use, 5), 3)))
            throw Error("it has a face that is not planar");
        const std::size_t first = solid_.faces.size();
        std::vector<Loop> holes;
        for (const Ref each : list(loop_use, field(face_use, use, 7))) {
            const Ref child = field(loop_use, each, 7);
            if (!is(edge_use, child)) continue;
            Loop corners;
            for (const Ref side : list(edge_use, child)) corners.push_back(point_at(side));
            if (field(loop_use, each, 4) == opposite)
                holes.push_back(std::move(corners));
            else
                solid_.faces.push_back({{std::move(corners)}});
        }
        const std::span<NmgFace> made = std::span(solid_.faces).subspan(first);
        if (made.empty()) return;
        for (Loop& hole : holes) {
            const Vec3 place = (solid_.points[hole.front()] + solid_.points[hole.back()]) / 2;
            const auto area_if_around = [&](const NmgFace& candidate) {
                return encloses(solid_.points, candidate.loops[0], place)
                           ? loop_normal(solid_.points, candidate.loops[0]).norm()
                           : Bounds::infinity;
            };
            std::ranges::min_element(made, {}, area_if_around)->loops.push_back(std::move(hole));
        }
    }

    std::array<std::string_view, kinds> records_;
    std::array<std::int64_t, kinds + 1> first_{};
    std::int64_t visits_left_ = 0;
    std::vector<Index> point_of_;
    NmgSolid solid_;
};

/// Writes one region of one shell. Everything comes in two uses, the outer and its mate: side s of
/// a loop has the edge uses and vertex uses 2s and 2s + 1, and likewise for loops and faces.
class Writer {
public:
    Writer(const NmgSolid& solid, ByteWriter& body) : solid_(solid), body_(body) {
        std::map<std::pair<Index, Index>, Index> edge_between;
        std::vector<Index> vertex_of(solid.points.size(), no_index);
        for (Index f = 0; f < solid.faces.size(); ++f) {
            first_loop_.push_back(static_cast<Index>(face_of_.size()));
            normals_.push_back(loop_normal(solid.points, solid.faces[f].loops[0]).normalized());
            for (const Loop& corners : wound_loops(solid.points, solid.faces[f])) {
                first_side_.push_back(static_cast<Index>(sides_.size()));
                for (std::size_t k = 0; k < corners.size(); ++k) {
                    const Index from = corners[k];
                    const Index to = corners[(k + 1) % corners.size()];
                    const auto entry =
                        edge_between.try_emplace(std::minmax(from, to), edge_between.size());
                    sides_.push_back(
                        {from, to, static_cast<Index>(face_of_.size()), entry.first->second});
                    if (vertex_of[from] != no_index) continue;
                    vertex_of[from] = static_cast<Index>(used_points_.size());
                    used_points_.push_back(from);
                }
                face_of_.push_back(f);
            }
        }
        first_loop_.push_back(static_cast<Index>(face_of_.size()));
        first_side_.push_back(static_cast<Index>(sides_.size()));
        const auto uses = static_cast<Index>(2 * sides_.size());
        uses_of_edge_.assign(edge_between.size(), [&](auto add) {
            for (Index use = 0; use < uses; ++use) add(sides_[use / 2].edge, use);
        });
        uses_of_vertex_.assign(used_points_.size(), [&](auto add) {
            for (Index use = 0; use < uses; ++use) add(vertex_of[start_of(use)], use);
        });
        vertex_of_ = std::move(vertex_of);
    }

    void write() {
        write_counts();
        const Index faces = static_cast<Index>(solid_.faces.size());
        const Ref only_region = faces > 0 ? ref(region, 0) : list_end;
        put(model, {0, only_region, only_region});
        if (faces == 0) return;
        put(region, {list_end, list_end, ref(model, 0), 0, ref(shell, 0), ref(shell, 0)});
        put(shell, {list_end, list_end, only_region, 0, ref(face_use, 0),
                    ref(face_use, 2 * faces - 1), list_end, list_end, list_end, list_end, 0});
        write_faces(faces);
        write_loops();
        write_edges();
        write_vertices();
    }

private:
    struct Side {
        Index from, to, loop, edge;
    };

    Index start_of(Index use) const {
        return use % 2 == 0 ? sides_[use / 2].from : sides_[use / 2].to;
    }
    Ref ref(Kind kind, Index index) const { return static_cast<Ref>(first_[kind] + index); }
    Ref ref_if(bool exists, Kind kind, Index index) const {
        return exists ? ref(kind, index) : list_end;
    }

    /// The next and the previous of a use, in a list that is in order of number.
    std::pair<Ref, Ref> neighbours(Kind kind, std::span<const Index> uses, Index use) const {
        const auto at = std::ranges::lower_bound(uses, use);
        return {at + 1 == uses.end() ? list_end : ref(kind, at[1]),
                at == uses.begin() ? list_end : ref(kind, at[-1])};
    }

    void put(Kind kind, std::initializer_list<Ref> fields) {
        body_.bytes(layouts[kind].tag);
        for (const Ref each : fields) body_.u32(static_cast<Index>(each));
    }

    void write_counts() {
        std::array<std::size_t, kinds_in_header> counts{};
        counts[model] = 1;
        counts[region] = counts[shell] = solid_.faces.empty() ? 0 : 1;
        counts[face] = counts[plane] = solid_.faces.size();
        counts[face_use] = 2 * counts[face];
        counts[loop] = face_of_.size();
        counts[loop_use] = 2 * counts[loop];
        counts[edge_use] = counts[vertex_use] = 2 * sides_.size();
        counts[edge] = counts[line] = uses_of_edge_.size();
        counts[vertex] = counts[coordinates] = used_points_.size();
        std::exclusive_scan(counts.begin(), counts.end(), first_.begin(), std::size_t{1});
        body_.u32(1);
        for (const std::size_t each : counts) body_.u32(each);
    }

    void write_faces(Index faces) {
        for (Index use = 0; use < 2 * faces; ++use)
            put(face_use,
                {ref_if(use + 1 < 2 * faces, face_use, use + 1), ref_if(use > 0, face_use, use - 1),
                 ref(shell, 0), ref(face_use, use ^ 1U), use % 2 == 0 ? same : opposite,
                 ref(face, use / 2), 0, ref(loop_use, 2 * first_loop_[use / 2] + use % 2),
                 ref(loop_use, 2 * first_loop_[use / 2 + 1] - 2 + use % 2)});
        for (Index f = 0; f < faces; ++f)
            put(face, {list_end, list_end, ref(face_use, 2 * f), ref(plane, f), 0});
        for (Index f = 0; f < faces; ++f) {
            put(plane, {ref(face, f), ref(face, f)});
            body_.vec(normals_[f]);
            body_.f64(normals_[f].dot(solid_.points[solid_.faces[f].loops[0][0]]));
        }
    }

    void write_loops() {
        for (Index use = 0; use < 2 * face_of_.size(); ++use) {
            const Index own = use / 2;
            const Index f = face_of_[own];
            std::pair ends(2 * first_side_[own], 2 * first_side_[own + 1] - 2);
            if (use % 2 != 0) ends = {ends.second + 1, ends.first + 1};
            put(loop_use,
                {ref_if(own + 1 < first_loop_[f + 1], loop_use, use + 2),
                 ref_if(own > first_loop_[f], loop_use, use - 2), ref(face_use, 2 * f + use % 2),
                 ref(loop_use, use ^ 1U), own == first_loop_[f] ? same : opposite, ref(loop, own),
                 0, ref(edge_use, ends.first), ref(edge_use, ends.second)});
        }
        for (Index own = 0; own < face_of_.size(); ++own) put(loop, {ref(loop_use, 2 * own), 0});
    }

    /// For each edge use, the one that faces it across the wedge between two faces.
    std::vector<Index> radial_partners() const {
        std::vector<Index> partners(2 * sides_.size());
        std::vector<Index> forwards;
        for (Index e = 0; e < uses_of_edge_.size(); ++e) {
            const Side& lead = sides_[uses_of_edge_[e][0] / 2];
            const Lathe frame =
                lathe_about(Vec3::Zero(), solid_.points[lead.to] - solid_.points[lead.from]);
            forwards.clear();
            for (const Index use : uses_of_edge_[e])
                if (use % 2 == 0) forwards.push_back(start_of(use) == lead.from ? use : use + 1);
            // The normal of a use that runs forwards is a quarter turn ahead of its face.
            std::ranges::stable_sort(forwards, {}, [&](Index use) {
                const Vec3 normal =
                    normals_[face_of_[sides_[use / 2].loop]] * (use % 2 == 0 ? 1 : -1);
                return std::atan2(normal.dot(frame.b), normal.dot(frame.a));
            });
            for (std::size_t i = 0; i < forwards.size(); ++i) {
                const Index facing = forwards[(i + 1) % forwards.size()] ^ 1U;
                partners[forwards[i]] = facing;
                partners[facing] = forwards[i];
            }
        }
        return partners;
    }

    void write_edges() {
        const std::vector<Index> partners = radial_partners();
        for (Index use = 0; use < partners.size(); ++use) {
            const Side& side = sides_[use / 2];
            Ref next = ref_if(use / 2 + 1 < first_side_[side.loop + 1], edge_use, use + 2);
            Ref previous = ref_if(use / 2 > first_side_[side.loop], edge_use, use - 2);
            if (use % 2 != 0) std::swap(next, previous);
            const auto [later, earlier] = neighbours(edge_use, uses_of_edge_[side.edge], use);
            put(edge_use, {next, previous, later, earlier, ref(loop_use, 2 * side.loop + use % 2),
                           ref(edge_use, use ^ 1U), ref(edge_use, partners[use]),
                           ref(edge, side.edge), 0, 0, ref(vertex_use, use), ref(line, side.edge)});
        }
        for (Index e = 0; e < uses_of_edge_.size(); ++e)
            put(edge, {ref(edge_use, uses_of_edge_[e][0]), 1});
        for (Index e = 0; e < uses_of_edge_.size(); ++e) {
            const std::span<const Index> uses = uses_of_edge_[e];
            put(line, {ref(edge_use, uses.front()), ref(edge_use, uses.back())});
            const Side& side = sides_[uses[0] / 2];
            body_.vec(solid_.points[side.from]);
            body_.vec(solid_.points[side.to] - solid_.points[side.from]);
        }
    }

    void write_vertices() {
        for (Index use = 0; use < 2 * sides_.size(); ++use) {
            const Index own = vertex_of_[start_of(use)];
            const auto [next, previous] = neighbours(vertex_use, uses_of_vertex_[own], use);
            put(vertex_use, {next, previous, ref(edge_use, use), ref(vertex, own), 0});
        }
        for (Index own = 0; own < used_points_.size(); ++own)
            put(vertex, {ref(vertex_use, uses_of_vertex_[own].front()),
                         ref(vertex_use, uses_of_vertex_[own].back()), ref(coordinates, own)});
        for (const Index used : used_points_) {
            put(coordinates, {});
            body_.vec(solid_.points[used]);
        }
    }

    const NmgSolid& solid_;
    ByteWriter& body_;
    std::array<std::size_t, kinds_in_header> first_{};
    std::vector<Vec3> normals_;     // by face
    std::vector<Index> first_loop_; // by face
    std::vector<Index> face_of_;    // by loop
    std::vector<Index> first_side_; // by loop
    std::vector<Side> sides_;
    std::vector<Index> vertex_of_;   // by point
    std::vector<Index> used_points_; // by vertex
    Buckets<Index> uses_of_edge_;
    Buckets<Index> uses_of_vertex_;
};

} // namespace

Values read_nmg_body(ByteReader& body) {
    return Reader(body).read().values();
}

void write_nmg_body(const Primitive& primitive, ByteWriter& body) {
    Writer(static_cast<const NmgSolid&>(primitive), body).write();
}

Vec3 loop_normal(std::span<const Vec3> points, std::span<const Index> loop) {
    Vec3 normal = Vec3::Zero();
    for (std::size_t k = 2; k < loop.size(); ++k)
        normal += (points[loop[k - 1]] - points[loop[0]]).cross(points[loop[k]] - points[loop[0]]);
    return normal;
}

std::vector<Loop> wound_loops(std::span<const Vec3> points, const NmgFace& face) {
    std::vector<Loop> loops = face.loops;
    const Vec3 normal = loop_normal(points, loops[0]);
    for (Loop& hole : std::span(loops).subspan(1))
        if (loop_normal(points, hole).dot(normal) > 0) std::ranges::reverse(hole);
    return loops;
}

} // namespace mortise
