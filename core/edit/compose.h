#pragma once

// Building with what is selected. Each function takes paths, leaves everything where it is in the
// world, deletes what it leaves unused, and returns the paths of its results.

#include "mortise/edit/display_list.h"
#include "mortise/edit/members.h"
#include "mortise/edit/signal.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// Applies `op` to the first and each of the others, which leave their places and stop being
/// regions. A region takes them in, as does the region of a part, and a group that is cut stays a
/// group; anything else is replaced by a new region.
std::vector<std::string> combine_objects(Database& database, Token op,
                                         std::span<const std::string> paths,
                                         RegionDefaults& defaults);

/// A union that may be of a single object.
std::vector<std::string> make_region(Database& database, std::span<const std::string> paths,
                                     RegionDefaults& defaults);

/// A new group in the lowest combination that holds them all. Holes or parts of one region are
/// grouped within it; otherwise a part stands for its region.
std::vector<std::string> make_group(Database& database, std::span<const std::string> paths);
/// Puts the members of each group in its place.
std::vector<std::string> ungroup(Database& database, std::span<const std::string> paths,
                                 const Tolerance& tolerance);

/// Removes these instances, or for a path that is just a name, the object from everywhere. The
/// end of a path may be missing.
void delete_objects(Database& database, std::span<const std::string> paths);

/// A colour for the next new region, which differs from those of the last several.
Colour next_region_colour(const Database& database);

/// The style for what is made of these objects; nothing if the first of them is hidden.
std::optional<DisplayStyle> style_for_results(const DisplayList& list,
                                              std::span<const std::string> paths);
/// Shows those that are not shown already.
void show_results(Observed<DisplayList>& display, std::span<const std::string> paths,
                  DisplayStyle style);

} // namespace mortise
