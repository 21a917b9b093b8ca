#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// A truncated general cone: the solid ruled between two parallel ellipses with parallel axes.
/// Either end may shrink to a line or a point, and the height may lean.
class Tgc final : public Parametric<Tgc> {
public:
    static const PrimitiveType descriptor;
    static const PrimitiveType cylinder_descriptor;

    Tgc() = default;
    Tgc(const Vec3& base, const Vec3& height, const Vec3& a, const Vec3& b, const Vec3& c,
        const Vec3& d)
        : base(base), height(height), a(a), b(b), c(c), d(d) {}
    /// A right circular cylinder or cone.
    Tgc(const Vec3& base, const Vec3& height, double base_radius, double top_radius);

    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();
    Vec3 a = Vec3::Zero(); ///< with b, the semi-axes of the base
    Vec3 b = Vec3::Zero();
    Vec3 c = Vec3::Zero(); ///< with d, those of the top
    Vec3 d = Vec3::Zero();

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.a, self.b, self.c, self.d);
    }

    /// The unit directions of the semi-axes, which both ends share.
    std::pair<Vec3, Vec3> axes() const;

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
