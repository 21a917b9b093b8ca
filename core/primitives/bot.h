#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// A bag of triangles: the boundary of a solid, or a plate, or a bare surface with no volume.
class Bot final : public Parametric<Bot> {
public:
    static const PrimitiveType descriptor;

    enum Mode : std::uint8_t { surface, solid, plate, plate_without_cosine };
    enum Orientation : std::uint8_t { unoriented, counter_clockwise, clockwise };
    enum Flag : std::uint8_t { has_normals = 1, use_normals = 2, use_floats = 4, has_uvs = 8 };

    Bot() = default;
    /// A solid.
    Bot(std::vector<Vec3> points, std::vector<Triangle> triangles,
        Orientation orientation = counter_clockwise)
        : orientation(orientation), points(std::move(points)), triangles(std::move(triangles)) {}

    Index mode = solid;
    Index orientation = unoriented;
    Index flags = 0;
    std::vector<Vec3> points;
    std::vector<Triangle> triangles;
    std::vector<double> thicknesses; ///< of a plate, for each triangle
    std::string face_modes;          ///< hexadecimal; a set bit puts the plate behind its triangle
    std::vector<Vec3> normals;       ///< for shading alone
    std::vector<Triangle> corner_normals;
    std::vector<Vec3> uvs;
    std::vector<Triangle> corner_uvs;

    static auto members(auto& self) {
        return std::tie(self.mode, self.orientation, self.flags, self.points, self.triangles,
                        self.thicknesses, self.face_modes, self.normals, self.corner_normals,
                        self.uvs, self.corner_uvs);
    }

    PrimitivePtr transformed(const Mat4& matrix) const override;
    bool is_plate() const { return mode == plate || mode == plate_without_cosine; }
    /// How far a corner of a plate's slab can be from its point, in multiples of its faces' offset.
    static constexpr double longest_mitre = 2;
    /// A plate as closed slabs, not yet with faces. Instead `face_of` has 2t for the back of
    /// triangle t, 2t + 1 for its front, and no_index for a rim.
    Mesh slabs(double tolerance) const;

    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;
};

double thickness_of(const Bot& bot, std::size_t face);
/// Whether the plate of this triangle lies behind it, instead of half on either side.
bool is_appended(const Bot& bot, std::size_t face);

} // namespace mortise
