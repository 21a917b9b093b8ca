#include "mortise/boolean/assemble.h"

#include "mortise/boolean/corners.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/nmg/triangulator.h"

#include <algorithm>
#include <utility>

namespace mortise::kernel {
namespace {

/// Triangles, in runs that each come from one face with one label.
struct Triangles {
    struct Run {
        Index face;
        Label label; // as seen from the front of that face
        Index end;
    };
    std::vector<Triangle> list;
    std::vector<Run> runs;

    void add(Triangle triangle, bool turn_over, Index face, Label label) {
        // Different points may have been rounded to one.
        if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[2] == triangle[0])
            return;
        if (turn_over) std::swap(triangle[1], triangle[2]);
        list.push_back(triangle);
        if (runs.empty() || runs.back().face != face || runs.back().label != label)
            runs.push_back({face, label, 0});
        runs.back().end = list.size();
    }
};

class SheetTriangulator {
public:
    explicit SheetTriangulator(const Solids& solids) : solids_(solids) {}

    void run(const CutSheets& batch, const CutSheets::Sheet& sheet,
             const std::vector<Index>& numbers, const std::vector<std::uint8_t>& needed,
             Triangles& result) {
        // Points that the result does not need drop out, and the edges through them join up.
        const std::span<const Point> points(&batch.points[sheet.first_point],
                                            sheet.end_point - sheet.first_point);
        kept_.clear();
        shadows_.clear();
        start_.resize(points.size());
        double error = 0;
        for (Index i = 0; i < points.size(); ++i) {
            if (numbers[sheet.first_point + i] == no_index) continue;
            start_[i] = kept_.size();
            kept_.push_back(sheet.first_point + i);
            shadows_.push_back(sheet.view.project(points[i].at));
            error = std::max(error, points[i].error);
        }
        joined_.clear();
        unsigned labels = 0;
        for (Index i = sheet.first_edge; i < sheet.end_edge; ++i) {
            if (!needed[i]) continue;
            CutSheets::Edge edge = batch.edges[i];
            edge.from = start_[edge.from];
            if (numbers[sheet.first_point + edge.to] == no_index) {
                start_[edge.to] = edge.from;
                continue;
            }
            edge.to = start_[edge.to];
            joined_.push_back(edge);
            labels |= 1U << edge.left.label | 1U << edge.right.label;
        }

        const auto orientation = [&](Index a, Index b, Index c) {
            return solids_.geometry.orientation_in_plane(
                sheet.view, batch.points[kept_[a]], batch.points[kept_[b]], batch.points[kept_[c]]);
        };
        const Vec3& normal = sheet.view.plane.normal;
        PlanarRegion region{shadows_,
                            {},
                            error,
                            std::cref(orientation),
                            sheet.view.project(normal) / normal[sheet.view.axis]};
        for (Label label = 1; labels >> label != 0; ++label) {
            if ((labels >> label & 1U) == 0) continue;
            gather_edges(label);
            region.edges = edges_;
            emit(triangulator_.triangulate(region), sheet.view, label, numbers, result);
        }
    }

private:
    void gather_edges(Label label) {
        edges_.clear();
        faces_.clear();
        const auto add = [&](Index from, Index to, const CutSheets::Side& side) {
            if (side.label != label) return;
            edges_.push_back({from, to});
            faces_.push_back(side.face);
        };
        for (const CutSheets::Edge& edge : joined_) {
            add(edge.from, edge.to, edge.left);
            add(edge.to, edge.from, edge.right);
        }
    }

    void emit(std::span<const Triangle> triangles, const View& view, Label label,
              const std::vector<Index>& numbers, Triangles& result) {
        // Each connected piece is credited to the first of the faces that make it up.
        const bool one_face = std::ranges::count(faces_, faces_.front()) == std::ssize(faces_);
        if (!one_face) {
            pieces_.reset(kept_.size());
            for (const auto& [a, b, c] : triangles) {
                pieces_.join(a, b);
                pieces_.join(a, c);
            }
            face_of_piece_.assign(kept_.size(), no_index);
            for (std::size_t i = 0; i < edges_.size(); ++i) {
                Index& face = face_of_piece_[pieces_.find(edges_[i][0])];
                face = std::min(face, faces_[i]);
            }
        }
        Index face = no_index;
        Label seen_from_face = label;
        for (const auto& [a, b, c] : triangles) {
            const Index owner = one_face ? faces_.front() : face_of_piece_[pieces_.find(a)];
            if (std::exchange(face, owner) != owner) {
                const OrientedPlane plane = solids_.plane(face), own = view.plane.plane;
                const bool faces_up = plane.id == own.id
                                          ? plane.reversed == own.reversed
                                          : view.faces_up(solids_.geometry.filter(plane));
                seen_from_face = faces_up ? label : reversed(label);
            }
            result.add({numbers[kept_[a]], numbers[kept_[b]], numbers[kept_[c]]}, is_flipped(label),
                       face, seen_from_face);
        }
    }

    const Solids& solids_;
    Triangulator triangulator_;
    std::vector<Index> kept_, start_, faces_, face_of_piece_;
    std::vector<Vec2> shadows_;
    std::vector<CutSheets::Edge> joined_;
    std::vector<std::array<Index, 2>> edges_;
    DisjointSets pieces_;
};

/// Cuts off every second corner, round after round, which gives rounder triangles than a fan.
template <class Add> void triangulate_convex(std::span<const Index> corners, const Add& add) {
    const std::size_t n = corners.size();
    for (std::size_t step = 1; 2 * step < n; step *= 2)
        for (std::size_t i = 0; i + step < n; i += 2 * step)
            add(corners[i], corners[i + step], corners[i + 2 * step < n ? i + 2 * step : 0]);
}

/// Numbers the faces of the result: one for each facet and label that occur.
class FaceNumbers {
public:
    FaceNumbers(const Solids& solids, Assembly& assembly)
        : solids_(solids), assembly_(assembly), first_(solids.facet_count(), no_index) {}

    Index operator()(Index face, Label label) {
        Index* link = &first_[solids_.facet_of(face)];
        while (*link != no_index && entries_[*link].label != label) link = &entries_[*link].next;
        if (*link != no_index) return *link;
        *link = entries_.size();
        entries_.push_back({label, no_index});
        assembly_.labels.push_back(is_flipped(label) ? reversed(label) : label);
        assembly_.boundary.faces.push_back(
            {solids_.operands.tree_leaf_of(solids_.solid_of(face)), solids_.surface_of(face),
             static_cast<Index>(solids_.plane_name(face, is_flipped(label)))});
        return entries_.size() - 1;
    }

private:
    struct Entry {
        Label label;
        Index next;
    };
    const Solids& solids_;
    Assembly& assembly_;
    std::vector<Index> first_;
    std::vector<Entry> entries_;
};

} // namespace

Assembly assemble(const Solids& solids, Classification classified, const Progress& progress) {
    Corners corners = find_corners(solids, classified, progress);
    Assembly assembly;
    assembly.doubtful.assign(corners.points.size(), 0);
    for (std::size_t b = 0; b < classified.cut.size(); ++b)
        for (const CutSheets::Sheet& sheet : classified.cut[b].sheets)
            for (Index i = sheet.first_point; sheet.had_close_call && i < sheet.end_point; ++i)
                if (const Index point = corners.of_sheet_point[b][i]; point != no_index)
                    assembly.doubtful[point] = 1;

    std::vector<Triangles> cut(classified.cut.size());
    std::vector<std::unique_ptr<SheetTriangulator>> triangulators(cut.size() > 1 ? worker_count()
                                                                                 : 1);
    for_each_chunk(cut.size(), 1, [&](const Chunk& chunk) {
        auto& triangulator = triangulators[chunk.worker];
        if (!triangulator) triangulator = std::make_unique<SheetTriangulator>(solids);
        const std::size_t b = chunk.index;
        const CutSheets batch = std::move(classified.cut[b]);
        cut[b].list.reserve(batch.points.size());
        for (const CutSheets::Sheet& sheet : batch.sheets) {
            progress.check();
            triangulator->run(batch, sheet, corners.of_sheet_point[b], corners.edge_is_needed[b],
                              cut[b]);
        }
    });

    Boundary& boundary = assembly.boundary;
    boundary.points = std::move(corners.points);
    std::size_t count = 0;
    for (const Triangles& part : cut) count += part.list.size();
    for (Index face = 0; face < solids.face_count(); ++face)
        if (classified.whole[face]) count += solids.corners(face).size() - 2;
    boundary.triangles.reserve(count);
    boundary.face_of.reserve(count);
    FaceNumbers number(solids, assembly);
    for (const Triangles& part : cut) {
        const std::size_t first = boundary.triangles.size();
        boundary.triangles.insert(boundary.triangles.end(), part.list.begin(), part.list.end());
        for (const Triangles::Run& run : part.runs)
            boundary.face_of.resize(first + run.end, number(run.face, run.label));
    }
    for (Index face = 0; face < solids.face_count(); ++face) {
        const Label label = classified.whole[face];
        if (!label) continue;
        const Index result_face = number(face, label);
        const bool flipped = is_flipped(label);
        triangulate_convex(solids.corners(face), [&](Index a, Index b, Index c) {
            const Triangle triangle{corners.of_vertex[a], corners.of_vertex[flipped ? c : b],
                                    corners.of_vertex[flipped ? b : c]};
            if (triangle[0] == triangle[1] || triangle[1] == triangle[2] ||
                triangle[2] == triangle[0])
                return;
            boundary.triangles.push_back(triangle);
            boundary.face_of.push_back(result_face);
        });
    }
    return assembly;
}

} // namespace mortise::kernel
