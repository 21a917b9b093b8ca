#pragma once

// Objects in the words of `put` and `get`, which the console and Tcl text files share.

#include "mortise/model/object.h"

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace mortise {

/// From an expression such as `- {l a} {l b {16 numbers}}`. Throws Error if it is malformed.
Combination parse_tree(std::string_view text);
std::string format_tree(const Combination& combination);

/// `words` are the type, then keys and values in turn. Throws Error with the cause.
ObjectPtr object_from_words(std::string name, std::span<const std::string> words);

/// A copy with some keys changed. Throws Error with the cause.
ObjectPtr adjusted(const Object& object, const Settings& settings);

/// The type, then keys and values in turn. Empty for an object that has no such form.
std::vector<std::string> to_words(const Object& object);

} // namespace mortise
