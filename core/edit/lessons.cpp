#include "mortise/edit/lessons.h"

#include "lesson_texts.h"
#include "mortise/math/error.h"

#include <fmt/core.h>

#include <array>

namespace mortise::debugger {

std::span<const Lesson> lessons() {
    static constexpr std::array all{Lesson{"overlap", "Overlapping blocks", overlap_text},
                                    Lesson{"shared", "Shared and anti-shared faces", shared_text},
                                    Lesson{"edge", "Edge contact", edge_text},
                                    Lesson{"plate", "A drilled plate", plate_text},
                                    Lesson{"ray", "Classifying by a ray", ray_text}};
    return all;
}

const Lesson& find_lesson(std::string_view name) {
    std::string names;
    for (const Lesson& lesson : lessons()) {
        if (lesson.name == name) return lesson;
        names += fmt::format("{}{}", names.empty() ? "" : ", ", lesson.name);
    }
    throw Error(fmt::format("there is no lesson \"{}\"; there are {}", name, names));
}

} // namespace mortise::debugger
