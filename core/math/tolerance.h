#pragma once

namespace mortise {

/// How closely facets follow a surface, and how near two things must be to count as one.
/// Of the three tessellation tolerances the strictest applies; zero turns one off.
struct Tolerance {
    double absolute = 0;    ///< greatest distance from the true surface, in mm
    double relative = 0.01; ///< the same, as a fraction of the primitive's bounding diameter
    double normal = 0;      ///< greatest error of a normal in each principal direction, in degrees
    double distance = 0.0005; ///< mm; surfaces that agree this well are welded

    bool operator==(const Tolerance&) const = default;
};

} // namespace mortise
