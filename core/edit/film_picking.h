#pragma once

// What a click in the picture of a film lands on.

#include "mortise/edit/playback.h"
#include "mortise/edit/view.h"

namespace mortise::debugger {

struct PieceHit {
    Index piece;
    Vec3 point;
};
/// Every piece at a place in the view's screen units, kept or killed. Those that can still be seen
/// come first, and the nearer before the further.
std::vector<PieceHit> pieces_at(const Film& film, const Shot& shot, const View& view,
                                const Vec2& screen);

/// Of several that are as near, one that stays. no_index if there are no pieces.
Index nearest_piece(const Film& film, const Vec3& point);

/// The vertex or edge of the result that can be seen within `reach` of the place, or else the face.
std::optional<Use> use_at(const Film& film, const View& view, const Vec2& screen, double reach);

} // namespace mortise::debugger
