#pragma once

// Edits to combinations: their members, the matrices on their arcs, and their properties.

#include "mortise/model/database.h"

#include <functional>
#include <span>
#include <string>

namespace mortise {

/// The codes that the next new region gets.
struct RegionDefaults {
    int region_id = 1000;
    int air_code = 0;
    int material_id = 1;
    int los = 100;

    /// The id then moves on, unless it is for air.
    void give_to(Properties& properties);
};

/// Throws Error if there is no such object, or it is no combination.
ObjectPtr combination_at(const Database& database, const std::string& name);

/// Appends to a combination, which is made if it does not exist.
void add_members(Database& database, const std::string& name,
                 std::span<const ListedMember> members);

/// Removes every use of each name, or with a number, as in `bolt.r@1`, just that one.
/// Throws Error if one is not a member.
void remove_members(Database& database, const std::string& name,
                    std::span<const std::string> members);

/// Replaces the matrix on one arc. Throws Error for a matrix that cannot be inverted.
void set_member_matrix(Database& database, const std::string& name, std::size_t member,
                       const Mat4& matrix);

/// The combination with `change` made to each of its arcs.
ObjectPtr with_arcs(const Object& combination, const std::function<void(Member&)>& change);

void change_properties(Database& database, const std::string& name,
                       const std::function<void(Properties&)>& change);

/// Sets or clears the region flag. A new region that has no codes gets the next of `defaults`.
void mark_as_region(Database& database, const std::string& name, bool region,
                    RegionDefaults& defaults);

/// On a combination, a standard attribute changes under all of its spellings.
void set_attribute(Database& database, const std::string& name, const std::string& key,
                   const std::string& value);
void remove_attribute(Database& database, const std::string& name, const std::string& key);
/// Null if there is none.
const std::string* find_attribute(const Object& object, const std::string& key);

/// From words such as `(a u b) - c`. `+` binds tighter than `u` and `-`, which go from left to
/// right. A word that names an object is that name, even with brackets in it.
Combination parse_expression(const Database& database, std::span<const std::string> words);
/// The same form, with brackets wherever the order could be in doubt.
std::string format_expression(const Combination& combination);

/// The operator that `u`, `-` or `+` stands for.
std::optional<Token> parse_operator(std::string_view word);
char operator_sign(Token op);

} // namespace mortise
