#pragma once

#include "mortise/math/bounds.h"

#include <span>
#include <vector>

namespace mortise::nurbs {

/// A hierarchy over boxes, for finding those that overlap.
class BoxPairs {
public:
    BoxPairs() = default;
    explicit BoxPairs(std::span<const Bounds> boxes);

    Bounds bounds() const { return nodes_.empty() ? Bounds() : nodes_[0].box; }

    /// Calls `visit` with the index of each box of this and of each box of the other that overlap.
    /// If the other is this, it does so once for each pair of different boxes.
    template <class Visit> void for_each_overlap(const BoxPairs& other, const Visit& visit) const {
        if (nodes_.empty() || other.nodes_.empty()) return;
        for (std::vector<std::array<Index, 2>> pending{{0, 0}}; !pending.empty();) {
            const auto [i, j] = pending.back();
            pending.pop_back();
            const Node& a = nodes_[i];
            const Node& b = other.nodes_[j];
            const auto offer = [&](Index mine, Index theirs) {
                if (nodes_[mine].box.overlaps(other.nodes_[theirs].box))
                    pending.push_back({mine, theirs});
            };
            if (&a == &b) {
                if (a.is_leaf()) continue;
                offer(i + 1, i + 1);
                offer(i + 1, a.second);
                offer(a.second, a.second);
            } else if (a.is_leaf() && b.is_leaf()) {
                visit(a.item, b.item);
            } else if (b.is_leaf() || (!a.is_leaf() && a.size > b.size)) {
                offer(i + 1, j);
                offer(a.second, j);
            } else {
                offer(i, j + 1);
                offer(i, b.second);
            }
        }
    }

private:
    /// The first child of a node comes straight after it.
    struct Node {
        Bounds box;
        double size = 0;
        Index second = no_index;
        Index item = no_index;

        bool is_leaf() const { return item != no_index; }
    };

    std::vector<Node> nodes_;
};

} // namespace mortise::nurbs
