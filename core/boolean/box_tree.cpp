#include "mortise/boolean/box_tree.h"

#include "mortise/boolean/radix_sort.h"
#include "mortise/jobs/parallel.h"

#include <bit>

namespace mortise::kernel {
namespace {

/// Puts two zeros after each of ten bits.
std::uint32_t spread(std::uint32_t bits) {
    bits = (bits | bits << 16U) & 0x030000ffU;
    bits = (bits | bits << 8U) & 0x0300f00fU;
    bits = (bits | bits << 4U) & 0x030c30c3U;
    return (bits | bits << 2U) & 0x09249249U;
}

} // namespace

void BoxTree::build(bool parallel) {
    nodes_.clear();
    codes_.clear();
    if (items.empty()) return;
    // A few items come in an order that is good enough, such as round a cylinder.
    if (items.size() > 80) {
        // Cells are laid over the centres, so that one huge item does not crowd the rest into one.
        Box centres = items.front().box;
        for (int k = 0; k < 3; ++k)
            centres.min[k] = centres.max[k] = centres.min[k] + centres.max[k];
        for (const Item& item : items)
            for (int k = 0; k < 3; ++k) {
                centres.min[k] = std::min(centres.min[k], item.box.min[k] + item.box.max[k]);
                centres.max[k] = std::max(centres.max[k], item.box.min[k] + item.box.max[k]);
            }
        float extent = 1e-30F;
        for (int k = 0; k < 3; ++k) extent = std::max(extent, centres.max[k] - centres.min[k]);

        const std::size_t chunk = parallel ? 1U << 15U : items.size();
        std::vector<std::uint64_t> order(items.size());
        for_each_index(items.size(), chunk, [&, scale = 1023 / extent](std::size_t i) {
            std::uint64_t code = 0;
            for (int k = 0; k < 3; ++k) {
                const float offset = items[i].box.min[k] + items[i].box.max[k] - centres.min[k];
                code = code << 1U | spread(static_cast<std::uint32_t>(offset * scale));
            }
            order[i] = code << 32U | i;
        });
        sort_by_upper_half(order);
        Uninitialized<Item> sorted(items.size());
        codes_.resize(items.size());
        for_each_index(items.size(), chunk, [&](std::size_t i) {
            sorted[i] = items[static_cast<Index>(order[i])];
            codes_[i] = order[i] >> 32U;
        });
        items.swap(sorted);
    }
    nodes_.reserve(items.size());
    nodes_.emplace_back();
    split(0, 0, items.size());
    codes_ = Uninitialized<std::uint32_t>();
}

void BoxTree::split(Index node, Index begin, Index end) {
    if (end - begin <= leaf_size) {
        Box box = items[begin].box;
        for (Index i = begin + 1; i < end; ++i) box.add(items[i].box);
        nodes_[node] = {box, begin, end - begin};
        return;
    }
    Index middle = begin + (end - begin) / 2;
    if (!codes_.empty() && codes_[begin] != codes_[end - 1]) {
        const std::uint32_t bit = std::bit_floor(codes_[begin] ^ codes_[end - 1]);
        middle = std::partition_point(codes_.begin() + begin, codes_.begin() + end,
                                      [bit](std::uint32_t code) { return (code & bit) == 0; }) -
                 codes_.begin();
    }
    const auto children = static_cast<Index>(nodes_.size());
    nodes_.resize(children + 2);
    split(children, begin, middle);
    split(children + 1, middle, end);
    Box box = nodes_[children].box;
    box.add(nodes_[children + 1].box);
    nodes_[node] = {box, children, end - begin};
}

std::vector<Index> BoxTree::subtrees(std::size_t most_items) const {
    std::vector<Index> found;
    if (empty()) return found;
    found.push_back(0);
    for (std::size_t i = 0; i < found.size();) {
        const Node& node = nodes_[found[i]];
        if (node.is_leaf() || node.count <= most_items) {
            ++i;
        } else {
            found[i] = node.first;
            found.push_back(node.first + 1);
        }
    }
    return found;
}

} // namespace mortise::kernel
