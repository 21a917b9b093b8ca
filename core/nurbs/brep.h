#pragma once

// A boundary representation: trimmed faces that share edges. Lengths are in mm.

#include "mortise/nurbs/form.h"

#include <string>

namespace mortise::nurbs {

struct Edge {
    Curve curve;
    std::array<Index, 2> vertices; ///< at its start and at its end
};

/// A stretch of a face's border, as a curve in the surface's parameters. Its image follows its
/// edge to within the gaps that the file had, but need not share the edge's parameters.
struct Trim {
    Curve curve;
    Index edge = no_index; ///< none along a pole, where a side of the surface is one point
    bool reversed = false; ///< it runs against its edge
    Index vertex = 0;      ///< at its start
};

/// Trims end to end, with the face on their left in the plane of (u, v).
using Loop = std::vector<Trim>;

struct Face {
    /// Closes the gaps between the trims, turns each loop the way it should run, and puts the
    /// outline first. Throws Error if there is no loop, or one with no trims or no area.
    Face(Surface surface, std::vector<Loop> loops, bool reversed);

    Surface surface;
    std::vector<Loop> loops; ///< the outline, and then the holes
    bool reversed;           ///< du × dv points into the solid
    Patch patch;             ///< the parameters that the outline spans
    Form form;

    /// The same face on a spline surface, with its trims fitted to the new parameters.
    Face on_spline() const;
};

struct Brep {
    std::vector<Vec3> vertices;
    std::vector<Edge> edges;
    std::vector<Face> faces;
};

/// A trim, by its place.
struct TrimId {
    Index face, loop, trim;
};

inline const Trim& trim_at(const Brep& brep, const TrimId& id) {
    return brep.faces[id.face].loops[id.loop][id.trim];
}

/// The trims along each edge. A seam has two in one face.
std::vector<std::vector<TrimId>> edge_uses(const Brep& brep);

/// What is wrong with how the parts refer to each other; empty if nothing is. Every other function
/// is only for a brep that has no such problem.
std::string topology_problem(const Brep& brep);

/// Whether it has no free edge, and so bounds a solid. Otherwise it is a plate.
bool is_closed(const Brep& brep);

/// Reverses faces until neighbours agree about which side is out, as far as they can.
void orient_alike(Brep& brep);

/// Leaves out the edges and vertices that no face uses, and numbers the rest afresh.
void drop_unused(Brep& brep);

/// The parameters that a loop spans, as x and y. It is tight to about a ten-thousandth.
Bounds bounds_of(const Loop& loop);

/// The true image under any affine map.
Brep transformed(const Brep& brep, const Mat4& matrix);

/// The point of the face's surface that a trim reaches at `t`, and its derivative.
CurvePoint trim_point(const Face& face, const Trim& trim, double t);

/// The parameter within the range at which the trim's image is nearest to a point of its edge.
/// The search starts at `guess`, and looks further afield unless that gets within `near`.
double trim_parameter(const Face& face, const Trim& trim, const Vec3& point, double guess,
                      Interval range, double near);

/// How far the image of the trim strays from its edge, or from its vertex at a pole.
double trim_gap(const Brep& brep, const Face& face, const Trim& trim);

} // namespace mortise::nurbs
