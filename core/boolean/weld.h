#pragma once

// Step 2, the only one with a tolerance: surfaces that are meant as one become one.

#include "mortise/boolean/operands.h"

namespace mortise::kernel {

/// Gives curved surfaces that agree one faceting, and those on one axis the same phase and steps.
/// Lathes then become meshes.
void weld_curved(Operands& operands, const EvaluateOptions& options, const Progress& progress);

/// Enters the planes of flat faces in `geometry`: one for all that overlap and agree.
void weld_flat(Operands& operands, Geometry& geometry, const EvaluateOptions& options,
               const Progress& progress);

} // namespace mortise::kernel
