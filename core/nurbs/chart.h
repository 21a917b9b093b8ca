#pragma once

#include "mortise/nurbs/mesher.h"

namespace mortise::nurbs {

/// A chord spans at most twice this, so that a circle has at least six.
inline constexpr double widest_half_step = whole_turn / 12;

/// How many chords a stretch needs that turns by an angle between two points `chord` apart.
double steps_for(double turn, double chord, double distance, double half_step);

/// A flat map of a face in which round triangles make good facets. The unit along u and along v is
/// about the longest step that the tolerances allow, so a cylinder is wide and very low. A pole is
/// one point of the map, round which the parameters are wrapped. A plane is its own map.
class Chart {
public:
    Chart(const Face& face, const Accuracy& accuracy);

    /// `point` is where the mesh has the place, which may be a gap away from the surface.
    Vec2 place(const Vec2& uv, const Vec3& point) const;
    /// The way back, for a face that is not a plane.
    Vec2 parameters(const Vec2& place) const;

    /// Whether the surface may have no one normal there: at a pole or on a crease.
    bool is_sharp(const Vec2& uv) const;
    bool is_pole(const Vec2& uv) const;

    double steps_along(const Trim& trim) const;
    double cell_count() const;
    /// The crossings of a grid that meets the tolerances, except those close to a side of the
    /// border. Both are in (u, v).
    std::vector<Vec2> grid(std::span<const std::array<Vec2, 2>> border) const;

private:
    /// Measures one parameter in steps.
    struct Ruler {
        std::vector<double> parameters, steps; // both increase
        std::vector<double> creases;

        void lay_out(std::span<const double> widths);
        double total() const { return steps.back(); }
        /// The parameters of grid lines, with both ends.
        std::vector<double> lines() const;
    };

    void measure(const Accuracy& accuracy);
    void find_creases(int direction);
    void find_poles();
    Vec2 in_steps(const Vec2& uv) const;

    const Face* face_;
    bool flat_;
    Vec3 x_axis_, y_axis_; // of a plane
    std::array<Ruler, 2> rulers_;
    int around_ = 0;              // the direction in which the sides that are poles run
    std::array<bool, 2> poles_{}; // at the least and at the greatest of the other parameter
    double opening_ = 0;          // the angle that the map has at a pole
};

} // namespace mortise::nurbs
