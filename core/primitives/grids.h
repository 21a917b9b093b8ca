#pragma once

#include "mortise/primitives/parametric.h"

namespace mortise {

/// Where the samples of a grid are kept.
enum DataSource : std::uint8_t { from_file, from_object, from_old_file };

class Cells;
struct Heights;

/// A unit square column for each byte of a picture that is not zero.
class ExtrudedBitmap final : public Parametric<ExtrudedBitmap> {
public:
    static const PrimitiveType descriptor;

    std::string data_name;
    Index source = 0; ///< a DataSource
    Index x_count = 0;
    Index y_count = 0;
    double height = 0;
    Mat4 model_from_grid = Mat4::Identity();

    static auto members(auto& self) {
        return std::tie(self.data_name, self.source, self.x_count, self.y_count, self.height,
                        self.model_from_grid);
    }

    PrimitivePtr resolved(const Resolver& resolver) const override;
    Hash hash() const override;
    PrimitivePtr transformed(const Mat4& matrix) const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;

    std::shared_ptr<const Cells> cells_;
};

/// A box for each byte of a volume that lies between two thresholds.
class Voxels final : public Parametric<Voxels> {
public:
    static const PrimitiveType descriptor;

    std::string data_name;
    Index source = 0; ///< a DataSource
    Index x_count = 0;
    Index y_count = 0;
    Index z_count = 0;
    Index low = 0;
    Index high = 0;
    Vec3 cell_size = Vec3::Zero();
    Mat4 model_from_grid = Mat4::Identity();

    static auto members(auto& self) {
        return std::tie(self.data_name, self.source, self.x_count, self.y_count, self.z_count,
                        self.low, self.high, self.cell_size, self.model_from_grid);
    }

    PrimitivePtr resolved(const Resolver& resolver) const override;
    Hash hash() const override;
    PrimitivePtr transformed(const Mat4& matrix) const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;

    std::shared_ptr<const Cells> cells_;
};

/// What lies between the plane z = 0 and a grid of 16-bit heights, with two triangles to a cell.
class Terrain final : public Parametric<Terrain> {
public:
    static const PrimitiveType descriptor;

    /// Which diagonal of a cell is an edge. The rising one starts at its lower left corner.
    enum Cut : std::uint8_t { rising, falling, adaptive };

    std::string data_name;
    Index source = 0; ///< a DataSource
    Index x_count = 0;
    Index y_count = 0;
    Index smooth = 0; ///< for shading alone
    Index cut = 0;    ///< a Cut
    Mat4 model_from_grid = Mat4::Identity();

    static auto members(auto& self) {
        return std::tie(self.data_name, self.source, self.x_count, self.y_count, self.smooth,
                        self.cut, self.model_from_grid);
    }

    PrimitivePtr resolved(const Resolver& resolver) const override;
    Hash hash() const override;
    Bounds bounds() const override;
    Wireframe wireframe() const override;
    double facet_estimate(const Tolerance& tolerance) const override;
    Shape shape(const Tolerance& tolerance) const override;

private:
    std::string flaw(const Tolerance& tolerance) const override;

    std::shared_ptr<const Heights> heights_;
};

} // namespace mortise
