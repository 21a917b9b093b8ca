#pragma once

#include "mortise/primitives/brep.h"
#include "mortise/raytrace/hierarchy.h"
#include "mortise/raytrace/shapes/ray_shape.h"
#include "mortise/raytrace/shapes/traced_face.h"

namespace mortise {

/// A brep, traced on its true surfaces. A crossing's `face` is a piece of one of its faces.
class TracedBrep final : public RayShape {
public:
    /// Throws Error, naming the face.
    TracedBrep(const BrepSolid& solid, double tolerance);

    enum class Pairing : std::uint8_t {
        direct,  ///< entries and exits took turns
        shifted, ///< they did for a ray a little to one side
        failed,  ///< a hit had to be left out
    };
    /// The same as intersect(), and how it went.
    Pairing trace(const Ray& ray, ShapeWork& work) const;

    void intersect(const Ray& ray, ShapeWork& work) const override { trace(ray, work); }
    Vec3 gradient(const ShapeHit& contact) const override;
    Mat3 hessian(const ShapeHit& contact) const override;
    Vec2 uv(const ShapeHit& contact) const override;

private:
    struct Piece {
        Index face;
        Index index; ///< within the face
    };

    bool is_inside_out(const nurbs::Brep& brep) const;
    void find_crossings(const nurbs::Line& line, ShapeWork& work) const;
    void close_gaps(std::span<Crossing> crossings) const;
    Pairing pair_up(nurbs::Line line, ShapeWork& work) const;
    double half_plate(const Piece& piece, const nurbs::Line& line, double distance) const;
    Vec3 on_face(const ShapeHit& contact) const;

    std::optional<PlateMode> plate_;
    double size_;
    std::vector<TracedFace> faces_;
    std::vector<Piece> pieces_;
    Hierarchy pieces_by_place_;
    bool inside_out_ = false;
};

} // namespace mortise
