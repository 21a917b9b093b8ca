#pragma once

#include "mortise/model/csg_tree.h"
#include "mortise/model/shared_vector.h"

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace mortise {

inline constexpr std::size_t member_limit = 1'000'000;

/// An arc from a combination to another object, which need not exist.
struct Member {
    std::string name;
    std::shared_ptr<const Mat4> stored_matrix; ///< null for the identity, which most arcs have

    Member() = default;
    Member(std::string member_name) : name(std::move(member_name)) {}
    Member(std::string member_name, const Mat4& parent_from_member);

    Mat4 matrix() const { return stored_matrix ? *stored_matrix : Mat4::Identity(); }
    bool operator==(const Member& other) const;
};

/// An entry of a flat list, such as `u a - b + c`.
struct ListedMember {
    Token op = Token::unite;
    Member member;
};

/// A boolean expression over named objects, in postfix: each Token::leaf takes the next member.
struct Combination {
    SharedVector<Member> members;
    SharedVector<Token> tokens;

    bool operator==(const Combination&) const = default;
};

/// Throws Error unless the tokens leave one value, use each member once, and keep to the limit.
void validate(const Combination& combination);

/// Each `unite` starts a term, within which the other operators apply from left to right; the
/// terms are united. The first operator counts as `unite`.
Combination from_list(std::span<const ListedMember> list);

/// As if the entries stood at the end of the list: `-` and `+` apply to the last term alone.
Combination appended(Combination combination, std::span<const ListedMember> entries);
Combination appended(Combination combination, const ListedMember& entry);

/// For each member, the operator written before it in infix; `unite` for the first.
std::vector<Token> member_operators(const Combination& combination);

/// For each member, whether it is within the right operand of anything but a union.
std::vector<bool> operand_flags(const Combination& combination);

/// Whether it has an exclusive or or a complement, which no list of members can express.
bool has_rare_operators(const Combination& combination);

/// Whether from_list() of the members and their operators means the same.
bool is_flat(const Combination& combination);

/// For each token, where the sub-expression that it ends begins.
std::vector<Index> subtree_starts(const Combination& combination);

/// An operator that loses one operand is replaced by the other.
Combination without_members(const Combination& combination,
                            const std::function<bool(const Member&)>& unwanted);

} // namespace mortise
