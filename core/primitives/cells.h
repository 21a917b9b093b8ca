#pragma once

#include "mortise/primitives/primitive.h"
#include "mortise/primitives/section.h"

namespace mortise {

/// A solid made of unit cubes, with its lowest corner at the origin.
class Cells {
public:
    using Place = Eigen::Array3i;

    /// A cell is full if its byte is from `low` to `high`. X runs fastest, and then y.
    Cells(std::string_view bytes, const Place& counts, Index low, Index high);

    const Hash& hash() const { return hash_; }
    const Bounds& bounds() const { return bounds_; }
    /// The solid has about as many faces.
    std::size_t corner_count() const { return corner_count_; }

    /// With faces as large as they can be, so that its size goes by the solid's detail.
    Mesh mesh() const;
    Wireframe outlines() const;

private:
    bool full(const Place& cell) const;
    bool is_corner(const Place& point) const;
    /// Calls `visit(axis, level, facing_up, section)` for each plane that has a face.
    template <class Visit> void for_each_face(const Visit& visit) const;

    Place counts_;
    std::vector<bool> full_;
    Hash hash_;
    Bounds bounds_;
    std::size_t corner_count_ = 0;
};

} // namespace mortise
