#include "mortise/primitives/primitive.h"

namespace mortise {

Primitive::~Primitive() = default;

} // namespace mortise
