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

/// The steps of `/all/cab/bolt.r@1`; see path_steps.h. Slashes at either end make no difference.
std::vector<std::string> split_path(std::string_view path);
/// With a leading slash.
std::string join_path(std::span<const std::string> names);

/// A way down from an object.
struct ResolvedPath {
    std::vector<ObjectPtr> objects;
    std::vector<std::size_t> arcs; ///< objects[i + 1] is member arcs[i] of objects[i]

    /// The product of the matrices on the first `arc_count` arcs.
    Mat4 world_from(std::size_t arc_count) const;
    Mat4 world_from_last() const { return world_from(arcs.size()); }
    /// The full path of the first `object_count` objects.
    std::string path_of(std::size_t object_count) const;
    std::string path() const { return path_of(objects.size()); }
    /// `arcs[step]`; with `merge_repeats`, if that is the first use of its name, all the uses.
    std::vector<std::size_t> members_meant(std::size_t step, bool merge_repeats) const;
};

/// Throws Error, naming the part that does not exist or is no member of the one before it.
ResolvedPath resolve_path(const Database& database, std::string_view path);
/// What the path ends in; null if it leads nowhere.
ObjectPtr object_at(const Database& database, std::string_view path);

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
/// table. The combinations along a path keep only what that path needs. With `merge_repeats`, a
/// step without a number stands for every use of its name. Throws as resolve_path().
Database extract(const Database& database, std::span<const std::string> objects,
                 bool merge_repeats = false);

} // namespace mortise
