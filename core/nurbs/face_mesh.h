#pragma once

#include "mortise/nurbs/gauge.h"
#include "mortise/nurbs/skeleton.h"
#include "mortise/nurbs/triangulation.h"

#include <deque>
#include <unordered_map>

namespace mortise::nurbs {

/// The triangles of one face, counter-clockwise about du × dv. It adds points inside the face
/// itself, but can only ask for points on its edges.
class FaceMesh {
public:
    FaceMesh(const Brep& brep, Index face, const Chart& chart, const Skeleton& skeleton,
             const Accuracy& accuracy);

    /// Takes in the skeleton's new points, and then refines as far as it can. It is done once it
    /// returns no cuts; until then it may have no triangles. Throws Error if the trims enclose
    /// nothing.
    std::vector<Cut> advance(const Progress& progress);

    // These take effect in the next advance().

    /// Each triangle that strays from the face by more than `least` gets a point in or near it.
    void refine(std::span<const Index> triangles, double least);
    void add_point(const Vec2& uv);

    const Face& face() const { return face_; }
    const std::vector<Node>& nodes() const { return nodes_; }
    const std::vector<Triangle>& triangles() const { return flat_.triangles(); }
    /// The edge that a side, numbered as in Triangulation, is a chord of; or no_index.
    Index edge_of(Index side) const;
    double deviation(Index triangle) const;
    /// The widest gap between the surface and the edges at the corners of a triangle.
    double gap(Index triangle) const;
    bool is_built() const { return built_; }
    /// Whether the border crossed itself, so that the triangles may too.
    bool was_tangled() const { return tangled_; }

private:
    /// A chord of an edge. Both ranges go the way of the trim.
    struct Chord {
        Triangulation::Wall nodes;
        const Trim* trim;
        Interval on_edge, on_trim;
    };
    using Crossing = std::array<Index, 2>;

    const Curve& curve_of(const Chord& chord) const { return brep_.edges[chord.trim->edge].curve; }
    Corners corners_of(const Triangle& triangle) const;
    Index add_node(const Node& node);

    // The border, in face_border.cpp.
    void lay_border();
    Index node_for(const Vec2& uv, Index shared);
    double trim_parameter_of(const Chord& chord, double t, const Vec3& point) const;
    void follow_skeleton();
    void build();
    bool triangulate();
    std::vector<Crossing> crossings() const;
    Vec2 bulges(const Chord& chord) const;
    bool ask_for_room(std::span<const Crossing> crossings);
    void untangle();

    bool is_good(const Triangle& triangle) const;
    bool is_tiny(Index triangle) const;
    bool mend_by_flip(Index triangle);
    bool square_off(Index triangle);
    bool halve_turn(Index triangle);
    void improve(Index triangle);
    void insert(Index triangle, const Vec2& place);
    bool ask_to_cut(Index chord, double margin);
    void queue_changed();

    const Brep& brep_;
    const Face& face_;
    const Chart& chart_;
    const Skeleton& skeleton_;
    Gauge gauge_;
    double shortest_;

    std::vector<Node> nodes_; // numbered like the points of flat_
    std::unordered_multimap<Index, Index> nodes_of_shared_;
    std::vector<Chord> chords_; // numbered like the walls of flat_
    Triangulation flat_;
    bool built_ = false;
    bool seeded_ = false;
    bool tangled_ = false;
    int failures_ = 0;
    double allowance_ = 0; // of points that may yet be added for the sake of normals
    double patience_ = 0;  // the same, for the sake of distance
    double rows_left_ = 0; // of the former, how many may carry a row of points on

    std::deque<Index> unchecked_;
    std::vector<bool> queued_;   // for each triangle
    std::vector<Index> waiting_; // triangles that need a cut
    std::vector<Cut> cuts_;
};

} // namespace mortise::nurbs
