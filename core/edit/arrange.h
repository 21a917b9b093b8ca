#pragma once

// Copies of what is selected, in rows, rings and mirror images.

#include "mortise/jobs/progress.h"
#include "mortise/model/database.h"

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace mortise {

enum class CopyKind : std::uint8_t {
    instance,    ///< the same object under another matrix, so that an edit reaches all
    independent, ///< new objects, down to the primitives
};

/// Adds a copy of each object for each motion of the world, in the role that its original has: a
/// hole gives holes. Tops are gathered in a new group, unless one independent copy is all there is
/// to make. Returns the paths of the copies, or of that group if there are several motions.
std::vector<std::string> add_copies(Database& database, std::span<const std::string> paths,
                                    std::span<const Mat4> motions, CopyKind kind,
                                    const Tolerance& tolerance);

inline constexpr int most_pattern_count = 10'000;
inline constexpr int usual_ring_count = 6;

// In both, `count` includes the original, for which there is no motion. They throw Error for a
// count out of range, and for copies that would coincide.
std::vector<Mat4> linear_motions(const Vec3& step, int count);
/// Evenly round a full circle, or else with the last one `degrees` from the original.
std::vector<Mat4> circular_motions(const Vec3& centre, const Vec3& axis, double degrees, int count);

/// Arrangements that suit some objects where they are.
struct Arrangement {
    Vec3 step = Vec3::UnitX(); ///< to a free place beside them; for a hole, one within its part
    int count = 3;             ///< for a row of such steps
    int mirror_axis = 0;
    Vec3 mirror_point = Vec3::Zero();
    int ring_axis = 2;
    Vec3 ring_centre = Vec3::Zero();
    Bounds surroundings; ///< finite, and around the objects and what they are part of
};

Arrangement suggest_arrangement(const Database& database, std::span<const std::string> paths,
                                const Tolerance& tolerance, const Progress& progress);

} // namespace mortise
