#pragma once

// Cutting curves into chords under the tessellation tolerances, for all primitives to share.

#include "mortise/primitives/primitive.h"

#include <functional>
#include <numbers>

namespace mortise {

inline constexpr double full_turn = 2 * std::numbers::pi;

/// The tessellation tolerances as they apply to one primitive. Counts of steps are doubles, so
/// that an absurd tolerance gives an absurd estimate and not an overflow.
struct Fineness {
    /// `diameter` must not depend on how the primitive is turned, or instances would differ.
    Fineness(const Tolerance& tolerance, double diameter);

    double diameter;
    double distance; ///< mm; infinite if neither the absolute nor the relative tolerance is on
    double normal;   ///< radians; infinite if it is off
    double shortest; ///< mm; a sharp bend is not followed with chords shorter than this

    /// For one direction of a doubly curved surface, where the errors of the two add up.
    Fineness halved() const;
    /// For the other direction, once a circle of this radius has been given its steps.
    Fineness left_by(double radius, double steps) const;

    double circle_steps(double radius) const;
    double arc_steps(double radius, double angle) const;
    /// About how many chords ellipse_turns() gives.
    double ellipse_estimate(double a, double b) const;

    /// Whether the semi-axes are so alike that the ellipse is cut like a circle.
    bool is_circle(double a, double b) const;
};

/// Throws Error if there are more steps than could ever be held.
Index to_count(double steps);

double angle_between(const Vec3& a, const Vec3& b);

/// By what factor the step between two parameters is too long; at most 1 if it is good.
using Excess = std::function<double(double from, double to)>;

/// Parameters from `from` to `to` inclusive, at least `fewest` steps, none of them in excess.
std::vector<double> subdivide(double from, double to, double fewest, const Excess& excess);

Turns even_turns(double steps);

/// At least `fewest` turns, none in excess, that include the quarters and are symmetric about
/// them. `excess` is only asked about the first quadrant, starting from its sharper end.
Turns mirrored_turns(double fewest, bool sharper_at_quarter, const Excess& excess);

/// For a cos θ along x and b sin θ along y. If it is `domed`, the ellipse is a level section of a
/// body that curves the other way too.
Turns ellipse_turns(double a, double b, const Fineness& fineness, bool domed = false);

using Curve = std::function<Vec2(double)>;
using SpaceCurve = std::function<Vec3(double)>;

/// The excess of a chord over the distance and normal tolerances. The latter is also kept with x
/// squeezed by any factor down to `narrowest`, as in the meridians of an elliptical body.
Excess chord_excess(Curve curve, const Fineness& fineness, double narrowest = 1);
Excess space_chord_excess(SpaceCurve curve, const Fineness& fineness, double narrowest = 1);

/// The excess over the normal tolerance of a chord of a domed body's level section. Unless that is
/// a circle, the slope of the body changes along it, which adds to the error of the meridians.
Excess dome_excess(Curve section, const Fineness& fineness);

/// Points of the curve from `from` to `to` inclusive, with no chord in excess.
std::vector<Vec2> trace(const Curve& curve, double from, double to, double fewest,
                        const Fineness& fineness, double narrowest = 1);

/// A lathe with no profile yet, about a circle of radius 1 across the axis.
Lathe lathe_about(const Vec3& origin, const Vec3& axis);

/// A lathe with no profile yet. Its longer spoke and its axis are unit vectors along those given.
Lathe lathe_about(const Vec3& origin, const Vec3& axis, const Vec3& a, const Vec3& b);

/// Closes a meridian that runs from the axis to the axis. Its sides are all surface 0.
PolygonProfile smooth_profile(std::vector<Vec2> meridian);

/// Starts a face, to which the triangles added next belong.
void begin_face(Mesh& mesh, Index surface, bool flat);
/// Leaves out a triangle that repeats a point.
void add_triangle(Mesh& mesh, Index a, Index b, Index c);
/// Cut along the diagonal from `a` to `c`.
void add_quad(Mesh& mesh, Index a, Index b, Index c, Index d);
void turn_inside_out(Mesh& mesh);

Bounds bounds_of(std::span<const Vec3> points);
Bounds ellipse_bounds(const Vec3& centre, const Vec3& a, const Vec3& b);

/// A smooth line for a wireframe, over a range of turns.
std::vector<Vec3> ellipse_line(const Vec3& centre, const Vec3& a, const Vec3& b, double from = 0,
                               double to = 1);

/// The tolerances to which wireframes follow curves other than ellipses.
inline constexpr Tolerance wireframe_tolerance{.relative = 0.001, .normal = 7.5};

} // namespace mortise
