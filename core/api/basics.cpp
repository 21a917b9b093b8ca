#include "mortise/api/basics.h"

namespace mortise::api {

std::string version() {
    return MORTISE_VERSION;
}

Error::~Error() = default;

} // namespace mortise::api
