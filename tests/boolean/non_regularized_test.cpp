#include "boolean/lattice.h"
#include "boolean/solids.h"
#include "mortise/boolean/non_regularized.h"
#include "mortise/math/disjoint_sets.h"
#include "mortise/math/error.h"
#include "mortise/math/proximity.h"
#include "mortise/math/transform.h"
#include "mortise/nmg/facets.h"
#include "mortise/nmg/operators.h"
#include "mortise/nmg/survey.h"

#include <gtest/gtest.h>

#include <numbers>

namespace mortise::testing {
namespace {

using enum Token;
using std::numbers::pi;
using std::numbers::sqrt2;
constexpr double tolerance = Tolerance().distance;

/// An operand before it is placed: a solid, and the corners of a point, a wire or a face.
struct Plan {
    CsgTree solid;
    std::vector<Vec3> corners = {};

    PointSet at(const Mat4& world) const {
        return {moved(solid, world), corners.empty() ? nmg::Model() : loose(corners, world)};
    }
};

Plan through(std::vector<Vec3> corners) {
    return {{}, std::move(corners)};
}

Plan block() {
    return {box({-2, -2, -2}, {2, 2, 0})};
}

/// A unit cube that stands on its edge from (0, 0, 0) to (1, 0, 0).
CsgTree on_edge() {
    return moved(box({0, 0, 0}, {1, 1, 1}), placement(pi / 4, {1, 0, 0}));
}

/// A unit cube that stands on its corner at the origin.
CsgTree on_corner() {
    return moved(box({0, 0, 0}, {1, 1, 1}), placement(std::atan(sqrt2), {1, -1, 0}));
}

CsgTree shifted(const CsgTree& tree, const Vec3& shift) {
    return moved(tree, placement(0, {0, 0, 1}, shift));
}

/// Which side of a face rounding leaves a contact on differs from one of these to the next.
std::vector<Mat4> many_placements() {
    const auto usual = placements();
    std::vector<Mat4> all(usual.begin(), usual.end());
    for (int i = 1; i < 10; ++i) all.push_back(placement(i, {i - 4., 1, 0.3 * i}, {1. * i, 0, 3}));
    return all;
}

void expect_measures(const nmg::Model& model, const Measures& expected) {
    ASSERT_EQ(flaw(model), "");
    const Measures found = measure(model);
    EXPECT_NEAR(found.volume, expected.volume, 1e-6);
    EXPECT_NEAR(found.area, expected.area, 1e-6);
    EXPECT_NEAR(found.length, expected.length, 1e-6);
    EXPECT_EQ(found.points, expected.points);
}

/// `size` is the number of vertices, edges, faces and shells.
void expect_result(const Plan& a, Token op, const Plan& b, const Measures& measures,
                   const std::array<Index, 4>& size) {
    for (const Mat4& world : many_placements())
        for (const bool swapped : {false, true}) {
            if (swapped && op == subtract) continue;
            SCOPED_TRACE(::testing::Message() << "swapped: " << swapped << '\n' << world);
            const nmg::Model result = evaluate((swapped ? b : a).at(world), op,
                                               (swapped ? a : b).at(world), {with_steps(12)});
            expect_measures(result, measures);
            const nmg::Counts found = count(result);
            ASSERT_EQ((std::array{found.vertices, found.edges, found.faces, found.shells}), size);
        }
}

void expect_contact(const Plan& a, const Plan& b, Contact expected) {
    for (const Mat4& world : many_placements()) {
        EXPECT_EQ(name_of(contact(a.at(world), b.at(world))), name_of(expected)) << world;
        EXPECT_EQ(name_of(contact(b.at(world), a.at(world))), name_of(expected)) << world;
    }
}

TEST(NonRegularized, blocks_meet_in_a_volume_a_face_an_edge_a_point_or_not_at_all) {
    const auto from = [](const Vec3& corner) { return Plan{box(corner, {3, 3, 1})}; };
    expect_result(block(), intersect, from({1, 1, -1}), {.volume = 1}, {8, 12, 6, 1});
    expect_result(block(), intersect, from({1, 0, 0}), {.area = 2}, {4, 4, 1, 1});
    expect_result(block(), intersect, from({2, -1, 0}), {.length = 3}, {2, 1, 0, 1});
    expect_result(block(), intersect, from({2, 2, 0}), {.points = 1}, {1, 0, 0, 1});
    expect_result(block(), intersect, from({2.1, 2, 0}), {}, {0, 0, 0, 0});
    expect_contact(block(), from({1, 1, -1}), Contact::volume);
    expect_contact(block(), from({1, 0, 0}), Contact::face);
    expect_contact(block(), from({2, -1, 0}), Contact::edge);
    expect_contact(block(), from({2, 2, 0}), Contact::point);
    expect_contact(block(), from({2.1, 2, 0}), Contact::none);
}

TEST(NonRegularized, corners_and_edges_touch_though_no_surfaces_are_welded) {
    const Plan ridge{moved(on_edge(), placement(pi, {1, 1, 0}, {0.5, -0.5, 0}))};
    const Plan peak{moved(on_corner(), placement(pi, {1, 0.3, 0}))};
    expect_result(block(), intersect, {on_corner()}, {.points = 1}, {1, 0, 0, 1});
    expect_result(block(), intersect, {on_edge()}, {.length = 1}, {2, 1, 0, 1});
    expect_result(block(), intersect, {shifted(on_edge(), {1.75, 0, 0})}, {.length = 0.25},
                  {2, 1, 0, 1});
    expect_result(ridge, intersect, {on_edge()}, {.points = 1}, {1, 0, 0, 1});
    expect_result(peak, intersect, {on_corner()}, {.points = 1}, {1, 0, 0, 1});
    expect_result(peak, intersect, {shifted(on_edge(), {-0.3, 0, 0})}, {.points = 1}, {1, 0, 0, 1});
    expect_result(block(), intersect, {cone({0, 0, 1}, {0, 0, -1}, 1, 0)}, {.points = 1},
                  {1, 0, 0, 1});
}

TEST(NonRegularized, a_union_is_linked_where_it_touches) {
    expect_result(block(), unite, {on_corner()}, {.volume = 33}, {16, 24, 12, 1});
    expect_result(block(), unite, {on_edge()}, {.volume = 33}, {16, 24, 12, 1});
    expect_result(block(), subtract, {on_edge()}, {.volume = 32}, {8, 12, 6, 1});
}

TEST(NonRegularized, an_edge_across_a_hole_touches_in_two_parts) {
    const Plan frame{block().solid - box({0.25, -1, -3}, {0.5, 1, 1})};
    expect_result(frame, intersect, {on_edge()}, {.length = 0.75}, {4, 2, 0, 2});
}

TEST(NonRegularized, a_contact_goes_on_from_an_overlap) {
    const Plan step{block().solid + box({0.5, -2, 0}, {2, 2, 2})};
    expect_result(step, intersect, {on_edge()}, {.volume = 0.5, .length = 0.5}, {9, 13, 6, 1});
}

TEST(NonRegularized, a_gap_or_an_overlap_within_the_tolerance_is_a_touch) {
    const CsgTree flat = box({0, 0, 0}, {1, 1, 1});
    for (const auto& [solid, kind] : {std::pair(on_corner(), Contact::point),
                                      {on_edge(), Contact::edge},
                                      {flat, Contact::face}}) {
        for (const double gap : {-0.9, -0.5, -0.1, 0.1, 0.5, 0.9}) {
            SCOPED_TRACE(gap);
            expect_contact(block(), {shifted(solid, {0, 0, gap * tolerance})}, kind);
        }
        expect_contact(block(), {shifted(solid, {0, 0, 1.1 * tolerance})}, Contact::none);
        expect_contact(block(), {shifted(solid, {0, 0, -10 * tolerance})}, Contact::volume);
    }
}

TEST(NonRegularized, a_pin_that_fits_its_hole_touches_on_a_face) {
    const Plan plate{block().solid - cylinder({0, 0, -9}, {0, 0, 18}, 1)};
    const auto pin = [](double radius) { return Plan{cylinder({0, 0, 1}, {0, 0, -2}, radius)}; };
    expect_result(plate, intersect, pin(1), {.area = 24 * std::sin(pi / 12)}, {24, 36, 12, 1});
    expect_contact(plate, pin(1), Contact::face);
    expect_contact(plate, pin(1 - 10 * tolerance), Contact::none);
    expect_contact(plate, pin(1 + 10 * tolerance), Contact::volume);
}

TEST(NonRegularized, a_cone_in_a_hole_touches_in_a_wire_loop) {
    const Plan plate{block().solid - cylinder({0, 0, -9}, {0, 0, 18}, 1)};
    expect_result(plate, intersect, {cone({0, 0, 1}, {0, 0, -2}, 1.5, 0.5)},
                  {.length = 24 * std::sin(pi / 12)}, {12, 12, 0, 1});
}

TEST(NonRegularized, a_block_stands_on_a_half_space) {
    const Plan floor{half_space({0, 0, 1}, {0, 0, -2})};
    expect_result(floor, intersect, block(), {.area = 16}, {4, 4, 1, 1});
    expect_result(floor, intersect, through({{0, 0, 0}, {0, 0, -5}}), {.length = 3}, {2, 1, 0, 1});
}

TEST(NonRegularized, a_solid_cuts_a_wire) {
    const Plan wire = through({{-3, 0.3, -1}, {4, 0.3, -1}});
    expect_result(wire, intersect, block(), {.length = 4}, {2, 1, 0, 1});
    expect_result(wire, subtract, block(), {.length = 3}, {4, 2, 0, 2});
    expect_result(wire, unite, block(), {.volume = 32, .length = 3}, {12, 14, 6, 1});
    expect_result(block(), subtract, wire, {.volume = 32}, {8, 12, 6, 1});
    const Plan grazing = through({{1, 0, 1}, {3, 0, -1}});
    expect_result(grazing, intersect, block(), {.points = 1}, {1, 0, 0, 1});
    const Plan diagonal = through({{-3, -3, 0}, {3, 3, 0}});
    expect_result(diagonal, intersect, block(), {.length = 4 * sqrt2}, {2, 1, 0, 1});
}

TEST(NonRegularized, wires_cross_and_overlap_within_the_tolerance) {
    const Plan wire = through({{0, 0, 0}, {4, 0, 0}});
    const auto across = [](double gap) { return through({{1, -1, gap}, {1, 1, gap}}); };
    expect_result(wire, intersect, across(0), {.points = 1}, {1, 0, 0, 1});
    expect_result(wire, unite, across(0), {.length = 6}, {5, 4, 0, 1});
    expect_result(wire, subtract, across(0), {.length = 4}, {2, 1, 0, 1});
    expect_contact(wire, across(0.9 * tolerance), Contact::point);
    expect_contact(wire, across(1.1 * tolerance), Contact::none);
    const Plan along = through({{3, 0, 0}, {6, 0, 0}});
    expect_result(wire, intersect, along, {.length = 1}, {2, 1, 0, 1});
    expect_result(wire, unite, along, {.length = 6}, {2, 1, 0, 1});
    expect_result(wire, subtract, along, {.length = 3}, {2, 1, 0, 1});
}

TEST(NonRegularized, lone_faces_cut_solids_wires_and_each_other) {
    const Plan sheet = through({{1, 0, -1}, {3, 0, -1}, {3, 0, 1}, {1, 0, 1}});
    expect_result(sheet, intersect, block(), {.area = 1}, {4, 4, 1, 1});
    expect_result(sheet, subtract, block(), {.area = 3}, {6, 6, 1, 1});
    expect_result(block(), subtract, sheet, {.volume = 32}, {8, 12, 6, 1});
    expect_result(sheet, intersect, through({{2, -1, 0}, {2.5, 1, 0}}), {.points = 1},
                  {1, 0, 0, 1});
    expect_result(sheet, intersect, through({{2, -1, 0}, {2, 1, 0}, {2, 0, 3}}), {.length = 1},
                  {2, 1, 0, 1});
    expect_result(sheet, unite, through({{2, 0, -1}, {2, 0, 1}, {5, 0, 1}, {5, 0, -1}}),
                  {.area = 8}, {4, 4, 1, 1});
    // A twelve-sided rod, cut across at a slant of 45 degrees.
    expect_result({cylinder({0, 0, -3}, {0, 0, 6}, 1)}, intersect,
                  through({{-2, -2, -2}, {2, -2, 2}, {2, 2, 2}, {-2, 2, -2}}), {.area = 3 * sqrt2},
                  {12, 12, 1, 1});
}

TEST(NonRegularized, a_closed_surface_of_lone_faces_stays_hollow_as_an_operand) {
    const CsgTree core = box({-1, -1, -1.5}, {1, 1, -0.5});
    const nmg::Model skin = evaluate({block().solid - core}, intersect, {core});
    expect_measures(skin, {.area = 16});
    EXPECT_FALSE(is_closed(skin));
    expect_measures(evaluate(to_point_set(skin), intersect, {box({0, -3, -3}, {3, 3, 3})}),
                    {.area = 8});
    EXPECT_EQ(contact(to_point_set(skin), {{}, loose({{0, 0, -1}})}), Contact::none);
}

TEST(NonRegularized, refuses_other_operators_and_can_be_cancelled) {
    const PointSet solid{block().solid};
    EXPECT_THROW(evaluate(solid, exclusive_or, solid), Error);
    Progress progress;
    progress.cancel();
    EXPECT_THROW(evaluate(solid, unite, solid, {}, progress), Cancelled);
}

bool touches(const nmg::Model& model, const Boundary& faces, const Vec3& point) {
    double least = 1;
    for (const auto& [a, b, c] : faces.triangles)
        least = std::min(least,
                         distance_to({faces.points[a], faces.points[b], faces.points[c]}, point));
    for (const nmg::EdgeId edge : model.edges()) {
        const nmg::EdgeUseId use = model.first_use(edge);
        const LineSegment segment{model.position(model.start(use)), model.position(model.end(use))};
        least = std::min(least, segment.distance(point));
    }
    for (const nmg::VertexId vertex : model.vertices())
        least = std::min(least, (model.position(vertex) - point).norm());
    return least < 1e-6;
}

/// Of cells that hang together, one bounding the next.
Index count_parts(const std::vector<Cell>& cells) {
    DisjointSets parts(cells.size());
    Index count = 0;
    for (Index i = 0; i < cells.size(); ++i)
        for (Index j = 0; j < i; ++j)
            if ((centre(cells[i]) - centre(cells[j])).lpNorm<1>() == 0.5) parts.join(i, j);
    for (Index i = 0; i < cells.size(); ++i) count += parts.find(i) == i;
    return count;
}

void expect_cells(const nmg::Model& model, const Cells& cells, const Mat4& world) {
    std::array<int, 4> counts{};
    std::vector<Cell> boundary;
    const Boundary faces = to_boundary(model);
    for (const Cell& cell : all_cells()) {
        counts[dimension(cell)] += is_maximal(cells, cell);
        const bool is_on = membership(cells, cell) == Membership::on;
        if (is_on) boundary.push_back(cell);
        ASSERT_EQ(touches(model, faces, transform_point(world, centre(cell))), is_on)
            << centre(cell).transpose();
    }
    expect_measures(model, {1. * counts[3], 1. * counts[2], 1. * counts[1], counts[0]});
    EXPECT_EQ(model.shells().size(), count_parts(boundary));
}

TEST(NonRegularized, agrees_with_counting_the_cells_of_a_lattice) {
    for (unsigned seed = 0; seed < 60 && !HasFailure(); ++seed) {
        std::mt19937 random(seed);
        const Mat4 world = placements()[seed % 3];
        const auto draw = [&] {
            const auto boxes = static_cast<int>(random() % 5);
            return random_lattice_set(random, boxes, static_cast<int>(random() % 4), world);
        };
        const LatticeSet a = draw(), b = draw(), c = draw();
        for (const Token op : {unite, intersect, subtract}) {
            SCOPED_TRACE(::testing::Message() << "seed " << seed << ", operator " << int(op));
            const nmg::Model result = evaluate(a.set, op, b.set);
            const Cells cells = closure(combine(a.cells, op, b.cells));
            expect_cells(result, cells, world);

            const Token next = std::array{unite, intersect, subtract}[random() % 3];
            SCOPED_TRACE(::testing::Message() << "as an operand of " << int(next));
            const PointSet again = to_point_set(result);
            expect_cells(evaluate(again, next, c.set), closure(combine(cells, next, c.cells)),
                         world);
            expect_cells(evaluate(c.set, next, again), closure(combine(c.cells, next, cells)),
                         world);
        }
    }
}

TEST(NonRegularized, near_misses_of_curved_solids_leave_valid_results_that_add_up) {
    for (unsigned seed = 0; seed < 180 && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        const auto pick = [&](int count) { return static_cast<double>(random() % count); };
        const double blur = std::array{0.0, 0.1, 0.5, 1.0, 2.0, 10.0}[seed / 3 % 6] * tolerance;
        const auto node = [&] {
            Vec3 at;
            for (double& x : at) {
                x = pick(3);
                x += blur * (pick(201) / 100 - 1);
            }
            return at;
        };
        const auto solid = [&] {
            const Vec3 at = node(), axis = Vec3::Unit(random() % 3);
            return std::array{box(at, at + Vec3(2, 1, 1)), cylinder(at, 2 * axis, 1), sphere(at, 1),
                              cone(at, axis, 1, 0), shifted(on_edge(), at)}[random() % 5];
        };
        const Mat4 world = placements()[seed % 3];
        const Plan a{solid()}, b{solid()};
        const Plan wire = through({node(), node() + Vec3(0, 0, 3)});
        const Plan sheet =
            through({node() - Vec3(3, 0, 0), node() + Vec3(3, 0, 0), node() + Vec3(0, 3, 0)});
        const auto size = [&](const Plan& x, Token op, const Plan& y) {
            const nmg::Model result = evaluate(x.at(world), op, y.at(world), {with_steps(8)});
            EXPECT_EQ(flaw(result, 3 * tolerance), "") << int(op);
            return measure(result);
        };
        EXPECT_NEAR(size(a, subtract, b).volume + size(a, intersect, b).volume +
                        size(b, subtract, a).volume,
                    size(a, unite, b).volume, 0.02);
        EXPECT_NEAR(size(wire, subtract, a).length + size(wire, intersect, a).length,
                    size(wire, unite, wire).length, 0.01);
        EXPECT_NEAR(size(sheet, subtract, a).area + size(sheet, intersect, a).area,
                    size(sheet, unite, sheet).area, 0.02);
    }
}

} // namespace
} // namespace mortise::testing
