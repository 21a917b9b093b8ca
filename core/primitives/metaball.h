#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// Where the sum of the fields around some points reaches a threshold.
class Metaball final : public Parametric<Metaball> {
public:
    static const PrimitiveType descriptor;

    Metaball() = default;
    Metaball(Index method, double threshold, std::vector<Vec3> points,
             std::vector<double> strengths, std::vector<double> blobbiness)
        : method(method), threshold(threshold), points(std::move(points)),
          strengths(std::move(strengths)), blobbiness(std::move(blobbiness)) {}

    Index method = 0; ///< 1 for f·|f|/D², 2 for exp(g − g·D²/f²)
    double threshold = 0;
    std::vector<Vec3> points;
    std::vector<double> strengths;  ///< f
    std::vector<double> blobbiness; ///< g

    static auto members(auto& self) {
        return std::tie(self.method, self.threshold, self.points, self.strengths, self.blobbiness);
    }

    /// One point's field, and its derivatives by the square of the distance.
    struct Term {
        double value, slope, bend;
    };
    Term term(std::size_t point, double square) const;

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;
    Shape watched_shape(const Tolerance& tolerance, const Progress& progress) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
