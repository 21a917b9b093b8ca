#pragma once

#include "mortise/model/csg_tree.h"
#include "mortise/nmg/boundary.h"

#include <array>
#include <vector>

namespace mortise {

/// A place on a solid that people aim for.
struct Landmark {
    enum class Kind : std::uint8_t {
        centre, ///< of a circular edge, a ball or a ring
        corner,
        face,   ///< the middle of a flat face
        middle, ///< of a straight edge
    };

    Kind kind = Kind::corner;
    Vec3 point;
    Vec3 normal = Vec3::Zero(); ///< of a face, or of a circle's plane
    double radius = 0;          ///< of a circle
    /// Those that make it, so that it can be passed over while one of them moves.
    std::array<Index, 3> leaves{no_index, no_index, no_index};

    /// Under a rigid motion.
    Landmark moved(const Mat4& motion) const;
};

/// Of a solid that was evaluated from `tree`, in its frame.
std::vector<Landmark> landmarks_of(const Boundary& solid, const CsgTree& tree);

} // namespace mortise
