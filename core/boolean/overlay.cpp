#include "mortise/boolean/overlay.h"

#include "mortise/nmg/operators.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numbers>

namespace mortise::kernel {
namespace {

using namespace nmg;
using mortise::Place; // and not nmg::Place

LineSegment segment_of(const Model& model, EdgeId edge) {
    const EdgeUseId use = model.first_use(edge);
    return {model.position(model.start(use)), model.position(model.end(use))};
}

Bounds box_of(const LineSegment& segment) {
    return {segment.from.cwiseMin(segment.to), segment.from.cwiseMax(segment.to)};
}

/// Where a triangle meets a plane, if that is in a segment. Corners within `distance` are in it.
std::optional<LineSegment> section(const TriangleCorners& triangle, const Plane& plane,
                                   double distance) {
    std::vector<Vec3> found;
    for (int k = 0; k < 3; ++k) {
        const LineSegment side = side_of(triangle, k);
        const double from = plane.distance(side.from), to = plane.distance(side.to);
        if (std::abs(from) <= distance)
            found.push_back(side.from);
        else if (std::abs(to) > distance && (from < 0) != (to < 0))
            found.push_back(side.at(from / (from - to)));
    }
    if (found.size() != 2) return std::nullopt;
    return LineSegment{found[0], found[1]};
}

/// The part of a segment in a triangle's plane that is within `slack` of the triangle.
std::optional<LineSegment> clipped(const LineSegment& segment, const TriangleCorners& triangle,
                                   const Vec3& normal, double slack) {
    double begin = 0, end = 1;
    for (int k = 0; k < 3; ++k) {
        const LineSegment side = side_of(triangle, k);
        const Vec3 inwards = normal.cross(side.to - side.from).normalized();
        const double from = inwards.dot(segment.from - side.from);
        const double to = inwards.dot(segment.to - side.from);
        if (std::min(from, to) >= -slack) continue;
        if (std::max(from, to) <= 0) return std::nullopt;
        if (from < to)
            begin = std::max(begin, from / (from - to));
        else
            end = std::min(end, from / (from - to));
    }
    if (begin >= end) return std::nullopt;
    return LineSegment{segment.at(begin), segment.at(end)};
}

/// Whether a face's corner, on its front, opens towards `direction`.
bool opens_towards(const Model& model, VertexUseId corner, const Vec3& direction) {
    const EdgeUseId out = model.edge_use_of(corner);
    if (!out) return true;
    const Vec3 normal = model.plane(model.face_of(corner)).normal;
    const Vec3 first = model.span(out);
    const auto angle = [&](const Vec3& way) {
        const double turn = std::atan2(first.cross(way).dot(normal), first.dot(way));
        return turn > 0 ? turn : turn + 2 * std::numbers::pi;
    };
    const EdgeUseId in = model.previous(out);
    return model.start(in) == model.end(out) || angle(direction) < angle(-model.span(in));
}

/// Works upwards in dimension. First it marks where things cross with scratch vertices and edges.
/// Then each vertex joins one vertex, edge or face of each other surface; that is the only use of
/// the tolerance. The rest follows from the topology: edges with the same ends are one, an edge
/// with both ends in a face may lie in it, and faces with the same edges are one.
class Stitcher {
public:
    Stitcher(Overlay& overlay, const FacetIndex& facets, std::span<const FaceId> face_of_facet,
             double distance, const Progress& progress)
        : overlay_(overlay), model_(overlay.model), facets_(facets), face_of_facet_(face_of_facet),
          distance_(distance), progress_(progress),
          scratch_(make_shell(model_, model_.region_of(overlay.surfaces))) {}

    void run() {
        find_seams();
        mark_wires_through_faces();
        mark_sheets_through_faces();
        mark_edges_past_edges();
        joined_.assign(model_.vertices().slots(), false);
        join_near_vertices();
        attach_vertices();
        glue_equal_edges();
        for (const EdgeId edge : joined_edges()) embed(edge);
        kill_shell(model_, scratch_);
        merge_equal_faces();
    }

private:
    /// Edges by the surfaces that they are on, so that no search wades through its own surface.
    struct EdgeGroup {
        std::vector<EdgeId> edges;
        BoxIndex index;
    };

    template <class Element> Owners surfaces_at(Element element) const {
        return overlay_.owners(element) & any_surface;
    }
    Owners surfaces_at(FaceId face) const { return overlay_.labels[face.index].owners; }
    double slack() const { return distance_ / 100; }

    std::map<Owners, EdgeGroup> group_edges() const {
        std::map<Owners, EdgeGroup> groups;
        for (const EdgeId edge : model_.edges()) groups[surfaces_at(edge)].edges.push_back(edge);
        for (auto& [owners, group] : groups) {
            std::vector<Bounds> boxes(group.edges.size());
            for (std::size_t i = 0; i < boxes.size(); ++i)
                boxes[i] = box_of(segment_of(model_, group.edges[i]));
            group.index = BoxIndex(boxes);
        }
        return groups;
    }

    void find_seams() {
        std::vector<Bounds> boxes;
        for (const EdgeId edge : model_.edges()) {
            if (surfaces_at(edge) != any_solid) continue;
            seams_.push_back(segment_of(model_, edge));
            boxes.push_back(box_of(seams_.back()));
        }
        seam_index_ = BoxIndex(boxes);
    }

    /// Next to an edge that the solids share, each is near the other without touching it again.
    /// Joining them there would only crush what the kernel has cut.
    bool is_by_seam(const Vec3& point) const {
        const double reach = 5 * distance_;
        bool found = false;
        seam_index_.near(point, reach,
                         [&](Index i) { found |= seams_[i].distance(point) <= reach; });
        return found;
    }

    /// The surfaces that a vertex is not to join.
    Owners closed_to(VertexId vertex) const {
        const Owners on = surfaces_at(vertex);
        return (on & any_solid) && is_by_seam(model_.position(vertex)) ? on | any_solid : on;
    }

    void mark_wires_through_faces() {
        for (const ShellId shell : overlay_.wires)
            for (const EdgeUseId use : collect(model_.wire_edges(shell))) {
                progress_.check();
                const LineSegment wire = segment_of(model_, model_.edge_of(use));
                for (const Index facet : facets_.along(wire, distance_)) {
                    const Plane plane = model_.plane(face_of_facet_[facet]);
                    const double from = plane.distance(wire.from), to = plane.distance(wire.to);
                    if (std::min(from, to) >= -distance_ || std::max(from, to) <= distance_)
                        continue;
                    const Vec3 point = wire.at(from / (from - to));
                    if (distance_to(facets_.corners(facet), point) <= distance_ / 2)
                        make_lone_vertex(model_, scratch_, point);
                }
            }
    }

    void mark_sheets_through_faces() {
        for (Index facet = 0; facet < facets_.size(); ++facet) {
            const Owners own = surfaces_at(face_of_facet_[facet]);
            if (own & any_solid) continue;
            progress_.check();
            const TriangleCorners corners = facets_.corners(facet);
            Bounds box;
            for (const Vec3& corner : corners) box.add(corner);
            facets_.near(box, distance_, [&](Index other) {
                if (surfaces_at(face_of_facet_[other]) >= own) return;
                const Plane plane = model_.plane(face_of_facet_[other]);
                std::optional<LineSegment> chord = section(corners, plane, distance_);
                if (chord) chord = clipped(*chord, facets_.corners(other), plane.normal, slack());
                if (chord) make_wire_edge(model_, scratch_, chord->from, chord->to);
            });
        }
    }

    void mark_edges_past_edges() {
        const std::map<Owners, EdgeGroup> groups = group_edges();
        for (const auto& [own, group] : groups)
            for (const auto& [theirs, others] : groups) {
                if (theirs < own || (own & theirs)) continue;
                for (const EdgeId edge : group.edges) {
                    progress_.check();
                    const LineSegment segment = segment_of(model_, edge);
                    for (const Index i : others.index.along(segment, distance_))
                        if (own != theirs || others.edges[i] < edge)
                            mark_passing(segment_of(model_, others.edges[i]), segment,
                                         (own | theirs) == any_solid && own != 0);
                }
            }
    }

    void mark_passing(const LineSegment& one, const LineSegment& other, bool are_of_solids) {
        const std::optional<double> part = passing(one, other, distance_);
        // Edges that meet at an end of either have no other meeting to mark.
        if (!part || std::min({one.distance(other.from), one.distance(other.to),
                               other.distance(one.from), other.distance(one.to)}) <= distance_)
            return;
        const Vec3 point = one.at(*part);
        if (are_of_solids && is_by_seam(point)) return;
        make_lone_vertex(model_, scratch_, Vec3((point + other.nearest(point)) / 2));
    }

    /// A vertex joins an older one that stays where it is, so joins cannot chain. The solids'
    /// vertices are the oldest, and the marks the newest.
    void join_near_vertices() {
        std::vector<Bounds> boxes(model_.vertices().slots());
        for (const VertexId vertex : model_.vertices())
            boxes[vertex.index].add(model_.position(vertex));
        const BoxIndex index(boxes);
        for (const VertexId vertex : collect(model_.vertices())) {
            progress_.check();
            std::pair nearest(distance_, VertexId{});
            index.near(model_.position(vertex), distance_, [&](Index i) {
                const VertexId other{i};
                if (other >= vertex || !model_.vertices().contains(other) ||
                    (closed_to(other) & closed_to(vertex)))
                    return;
                const double gap = (model_.position(other) - model_.position(vertex)).norm();
                nearest = std::min(nearest, std::pair(gap, other));
            });
            if (!nearest.second) continue;
            join_vertices(model_, nearest.second, vertex);
            joined_[nearest.second.index] = true;
        }
        for (const ShellId shell : {overlay_.wires[0], overlay_.wires[1], scratch_})
            for (const EdgeUseId use : collect(model_.wire_edges(shell)))
                if (model_.start(use) == model_.end(use)) demote_edge(model_, use);
    }

    struct Split {
        EdgeId edge;
        double part;
        VertexId vertex;

        auto operator<=>(const Split&) const = default;
    };

    void attach_vertices() {
        const std::map<Owners, EdgeGroup> groups = group_edges();
        std::vector<Split> splits;
        for (const VertexId vertex : model_.vertices()) {
            progress_.check();
            attach_to_faces(vertex, attach_to_edges(vertex, groups, splits));
        }
        // An edge keeps its first part, so it is split from its far end back.
        std::ranges::sort(splits, std::greater());
        for (const auto& [edge, part, vertex] : splits) {
            split_edge(model_, edge, vertex);
            joined_[vertex.index] = true;
        }
    }

    /// Returns the surfaces that the vertex is on, or that have an edge too near it for it to be
    /// inside one of their faces.
    Owners attach_to_edges(VertexId vertex, const std::map<Owners, EdgeGroup>& groups,
                           std::vector<Split>& splits) const {
        const Vec3 point = model_.position(vertex);
        Owners on = closed_to(vertex);
        // An edge of several surfaces comes before the nearest edge of one of them.
        std::vector<std::tuple<int, double, EdgeId, Owners>> candidates;
        for (const auto& entry : groups) {
            const Owners owners = entry.first;
            if (owners != 0 && (owners & ~on) == 0) continue;
            entry.second.index.near(point, distance_, [&](Index i) {
                const EdgeId edge = entry.second.edges[i];
                if (const double gap = segment_of(model_, edge).distance(point); gap <= distance_)
                    candidates.emplace_back(-std::popcount(owners), gap, edge, owners);
            });
        }
        std::ranges::sort(candidates);
        Owners near = on;
        for (const auto& [rank, gap, edge, owners] : candidates) {
            near |= owners;
            const double part = segment_of(model_, edge).part_nearest(point);
            const EdgeUseId use = model_.first_use(edge);
            if ((owners & on) || part == 0 || part == 1 || model_.end(use) == vertex) continue;
            splits.push_back({edge, part, vertex});
            on |= owners;
        }
        return near;
    }

    void attach_to_faces(VertexId vertex, Owners on) {
        const Vec3 point = model_.position(vertex);
        std::vector<std::pair<double, FaceId>> candidates;
        facets_.near(point, distance_, [&](Index facet) {
            if (surfaces_at(face_of_facet_[facet]) & on) return;
            if (const double gap = distance_to(facets_.corners(facet), point); gap <= distance_)
                candidates.emplace_back(gap, face_of_facet_[facet]);
        });
        std::ranges::sort(candidates);
        for (const auto& [gap, face] : candidates) {
            if (surfaces_at(face) & on) continue;
            make_vertex_loop(model_, face, vertex);
            joined_[vertex.index] = true;
            on |= surfaces_at(face);
        }
    }

    std::vector<EdgeId> joined_edges() const {
        std::vector<EdgeId> edges;
        for (const EdgeId edge : model_.edges()) {
            const EdgeUseId use = model_.first_use(edge);
            if (joined_[model_.start(use).index] || joined_[model_.end(use).index])
                edges.push_back(edge);
        }
        return edges;
    }

    void glue_equal_edges() {
        std::map<std::pair<VertexId, VertexId>, EdgeId> between;
        for (const EdgeId edge : joined_edges()) {
            const VertexId from = model_.start(model_.first_use(edge));
            const VertexId to = model_.end(model_.first_use(edge));
            const auto [entry, is_new] = between.try_emplace(std::minmax(from, to), edge);
            if (!is_new) glue_edges(model_, entry->second, edge);
        }
    }

    /// The corners at the use's start that it runs into, of surfaces that it is not on yet.
    std::vector<VertexUseId> corners_ahead(EdgeUseId use, Owners on) const {
        std::vector<VertexUseId> corners;
        for (const VertexUseId corner : model_.vertex_uses(model_.start(use))) {
            const FaceId face = model_.face_of(corner);
            if (face && !(surfaces_at(face) & on) && is_front(model_.loop_use_of(corner)) &&
                opens_towards(model_, corner, model_.span(use)))
                corners.push_back(corner);
        }
        return corners;
    }

    /// Cuts the faces that the edge lies in. Where it would cross their edges it has been split.
    void embed(EdgeId edge) {
        progress_.check();
        const EdgeUseId use = model_.first_use(edge);
        for (bool is_cut = true; is_cut;) {
            is_cut = false;
            const Owners on = surfaces_at(edge);
            const std::vector<VertexUseId> ends = corners_ahead(mate(use), on);
            for (const VertexUseId from : corners_ahead(use, on)) {
                const auto to = std::ranges::find_if(ends, [&](VertexUseId corner) {
                    return model_.face_of(corner) == model_.face_of(from);
                });
                if (to == ends.end()) continue;
                glue_edges(model_, edge, cut(from, *to));
                is_cut = true;
                break;
            }
        }
    }

    EdgeId cut(VertexUseId from, VertexUseId to) {
        if (model_.loop_of(from) != model_.loop_of(to)) return bridge_loops(model_, from, to);
        const FaceId face = model_.face_of(from);
        inherit_label(split_face(model_, from, to), face);
        return model_.edge_of(model_.previous(model_.edge_use_of(from)));
    }

    void inherit_label(FaceId part, FaceId whole) {
        overlay_.labels.resize(model_.faces().slots());
        overlay_.labels[part.index] = overlay_.labels[whole.index];
    }

    /// The edges that have the face on one side only, in order.
    std::vector<EdgeId> border(FaceId face) const {
        std::vector<EdgeId> all, once;
        for (const LoopId loop : model_.loops(face))
            for (const EdgeUseId use : model_.edge_uses(loop)) all.push_back(model_.edge_of(use));
        std::ranges::sort(all);
        for (const EdgeId edge : all) {
            if (!once.empty() && once.back() == edge)
                once.pop_back();
            else
                once.push_back(edge);
        }
        return once;
    }

    void merge_equal_faces() {
        std::vector<bool> is_touched(model_.faces().slots(), false);
        // Rounding, too, may have laid a face of one solid on a face of the other.
        for (const EdgeId edge : model_.edges())
            overlay_.for_each_use(edge, [&, owners = surfaces_at(edge)](VertexUseId use) {
                if (const FaceId face = model_.face_of(use); face && surfaces_at(face) != owners)
                    is_touched[face.index] = true;
            });
        std::vector<FaceId> faces;
        for (const FaceId face : collect(model_.faces())) {
            if (!is_touched[face.index]) continue;
            faces.push_back(face);
            for (const FaceId part : split_into_pieces(model_, face)) {
                inherit_label(part, face);
                faces.push_back(part);
            }
        }
        // The face that stays looks out of A if it is on A, and otherwise out of B if on B.
        std::ranges::sort(faces, {}, [&](FaceId face) {
            return std::pair(std::countr_zero(surfaces_at(face)), face);
        });
        std::map<std::vector<EdgeId>, FaceId> within;
        for (const FaceId face : faces) {
            progress_.check();
            const FaceId kept = within.try_emplace(border(face), face).first->second;
            if (surfaces_at(kept) & surfaces_at(face)) continue;
            Overlay::Label& label = overlay_.labels[kept.index];
            label.owners |= surfaces_at(face);
            if (surfaces_at(face) & solid_of(1))
                label.places[1] = model_.plane(kept).normal.dot(model_.plane(face).normal) > 0
                                      ? Place::on_shared
                                      : Place::on_anti_shared;
            kill_face(model_, face);
        }
    }

    Overlay& overlay_;
    Model& model_;
    const FacetIndex& facets_;
    std::span<const FaceId> face_of_facet_;
    double distance_;
    const Progress& progress_;
    ShellId scratch_;
    std::vector<LineSegment> seams_;
    BoxIndex seam_index_;
    std::vector<bool> joined_; ///< of each vertex: whether anything new meets there
};

} // namespace

void stitch(Overlay& overlay, const FacetIndex& facets, std::span<const FaceId> face_of_facet,
            double distance, const Progress& progress) {
    Stitcher(overlay, facets, face_of_facet, distance, progress).run();
}

} // namespace mortise::kernel
