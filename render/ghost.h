#pragma once

#include "mortise/render/picture.h"

namespace mortise {

/// What shows through everything, to tell where the selection is.
struct Ghost {
    DrawList surfaces;
    DrawList lines;
};

/// The selected primitives within regions, as solids with their edges, and the edges of the
/// selected regions if those are a small share of all. Throws Cancelled.
Ghost selection_ghost(const Picture& picture, const Selection& selection, Evaluator& evaluator,
                      Progress& progress);

} // namespace mortise
