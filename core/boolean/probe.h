#pragma once

// Step 5, at one point: which solids are on either side of a plane there.

#include "mortise/boolean/arrangement.h"
#include "mortise/boolean/policy.h"

namespace mortise::kernel {

/// The places of a piece of a plane with respect to the roots of the expression, two bits for
/// each of at most two. Zero if it is on none of them, and so is dropped.
using Label = std::uint8_t;

inline Place place_in(Label label, int root) {
    return static_cast<Place>((label >> (2 * root)) & 3);
}
inline Label reversed(Label label) {
    return ((label & 0b0101U) << 1U) | ((label & 0b1010U) >> 1U);
}
/// Whether the piece is turned over, so as to face out of the first root that it is on.
inline bool is_flipped(Label label) {
    return policy::whole_tree[place_in(label, is_on(place_in(label, 0)) ? 0 : 1)] == Fate::flip;
}

/// Stands in a plane, knows its winding number in each solid just above and below, and can walk.
class Probe {
public:
    explicit Probe(const Solids& solids);

    /// Goes to a point that is on no edge: from `from` an infinitesimal step towards `to`, then a
    /// far smaller one to the left. Both are in the view's plane. It costs an exact ray for each
    /// solid around; but none for that of `known_face`, if the point is known to be in that face.
    void place(const View& view, const Point& from, const Point& to, Index known_face = no_index);
    void cross(const Change& change);

    Label label() const;
    /// The faces that hold the point.
    const std::vector<Index>& covering_faces() const { return covering_; }

    // For the observer.
    /// With respect to each leaf that it is not out of, as seen from above.
    void list_places(std::vector<std::pair<Index, Place>>& places) const;
    struct Tests {
        Index by_planes = 0, by_rays = 0;
    };
    /// How many solids the last placing tested.
    Tests tests() const { return tests_; }

private:
    struct Windings {
        int above = 0, below = 0;
        bool listed = false;
    };

    void wind(Index solid, int above, int below);
    void enter_face(Index face, bool faces_up);
    int side(const PlaneFilter& plane) const;
    int left_of(const Point& a, const Point& b) const;
    void test_convex(Index solid);
    bool clearly_misses(std::span<const Index> corners) const;
    void shoot(Index solid);

    const Solids& solids_;
    const Geometry& geometry_;
    const View* view_ = nullptr;
    const Point* from_ = nullptr;
    const Point* to_ = nullptr;
    std::vector<Windings> windings_;
    std::vector<Index> visited_; // every solid whose windings may not be zero
    std::vector<Index> covering_;
    Tests tests_;
    Expression::State above_, below_;
};

} // namespace mortise::kernel
