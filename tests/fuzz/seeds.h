#pragma once

#include "fuzz/targets.h"

namespace mortise::fuzz {

/// For the targets that take several languages, the first byte of the input chooses one.
enum class Snippet : char {
    quantity = 'q',
    shader = 's',
    view_script = 'v',
    densities = 'd',
    rays = 'r',
    colour_table = 'c',
    unit = 'u',
    list = 'l',
    journal = 'j',
    materials = 'm',
};
enum class MeshFormat : char { stl = 's', obj = 'o', ply = 'p', off = 'f' };

/// What scripts and view scripts act on.
extern const char* const small_model;

Inputs v5_seeds();
Inputs v4_seeds();
Inputs asc_seeds();
Inputs body_seeds();
Inputs archive_seeds();
Inputs mesh_seeds();
Inputs snippet_seeds();
Inputs command_seeds();

} // namespace mortise::fuzz
