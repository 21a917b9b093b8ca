#pragma once

#include "mortise/boolean/box_tree.h"
#include "mortise/math/proximity.h"

#include <span>
#include <vector>

namespace mortise::kernel {

/// Finds the boxes near a point or a segment. It may find some that are a little further away.
class BoxIndex {
public:
    BoxIndex() = default;
    /// Boxes are numbered by their places. Empty ones are never found; none may be infinite.
    explicit BoxIndex(std::span<const Bounds> boxes);

    const Bounds& bounds() const { return bounds_; }

    template <class Visit> void near(const Bounds& box, double distance, Visit&& visit) const {
        const Bounds common = box.grown(distance).intersection(bounds_);
        if (!common.empty()) tree_.query(Box::around(common, bounds_.centre(), 0), visit);
    }
    template <class Visit> void near(const Vec3& point, double distance, Visit&& visit) const {
        near(Bounds{point, point}, distance, visit);
    }
    /// In increasing order.
    std::vector<Index> along(const LineSegment& segment, double distance) const;

private:
    BoxTree tree_;
    Bounds bounds_;
};

/// Triangles, prepared for questions about what is near them and what they enclose.
class FacetIndex : public BoxIndex {
public:
    FacetIndex() = default;
    FacetIndex(std::vector<Vec3> points, std::vector<Triangle> triangles);

    Index size() const { return static_cast<Index>(triangles_.size()); }
    TriangleCorners corners(Index triangle) const {
        const auto& [a, b, c] = triangles_[triangle];
        return {points_[a], points_[b], points_[c]};
    }

    /// The triangles no further than `distance` from the point, in increasing order.
    std::vector<Index> within(const Vec3& point, double distance) const;

    /// How often the closed surface winds about the point that is an infinitesimal step from
    /// `origin` in `direction`. `through_origin` must list the triangles that `origin` is on, in
    /// increasing order. A ray through an edge or a vertex is counted exactly once.
    int winding(const Vec3& origin, const Vec3& direction = Vec3::UnitX(),
                std::span<const Index> through_origin = {}) const;

private:
    std::vector<Vec3> points_;
    std::vector<Triangle> triangles_;
};

} // namespace mortise::kernel
