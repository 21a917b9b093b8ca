#pragma once

// Asking the true surfaces of two solids, by rays, what their facets cannot tell: whether curved
// surfaces that come close are apart, tangent or a little way into each other.

#include "mortise/analysis/contacts.h"
#include "mortise/analysis/solid_rays.h"

namespace mortise {

/// A place where two solids come close.
struct Approach {
    Vec3 point;
    Vec3 direction; ///< of unit length, from the first solid towards the second
    double reach;   ///< how far along that the true surfaces may be from the point
    double radius;  ///< how far across it their nearest points may be
    double scale;   ///< a length over which a surface that is not straight shows it
};

class GapSearch {
public:
    GapSearch(SolidRays first, SolidRays second, double distance)
        : first_(std::move(first)), second_(std::move(second)), distance_(distance) {}

    /// Whether the true shapes overlap behind one of these triangles, which face outwards and
    /// are no further than `reach` from the true surfaces.
    bool confirms(std::span<const TriangleCorners> overlap, double reach);

    /// Whether the true surfaces lie together within `reach` of the middle of the triangle.
    bool lie_together(const TriangleCorners& triangle, double reach);

    /// What the solids have in common where they come closest near the approach, if that is of a
    /// higher kind than `known`. An overlap is measured within `zone`.
    Meeting examine(Approach approach, Contact known, const Bounds& zone);

private:
    /// Between the solids along one ray.
    struct Gap {
        double width = unreached; ///< negative in an overlap
        Vec3 middle = Vec3::Zero();
        Vec3 slope = Vec3::Zero();  ///< how the width grows as the ray is moved sideways
        Vec3 across = Vec3::Zero(); ///< the direction that is square to the surfaces there

        explicit operator bool() const { return width < unreached; }
    };
    using Polygon = std::vector<Vec3>;

    Gap gap_at(const Vec3& point, const Vec3& direction, double reach);
    Gap narrowest(const Approach& approach, Polygon area, Gap best, double wanted);
    Gap descend(Approach& approach, double wanted);
    bool is_deep(const Vec3& point);
    Contact tangency(const Approach& approach, const Gap& touch, Meeting& drawn);
    Meeting measure_overlap(const Approach& approach, const Gap& deepest, const Bounds& zone);

    SolidRays first_, second_;
    double distance_;
};

} // namespace mortise
