#pragma once

#include "mortise/render/picture.h"

#include <unordered_map>

namespace mortise {

/// What a section plane lays open in one picture.
struct Cutaway {
    struct Cap {
        DrawingPtr drawing; ///< whose address is in the key
        GeometryPtr surface;
        GeometryPtr outline;
    };

    /// A hair behind the one that was asked for, so that a face in that is cut and does not
    /// flicker.
    std::optional<Plane> plane = {};
    DrawList caps = {};
    DrawList outlines = {};
    std::unordered_map<Hash, Cap> made = {}; ///< for the next cut to take over
};

/// Without a plane it is empty. Throws Cancelled.
Cutaway cut_through(const Picture& picture, const std::optional<Plane>& section,
                    const Cutaway& previous, const Progress& progress);

} // namespace mortise
