#pragma once

#include "mortise/render/geometry.h"

#include <glm/vec4.hpp>

#include <array>
#include <unordered_map>
#include <vector>

namespace mortise {

/// Where one copy of a geometry stands, laid out as shaders/instance.glsl reads it.
struct PlacedCopy {
    std::array<glm::vec4, 3> rows; ///< of the rotation, each with the high part of the position
    glm::vec3 position_low;
    Index part; ///< whose colour it has, and what picking it gives
};

/// Placed geometry of one kind, in the form in which it is uploaded.
struct DrawList {
    struct Group {
        GeometryPtr geometry;
        Index first = 0; ///< of its placements
        Index count = 0;
    };
    std::vector<Group> groups; ///< those with the most placements first
    std::vector<PlacedCopy> placements;
    Bounds bounds;
};

class DrawListBuilder {
public:
    /// Passes over geometry that is null or empty. The matrix is rigid, perhaps with a mirror.
    void add(const GeometryPtr& geometry, const Mat4& world_from_geometry, Index part);
    DrawList finish() &&;

private:
    DrawList list_;
    std::unordered_map<const Geometry*, Index> group_of_;
    std::vector<Index> owners_; ///< the group of each placement
};

/// A group can be drawn with one instanced call. The others share calls instead: one draws the
/// first placement of each, the next their second, and so on. This is how many groups to draw the
/// first way for the fewest calls in all, which for n placements is never more than 2√n.
std::size_t instanced_group_count(const DrawList& list);

} // namespace mortise
