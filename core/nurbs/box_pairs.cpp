#include "mortise/nurbs/box_pairs.h"

#include <algorithm>

namespace mortise::nurbs {

BoxPairs::BoxPairs(std::span<const Bounds> boxes) {
    if (boxes.empty()) return;
    struct Item {
        Eigen::Vector3f centre;
        Index index;
    };
    std::vector<Item> items;
    items.reserve(boxes.size());
    for (Index i = 0; i < boxes.size(); ++i)
        items.push_back({(boxes[i].centre() - boxes[0].centre()).cast<float>(), i});

    // A subtree over n boxes has 2n - 1 nodes, so each node's place is known in advance.
    nodes_.resize(2 * boxes.size() - 1);
    for (std::vector<std::pair<Index, std::span<Item>>> pending{{0, items}}; !pending.empty();) {
        const auto [node, part] = pending.back();
        pending.pop_back();
        if (part.size() == 1) {
            nodes_[node].item = part[0].index;
            continue;
        }
        Eigen::AlignedBox3f spread;
        for (const Item& item : part) spread.extend(item.centre);
        Eigen::Index axis = 0;
        spread.sizes().maxCoeff(&axis);
        const Index half = part.size() / 2;
        std::ranges::nth_element(part, part.begin() + half, {},
                                 [&](const Item& item) { return item.centre[axis]; });
        nodes_[node].second = node + 2 * half;
        pending.emplace_back(node + 1, part.first(half));
        pending.emplace_back(node + 2 * half, part.subspan(half));
    }
    for (std::size_t i = nodes_.size(); i-- > 0;) {
        Node& node = nodes_[i];
        node.box = node.is_leaf() ? boxes[node.item] : nodes_[i + 1].box;
        if (!node.is_leaf()) node.box.add(nodes_[node.second].box);
        node.size = (node.box.max - node.box.min).sum();
    }
}

} // namespace mortise::nurbs
