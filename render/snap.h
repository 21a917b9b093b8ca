#pragma once

#include "mortise/render/landmarks.h"
#include "mortise/render/picture.h"

#include <optional>
#include <span>
#include <unordered_map>

namespace mortise {

/// Where a sliding thing would like to stop.
struct Stop {
    double step = 0; ///< how much further along its direction
    Landmark own;    ///< where it is before that step
    Landmark other;
    bool flush = false; ///< two faces come into one plane; otherwise two points line up
};

/// Finds the landmarks of a picture that are near the cursor, or near something that moves. It
/// surveys a solid when it first needs it, and no more in one call than takes a few milliseconds.
class Snapper {
public:
    /// The landmarks that anything within `moving` has a part in are passed over.
    explicit Snapper(PicturePtr picture, Selection moving = {});

    const PicturePtr& picture() const { return picture_; }

    /// The nearest that can be seen within `reach` of a place; both are in screen units.
    std::optional<Landmark> seen_near(const View& view, const Vec2& screen, double reach,
                                      const std::optional<Plane>& section = {});

    /// Those on the solids that are nearest to a box, out to `reach` from it.
    std::vector<Landmark> around(const Bounds& box, double reach);

private:
    /// Null if it would have to be surveyed and `budget`, in triangles, is spent.
    const std::vector<Landmark>* of_part(Index part, std::ptrdiff_t& budget);
    bool has_solid(Index part) const;

    PicturePtr picture_;
    Selection moving_;
    std::unordered_map<Index, std::vector<Landmark>> surveyed_;
};

/// The best stop within `reach` for something that slides along a direction of unit length: one of
/// its faces flush with another, or else a centre or a corner level with another.
std::optional<Stop> stop_along(const Vec3& direction, std::span<const Landmark> own,
                               std::span<const Landmark> others, double reach);

/// A round length, of 1, 2 or 5 times a power of ten working units, that is a few pixels long.
double snap_step(double millimetres_per_pixel, double unit);

} // namespace mortise
