#pragma once

#include "mortise/math/bounds.h"
#include "mortise/raytrace/packet.h"

#include <span>
#include <vector>

namespace mortise {

/// An eight-wide tree of boxes, split by the surface area heuristic. Its boxes are floats in a ball
/// of radius 1, grown by more than rounding can take away, so a search never loses an item.
class Hierarchy {
public:
    static constexpr std::size_t width = 8;
    static constexpr Index item_flag = 1U << 31U;
    /// What a search may have pending, given how deep the tree is allowed to grow.
    static constexpr std::size_t most_pending = 48 * width;

    struct alignas(32) Node {
        /// Lower x, y and z, and then the upper. A place that is not used is inside out.
        float sides[6][width];
        Index children[width]; ///< nodes, or items with `item_flag`
    };

    Hierarchy() = default;
    /// Item i has box i, grown by `margin`. An infinite box is met by every search.
    Hierarchy(std::span<const Bounds> boxes, double margin);

    /// Appends the items whose boxes the ray meets between two distances.
    void collect(const Ray& ray, double from, double to, std::vector<Index>& items) const;
    /// Appends the items whose boxes overlap this one.
    void collect(const Bounds& box, std::vector<Index>& items) const;

    /// The root comes first. None if no box is finite.
    std::span<const Node> nodes() const { return nodes_; }
    std::span<const Index> unbounded() const { return unbounded_; }
    const Vec3& centre() const { return centre_; }
    double scale() const { return scale_; }

private:
    std::vector<Node> nodes_;
    std::vector<Index> unbounded_;
    Vec3 centre_ = Vec3::Zero();
    double scale_ = 1;
};

/// A ray in a hierarchy's own units. It starts where it passes the centre, so that its numbers
/// are small however far away it came from.
struct ScaledRay {
    ScaledRay() = default;
    ScaledRay(const Hierarchy& hierarchy, const Ray& ray);

    float scaled(double distance) const { return static_cast<float>((distance - start) * scale); }

    /// Keeps the reciprocals of a direction finite.
    static constexpr double least_component = 1e-12;

    double start;
    double scale;
    float inverse[3]; ///< of the direction
    float offset[3];  ///< origin × inverse
};

/// Gives the items that a ray meets, roughly from near to far.
class Walk {
public:
    Walk(const Hierarchy& hierarchy, const Ray& ray, double from);

    /// The next whose box begins before `to`, which may shrink from call to call; or no_index.
    Index next(double to);

    struct Pending {
        Index child;
        float distance;
    };
    struct State {
        const Hierarchy::Node* nodes;
        ScaledRay ray;
        float from;
        std::size_t pending_count;
        std::array<Pending, Hierarchy::most_pending> pending;
    };

private:
    std::span<const Index> unbounded_;
    State state_;
};

/// The same for a packet.
class PacketWalk {
public:
    struct Visit {
        Index item;  ///< no_index at the end
        Lanes lanes; ///< the rays that meet its box
    };

    /// Unused lanes of the packet must repeat one that is used.
    void start(const Hierarchy& hierarchy, const Packet& packet, double from);
    /// Only for the `wanted` rays, each up to its reach. Both may shrink from call to call.
    Visit next(Lanes wanted, const PerLane<double>& reaches);

    struct Pending {
        Index node;
        Index place;
        Lanes lanes;
    };
    struct State {
        const Hierarchy::Node* nodes;
        double scale;
        PerLane<double> start;
        std::array<PerLane<float>, 3> inverse, offset;
        PerLane<float> from, to;
        /// Ranges over all the rays, for dismissing boxes that none of them can meet.
        float lowest_origin[3], highest_origin[3], lowest_inverse[3], highest_inverse[3];
        float lowest_from;
        std::size_t pending_count;
        std::array<Pending, Hierarchy::most_pending> pending;
    };

private:
    std::span<const Index> unbounded_;
    State state_;
};

} // namespace mortise
