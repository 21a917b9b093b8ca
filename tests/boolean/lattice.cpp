#include "boolean/lattice.h"

#include "boolean/solids.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/survey.h"

#include <algorithm>

namespace mortise::testing {
namespace {

std::vector<Cell> cells_between(const Cell& low, const Cell& high) {
    std::vector<Cell> cells;
    for (int x = low[0]; x <= high[0]; ++x)
        for (int y = low[1]; y <= high[1]; ++y)
            for (int z = low[2]; z <= high[2]; ++z) cells.push_back({x, y, z});
    return cells;
}

/// The cell and, with parity 1, those that bound it; with parity 0, those that it bounds.
std::vector<Cell> around(const Cell& cell, int parity) {
    Cell low = cell, high = cell;
    for (int k = 0; k < 3; ++k) {
        if ((cell[k] & 1) != parity) continue;
        --low[k];
        ++high[k];
    }
    return cells_between(low, high);
}

/// The opposite corners of a box that extends along `extents` of the axes.
std::array<Cell, 2> random_span(std::mt19937& random, int extents) {
    std::array<Cell, 2> span{};
    const auto first = static_cast<int>(random() % 3);
    for (int i = 0; i < 3; ++i) {
        const int k = (first + i) % 3;
        const auto low = static_cast<int>(random() % (lattice_size + (i < extents ? 0 : 1)));
        span[0][k] = span[1][k] = 2 * low;
        if (i < extents) span[1][k] += 2 * static_cast<int>(1 + random() % (lattice_size - low));
    }
    return span;
}

std::vector<Vec3> outline(const std::array<Cell, 2>& span) {
    std::vector<Vec3> corners{centre(span[0])};
    for (int k = 0; k < 3; ++k) {
        if (span[0][k] == span[1][k]) continue;
        for (std::size_t i = corners.size(); i-- > 0;) {
            corners.push_back(Vec3(corners[i]));
            corners.back()[k] = centre(span[1])[k];
        }
    }
    return corners;
}

void add_part(nmg::Model& model, const std::vector<Vec3>& corners, const Mat4& world) {
    std::vector<nmg::Place> places;
    places.reserve(corners.size());
    for (const Vec3& corner : corners) places.emplace_back(transform_point(world, corner));
    const nmg::ShellId shell = make_shell(model, make_region(model));
    if (places.size() == 1)
        make_lone_vertex(model, shell, places[0]);
    else if (places.size() == 2)
        make_wire_edge(model, shell, places[0], places[1]);
    else
        make_loose_face(model, shell, places);
}

} // namespace

int dimension(const Cell& cell) {
    return (cell[0] & 1) + (cell[1] & 1) + (cell[2] & 1);
}

Vec3 centre(const Cell& cell) {
    return Vec3(cell[0], cell[1], cell[2]) / 2;
}

std::vector<Cell> all_cells() {
    return cells_between({0, 0, 0}, {2 * lattice_size, 2 * lattice_size, 2 * lattice_size});
}

Cells closure(const Cells& cells) {
    Cells closed;
    for (const Cell& cell : cells)
        for (const Cell& bound : around(cell, 1)) closed.insert(bound);
    return closed;
}

Cells combine(const Cells& a, Token op, const Cells& b) {
    Cells result;
    const auto into = std::inserter(result, result.end());
    if (op == Token::unite) std::ranges::set_union(a, b, into);
    if (op == Token::intersect) std::ranges::set_intersection(a, b, into);
    if (op == Token::subtract) std::ranges::set_difference(a, b, into);
    if (op == Token::exclusive_or) std::ranges::set_symmetric_difference(a, b, into);
    return result;
}

Membership membership(const Cells& cells, const Cell& cell) {
    if (!cells.contains(cell)) return Membership::out;
    const auto is_held = [&](const Cell& other) { return cells.contains(other); };
    return std::ranges::all_of(around(cell, 0), is_held) ? Membership::in : Membership::on;
}

bool is_maximal(const Cells& cells, const Cell& cell) {
    return std::ranges::all_of(around(cell, 0), [&](const Cell& other) {
        return cells.contains(other) == (other == cell);
    });
}

LatticeSet random_lattice_set(std::mt19937& random, int boxes, int loose_parts, const Mat4& world) {
    // Built as a stack, so that trees of every shape come up.
    std::vector<std::pair<CsgTree, Cells>> stack;
    while (boxes > 0 || stack.size() > 1) {
        if (boxes > 0 && (stack.size() < 2 || random() % 2 == 0)) {
            const auto [low, high] = random_span(random, 3);
            stack.emplace_back(moved(box(centre(low), centre(high)), world), Cells{});
            for (const Cell& cell : cells_between(low, high))
                if (dimension(cell) == 3) stack.back().second.insert(cell);
            --boxes;
            continue;
        }
        constexpr std::array operators{Token::unite,    Token::unite,     Token::unite,
                                       Token::subtract, Token::intersect, Token::exclusive_or};
        const Token op = operators[random() % operators.size()];
        const auto [tree, cubes] = std::move(stack.back());
        stack.pop_back();
        stack.back() = {mortise::combine(stack.back().first, op, tree),
                        combine(stack.back().second, op, cubes)};
    }
    LatticeSet result;
    if (!stack.empty()) result = {{stack.back().first}, closure(stack.back().second)};
    for (int part = 0; part < loose_parts; ++part) {
        // Only one face, since those of one operand may not cross.
        const auto span = random_span(random, static_cast<int>(random() % (part == 0 ? 3 : 2)));
        add_part(result.set.loose, outline(span), world);
        for (const Cell& cell : cells_between(span[0], span[1])) result.cells.insert(cell);
    }
    return result;
}

std::array<Mat4, 3> placements() {
    return {Mat4::Identity(), askew(), placement(2.1, {-3, 1, 0.4}, {4.1e5, -9.7e5, 2.3e5})};
}

nmg::Model loose(const std::vector<Vec3>& corners, const Mat4& world) {
    nmg::Model model;
    add_part(model, corners, world);
    return model;
}

Measures measure(const nmg::Model& model) {
    Measures sum{.points = static_cast<int>(count(model).lone_vertices)};
    for (const nmg::ShellId shell : model.shells()) {
        sum.volume += volume(model, shell);
        for (const nmg::FaceId face : model.faces(shell))
            if (model.is_lone(face)) sum.area += area(model, face);
        for (const nmg::EdgeUseId use : model.wire_edges(shell))
            sum.length += model.span(use).norm();
        for (const nmg::LoopId loop : model.wire_loops(shell))
            for (const nmg::EdgeUseId use : model.edge_uses(loop))
                sum.length += model.span(use).norm();
    }
    return sum;
}

std::string flaw(const nmg::Model& model, double distance) {
    const std::vector<nmg::Fault> faults = validate(model, distance);
    if (!faults.empty()) return faults.front().message();
    nmg::Model solid = model;
    for (const nmg::FaceId face : model.faces())
        if (model.is_lone(face)) kill_face(solid, face);
    return is_closed(solid) ? "" : "it is not closed";
}

} // namespace mortise::testing
