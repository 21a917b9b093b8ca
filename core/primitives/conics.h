#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// A parabolic arch on a rectangle, which is 2·half_width across and `height` long.
class ParabolicCylinder final : public Parametric<ParabolicCylinder> {
public:
    static const PrimitiveType descriptor;

    ParabolicCylinder() = default;
    ParabolicCylinder(const Vec3& base, const Vec3& height, const Vec3& breadth, double half_width)
        : base(base), height(height), breadth(breadth), half_width(half_width) {}

    Vec3 base = Vec3::Zero(); ///< the middle of one end of the rectangle
    Vec3 height = Vec3::Zero();
    Vec3 breadth = Vec3::Zero(); ///< from there to the ridge
    double half_width = 0;

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.breadth, self.half_width);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// A hyperbolic arch, laid out like a ParabolicCylinder.
class HyperbolicCylinder final : public Parametric<HyperbolicCylinder> {
public:
    static const PrimitiveType descriptor;

    HyperbolicCylinder() = default;
    HyperbolicCylinder(const Vec3& base, const Vec3& height, const Vec3& breadth, double half_width,
                       double to_asymptotes)
        : base(base), height(height), breadth(breadth), half_width(half_width),
          to_asymptotes(to_asymptotes) {}

    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();
    Vec3 breadth = Vec3::Zero();
    double half_width = 0;
    double to_asymptotes = 0; ///< from the ridge to where they meet

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.breadth, self.half_width, self.to_asymptotes);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// A dome with parabolic meridians on an elliptical base.
class Paraboloid final : public Parametric<Paraboloid> {
public:
    static const PrimitiveType descriptor;

    Paraboloid() = default;
    Paraboloid(const Vec3& base, const Vec3& height, const Vec3& major_direction, double major,
               double minor)
        : base(base), height(height), major_direction(major_direction), major(major), minor(minor) {
    }

    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();
    Vec3 major_direction = Vec3::Zero();
    double major = 0;
    double minor = 0;

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.major_direction, self.major, self.minor);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// A dome with hyperbolic meridians on an elliptical base.
class Hyperboloid final : public Parametric<Hyperboloid> {
public:
    static const PrimitiveType descriptor;

    Hyperboloid() = default;
    Hyperboloid(const Vec3& base, const Vec3& height, const Vec3& major_direction, double major,
                double minor, double to_asymptotes)
        : base(base), height(height), major_direction(major_direction), major(major), minor(minor),
          to_asymptotes(to_asymptotes) {}

    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();
    Vec3 major_direction = Vec3::Zero();
    double major = 0;
    double minor = 0;
    double to_asymptotes = 0; ///< from the tip to where they meet

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.major_direction, self.major, self.minor,
                        self.to_asymptotes);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// A hyperboloid of one sheet between two equal elliptical ends.
class Hourglass final : public Parametric<Hourglass> {
public:
    static const PrimitiveType descriptor;

    Hourglass() = default;
    Hourglass(const Vec3& base, const Vec3& height, const Vec3& major, double minor,
              double neck_ratio)
        : base(base), height(height), major(major), minor(minor), neck_ratio(neck_ratio) {}

    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();
    Vec3 major = Vec3::Zero();
    double minor = 0;
    double neck_ratio = 0;

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.major, self.minor, self.neck_ratio);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
