#pragma once

#include "mortise/model/database.h"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

/// The objects that are not hidden and that no other refers to, in order of name.
std::vector<std::string> tops(const Database& database);

/// What stands for the whole database: the tops that are geometry, and one object of each cycle
/// that no top leads to.
std::vector<std::string> default_objects(const Database& database);

/// The members of a combination, or the sketch or data object that a primitive is made from.
std::vector<std::string> references(const Object& object);

/// The objects that refer to `name`, in order of name.
std::vector<ObjectPtr> users_of(const Database& database, std::string_view name);

/// The named objects and all that they refer to, each once. Missing ones are passed over.
std::vector<ObjectPtr> closure(const Database& database, std::span<const std::string> names);

/// The names along one way down from `from` to `to`, both included. Empty if there is none.
std::vector<std::string> route(const Database& database, std::span<const std::string> from,
                               std::string_view to);
std::vector<std::string> route(const Database& database, const std::string& from,
                               std::string_view to);

/// The parts of `/all/cab/door.r`. Slashes at either end make no difference.
std::vector<std::string> split_path(std::string_view path);
/// With a leading slash.
std::string join_path(std::span<const std::string> names);

/// A way down from an object. Where a name is a member twice, it is the first.
struct ResolvedPath {
    std::vector<ObjectPtr> objects;
    std::vector<std::size_t> arcs; ///< objects[i + 1] is member arcs[i] of objects[i]

    /// The product of the matrices on the first `arc_count` arcs.
    Mat4 world_from(std::size_t arc_count) const;
    Mat4 world_from_last() const { return world_from(arcs.size()); }
};

/// Throws Error, naming the part that does not exist or is no member of the one before it.
ResolvedPath resolve_path(const Database& database, std::string_view path);

/// One instance of an object.
struct PathVisit {
    ObjectPtr object; ///< null if it is missing
    std::string path;
    std::size_t depth = 0;
    Token op = Token::unite; ///< as written before it in its combination
    bool closes_cycle = false;
};

/// Calls `visit` for the end of `path` and every instance below it, parents first, going on below
/// those for which it returns true. Throws Error beyond `limit` of them, or as resolve_path().
void visit_paths(const Database& database, std::string_view path,
                 const std::function<bool(const PathVisit&)>& visit,
                 std::size_t limit = 20'000'000);

/// A database of the named objects and all that they need, with the title, units and colour
/// table. The combinations along a path keep only what that path needs. Throws as resolve_path().
Database extract(const Database& database, std::span<const std::string> objects);

} // namespace mortise
