#pragma once

#include "mortise/model/database.h"

#include <map>
#include <string>
#include <string_view>
#include <unordered_set>

namespace mortise {

/// `plate` for `plate.s`: the name without an ending of one letter, which tells only its kind.
std::string_view stem_of(std::string_view name);

/// Hands out names that no object has, and that none refers to.
class FreshNames {
public:
    explicit FreshNames(const Database& database);

    /// `wanted` if it is free, or else the like of it: hole2.s for hole.s, pin08 for pin07.
    std::string take(std::string wanted);

private:
    std::unordered_set<std::string> taken_;
    /// By what stands before and after the number, so that a thousand copies need no search each.
    std::map<std::pair<std::string, std::string>, std::int64_t> last_numbers_;
};

} // namespace mortise
