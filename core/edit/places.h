#pragma once

// What an instance is to the combinations above it.

#include "mortise/model/hierarchy.h"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace mortise {

/// The paths in their order, each once. Throws Error as resolve_path(), or if there are none or one
/// is no geometry.
std::vector<ResolvedPath> resolve_places(const Database& database,
                                         std::span<const std::string> paths);
/// Those that lie within no other, each once.
std::vector<ResolvedPath> outermost(std::vector<ResolvedPath> places);

inline bool is_top(const ResolvedPath& place) {
    return place.arcs.empty();
}
inline const std::string& name_at(const ResolvedPath& place) {
    return place.objects.back()->name();
}
/// Only for a place that is no top.
inline const Object& parent_of(const ResolvedPath& place) {
    return *place.objects[place.arcs.size() - 1];
}
/// The path to the first `object_count` objects.
ResolvedPath shortened(ResolvedPath place, std::size_t object_count);
/// How many objects the two paths have in common.
std::size_t common_length(const ResolvedPath& one, const ResolvedPath& other);
bool lies_within(const ResolvedPath& place, const ResolvedPath& ancestor);

/// The topmost region strictly above the place, which is the one that counts.
std::optional<ResolvedPath> region_above(const ResolvedPath& place);
/// Whether its parent subtracts it from something, or intersects something with it.
bool is_operand(const ResolvedPath& place);
/// A block with holes drilled in it is one part, and the block's path is taken to mean that part.
ResolvedPath whole_part(ResolvedPath place);

/// Whether the object is a region or has one below it.
bool holds_region(const Database& database, const std::string& name);
/// Whether some region has the object below it.
bool is_below_region(const Database& database, const std::string& name);

/// The matrix for an arc that puts something at `world_from_member`. It is exactly the identity
/// if the two are the same. Throws Error if the parent's matrix flattens it.
Mat4 parent_from_member(const Mat4& world_from_parent, const Mat4& world_from_member);

} // namespace mortise
