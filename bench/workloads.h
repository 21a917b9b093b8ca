#pragma once

#include "mortise/boolean/evaluate.h"
#include "mortise/model/scene.h"

#include <filesystem>

namespace mortise::bench {

/// The `.g` files of a folder, by name.
std::vector<std::filesystem::path> models_in(const std::filesystem::path& folder);
/// All top objects.
Scene read_scene(const std::filesystem::path& model);
Scene scene_of(CsgTree tree);
/// The trees of the regions, instances once.
std::vector<const CsgTree*> distinct_trees(const Scene& scene);

/// Two spheres, which have (180 / normal tolerance)² triangles each.
CsgTree sphere_minus_sphere();
/// A cube less bars.
CsgTree menger_sponge(int level);
/// A plate less flush cylinders, in a square grid.
CsgTree drilled_plate(int holes);
/// That plate with a hole near its middle moved sideways.
CsgTree with_hole_moved(CsgTree plate, double shift);
/// Every second cube of a grid: they touch along their edges.
CsgTree checkerboard(int side);

} // namespace mortise::bench
