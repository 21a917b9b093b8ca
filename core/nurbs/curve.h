#pragma once

#include "mortise/math/bounds.h"
#include "mortise/nurbs/spline.h"

#include <functional>
#include <numbers>
#include <optional>
#include <span>
#include <variant>

namespace mortise::nurbs {

inline constexpr double whole_turn = 2 * std::numbers::pi;

/// The points centre + x cos θ + y sin θ, where x and y are perpendicular and as long as the
/// radius. The angle increases evenly with the parameter.
struct Arc {
    Vec3 centre = Vec3::Zero();
    Vec3 x = Vec3::UnitX();
    Vec3 y = Vec3::UnitY();
    Interval angles{0, whole_turn};
    Interval domain{0, whole_turn};

    /// The arc from `a` through `b` to `c`; nothing if they are in line.
    static std::optional<Arc> through(const Vec3& a, const Vec3& b, const Vec3& c);

    CurvePoint at(double t) const;
    Bounds bounds() const;
};

/// Splines and arcs end to end; a line is a spline of degree 1. A curve in a surface's parameters
/// has z = 0.
class Curve {
public:
    using Piece = std::variant<Spline, Arc>;

    /// Throws Error if the knots or the weights are not valid.
    explicit Curve(Spline spline);
    /// Throws Error if it has no length.
    explicit Curve(Arc arc);
    /// The domain of each must begin where that of the one before it ends.
    explicit Curve(std::span<const Curve> parts);

    std::span<const Piece> pieces() const { return pieces_; }
    /// Null unless it is one arc.
    const Arc* arc() const;
    /// Whether it is one spline with two control points.
    bool is_line() const;

    Interval domain() const;
    /// The ends reach on beyond the domain.
    CurvePoint at(double t) const;
    Vec3 start() const { return at(domain().from).point; }
    Vec3 end() const { return at(domain().to).point; }

    /// Parameters over the range, with its ends, between which it is one polynomial or at most a
    /// quarter of a circle.
    std::vector<double> breaks(Interval range) const;
    /// The breaks and enough parameters between them to show every bend.
    std::vector<double> probes(Interval range) const;
    /// Holds it, but is tight only for lines and arcs.
    Bounds bounds() const;

    /// The parameter of the nearest point within the range that is downhill from `guess`.
    double nearest_from(const Vec3& point, double guess, Interval range) const;
    /// The parameter of the nearest point of all.
    double nearest(const Vec3& point) const;

    Curve part(Interval range) const;
    Curve with_domain(Interval domain) const;
    /// The other way, over the same domain.
    Curve reversed() const;
    /// With its ends moved a little.
    Curve with_ends(const Vec3& start, const Vec3& end) const;
    /// Arcs become splines unless the matrix keeps angles.
    Curve transformed(const Mat4& matrix) const;
    /// A line or an arc if it is one to within rounding, and otherwise itself.
    Curve simplified() const;

    /// The same points over the same domain. Within arcs they have other parameters.
    Spline spline() const;
    /// Where spline() has the point that this has at `t`.
    double spline_parameter(double t) const;

private:
    Curve() = default;
    const Piece& piece_at(double t) const;

    std::vector<Piece> pieces_;
};

/// Whether the matrix takes circles to circles.
bool keeps_angles(const Mat4& matrix);

double angle_between(const Vec3& a, const Vec3& b);

/// Each interval between the breaks cut into `parts`, or more if that makes fewer than `fewest`.
std::vector<double> between_breaks(std::span<const double> breaks, std::size_t parts,
                                   std::size_t fewest = 1);

/// Cubics that stay within `tolerance` of a function that is smooth between the breaks.
Curve fit_curve(const std::function<Vec3(double)>& function, std::span<const double> breaks,
                double tolerance);

/// Gauss-Newton steps towards the point of any curve that is nearest to `point`.
template <class Evaluate>
double descend(const Evaluate& evaluate, const Vec3& point, double t, Interval range) {
    CurvePoint here = evaluate(t);
    for (int round = 0; round < 30; ++round) {
        const Vec3 offset = point - here.point;
        double step = offset.dot(here.tangent) / here.tangent.squaredNorm();
        for (;; step /= 2) {
            const double next = range.clamped(t + step);
            // Half of the very last place can round up again, so a step has a floor of its own.
            const double least = 1e-10 * range.length() + 1e-15 * std::abs(t);
            if (!(std::abs(step) > least) || next == t) return t;
            const CurvePoint there = evaluate(next);
            step = next - t;
            if ((point - there.point).squaredNorm() >= offset.squaredNorm()) continue;
            here = there;
            t = next;
            break;
        }
    }
    return t;
}

} // namespace mortise::nurbs
