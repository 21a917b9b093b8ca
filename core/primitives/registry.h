#pragma once

#include "mortise/primitives/parameter.h"

namespace mortise {

std::span<const PrimitiveType* const> primitive_types();

/// Null if there is no such type.
const PrimitiveType* find_primitive_type(std::string_view name);
const PrimitiveType* find_primitive_type(int minor_type);

} // namespace mortise
