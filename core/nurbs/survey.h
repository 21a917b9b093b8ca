#pragma once

// What people want to know of a brep.

#include "mortise/nurbs/brep.h"

namespace mortise::nurbs {

/// Lines that count its faces and edges by kind, and give its widest gap in units of that many mm.
std::string summary(const Brep& brep, double mm_per_unit);

/// A line for each edge or face that keeps it from being a proper solid or plate: gaps of over a
/// thousandth of its size, neighbours that face opposite ways, and faces that cross or cannot be
/// meshed.
std::vector<std::string> faults(const Brep& brep);

} // namespace mortise::nurbs
