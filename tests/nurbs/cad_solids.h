#pragma once

// Solids made with Open CASCADE, which also measures them and writes them to files.

#include "mortise/model/attributes.h"
#include "mortise/nurbs/brep.h"

#include <memory>

class TopoDS_Shape;

namespace mortise::breps {

class CadSolid {
public:
    explicit CadSolid(const TopoDS_Shape& shape);

    // Each stands on the origin along z, or is centred on it.
    static CadSolid box(const Vec3& size);
    static CadSolid cone(double base_radius, double top_radius, double height);
    static CadSolid sphere(double radius);
    static CadSolid torus(double radius, double tube_radius);
    /// A smooth skin through wavy rings, with flat ends.
    static CadSolid loft(unsigned seed);
    /// A wavy profile turned about z, from pole to pole.
    static CadSolid vase(unsigned seed);
    /// A valid solid of a few of those, with fillets, thin walls and small features.
    static CadSolid random(unsigned seed);
    /// All that a STEP file holds.
    static CadSolid read_step(const std::string& path);

    CadSolid moved(const Vec3& offset, const Vec3& turn = Vec3::Zero()) const;
    CadSolid operator+(const CadSolid& other) const;
    CadSolid operator-(const CadSolid& other) const;
    /// With every sharp edge rounded.
    CadSolid rounded(double radius) const;
    /// With all its curves and surfaces as splines.
    CadSolid as_splines() const;
    /// An open sheet of the faces for which `keep` is true of the middle.
    CadSolid faces(const std::function<bool(const Vec3&)>& keep) const;

    const TopoDS_Shape& shape() const { return *shape_; }
    /// Throws Error if a face cannot be converted.
    nurbs::Brep brep() const;
    double volume() const;
    double area() const;
    /// Runs Open CASCADE's mesher afresh, and counts the triangles. `angle` is that of a whole
    /// step.
    std::size_t mesh(double distance, double angle, bool parallel) const;

private:
    std::shared_ptr<const TopoDS_Shape> shape_;
};

struct CadPart {
    CadSolid solid;
    std::string name;
    std::optional<Colour> colour = {};
    std::vector<Vec3> places = {Vec3::Zero()};
};

/// Writes an assembly as STEP or IGES, by the ending of the path. `unit` is MM or INCH. IGES has
/// solids as such if `iges_solids`, and otherwise as loose faces.
void write_cad_file(const std::string& path, const std::string& name,
                    std::span<const CadPart> parts, const std::string& unit = "MM",
                    bool iges_solids = false);

} // namespace mortise::breps
