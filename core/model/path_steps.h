#pragma once

// What a path calls the members of a combination. One that stands there several times is `bolt.r`
// the first time, then `bolt.r@1`, `bolt.r@2` and so on. A number is passed over if some member
// really has the name that it would make.

#include "mortise/model/combination.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

/// For each member, in order.
std::vector<std::string> member_steps(const Combination& combination);
/// For one member. Takes time for all of them.
std::string member_step(const Combination& combination, std::size_t member);

/// The index of the member that the step stands for.
std::optional<std::size_t> find_member(const Combination& combination, std::string_view step);

/// `bolt.r` for `bolt.r@2`. Only its combination can tell whether the number is part of a name.
std::string_view without_number(std::string_view step);

} // namespace mortise
