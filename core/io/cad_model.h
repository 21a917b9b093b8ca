#pragma once

// What passes between Mortise and the module that reads STEP and IGES with Open CASCADE.

#include "mortise/model/attributes.h"
#include "mortise/nurbs/brep.h"

namespace mortise {

enum class CadFormat : std::uint8_t { step, iges };

/// A solid, or a sheet of joined faces.
struct CadBody {
    nurbs::Brep brep;
    std::optional<Colour> colour;
};

struct CadInstance {
    Index product = 0;
    Mat4 parent_from_product = Mat4::Identity();
    std::optional<Colour> colour; ///< overrides the product's
};

/// A part or an assembly.
struct CadProduct {
    std::string name; ///< empty if the file gives none
    std::optional<Colour> colour;
    std::vector<CadBody> bodies;
    std::vector<CadInstance> instances;
};

struct CadModel {
    /// The first is the file itself, which has no name.
    std::vector<CadProduct> products;
    std::string unit; ///< that the file uses; the products are in mm
    std::vector<std::string> warnings;
};

/// The module's one entry. It throws Error, with the cause alone.
extern "C" [[gnu::visibility("default")]] void
mortise_read_cad_1(const std::string& path, CadFormat format, CadModel& model);

} // namespace mortise
