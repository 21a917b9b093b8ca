#pragma once

#include "mortise/primitives/parametric.h"
#include "mortise/primitives/sketch.h"

namespace mortise {

/// The points base + x·u + y·v + t·height, for (x, y) in a sketch and t from 0 to 1. The sketch's
/// own placement plays no part.
class Extrusion final : public Parametric<Extrusion> {
public:
    static const PrimitiveType descriptor;

    Extrusion() = default;
    Extrusion(const Vec3& base, const Vec3& height, const Vec3& u, const Vec3& v,
              std::string sketch_name)
        : base(base), height(height), u(u), v(v), sketch_name(std::move(sketch_name)) {}

    Vec3 base = Vec3::Zero();
    Vec3 height = Vec3::Zero();
    Vec3 u = Vec3::Zero();
    Vec3 v = Vec3::Zero();
    Index key_vertex = 0; ///< kept for files alone
    std::string sketch_name;

    static auto members(auto& self) {
        return std::tie(self.base, self.height, self.u, self.v, self.key_vertex, self.sketch_name);
    }

    /// Only once it is resolved().
    const Sketch& sketch() const { return *sketch_; }

    PrimitivePtr resolved(const Resolver& resolver) const override;
    Hash hash() const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;

    std::shared_ptr<const Sketch> sketch_;
};

/// A sketch of radius and height, swept counter-clockwise about an axis. The loose ends of its
/// curves are joined to the axis, and a negative radius sweeps on the far side.
class Revolution final : public Parametric<Revolution> {
public:
    static const PrimitiveType descriptor;

    Revolution() = default;
    Revolution(const Vec3& base, const Vec3& axis, const Vec3& start, double angle,
               std::string sketch_name)
        : base(base), axis(axis), start(start), angle(angle), sketch_name(std::move(sketch_name)) {}

    Vec3 base = Vec3::Zero();
    Vec3 axis = Vec3::Zero();
    Vec3 start = Vec3::Zero(); ///< the direction in which the sweep begins
    double angle = 0;
    std::string sketch_name;

    static auto members(auto& self) {
        return std::tie(self.base, self.axis, self.start, self.angle, self.sketch_name);
    }

    /// Only once it is resolved().
    const Sketch& sketch() const { return *sketch_; }

    PrimitivePtr resolved(const Resolver& resolver) const override;
    Hash hash() const override;
    PrimitivePtr transformed(const Mat4& matrix) const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;

    std::shared_ptr<const Sketch> sketch_;
};

} // namespace mortise
