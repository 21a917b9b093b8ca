#pragma once

#include "mortise/boolean/uninitialized.h"
#include "mortise/math/bounds.h"

#include <vector>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace mortise::kernel {

/// A box in single precision, to keep trees small. It is relative to some origin near the data.
struct Box {
    std::array<float, 3> min, max;

    /// Holds `bounds` grown by `margin`, whatever the rounding.
    static Box around(const Bounds& bounds, const Vec3& origin, double margin) {
        Box box;
        for (int k = 0; k < 3; ++k) {
            const double low = bounds.min[k] - origin[k], high = bounds.max[k] - origin[k];
            box.min[k] = static_cast<float>(low - margin - std::abs(low) * 0x1p-23);
            box.max[k] = static_cast<float>(high + margin + std::abs(high) * 0x1p-23);
        }
        return box;
    }

    bool overlaps(const Box& other) const {
#ifdef __SSE2__
        // Both loads stay within a box: the second starts one number before its upper corner.
        const auto lower = [](const Box& box) {
            return _mm_loadu_ps(reinterpret_cast<const float*>(&box));
        };
        const auto upper = [](const Box& box) {
            const __m128 last = _mm_loadu_ps(reinterpret_cast<const float*>(&box) + 2);
            return _mm_shuffle_ps(last, last, _MM_SHUFFLE(3, 3, 2, 1));
        };
        return (_mm_movemask_ps(_mm_or_ps(_mm_cmpgt_ps(lower(*this), upper(other)),
                                          _mm_cmpgt_ps(lower(other), upper(*this)))) &
                7) == 0;
#else
        int apart = 0;
        for (int k = 0; k < 3; ++k)
            apart |=
                static_cast<int>(min[k] > other.max[k]) | static_cast<int>(other.min[k] > max[k]);
        return apart == 0;
#endif
    }
    void add(const Box& other) {
        for (int k = 0; k < 3; ++k) {
            min[k] = std::min(min[k], other.min[k]);
            max[k] = std::max(max[k], other.max[k]);
        }
    }
    float girth() const { return (max[0] - min[0]) + (max[1] - min[1]) + (max[2] - min[2]); }
};

/// A bounding-volume hierarchy over numbered boxes, in Morton order.
class BoxTree {
public:
    struct Item {
        Box box;
        Index number;
    };

    /// Fill `items`, then call build(). Reusing a tree saves allocations.
    Uninitialized<Item> items;
    /// With `parallel`, a large tree is built by several threads.
    void build(bool parallel = true);
    bool empty() const { return nodes_.empty(); }

    /// Calls `visit(number)` for each item whose box meets `box`.
    template <class Visit> void query(const Box& box, Visit&& visit) const {
        if (!empty()) descend(0, box, visit);
    }

    /// Calls `visit(number here, number there)` for each two items whose boxes meet, of those
    /// under `subtree` here.
    template <class Visit>
    void pair_with(const BoxTree& other, Visit&& visit, Index subtree = 0) const {
        if (!empty() && !other.empty()) pair_nodes(subtree, other, 0, visit);
    }

    /// Calls `visit(number, number)` once for each two items of this tree whose boxes meet.
    template <class Visit> void pair_within(Visit&& visit) const {
        if (!empty()) pair_below(0, visit);
    }

    /// Subtrees that hold all items between them, for sharing out work.
    std::vector<Index> subtrees(std::size_t most_items) const;

private:
    struct Node {
        Box box;
        Index first; ///< item, or the first of two children
        Index count; ///< of the items below it

        bool is_leaf() const { return count <= leaf_size; }
    };
    static constexpr Index leaf_size = 4;

    void split(Index node, Index begin, Index end);

    // These recurse no deeper than a Morton code is long, plus the logarithm of the item count.
    template <class Visit> void descend(Index index, const Box& box, Visit& visit) const {
        const Node& node = nodes_[index];
        if (!node.box.overlaps(box)) return;
        if (node.is_leaf()) {
            for (Index i = node.first; i < node.first + node.count; ++i)
                if (items[i].box.overlaps(box)) visit(items[i].number);
        } else {
            descend(node.first, box, visit);
            descend(node.first + 1, box, visit);
        }
    }

    template <class Visit>
    void pair_nodes(Index here, const BoxTree& other, Index there, Visit& visit) const {
        const Node &a = nodes_[here], &b = other.nodes_[there];
        if (!a.box.overlaps(b.box)) return;
        if (!a.is_leaf() && (b.is_leaf() || a.box.girth() > b.box.girth())) {
            pair_nodes(a.first, other, there, visit);
            pair_nodes(a.first + 1, other, there, visit);
        } else if (a.is_leaf() && (b.is_leaf() || a.box.girth() > b.box.girth())) {
            for (Index i = a.first; i < a.first + a.count; ++i) {
                const auto visit_with = [&](Index number) { visit(items[i].number, number); };
                other.descend(there, items[i].box, visit_with);
            }
        } else {
            pair_nodes(here, other, b.first, visit);
            pair_nodes(here, other, b.first + 1, visit);
        }
    }

    template <class Visit> void pair_below(Index index, Visit& visit) const {
        const Node& node = nodes_[index];
        if (node.is_leaf()) {
            for (Index i = node.first + 1; i < node.first + node.count; ++i)
                for (Index j = node.first; j < i; ++j)
                    if (items[i].box.overlaps(items[j].box))
                        visit(items[j].number, items[i].number);
        } else {
            pair_below(node.first, visit);
            pair_below(node.first + 1, visit);
            pair_nodes(node.first, *this, node.first + 1, visit);
        }
    }

    Uninitialized<Node> nodes_;
    Uninitialized<std::uint32_t> codes_; // of the items while building; none if they are unsorted
};

} // namespace mortise::kernel
