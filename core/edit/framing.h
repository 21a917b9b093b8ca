#pragma once

// Models made for ray tracing come with a stage: a sky, a ground and lights. These functions tell
// the model from its stage.

#include "mortise/edit/display_list.h"
#include "mortise/model/scene.h"

#include <cstdint>
#include <span>
#include <vector>

namespace mortise {

class ExpansionMemory;

/// The regions that the list shows. All of its roots must exist.
Scene expand_shown(const Database& database, const DisplayList& list, const Tolerance& tolerance,
                   const Progress& progress);
/// The same, but quicker after an edit if the memory has seen the database before it.
Scene expand_shown(const Database& database, const DisplayList& list, const Tolerance& tolerance,
                   const Progress& progress, ExpansionMemory& memory);

enum class Role : std::uint8_t {
    subject,
    prop,     ///< a light, or a floor far larger than what stands on it: drawn, but not fitted
    backdrop, ///< a half-space or a sky: neither fitted nor allowed to hide anything
};

/// One for each region. If nothing else has a size, a light or a backdrop is the subject.
std::vector<Role> roles_in(const Scene& scene);

/// The boxes of the subject's regions, of those that have a finite one.
std::vector<Bounds> subject_boxes(const Scene& scene, std::span<const Role> roles);

} // namespace mortise
