#pragma once

// Picking among the evaluated solids of a picture, on the processor.

#include "mortise/render/picture.h"

#include <functional>
#include <optional>

namespace mortise {

/// A line of sight. Its direction has unit length.
struct Sight {
    Vec3 origin;
    Vec3 direction;
    double start = 0; ///< nothing nearer than this is seen; -infinity in an orthographic view

    Vec3 at(double distance) const { return origin + distance * direction; }
};
/// Through a place in the view's screen units.
Sight sight_through(const View& view, const Vec2& screen);

/// How far along the sight the box begins; nothing if it is missed.
std::optional<double> entry_into(const Bounds& box, const Sight& sight);

struct SurfaceHit {
    Index part = 0;
    Index triangle = 0; ///< of the part's boundary
    Index leaf = 0;     ///< of the part's tree; no_index if that is not known
    double distance = 0;
    Vec3 point;
    Vec3 normal; ///< of the triangle, out of the solid
};

/// The nearest surface that is not cut away by `section`, nor of a part that `skip` picks.
std::optional<SurfaceHit> pick_surface(const Picture& picture, const Sight& sight,
                                       const std::optional<Plane>& section = {},
                                       const std::function<bool(Index part)>& skip = {});

/// Where a line first comes out of a part that has a solid.
std::optional<SurfaceHit> find_exit(const Picture& picture, Index part, const Sight& sight);

} // namespace mortise
