#pragma once

// What a tolerance costs, known beforehand, and how true the facets then are.

#include "mortise/boolean/evaluator.h"
#include "mortise/edit/display_list.h"
#include "mortise/edit/marks.h"

#include <array>
#include <span>

namespace mortise {

/// The highest that the facet limit can be: the kernel could not number more facets.
inline constexpr double most_facet_limit = 1.3e8;

/// The regions of these paths, or with none those of the list, without its sky and ground.
/// A path that leads nowhere is passed over.
Scene scene_to_measure(const Database& database, std::span<const std::string> paths,
                       const DisplayList& shown, const Tolerance& tolerance,
                       const Progress& progress);

/// Found without making a facet. The booleans then take some away, and cut others up.
struct FacetForecast {
    double facets = 0;          ///< of all instances
    double distinct_facets = 0; ///< which is what the facet limit applies to
    std::size_t curved = 0;     ///< primitives whose facets depend on the tolerance
    /// For how many of them each of absolute, relative and normal asks for the most facets. The
    /// others have the fewest that their type allows.
    std::array<std::size_t, 3> governed = {};
};

FacetForecast forecast_facets(const Scene& scene, const Tolerance& tolerance,
                              const Progress& progress);

/// How far evaluated facets are from the true surfaces, measured by rays at the primitives.
struct Deviation {
    std::size_t triangles = 0;
    double distance = 0;       ///< the worst, in mm
    Vec3 place = Vec3::Zero(); ///< where that is
    std::string path = {};     ///< of the primitive there
    double angle = 0;          ///< the worst between a facet and the surface, in degrees
    /// For each region, the worst distance on each face. Null if it could not be evaluated.
    std::vector<std::shared_ptr<const std::vector<float>>> of_faces = {};
};

Deviation measure_deviation(const Scene& scene, std::span<const RegionResult> results,
                            const Tolerance& tolerance, Progress& progress);

/// The colour of the map at a share of the worst distance, from 0 to 1.
Colour deviation_colour(double share);

/// The facets with their edges: in the colours of the map, or with none in those of the regions.
Marks facet_marks(const Scene& scene, std::span<const RegionResult> results, const Deviation* map,
                  const std::function<Colour(const Properties&)>& colour_of);

} // namespace mortise
