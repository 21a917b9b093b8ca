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

} // namespace mortise
