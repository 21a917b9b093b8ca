#pragma once

// Regions of the plane, and the solids that are swept from them.

#include "mortise/primitives/shape.h"

#include <span>

namespace mortise {

/// A region of the plane, bounded by chords and true lines.
struct Section {
    /// Has the region on its left.
    struct Side {
        Index from, to;
        Index surface; ///< from 2 up; equal along one smooth curve
        bool straight; ///< not the chord of a curve
    };
    std::vector<Vec2> points;
    std::vector<Side> sides;
    std::vector<Triangle> triangles; ///< fill the region, counter-clockwise
};

/// The points at which an odd number of sides end.
std::vector<Index> loose_ends(const Section& section);

/// Gives points within `tolerance` of each other one index, and drops the sides that this
/// collapses.
void weld_corners(Section& section, double tolerance);

/// The region that closed curves enclose by the even-odd rule, from sides that run either way and
/// may cross or repeat each other.
Section fill_even_odd(Section curves, double tolerance);

/// The closed paths that the sides make, as they run.
std::vector<std::vector<Index>> loops_of(const Section& section);

/// The points origin + x·u + y·v + t·height, for (x, y) in the section and t from 0 to 1.
/// Surface 0 is the base and 1 the top.
Mesh prism(const Section& section, const Vec3& origin, const Vec3& u, const Vec3& v,
           const Vec3& height);

/// The section, in the lathe's (radius, height) half-plane, swept through `turns`. A last turn of
/// exactly 1 closes the ring; otherwise surfaces 0 and 1 are the flat ends.
void add_revolution(Mesh& mesh, const Section& section, const Lathe& frame,
                    std::span<const double> turns);

} // namespace mortise
