#pragma once

#include "mortise/edit/facet_solid.h"
#include "mortise/edit/view.h"

#include <optional>

namespace mortise {

struct FacetHit {
    Facet facet;
    Vec3 point;      ///< in the world
    double part = 0; ///< of an edge, from its lower vertex
};

/// Finds the vertices, edges and faces of a solid on the screen.
class FacetPicker {
public:
    /// A `hollow` solid is one that is subtracted, and so is seen from within.
    FacetPicker(const FacetSolid& solid, const Mat4& world_from_solid, const View& view,
                bool hollow);

    /// A vertex or else an edge within a few pixels, or else the face there. The place and the size
    /// of a pixel are in screen units.
    std::optional<FacetHit> at(const Vec2& screen, double pixel) const;
    /// The vertices in a box, the hidden ones too.
    std::vector<Facet> within(const Eigen::AlignedBox2d& box) const;

private:
    struct Crossing {
        Index triangle;
        Vec3 point;
    };
    using Candidates = std::vector<std::pair<double, FacetHit>>; ///< with how far off each is

    std::optional<Crossing> first_crossing(const Vec2& screen) const;
    Candidates vertices_near(const Vec2& screen, double reach) const;
    Candidates edges_near(const Vec2& screen, double reach) const;
    std::optional<FacetHit> nearest_in_sight(Candidates candidates, double pixel) const;

    const FacetSolid& solid_;
    View view_;
    bool hollow_;
    bool mirrored_;
    // By vertex. One that is behind the eye has no finite place.
    std::vector<Vec3> points_;
    std::vector<Vec2> places_;
};

} // namespace mortise
