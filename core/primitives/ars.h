#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// A skin over closed curves that all have the same number of points. It gets no caps: the first
/// and the last curve must shrink to a point, or fold flat.
class Ars final : public Parametric<Ars> {
public:
    static const PrimitiveType descriptor;

    Ars() = default;
    Ars(Index curves, Index points_per_curve, std::vector<Vec3> points)
        : curves(curves), points_per_curve(points_per_curve), points(std::move(points)) {}

    Index curves = 0;
    Index points_per_curve = 0;
    std::vector<Vec3> points; ///< curve by curve

    static auto members(auto& self) {
        return std::tie(self.curves, self.points_per_curve, self.points);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
