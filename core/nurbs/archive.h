#pragma once

// The openNURBS archive (a .3dm file) that is the body of a brep in a BRL-CAD database.

#include "mortise/nurbs/brep.h"

#include <string_view>

namespace mortise::nurbs {

/// Throws Error unless the bytes begin and end like an archive. It is quick.
void require_archive(std::string_view bytes);

/// The first object of an archive of version 3 or later. It has no topology_problem(), and its
/// faces are oriented alike. Throws Error, naming the part that is amiss.
Brep read_archive(std::string_view bytes);

/// An archive of version 4, in mm.
std::string write_archive(const Brep& brep);

} // namespace mortise::nurbs
