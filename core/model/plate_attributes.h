#pragma once

// A brep's plate mode is a parameter of the primitive, but a file has it in two attributes. An
// object keeps the two in step. Both functions leave other types alone.

#include "mortise/model/attributes.h"
#include "mortise/primitives/parameter.h"

namespace mortise {

/// Makes the attributes say what the primitive does.
void store_plate_mode(const PrimitivePtr& primitive, Attributes& attributes);

/// The primitive with the plate mode that the attributes give.
PrimitivePtr with_plate_mode(const PrimitivePtr& primitive, const Attributes& attributes);

/// Whether either attribute is there.
bool has_plate_mode(const Attributes& attributes);

} // namespace mortise
