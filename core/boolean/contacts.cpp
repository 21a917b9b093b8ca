#include "mortise/boolean/contacts.h"

#include "mortise/jobs/parallel.h"
#include "mortise/math/disjoint_sets.h"

#include <algorithm>
#include <utility>

namespace mortise::kernel {
namespace {

using FacePair = std::array<Index, 2>;

enum class Relation : std::uint8_t { apart, touching, coplanar };

struct Interval {
    double low = Bounds::infinity, high = -Bounds::infinity;

    void add(double value) {
        low = std::min(low, value);
        high = std::max(high, value);
    }
};

/// Tells faces that are certainly apart from those that may touch. Only coplanarity is exact.
class PairTest {
public:
    explicit PairTest(const Solids& solids) : solids_(solids), geometry_(solids.geometry) {}

    Relation relate(Index a, Index b) {
        if (solids_.plane(a).id == solids_.plane(b).id) return Relation::coplanar;
        // A triangle's plane has to be worked out, so the other is tried first.
        if (solids_.plane(a).id > solids_.plane(b).id) std::swap(a, b);
        const PlaneFilter& plane_a = filter(a, 0);
        const Straddle b_across = straddle(b, plane_a);
        if (b_across == Straddle::no) return Relation::apart;
        if (b_across == Straddle::flat && lies_in(b, plane_a)) return Relation::coplanar;
        const PlaneFilter& plane_b = filter(b, 1);
        if (straddle(a, plane_b) == Straddle::no) return Relation::apart;

        const Vec3 along = plane_a.normal.cross(plane_b.normal);
        const Interval on_a = section(a, plane_b, along), on_b = section(b, plane_a, along);
        const double margin = along.lpNorm<1>() * geometry_.accuracy();
        return on_a.high + margin < on_b.low || on_b.high + margin < on_a.low ? Relation::apart
                                                                              : Relation::touching;
    }

    /// For two triangles of one mesh, to which a corner or an edge in common is no contact.
    Relation relate_within_mesh(Index a, Index b) {
        const auto first = solids_.corners(a), second = solids_.corners(b);
        int shared = 0, in_a = 0, in_b = 0;
        for (int i = 0; i < 3; ++i)
            for (int j = 0; j < 3; ++j)
                if (first[i] == second[j])
                    std::tie(shared, in_a, in_b) = std::tuple(shared + 1, i, j);
        if (shared == 0) return relate(a, b);
        const PlaneFilter& plane_a = filter(a, 0);
        if (lies_in(b, plane_a)) return Relation::coplanar;
        if (shared == 2) return Relation::apart;

        // Each meets the other's plane from the common corner to a point of its far edge, if at
        // all.
        const PlaneFilter& plane_b = filter(b, 1);
        const Vec3 along = plane_a.normal.cross(plane_b.normal);
        Interval on_a, on_b;
        add_crossing(first[(in_a + 1) % 3], first[(in_a + 2) % 3], plane_b, along, on_a);
        add_crossing(second[(in_b + 1) % 3], second[(in_b + 2) % 3], plane_a, along, on_b);
        const double corner = along.dot(geometry_.coordinates[first[in_a]]);
        const double margin = along.lpNorm<1>() * geometry_.accuracy();
        const auto opposed = [&](const Interval& before, const Interval& after) {
            return before.high < corner - margin && corner + margin < after.low;
        };
        return on_a.low > on_a.high || on_b.low > on_b.high || opposed(on_a, on_b) ||
                       opposed(on_b, on_a)
                   ? Relation::apart
                   : Relation::touching;
    }

private:
    enum class Straddle : std::uint8_t { no, yes, flat };

    /// The same few faces come up again and again.
    const PlaneFilter& filter(Index face, int role) {
        auto& [cached_face, cached] = cache_[role][face % cache_[role].size()];
        if (std::exchange(cached_face, face) != face)
            cached = geometry_.filter(solids_.plane(face));
        return cached;
    }

    double doubt(const PlaneFilter& plane) const {
        return (plane.bound + 2 * plane.weight * geometry_.vertex_error()) * error_slack;
    }

    Straddle straddle(Index face, const PlaneFilter& plane) const {
        Interval values;
        for (const Index vertex : solids_.corners(face))
            values.add(plane.value(geometry_.coordinates[vertex]));
        const double limit = doubt(plane);
        if (values.low > limit || values.high < -limit) return Straddle::no;
        return values.low >= -limit && values.high <= limit ? Straddle::flat : Straddle::yes;
    }

    bool lies_in(Index face, const PlaneFilter& plane) const {
        return std::ranges::all_of(solids_.corners(face).first(3), [&](Index vertex) {
            return geometry_.side(plane, vertex) == 0;
        });
    }

    /// Widens `found` by the part of an edge that may be in the plane, measured along `along`.
    void add_crossing(Index from, Index to, const PlaneFilter& plane, const Vec3& along,
                      Interval& found) const {
        const Vec3 &start = geometry_.coordinates[from], &end = geometry_.coordinates[to];
        const double first = plane.value(start), last = plane.value(end), limit = doubt(plane);
        if (std::min(first, last) > limit || std::max(first, last) < -limit) return;
        const double offset = along.dot(start), length = along.dot(end) - offset;
        for (const double level : {-limit, limit}) {
            const double part =
                first == last ? (level > 0 ? 1 : 0) : (first - level) / (first - last);
            found.add(offset + length * std::clamp(part, 0.0, 1.0));
        }
    }

    Interval section(Index face, const PlaneFilter& plane, const Vec3& along) const {
        Interval found;
        const auto corners = solids_.corners(face);
        Index previous = corners.back();
        for (const Index vertex : corners)
            add_crossing(std::exchange(previous, vertex), vertex, plane, along, found);
        return found;
    }

    struct Cached {
        Index face = no_index;
        PlaneFilter filter;
    };
    const Solids& solids_;
    const Geometry& geometry_;
    std::array<std::array<Cached, 8>, 2> cache_;
};

/// Finds the seams of a mesh, and marks the faces that have an edge that is not one.
std::vector<FacePair> find_seams(const Solids& solids, const Solid& solid,
                                 std::vector<std::uint8_t>& irregular) {
    struct Use {
        Index far, face;
        bool forward;
    };
    Buckets<Use> uses;
    uses.assign(solid.end_vertex - solid.first_vertex, [&](auto add) {
        for (Index face = solid.first_face; face < solid.end_face; ++face) {
            const auto corners = solids.corners(face);
            for (int i = 0; i < 3; ++i) {
                const Index from = corners[i], to = corners[(i + 1) % 3];
                add(std::min(from, to) - solid.first_vertex,
                    Use{std::max(from, to), face, from < to});
            }
        }
    });
    std::vector<FacePair> seams;
    for (Index vertex = 0; vertex < uses.size(); ++vertex) {
        const std::span<Use> list = uses[vertex];
        std::ranges::sort(list, {}, [](const Use& use) { return std::pair(use.far, use.face); });
        for (std::size_t begin = 0, end = 0; begin < list.size(); begin = end) {
            while (end < list.size() && list[end].far == list[begin].far) ++end;
            if (end - begin == 2 && list[begin].forward != list[begin + 1].forward)
                seams.push_back({list[begin].face, list[begin + 1].face});
            else
                for (std::size_t i = begin; i < end; ++i) irregular[list[i].face] = 1;
        }
    }
    return seams;
}

struct Found {
    std::vector<FacePair> touching, coplanar;
};

/// What is known of each face before any pair is looked at.
struct FaceFlags {
    std::vector<std::uint8_t> irregular; // has an edge that is no seam
    std::vector<std::uint8_t> cuttable;  // a candidate that is not known to be untouched
};

/// All pairs between two solids, or within one, that have a face in a subtree of the first.
struct Task {
    Index a, b, subtree;
};

void find_pairs(const Solids& solids, const FaceFlags& flags, const Task& task, PairTest& test,
                Found& found, const Progress& progress) {
    const auto visit = [&](Index a, Index b) {
        if (!flags.cuttable[a] && !flags.cuttable[b]) return;
        const bool both = flags.cuttable[a] && flags.cuttable[b], within = task.a == task.b;
        if (within && (both ? a >= b : !flags.cuttable[a])) return;
        progress.check();
        const Relation relation = within && !flags.irregular[a] && !flags.irregular[b]
                                      ? test.relate_within_mesh(a, b)
                                      : test.relate(a, b);
        if (relation != Relation::apart)
            (relation == Relation::coplanar && both ? found.coplanar : found.touching)
                .push_back({a, b});
    };
    const Solid& solid = solids.list[task.a];
    if (solid.crossing.empty()) {
        solid.faces.pair_with(solids.list[task.b].faces, visit, task.subtree);
        return;
    }
    for (const BoxTree::Item& item : solid.faces.items)
        if (flags.cuttable[item.number])
            solid.faces.query(item.box, [&](Index other) { visit(item.number, other); });
}

std::vector<Found> find_pairs(const Solids& solids, const FaceFlags& flags,
                              const Progress& progress) {
    std::vector<Task> tasks;
    std::size_t work = 0;
    const auto size = [&](Index solid) { return solids.list[solid].faces.items.size(); };
    const auto add_tasks = [&](Index a, Index b) {
        constexpr std::size_t most_faces = 4096;
        if (size(a) < size(b)) std::swap(a, b);
        work += size(a) + size(b);
        if (size(a) <= most_faces || !solids.list[a].crossing.empty())
            tasks.push_back({a, b, 0});
        else
            for (const Index subtree : solids.list[a].faces.subtrees(most_faces))
                tasks.push_back({a, b, subtree});
    };
    for (const auto& [a, b] : solids.neighbours) add_tasks(a, b);
    for (Index i = 0; i < solids.list.size(); ++i)
        if (solids.list[i].may_cross_itself) add_tasks(i, i);

    const std::size_t chunk_size =
        std::max<std::size_t>(1, 4000 * tasks.size() / std::max<std::size_t>(work, 1));
    std::vector<Found> found(chunk_count(tasks.size(), chunk_size));
    for_each_chunk(tasks.size(), chunk_size, [&](const Chunk& chunk) {
        PairTest test(solids);
        for (std::size_t i = chunk.begin; i < chunk.end; ++i)
            find_pairs(solids, flags, tasks[i], test, found[chunk.index], progress);
    });
    return found;
}

/// The triangles of a flat face of a mesh stay together, so that it comes out as one face.
void join_flat_facets(const Solids& solids, std::vector<std::uint8_t>& touched,
                      DisjointSets& sheets) {
    std::vector<Index> touched_in_facet;
    for (const Solid& solid : solids.list) {
        if (solid.convex) continue;
        const auto is_flat = [&](Index face) {
            return solids.plane(face).id < triangle_plane && solids.is_candidate(face);
        };
        bool any = false;
        for (Index face = solid.first_face; face < solid.end_face; ++face) {
            if (!touched[face] || !is_flat(face)) continue;
            touched_in_facet.resize(solids.facet_count(), no_index);
            touched_in_facet[solids.facet_of(face)] = face;
            any = true;
        }
        for (Index face = solid.first_face; any && face < solid.end_face; ++face) {
            const Index other = touched_in_facet[solids.facet_of(face)];
            if (other == no_index || !is_flat(face)) continue;
            touched[face] = 1;
            sheets.join(face, other);
        }
    }
}

} // namespace

Contacts find_contacts(const Solids& solids, const Progress& progress) {
    Contacts contacts;
    const std::size_t faces = solids.face_count();
    std::vector<std::uint8_t> touched(faces, 0);
    FaceFlags flags{touched, touched};
    for (Index face = 0; face < faces; ++face) flags.cuttable[face] = solids.is_candidate(face);
    contacts.seams.resize(solids.list.size());
    for (Index i = 0; i < solids.list.size(); ++i) {
        const Solid& solid = solids.list[i];
        if (solid.may_cross_itself) contacts.seams[i] = find_seams(solids, solid, flags.irregular);
        for (Index k = 0, face = solid.first_face; k < solid.crossing.size(); ++k, ++face)
            flags.cuttable[face] = solid.crossing[k] || flags.irregular[face];
    }
    const std::vector<Found> found = find_pairs(solids, flags, progress);

    DisjointSets sheets(faces);
    for (const Found& part : found) {
        for (const FacePair& pair : part.touching)
            for (const Index face : pair) touched[face] = flags.cuttable[face];
        for (const auto& [a, b] : part.coplanar) {
            touched[a] = touched[b] = 1;
            sheets.join(a, b);
        }
    }
    join_flat_facets(solids, touched, sheets);

    contacts.sheet_of.assign(faces, no_index);
    std::vector<Index> members;
    Index count = 0;
    for (Index face = 0; face < faces; ++face) {
        if (!touched[face]) continue;
        const Index first = sheets.find(face);
        contacts.sheet_of[face] = first == face ? count++ : contacts.sheet_of[first];
        members.push_back(face);
    }
    contacts.members.assign(count, [&](auto add) {
        for (const Index face : members) add(contacts.sheet_of[face], face);
    });
    contacts.cutters.assign(count, [&](auto add) {
        for (const Found& part : found)
            for (const auto& [a, b] : part.touching) {
                if (touched[a]) add(contacts.sheet_of[a], b);
                if (touched[b]) add(contacts.sheet_of[b], a);
            }
    });
    return contacts;
}

} // namespace mortise::kernel
