#pragma once

#include "mortise/nurbs/piercing.h"

namespace mortise::nurbs {

/// A part of a spline surface that is one rational Bézier patch.
class Subpatch {
public:
    /// The surface has no knot inside the patch.
    Subpatch(const SplineSurface& surface, const Patch& patch);

    const Patch& patch() const { return patch_; }
    Bounds bounds() const;
    /// Of unit length, at its middle.
    const Vec3& normal() const { return normal_; }
    /// The direction in which to halve it, unless it is flat enough.
    std::optional<int> bent_direction() const;

    /// Appends all of them, except where the line grazes. One on a border may come twice.
    void pierce(const Line& line, Piercings& found) const;

private:
    class Search;

    SurfacePoint at(const Vec2& place) const;

    Patch patch_;
    std::array<int, 2> degrees_;
    std::vector<Weighted> points_; // v varies fastest
    Vec3 normal_;
    double speck_; // mm; rounding hides what is smaller
};

/// Nearly flat pieces that cover the parts of the patch that are `wanted`.
std::vector<Subpatch> subpatches(const SplineSurface& surface, const Patch& patch,
                                 const std::function<bool(const Patch&)>& wanted);

} // namespace mortise::nurbs
