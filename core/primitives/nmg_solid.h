#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// Loops of point indices: the outline, counter-clockwise seen from outside, and then the holes.
struct NmgFace {
    std::vector<std::vector<Index>> loops;
};

void store(Value& value, const std::vector<NmgFace>& faces);
void load(const Value& value, std::vector<NmgFace>& faces);

/// A polyhedron of planar faces with holes: the stored form of a radial-edge model.
class NmgSolid final : public Parametric<NmgSolid> {
public:
    static const PrimitiveType descriptor;

    NmgSolid() = default;
    NmgSolid(std::vector<Vec3> points, std::vector<NmgFace> faces)
        : points(std::move(points)), faces(std::move(faces)) {}

    std::vector<Vec3> points;
    std::vector<NmgFace> faces;

    static auto members(auto& self) { return std::tie(self.points, self.faces); }

    PrimitivePtr transformed(const Mat4& matrix) const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

} // namespace mortise
