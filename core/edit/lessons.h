#pragma once

#include <span>
#include <string_view>

namespace mortise::debugger {

/// A small model that shows one thing about booleans.
struct Lesson {
    std::string_view name;
    const char* title;
    /// A database whose title introduces it, and whose one region is `lesson_object`.
    std::string_view text;
};
inline constexpr std::string_view lesson_object = "lesson.r";

std::span<const Lesson> lessons();
/// Throws Error, listing the lessons, if there is none.
const Lesson& find_lesson(std::string_view name);

} // namespace mortise::debugger
