#pragma once

// The headers of this folder are Mortise's public interface: what compiles against them keeps
// compiling and working with later releases. Lengths are in millimetres, and text is UTF-8.

#include <array>
#include <stdexcept>
#include <string>

namespace mortise::api {

/// Of the library that is loaded, such as "0.1.0".
std::string version();

/// A fault in a file, a model or an argument. Its message names the object and the cause.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    ~Error() override;
};

using Vector = std::array<double, 3>;

/// Of the first three the strictest applies, and zero turns one off.
struct Tolerance {
    double absolute = 0;      ///< the greatest distance of a facet from its surface
    double relative = 0.01;   ///< the same, as a fraction of the primitive's size
    double normal = 0;        ///< the greatest error of a facet's normal, in degrees
    double distance = 0.0005; ///< surfaces that agree this well count as one
};

} // namespace mortise::api
