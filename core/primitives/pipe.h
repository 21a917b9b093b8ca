#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// A tube or a rod along a polyline with rounded corners. The lists have an entry for each point.
class Pipe final : public Parametric<Pipe> {
public:
    static const PrimitiveType descriptor;

    Pipe() = default;
    Pipe(std::vector<Vec3> points, std::vector<double> inner_diameters,
         std::vector<double> outer_diameters, std::vector<double> bend_radii)
        : points(std::move(points)), inner_diameters(std::move(inner_diameters)),
          outer_diameters(std::move(outer_diameters)), bend_radii(std::move(bend_radii)) {}

    std::vector<Vec3> points;
    std::vector<double> inner_diameters;
    std::vector<double> outer_diameters;
    std::vector<double> bend_radii;

    static auto members(auto& self) {
        return std::tie(self.points, self.inner_diameters, self.outer_diameters, self.bend_radii);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// A point of the pipe, and the bend that rounds it off if it has one.
struct PipeJoint {
    std::size_t index = 0;
    Vec3 point = Vec3::Zero();
    double inner = 0, outer = 0; ///< radii
    double bend_radius = 0;
    Vec3 arriving = Vec3::Zero(), leaving = Vec3::Zero();
    double turn = 0;

    double setback() const { return bend_radius * std::tan(turn / 2); }
    Vec3 start() const { return point - setback() * arriving; }
    Vec3 end() const { return point + setback() * leaving; }
    Vec3 bend_axis() const { return arriving.cross(leaving).normalized(); }
    /// From the centre of the bend to its start, of unit length.
    Vec3 spoke() const { return arriving.cross(bend_axis()); }
};

/// Without the points that repeat.
std::vector<PipeJoint> joints_of(const Pipe& pipe, double tolerance);

/// The length of the straight part between two bends; negative if they overlap.
double straight_between(const PipeJoint& from, const PipeJoint& to);

} // namespace mortise
