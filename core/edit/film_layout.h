#pragma once

#include "mortise/edit/film.h"

namespace mortise::debugger {

/// Fills in what a film needs for drawing and timing, from its trace.
void lay_out(Film& film, const Progress& progress);

} // namespace mortise::debugger
