#include "mortise/math/buckets.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/math/error.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/non_manifold.h"
#include "mortise/nmg/surgery.h"

#include <fmt/core.h>

#include <algorithm>

namespace mortise::nmg {
namespace {

void require_well_formed(const Boundary& boundary) {
    if (boundary.face_of.size() != boundary.triangles.size())
        throw Error(fmt::format("the boundary has {} triangles but {} face numbers",
                                boundary.triangles.size(), boundary.face_of.size()));
    for (std::size_t i = 0; i < boundary.points.size(); ++i)
        if (!boundary.points[i].allFinite())
            throw Error(fmt::format("point {} of the boundary is not finite", i));
    for (std::size_t i = 0; i < boundary.triangles.size(); ++i) {
        const auto [a, b, c] = boundary.triangles[i];
        if (std::max({a, b, c}) >= boundary.points.size())
            throw Error(fmt::format("triangle {} of the boundary names a missing point", i));
        if (a == b || b == c || c == a)
            throw Error(fmt::format("triangle {} of the boundary names a point twice", i));
        if (boundary.face_of[i] >= boundary.faces.size())
            throw Error(fmt::format("triangle {} of the boundary names a missing face", i));
    }
}

/// The triangles' directed sides. Side 3t + k leaves corner k of triangle t, and also stands for
/// that corner.
class Sides {
public:
    explicit Sides(const Boundary& boundary) : triangles_(boundary.triangles) {
        require_well_formed(boundary);
        // Bucketed by the lower end, only the few sides at one point are ever sorted together.
        Buckets<std::pair<Index, Index>> at_point;
        at_point.assign(boundary.points.size(), [&](auto add) {
            for (Index side = 0; side < size(); ++side)
                add(std::min(from(side), to(side)), {std::max(from(side), to(side)), side});
        });
        around_.resize(size());
        for (Index point = 0; point < at_point.size(); ++point) {
            const auto begin = at_point[point].begin();
            const auto end = at_point[point].end();
            std::sort(begin, end);
            for (auto first = begin, entry = begin; entry != end; ++entry) {
                const bool last = entry + 1 == end || entry[1].first != entry->first;
                around_[entry->second] = (last ? first : entry + 1)->second;
                if (last) first = entry + 1;
            }
        }
    }

    Index size() const { return static_cast<Index>(3 * triangles_.size()); }
    static Index following(Index side) { return side % 3 == 2 ? side - 2 : side + 1; }
    Index from(Index side) const { return triangles_[side / 3][side % 3]; }
    Index to(Index side) const { return from(following(side)); }

    /// The next side on the same edge, in a cycle.
    Index around(Index side) const { return around_[side]; }
    /// True for exactly one side of each edge.
    bool leads(Index side) const { return around(side) <= side; }
    bool is_crowded(Index side) const { return around(around(side)) != side; }
    std::vector<Index> on_edge(Index side) const {
        std::vector<Index> all{side};
        for (Index other = around(side); other != side; other = around(other)) all.push_back(other);
        return all;
    }

private:
    const std::vector<Triangle>& triangles_;
    std::vector<Index> around_;
};

class Builder {
public:
    Builder(const Boundary& boundary, Model& model)
        : boundary_(boundary), sides_(boundary), model_(model), surgery_(model),
          pieces_(boundary.triangles.size()), interior_(sides_.size()), passed_(sides_.size()),
          use_of_side_(sides_.size()), vertex_of_point_(boundary.points.size()) {}

    /// Returns the face of each triangle.
    std::vector<FaceId> build() {
        find_pieces();
        make_faces();
        for (Index side = 0; side < sides_.size(); ++side)
            if (!interior_[side] && !use_of_side_[side]) trace_loop(side);
        make_edges();
        shape_faces();
        for (const EdgeId edge : crowded_) surgery_.sort_radially(edge);
        make_vertex_loops();
        return std::move(face_of_triangle_);
    }

private:
    /// A piece is what hangs together across edges that nothing else touches.
    void find_pieces() {
        for (Index side = 0; side < sides_.size(); ++side) {
            const Index other = sides_.around(side);
            if (other <= side || sides_.is_crowded(side) || sides_.from(other) != sides_.to(side) ||
                boundary_.face_of[side / 3] != boundary_.face_of[other / 3])
                continue;
            interior_[side] = interior_[other] = true;
            pieces_.join(side / 3, other / 3);
        }
        const auto outer_sides = std::count(interior_.begin(), interior_.end(), false);
        surgery_.tables().edge_uses.reserve(2 * outer_sides);
        surgery_.tables().vertex_uses.reserve(2 * outer_sides);
    }

    DisjointSets pieces_joined_across_cracks() const {
        DisjointSets faces = pieces_;
        const auto number = [&](Index side) { return boundary_.face_of[side / 3]; };
        for (Index side = 0; side < sides_.size(); ++side) {
            if (!sides_.leads(side) || !sides_.is_crowded(side)) continue;
            std::vector<Index> crowd = sides_.on_edge(side);
            std::ranges::sort(crowd, {}, number);
            for (std::size_t i = 1; i < crowd.size(); ++i)
                if (number(crowd[i - 1]) == number(crowd[i]))
                    faces.join(crowd[i - 1] / 3, crowd[i] / 3);
        }
        return faces;
    }

    void make_faces() {
        DisjointSets shells(boundary_.points.size());
        for (const auto& [a, b, c] : boundary_.triangles) {
            shells.join(a, b);
            shells.join(a, c);
        }
        DisjointSets faces = pieces_joined_across_cracks();

        const RegionId region = surgery_.tables().regions.add();
        std::vector<ShellId> shell_of_root(boundary_.points.size());
        face_of_triangle_.resize(boundary_.triangles.size());
        for (Index triangle = 0; triangle < boundary_.triangles.size(); ++triangle) {
            FaceId& face = face_of_triangle_[faces.find(triangle)];
            if (!face) {
                ShellId& shell = shell_of_root[shells.find(boundary_.triangles[triangle][0])];
                if (!shell) shell = surgery_.add_shell(region);
                face = surgery_.add_face(shell, boundary_.faces[boundary_.face_of[triangle]]);
            }
            face_of_triangle_[triangle] = face;
        }
    }

    VertexId vertex_at(Index point) {
        VertexId& vertex = vertex_of_point_[point];
        if (!vertex) vertex = surgery_.vertex_at(boundary_.points[point]);
        return vertex;
    }

    /// Turns about a corner's point, through its face, until an edge of the face or the corner
    /// itself comes up. Following the triangles needs no geometry, and where loops touch it keeps
    /// each corner of the face whole.
    Index turn_from(Index corner) {
        while (interior_[corner] && !passed_[corner]) {
            passed_[corner] = true;
            corner = Sides::following(sides_.around(corner));
        }
        return corner;
    }

    void trace_loop(Index first) {
        circuit_.clear();
        Index side = first;
        do {
            const VertexId from = vertex_at(sides_.from(side));
            use_of_side_[side] = surgery_.add_uses(from, vertex_at(sides_.to(side)));
            circuit_.push_back(use_of_side_[side]);
            side = turn_from(Sides::following(side));
        } while (side != first);
        surgery_.chain_circuit(circuit_);
        surgery_.move_loop(surgery_.add_loop(circuit_.front(), LoopRole::hole),
                           face_of_triangle_[first / 3]);
        piece_of_loop_.push_back(pieces_.find(first / 3));
    }

    void make_edges() {
        for (Index side = 0; side < sides_.size(); ++side) {
            if (interior_[side] || !sides_.leads(side)) continue;
            const EdgeUseId first = use_of_side_[side];
            surgery_.give_own_edge(first);
            for (Index other = sides_.around(side); other != side; other = sides_.around(other)) {
                const bool opposed = sides_.from(other) == sides_.to(side);
                surgery_.share_edge(first,
                                    opposed ? use_of_side_[other] : mate(use_of_side_[other]));
            }
            if (sides_.is_crowded(side)) crowded_.push_back(model_.edge_of(first));
        }
    }

    /// Gives each face its plane, and each piece its outline. That is the loop with the greatest
    /// area, not any with a positive one, since rounding can turn a thin loop over.
    void shape_faces() {
        for (const FaceId face : model_.faces()) {
            if (model_.loops(face).empty())
                throw Error("a face of the boundary closes on itself, so it cannot be flat");
            surgery_.set_plane(face, fitted_plane(model_, face));
        }
        std::vector<std::pair<double, LoopId>> largest(boundary_.triangles.size());
        for (const LoopId loop : model_.loops()) {
            auto& best = largest[piece_of_loop_[loop.index]];
            const double area = signed_area(model_, loop);
            if (!best.second || area > best.first) best = {area, loop};
        }
        for (const auto& [area, loop] : largest) {
            if (!loop) continue;
            surgery_.tables().loops[loop].role = LoopRole::outline;
            surgery_.tables().faces[model_.face_of(loop)].first_loop = loop;
        }
    }

    /// The corners that no loop passed go right round points inside faces.
    void make_vertex_loops() {
        std::vector<Index> fans;
        std::vector<Index> fans_at(boundary_.points.size());
        for (Index corner = 0; corner < sides_.size(); ++corner) {
            if (!interior_[corner] || passed_[corner]) continue;
            turn_from(corner);
            fans.push_back(corner);
            ++fans_at[sides_.from(corner)];
        }
        for (const Index corner : fans) {
            const Index point = sides_.from(corner);
            if (vertex_of_point_[point] || fans_at[point] > 1)
                surgery_.move_loop(surgery_.add_vertex_loop(vertex_at(point), LoopRole::hole),
                                   face_of_triangle_[corner / 3]);
        }
    }

    const Boundary& boundary_;
    const Sides sides_;
    const Model& model_;
    Surgery surgery_;
    DisjointSets pieces_;
    std::vector<bool> interior_;
    std::vector<bool> passed_;
    std::vector<EdgeUseId> use_of_side_;
    std::vector<VertexId> vertex_of_point_;
    std::vector<FaceId> face_of_triangle_;
    std::vector<Index> piece_of_loop_;
    std::vector<EdgeUseId> circuit_;
    std::vector<EdgeId> crowded_;
};

} // namespace

Model::Model(const Boundary& boundary, std::vector<FaceId>* face_of_triangle) {
    std::vector<FaceId> faces = Builder(boundary, *this).build();
    if (face_of_triangle) *face_of_triangle = std::move(faces);
}

NonManifold non_manifold(const Boundary& boundary) {
    const Sides sides(boundary);
    NonManifold found;
    DisjointSets fans(sides.size());
    for (Index side = 0; side < sides.size(); ++side) {
        const Index other = sides.around(side);
        if (!sides.leads(side)) {
            const bool opposed = sides.from(other) == sides.to(side);
            fans.join(side, opposed ? Sides::following(other) : other);
            fans.join(Sides::following(side), opposed ? other : Sides::following(other));
        } else if (sides.is_crowded(side)) {
            found.edges.push_back({no_index, boundary.points[sides.from(side)],
                                   boundary.points[sides.to(side)],
                                   static_cast<Index>(sides.on_edge(side).size())});
        }
    }
    std::vector<Index> fans_at(boundary.points.size());
    for (Index corner = 0; corner < sides.size(); ++corner) {
        const Index point = sides.from(corner);
        if (fans.find(corner) == corner && ++fans_at[point] == 2)
            found.vertices.push_back({point, boundary.points[point]});
    }
    return found;
}

} // namespace mortise::nmg
