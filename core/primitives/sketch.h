#pragma once

#include "mortise/primitives/parametric.h"
#include "mortise/primitives/section.h"

namespace mortise {

/// A piece of a sketch's curves.
struct Segment {
    enum class Kind : std::uint8_t { line, arc, bezier, nurb };

    Kind kind = Kind::line;
    std::vector<Index> vertices = {}; ///< the two ends, or the control points

    /// Of an arc. If it is not positive, the arc is the circle through its start about its end.
    double radius = 0;
    bool centre_is_left = false;
    bool clockwise = false;

    Index order = 0;      ///< of a nurb
    Index point_type = 0; ///< of a nurb; odd if it has weights
    std::vector<double> knots = {};
    std::vector<double> weights = {};
};

void store(Value& value, const std::vector<Segment>& segments);
void load(const Value& value, std::vector<Segment>& segments);

struct WeightedPoint {
    Vec2 point;
    double weight = 1;
};
/// The control points of a curve.
using RationalBezier = std::vector<WeightedPoint>;

/// Curves in the plane of the points origin + x·u + y·v. It has no volume of its own.
class Sketch final : public Parametric<Sketch> {
public:
    static const PrimitiveType descriptor;

    Sketch() = default;
    Sketch(const Vec3& origin, const Vec3& u, const Vec3& v, std::vector<Vec2> vertices,
           std::vector<Segment> segments)
        : origin(origin), u(u), v(v), vertices(std::move(vertices)), segments(std::move(segments)) {
    }

    Vec3 origin = Vec3::Zero();
    Vec3 u = Vec3::Zero();
    Vec3 v = Vec3::Zero();
    std::vector<Vec2> vertices;
    std::vector<Segment> segments;
    std::vector<Index> reversed; ///< a flag for each segment, which changes no shape

    static auto members(auto& self) {
        return std::tie(self.origin, self.u, self.v, self.vertices, self.segments, self.reversed);
    }

    /// The curves exactly, in no order.
    std::vector<RationalBezier> beziers() const;

    /// The curves as chords, in no order, with a surface for each segment. The tolerances hold
    /// once x and y are stretched along `x_axis` and `y_axis`.
    Section chords(const Fineness& fineness, const Vec3& x_axis, const Vec3& y_axis) const;
    double chord_estimate(const Fineness& fineness, double stretch) const;

    /// Chords for drawing, and how far at most they are from the curves.
    std::pair<Section, double> outline() const;

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
