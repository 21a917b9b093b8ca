#include "mortise/analysis/octree.h"

#include "mortise/math/error.h"

#include <algorithm>

namespace mortise {
namespace {

using Node = Octree::Node;
constexpr auto empty = static_cast<Node>(Fill::empty), full = static_cast<Node>(Fill::full),
               partial = static_cast<Node>(Fill::partial);

Fill fill_at(Node node) {
    return static_cast<Fill>(std::min(node, partial));
}

/// Where the ray is within the box. A ray along a wall belongs to the cell above that.
std::pair<double, double> span_in(const Bounds& box, const Ray& ray) {
    double in = 0, out = unreached;
    for (int k = 0; k < 3; ++k) {
        const double low = box.min[k] - ray.origin[k], high = box.max[k] - ray.origin[k];
        const double speed = ray.direction[k];
        if (speed == 0) {
            if (low > 0 || high <= 0) return {};
            continue;
        }
        in = std::max(in, (speed > 0 ? low : high) / speed);
        out = std::min(out, (speed > 0 ? high : low) / speed);
    }
    return {in, out};
}

} // namespace

Node Octree::Nodes::join(const std::array<Node, 8>& children) {
    if (children[0] < partial && std::ranges::count(children, children[0]) == 8) return children[0];
    list.insert(list.end(), children.begin(), children.end());
    return first_division + list.size() - 8;
}

Node Octree::Nodes::adopt(const Nodes& other, Node root) {
    const auto moved = [shift = static_cast<Node>(list.size())](Node node) {
        return node < first_division ? node : node + shift;
    };
    std::ranges::transform(other.list, std::back_inserter(list), moved);
    return moved(root);
}

Fill Octree::fill_of(const Cell& cell) const {
    if (cell.place.minCoeff() < 0 || cell.place.maxCoeff() >= 1 << cell.level) return Fill::empty;
    Node node = root_;
    for (int bit = cell.level - 1; bit >= 0 && node >= first_division; --bit)
        node = child(node, (cell.place.x() >> bit & 1) + 2 * (cell.place.y() >> bit & 1) +
                               4 * (cell.place.z() >> bit & 1));
    return fill_at(node);
}

/// Goes on below the cells for which `visit` returns true.
void Octree::walk(Node node, const Cell& cell,
                  const std::function<bool(const Cell&, Fill, bool)>& visit,
                  int first_octant) const {
    const bool is_divided = node >= first_division;
    if (!visit(cell, fill_at(node), is_divided) || !is_divided) return;
    for (int i = 0; i < 8; ++i)
        walk(child(node, i ^ first_octant), cell.child(i ^ first_octant), visit, first_octant);
}

void Octree::for_each_cell(int level, const std::function<void(const Cell&, Fill)>& visit) const {
    walk(root_, {}, [&](const Cell& cell, Fill fill, bool is_divided) {
        if (is_divided && cell.level < level) return true;
        visit(cell, fill);
        return false;
    });
}

Octree::Census Octree::census(int level) const {
    Census count;
    std::array<double, 3> parts{}; // of the root, so that the sums are exact
    for_each_cell(level, [&](const Cell& cell, Fill fill) {
        ++count.cells[static_cast<Node>(fill)];
        parts[static_cast<Node>(fill)] += std::ldexp(1, -3 * cell.level);
    });
    count.least_volume = parts[full] * std::pow(cube_.side, 3);
    count.most_volume = (parts[full] + parts[partial]) * std::pow(cube_.side, 3);
    return count;
}

std::vector<Octree::Stretch> Octree::trace(const Ray& ray) const {
    const Vec3& way = ray.direction;
    std::vector<Stretch> stretches;
    const auto visit = [&](const Cell& cell, Fill fill, bool is_divided) {
        const auto [in, out] = span_in(cube_.box_of(cell), ray);
        if (fill == Fill::empty || !(in < out)) return false;
        if (is_divided) return true;
        if (!stretches.empty() && stretches.back().fill == fill && stretches.back().out >= in)
            stretches.back().out = out;
        else
            stretches.push_back({in, out, fill});
        return false;
    };
    // Starting from the octant that the ray comes from, the cells are met in order.
    walk(root_, {}, visit, (way.x() < 0) + 2 * (way.y() < 0) + 4 * (way.z() < 0));
    return stretches;
}

Node Octree::combined(Node own, Token op, const Octree& other, Node theirs, Nodes& nodes) const {
    // A union has one value that settles it, and so has an intersection with B or its complement.
    const Node settling = op == Token::unite ? full : empty;
    const Node second = op == Token::subtract && theirs < partial ? full - theirs : theirs;
    if (own == settling || second == settling) return settling;
    if (own < first_division && second < first_division) return own == second ? own : partial;
    std::array<Node, 8> children{};
    for (int i = 0; i < 8; ++i)
        children[i] = combined(child(own, i), op, other, other.child(theirs, i), nodes);
    return nodes.join(children);
}

Octree combine(const Octree& a, Token op, const Octree& b) {
    if (a.cube_ != b.cube_) throw Error("octrees can only be combined if they fill the same cube");
    if (op != Token::unite && op != Token::intersect && op != Token::subtract)
        throw Error("octrees can only be united, intersected or subtracted");
    Octree::Nodes nodes;
    const Node root = a.combined(a.root_, op, b, b.root_, nodes);
    return {a.cube_, std::max(a.depth_, b.depth_), std::move(nodes), root};
}

} // namespace mortise
