#pragma once

#include "mortise/model/attributes.h"

#include <Eigen/Core>

namespace mortise {

/// An amount of light, with 1 for the brightest that a picture holds. The fourth number is idle:
/// it lets a colour fill one SIMD register.
using Rgb = Eigen::Array4f;

inline Rgb to_rgb(Colour colour) {
    return Rgb(colour.red, colour.green, colour.blue, 0) / 255;
}

} // namespace mortise
