#pragma once

#include "mortise/model/database.h"

namespace mortise {

/// The primitive with the sketch or the samples that it names, from the database or from a file
/// beside it; itself if it stands alone. Throws Error if they cannot be had.
PrimitivePtr resolve_references(const PrimitivePtr& primitive, const Database& database);

} // namespace mortise
