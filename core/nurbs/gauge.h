#pragma once

#include "mortise/nurbs/chart.h"

namespace mortise::nurbs {

/// A corner of the triangles of one face.
struct Node {
    Vec2 uv;
    Vec2 place;      ///< in the chart
    Vec3 point;      ///< where the mesh has it
    Vec3 on_surface; ///< where the surface has it, which on an edge may be a gap away
    Vec3 normal;     ///< along du × dv; zero if the surface has no one normal there
    Vec3 heading;    ///< along du
    Index shared;    ///< its index in the skeleton, or no_index inside the face

    double gap() const { return (point - on_surface).norm(); }
};

using Corners = std::array<const Node*, 3>;

/// Measures triangles against a face.
class Gauge {
public:
    Gauge(const Face& face, const Chart& chart, const Accuracy& accuracy);

    Node inner_node(const Vec2& uv) const;
    Node border_node(const Vec2& uv, const Vec3& point, Index shared) const;

    /// Whether it faces the way that the surface does, to within the normal tolerance.
    bool is_level(const Corners& corners) const;
    bool is_close(const Corners& corners) const;
    /// Its greatest distance from the surface.
    double distance(const Corners& corners) const;

private:
    bool agrees(const Vec3& facet, const Vec3& normal, const Vec3& heading) const;
    /// The signed distance from the surface of the point with these barycentric coordinates.
    double height(const Corners& corners, const Vec3& weights) const;

    const Face& face_;
    const Chart& chart_;
    double distance_;
    double sine_; // of the normal tolerance
};

} // namespace mortise::nurbs
