#pragma once

#include "mortise/primitives/primitive.h"

namespace mortise {

namespace nurbs {
struct Accuracy;
struct Brep;
} // namespace nurbs

/// What an open brep stands for: a plate that is centred on its faces.
struct PlateMode {
    double thickness = 0; ///< mm
    /// Whether a slanting ray passes through more of it, as through a real plate.
    bool cosine = true;

    bool operator==(const PlateMode&) const = default;
};

/// Trimmed NURBS faces: the boundary of a solid if they close up, and otherwise a plate.
class BrepSolid final : public Primitive {
public:
    static const PrimitiveType descriptor;

    /// From an openNURBS archive, which is kept as it is and read when it is first needed.
    /// Throws Error if it does not begin like one.
    explicit BrepSolid(std::string archive, const PlateMode& plate = {});

    /// Only if it has no problem.
    const nurbs::Brep& brep() const;
    const std::string& archive() const;
    nurbs::Accuracy accuracy(const Tolerance& tolerance) const;

    /// False if it is closed, or cannot be read.
    bool is_plate() const;
    /// It has no effect on a solid.
    const PlateMode& plate() const { return plate_; }
    PrimitivePtr with_plate(const PlateMode& plate) const;

    const PrimitiveType& type() const override { return descriptor; }
    Values values() const override;
    Vec3 keypoint() const override;
    std::string problem(const Tolerance& tolerance) const override;
    Hash hash() const override;
    PrimitivePtr transformed(const Mat4& matrix) const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;
    Shape watched_shape(const Tolerance& tolerance, const Progress& progress) const override;

private:
    class Content;

    std::shared_ptr<Content> content_;
    PlateMode plate_;
};

} // namespace mortise
