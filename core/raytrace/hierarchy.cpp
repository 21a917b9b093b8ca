#include "mortise/raytrace/hierarchy.h"

#include <algorithm>

namespace mortise {
namespace {

/// Covers the rounding of a box, of a ray's origin and direction, and of the slab test itself.
constexpr float rounding_margin = 2e-6F;

/// Below this depth ranges are halved, which takes at most 11 more levels.
constexpr int deepest_heuristic_split = 32;

struct Box {
    Eigen::Array4f low = Eigen::Array4f::Constant(9);
    Eigen::Array4f high = Eigen::Array4f::Constant(-9);

    void add(const Box& other) {
        low = low.min(other.low);
        high = high.max(other.high);
    }
    Eigen::Array4f middle() const { return low + high; }
    float area() const {
        const Eigen::Array4f size = high - low;
        return size[0] * size[1] + size[1] * size[2] + size[2] * size[0];
    }
};

struct Item {
    Box box;
    Index index;
};

struct Range {
    std::span<Item> items;
    Box box = {};
};

Range range_of(std::span<Item> items) {
    Range range{items};
    for (const Item& item : items) range.box.add(item.box);
    return range;
}

/// Sorts items into slices along each axis, by their middles.
class Slices {
public:
    static constexpr int count = 12;

    explicit Slices(std::span<const Item> items) {
        for (const Item& item : items) middles_.add({item.box.middle(), item.box.middle()});
        per_unit_ = (count - 0.01F) / (middles_.high - middles_.low).max(1e-20F);
    }

    Eigen::Array4i of(const Item& item) const {
        return ((item.box.middle() - middles_.low) * per_unit_).cast<int>();
    }
    int longest_axis() const {
        int axis = 0;
        per_unit_.head<3>().minCoeff(&axis);
        return axis;
    }

private:
    Box middles_;
    Eigen::Array4f per_unit_;
};

/// Moves the cheaper first part to the front and gives its size; 0 if all lie in one slice.
std::size_t split_by_area(std::span<Item> items, const Slices& slices) {
    struct Bin {
        Box box;
        Index size = 0;
    };
    Bin bins[3][Slices::count];
    for (const Item& item : items) {
        const Eigen::Array4i slice = slices.of(item);
        for (int axis = 0; axis < 3; ++axis) {
            bins[axis][slice[axis]].box.add(item.box);
            ++bins[axis][slice[axis]].size;
        }
    }
    float least_cost = std::numeric_limits<float>::infinity();
    int best_axis = 0;
    int best_slice = 0;
    for (int axis = 0; axis < 3; ++axis) {
        float cost_from[Slices::count];
        Bin sum;
        const auto cost_with = [&](const Bin& bin) {
            sum.box.add(bin.box);
            sum.size += bin.size;
            return sum.box.area() * sum.size;
        };
        for (int slice = Slices::count - 1; slice > 0; --slice)
            cost_from[slice] = cost_with(bins[axis][slice]);
        sum = {};
        for (int slice = 1; slice < Slices::count; ++slice) {
            const float cost = cost_with(bins[axis][slice - 1]) + cost_from[slice];
            if (cost >= least_cost || sum.size == 0 || sum.size == items.size()) continue;
            least_cost = cost;
            best_axis = axis;
            best_slice = slice;
        }
    }
    const auto in_front = [&](const Item& item) { return slices.of(item)[best_axis] < best_slice; };
    return std::partition(items.begin(), items.end(), in_front) - items.begin();
}

std::pair<Range, Range> split(std::span<Item> items, int depth) {
    const Slices slices(items);
    std::size_t size = depth < deepest_heuristic_split ? split_by_area(items, slices) : 0;
    if (size == 0) {
        size = items.size() / 2;
        const int axis = slices.longest_axis();
        std::ranges::nth_element(items, items.begin() + size, {},
                                 [&](const Item& item) { return item.box.middle()[axis]; });
    }
    return {range_of(items.first(size)), range_of(items.subspan(size))};
}

/// The children of one node.
std::vector<Range> divide(const Range& whole, int depth) {
    std::vector<Range> parts;
    parts.reserve(Hierarchy::width);
    if (whole.items.size() <= Hierarchy::width) {
        for (Item& item : whole.items) parts.push_back({{&item, 1}, item.box});
        return parts;
    }
    const auto urgency = [&](const Range& part) {
        if (part.items.size() == 1) return -1.0F;
        return depth < deepest_heuristic_split ? part.box.area() : float(part.items.size());
    };
    parts.push_back(whole);
    while (parts.size() < Hierarchy::width) {
        Range& largest = *std::ranges::max_element(parts, {}, urgency);
        const auto [first, second] = split(largest.items, depth);
        largest = first;
        parts.push_back(second);
    }
    return parts;
}

std::vector<Hierarchy::Node> build(std::span<Item> items) {
    struct Task {
        Range range;
        std::size_t node;
        int depth;
    };
    std::vector<Hierarchy::Node> nodes(1);
    std::vector<Task> tasks{{range_of(items), 0, 0}};
    while (!tasks.empty()) {
        const Task task = tasks.back();
        tasks.pop_back();
        std::vector<Range> parts = divide(task.range, task.depth);
        parts.resize(Hierarchy::width);
        Hierarchy::Node node{};
        for (std::size_t place = 0; place < parts.size(); ++place) {
            const Range& part = parts[place];
            for (int axis = 0; axis < 3; ++axis) {
                node.sides[axis][place] = part.box.low[axis];
                node.sides[axis + 3][place] = part.box.high[axis];
            }
            node.children[place] = no_index;
            if (part.items.size() == 1) {
                node.children[place] = part.items[0].index | Hierarchy::item_flag;
            } else if (!part.items.empty()) {
                node.children[place] = nodes.size();
                tasks.push_back({part, nodes.size(), task.depth + 1});
                nodes.emplace_back();
            }
        }
        nodes[task.node] = node;
    }
    return nodes;
}

} // namespace

Hierarchy::Hierarchy(std::span<const Bounds> boxes, double margin) {
    Bounds whole;
    for (Index index = 0; index < boxes.size(); ++index) {
        if (boxes[index].finite())
            whole.add(boxes[index]);
        else if (!boxes[index].empty())
            unbounded_.push_back(index);
    }
    if (whole.empty()) return;
    centre_ = whole.centre();
    // The second term is for a box that is tiny beside its distance from the origin.
    scale_ = 1 / (whole.grown(margin).diagonal() / 2 + 1e-8 * centre_.norm() + 1e-30);

    const auto scaled = [&](const Vec3& point) {
        const Vec3 p = (point - centre_) * scale_;
        return Eigen::Array4f(p.x(), p.y(), p.z(), 0);
    };
    std::vector<Item> items;
    items.reserve(boxes.size());
    for (Index index = 0; index < boxes.size(); ++index) {
        if (!boxes[index].finite()) continue;
        const Bounds box = boxes[index].grown(margin);
        items.push_back(
            {{scaled(box.min) - rounding_margin, scaled(box.max) + rounding_margin}, index});
    }
    nodes_ = build(items);
}

} // namespace mortise
