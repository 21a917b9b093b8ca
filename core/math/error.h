#pragma once

#include <stdexcept>

namespace mortise {

/// A failure that is the input's or the environment's doing. Its message is for the user: it
/// names the file or object and the cause, starts in lower case and has no full stop.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace mortise
