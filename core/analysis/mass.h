#pragma once

#include "mortise/analysis/density.h"
#include "mortise/analysis/moments.h"
#include "mortise/analysis/solved_scene.h"

namespace mortise {

/// The size of a solid.
struct Bulk {
    Moments volume;
    double area = 0;
    double volume_error = 0; ///< how far the true shape's volume may be from `volume.amount`

    Bulk& operator+=(const Bulk& other);
};

// Both give one for each region, in the world. A region counts whole, whatever overlaps it.

/// Exact for the facets. The error is the area of each curved face times its sag.
std::vector<Bulk> bulk_from_boundaries(const SolvedScene& solved);

/// From the true surfaces, by jittered grids of about `rays` rays through each different region,
/// in random directions. The error is five standard errors and what the rays could all have missed.
/// The same call gives the same result. Regions are clipped to the scene's box.
std::vector<Bulk> bulk_from_rays(const Scene& scene, const Tolerance& tolerance, std::size_t rays,
                                 Progress& progress);

/// How many rays each region can have if the scene is to take a second or two.
std::size_t usual_ray_count(const Scene& scene);

/// A region, or all that are below one path.
struct Weighed {
    std::string path;        ///< empty for the total of several top objects
    Index region = no_index; ///< for a region
    Bulk bulk = {};
    Moments mass = {}; ///< in grams, of the regions that have a density
    std::size_t regions = 0;
    std::size_t without_density = 0;
};

/// Each assembly, followed by what is in it. The first entry stands for everything.
std::vector<Weighed> weigh(const Scene& scene, std::span<const Bulk> bulks,
                           const DensityTable& densities);

} // namespace mortise
