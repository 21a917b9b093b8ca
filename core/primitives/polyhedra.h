#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// Up to six faces on eight points, which may repeat. It is what lies behind the planes of all its
/// faces, so the way they wind does not matter.
class Arb8 final : public Parametric<Arb8> {
public:
    static const PrimitiveType descriptor;

    Arb8() { points.fill(Vec3::Zero()); }
    explicit Arb8(const std::array<Vec3, 8>& points) : points(points) {}
    /// The box between two opposite corners.
    Arb8(const Vec3& min, const Vec3& max);

    std::array<Vec3, 8> points; ///< four round one face, then those joined to them

    static auto members(auto& self) {
        return std::apply([](auto&... point) { return std::tie(point...); }, self.points);
    }

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// What lies behind any number of planes, if that is bounded.
class Arbn final : public Parametric<Arbn> {
public:
    static const PrimitiveType descriptor;

    Arbn() = default;
    explicit Arbn(std::vector<Plane> planes) : planes(std::move(planes)) {}

    std::vector<Plane> planes; ///< their normals may have any length

    static auto members(auto& self) { return std::tie(self.planes); }

    Vec3 keypoint() const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

/// The points p with normal·p ≤ offset.
class HalfSpace final : public Parametric<HalfSpace> {
public:
    static const PrimitiveType descriptor;

    HalfSpace() = default;
    HalfSpace(const Vec3& normal, double offset) : normal(normal), offset(offset) {}

    Vec3 normal = Vec3::Zero();
    double offset = 0;

    static auto members(auto& self) { return std::tie(self.normal, self.offset); }

    Vec3 keypoint() const override;
    PrimitivePtr transformed(const Mat4& matrix) const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
