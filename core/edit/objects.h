#pragma once

// Making, naming and removing objects. Like all edit functions, these are meant to run within
// Document::edit(): one that throws Error may have changed the database that it was given.

#include "mortise/model/database.h"

#include <span>
#include <string>
#include <vector>

namespace mortise {

/// Throws Error unless the name is free, and one that an object may have.
void require_new_name(const Database& database, const std::string& name);

/// Throws Error, with the reason, if the parameters make no solid. A sketch or data that the
/// primitive names may be missing, as a member may.
void require_possible(const Database& database, const std::string& name,
                      const PrimitivePtr& primitive, const Tolerance& tolerance);

/// Throws Error, with the path, if one of `members` leads down to `parent`.
void require_no_cycle(const Database& database, const std::string& parent,
                      std::span<const std::string> members);

/// Throws Error unless the database holds this very object. One that a command has read may have
/// come from a pending edit, or have been replaced while a job ran.
void require_unchanged(const Database& database, const Object& object);

/// Adds an object. Refuses a bad name, a cycle and an impossible primitive.
void create(Database& database, const ObjectPtr& object, const Tolerance& tolerance);
/// Replaces an object. Refuses a new cycle, and new parameters that are impossible.
void update(Database& database, const ObjectPtr& object, const Tolerance& tolerance);

/// The copy shares its members with the original.
void copy(Database& database, const std::string& from, const std::string& to);

/// Leaves the references to the old name as they are.
void rename(Database& database, const std::string& from, const std::string& to);
/// Renames the references too. `from` may be a name that is referred to, but missing.
void rename_everywhere(Database& database, const std::string& from, const std::string& to);

/// Leaves the references to it as they are.
void remove(Database& database, const std::string& name);
/// Takes the names out of every combination.
void remove_references(Database& database, std::span<const std::string> names);

/// The objects of these trees that nothing outside them needs.
std::vector<std::string> used_only_within(const Database& database,
                                          std::span<const std::string> roots);

/// The object with each name that it refers to passed through `renamed`.
ObjectPtr with_references(const ObjectPtr& object,
                          const std::function<std::string(const std::string&)>& renamed);

struct MergeOptions {
    /// Added to every name. With none, only a name that is taken changes, and gains a number.
    std::string affix;
    bool as_suffix = false;
    bool take_title = false;
    bool take_units = false;
    bool take_colours = false;
};

/// Adds all objects of another database. Returns the old and new names of those that clashed.
std::vector<std::pair<std::string, std::string>> merge(Database& database, const Database& other,
                                                       const MergeOptions& options);

} // namespace mortise
