#pragma once

// The ways to make a primitive from a few arguments, for MGED's `in` and `make`.

#include "mortise/primitives/primitive.h"

namespace mortise {

class Arguments;

struct Form {
    std::string_view name;  ///< such as rcc
    std::string_view title; ///< for people, in lower case
    std::string_view usage; ///< its arguments; a capital stands for three numbers
    /// Arguments for a solid about one unit across at the origin; empty if it needs other data.
    std::string_view example;
    PrimitivePtr (*build)(Arguments& arguments);
};

std::span<const Form> forms();

/// Null if there is no such form.
const Form* find_form(std::string_view name);

/// A primitive if the arguments were complete, and otherwise what to ask for next.
struct FormReply {
    PrimitivePtr primitive;
    std::string prompt; ///< such as "X, Y, Z of the centre"
};

/// Call it again with the answer added for as long as it prompts. Lengths are in working units and
/// angles in degrees. Throws Error for a word that is wrong or to spare. The primitive may still
/// have a problem().
FormReply fill_form(const Form& form, std::span<const std::string> words, double mm_per_unit);

/// What `make` can make: the forms that have an example, and a few types that have no form.
std::vector<std::string_view> example_names();

/// A handsome solid about `size` mm across. Throws Error for a name that is not an example's.
PrimitivePtr make_example(std::string_view name, const Vec3& centre, double size);

} // namespace mortise
