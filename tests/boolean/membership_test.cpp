#include "boolean/lattice.h"
#include "boolean/solids.h"
#include "mortise/boolean/membership.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/error.h"
#include "mortise/math/transform.h"

#include <gtest/gtest.h>

#include <numbers>
#include <sstream>

namespace mortise::testing {
namespace {

using enum Membership;
constexpr double tolerance = Tolerance().distance;

CsgTree cube(double x, double y, double z) {
    return box({x, y, z}, {x + 1, y + 1, z + 1});
}

CsgTree complement(CsgTree tree) {
    tree.tokens.push_back(Token::complement);
    return tree;
}

/// Against the tree and against its boundary, in every placement.
template <class Check> void for_each_classifier(const CsgTree& tree, const Check& check) {
    for (const Mat4& world : placements()) {
        const CsgTree placed = moved(tree, world);
        check(Classifier(placed), world);
        check(Classifier(evaluate(placed)), world);
    }
}

void expect_point(const CsgTree& tree, const Vec3& point, Membership expected) {
    for_each_classifier(tree, [&](const Classifier& classifier, const Mat4& world) {
        EXPECT_EQ(classifier.classify(transform_point(world, point)), expected)
            << point.transpose();
    });
}

std::string text_of(const std::vector<Stretch>& stretches) {
    std::ostringstream text;
    for (const auto& [from, to, membership] : stretches)
        text << name_of(membership) << ' ' << from << ' ' << to << '\n';
    return text.str();
}

void expect_equal(const std::vector<Stretch>& found, const std::vector<Stretch>& expected,
                  double error) {
    ASSERT_EQ(found.size(), expected.size()) << text_of(found) << "instead of\n"
                                             << text_of(expected);
    for (std::size_t i = 0; i < found.size(); ++i) {
        EXPECT_EQ(found[i].membership, expected[i].membership) << i;
        EXPECT_EQ(found[i].from, i == 0 ? 0 : found[i - 1].to) << i;
        EXPECT_NEAR(found[i].to, expected[i].to, error) << i;
    }
}

void expect_stretches(const CsgTree& tree, const Vec3& from, const Vec3& to,
                      const std::vector<Stretch>& expected) {
    for_each_classifier(tree, [&](const Classifier& classifier, const Mat4& world) {
        const LineSegment segment{transform_point(world, from), transform_point(world, to)};
        expect_equal(classifier.classify(segment), expected, 1e-8);
    });
}

TEST(Membership, a_box_has_an_inside_faces_edges_and_corners) {
    expect_point(cube(0, 0, 0), {0.5, 0.5, 0.5}, in);
    expect_point(cube(0, 0, 0), {0.5, 0.5, 1}, on);
    expect_point(cube(0, 0, 0), {0.5, 0, 1}, on);
    expect_point(cube(0, 0, 0), {1, 1, 1}, on);
    expect_point(cube(0, 0, 0), {-1, 1, 1}, out);
}

TEST(Membership, neighbourhoods_settle_a_face_of_two_leaves) {
    const CsgTree low = cube(0, 0, 0), high = cube(0, 0, 1), tall = box({0, 0, -1}, {1, 1, 1});
    const Vec3 point(0.3, 0.4, 1);
    expect_point(low + high, point, in);
    expect_point(low * high, point, out);
    expect_point(low - high, point, on);
    expect_point(low + tall, point, on);
    expect_point(low * tall, point, on);
    expect_point(tall - low, point, out);
}

TEST(Membership, a_solid_less_itself_is_out_everywhere) {
    for (const Vec3& point :
         {Vec3(0.5, 0.5, 0.5), Vec3(0.5, 0.5, 0), Vec3(0.5, 0, 0), Vec3(0, 0, 0)})
        expect_point(cube(0, 0, 0) - cube(0, 0, 0), point, out);
    const CsgTree ball = sphere({0, 0, 0}, 1);
    const Classifier nothing(ball - ball), whole(ball);
    for (const Vec3& point : evaluate(ball).points) {
        EXPECT_EQ(nothing.classify(point), out);
        EXPECT_EQ(whole.classify(point), on);
    }
}

TEST(Membership, an_edge_is_in_only_with_all_four_blocks_round_it) {
    const CsgTree two = cube(0, 0, 0) + cube(-1, -1, 0), three = two + cube(-1, 0, 0);
    expect_point(two, {0, 0, 0.5}, on);
    expect_point(three, {0, 0, 0.5}, on);
    expect_point(three + cube(0, -1, 0), {0, 0, 0.5}, in);
    expect_point(three + cube(0, -1, 0), {0.8 * tolerance, 0.8 * tolerance, 0.5}, in);
    expect_point(cube(0, 0, 0) * cube(-1, -1, 0), {0, 0, 0.5}, out);
}

TEST(Membership, a_vertex_is_in_only_with_all_eight_blocks_round_it) {
    CsgTree blocks;
    for (int i = 0; i < 8; ++i) {
        expect_point(blocks, {0, 0, 0}, i == 0 ? out : on);
        blocks = blocks + cube(-(i & 1), -(i >> 1 & 1), -(i >> 2));
    }
    expect_point(blocks, {0, 0, 0}, in);
    expect_point(blocks, Vec3::Constant(0.9 * tolerance), in);
}

TEST(Membership, the_apex_of_a_conical_pit_is_on_until_the_pit_is_filled) {
    const CsgTree pit = cone({0, 0, 2}, {0, 0, -2}, 0.5, 0), block = box({-2, -2, -2}, {2, 2, 2});
    expect_point(block - pit, {0, 0, 0}, on);
    expect_point(block - pit + pit, {0, 0, 0}, in);
}

TEST(Membership, on_means_within_the_distance_tolerance) {
    const CsgTree stack = cube(0, 0, 0) + cube(0, 0, 1 + tolerance / 2);
    const double top = 2 + tolerance / 2;
    expect_point(stack, {0.5, 0.4, top + 0.9 * tolerance}, on);
    expect_point(stack, {0.5, 0.4, top - 0.9 * tolerance}, on);
    expect_point(stack, {0.5, 0.4, top + 1.1 * tolerance}, out);
    expect_point(stack, {0.5, 0.4, top - 1.1 * tolerance}, in);
    expect_point(stack, {0.5, 0.4, 1 + tolerance / 4}, in);
    expect_point(cube(0, 0, 0) + cube(0, 0, 1 + 10 * tolerance), {0.5, 0.4, 1 + 5 * tolerance},
                 out);
    const Classifier coarse(cube(0, 0, 0), {.tolerance = {.distance = 0.01}});
    EXPECT_EQ(coarse.classify(Vec3(0.5, 0.5, 1.009)), on);
}

TEST(Membership, curved_leaves_are_their_facets) {
    const CsgTree rod = cylinder({0, 0, 0}, {0, 0, 1}, 1);
    const Boundary prism = evaluate(rod, with_steps(6));
    Vec3 corner = prism.points.front();
    corner.z() = 0;
    const Vec3 between = Eigen::AngleAxisd(std::numbers::pi / 6, Vec3::UnitZ()) * corner;
    const Classifier coarse(rod, with_steps(6)), fine(rod, with_steps(360));
    const Vec3 lift(0, 0, 0.5);
    EXPECT_EQ(coarse.classify(Vec3(between + lift)), out);
    EXPECT_EQ(coarse.classify(Vec3(between * std::sqrt(0.75) + lift)), on);
    EXPECT_EQ(fine.classify(Vec3(between + lift)), on);
    EXPECT_EQ(fine.classify(Vec3(between * std::sqrt(0.75) + lift)), in);
}

TEST(Membership, a_pin_fills_its_hole_though_alone_it_would_have_other_facets) {
    const CsgTree plate = box({-3, -3, 0}, {3, 3, 1}) - cylinder({0, 0, -20}, {0, 0, 40}, 1);
    const CsgTree both = moved(plate + cylinder({0, 0, 1}, {0, 0, -1}, 1), askew());
    const Classifier classifier(both);
    for (int i = 0; i < 50; ++i) {
        const Vec3 far(2 * std::cos(i), 2 * std::sin(i), 0.5);
        const LineSegment radius{transform_point(askew(), {0, 0, 0.5}),
                                 transform_point(askew(), far)};
        expect_equal(classifier.classify(radius), {{0, 1, in}}, 0);
    }
}

TEST(Membership, unbounded_solids_are_not_clipped) {
    const CsgTree floor = half_space({0, 0, 1}, {0, 0, 0});
    const Classifier scene(floor + cube(0, 0, 0));
    EXPECT_EQ(scene.classify(Vec3(1e6, 0, -1e6)), in);
    EXPECT_EQ(scene.classify(Vec3(1e6, 0, 0)), on);
    EXPECT_EQ(scene.classify(Vec3(0.5, 0.5, 0)), in);
    expect_equal(scene.classify(LineSegment{{-1, 0.5, 0}, {3, 0.5, 0}}),
                 {{0, 0.25, on}, {0.25, 0.5, in}, {0.5, 1, on}}, 1e-12);
    EXPECT_EQ(Classifier(floor + half_space({0, 0, -1}, {0, 0, 0})).classify(Vec3(1, 2, 0)), in);
    const Classifier outside(complement(cube(0, 0, 0)));
    EXPECT_EQ(outside.classify(Vec3(9, 9, 9)), in);
    EXPECT_EQ(outside.classify(Vec3(1, 1, 1)), on);
    EXPECT_EQ(outside.classify(Vec3(0.5, 0.5, 0.5)), out);
}

TEST(Membership, a_segment_comes_back_in_stretches) {
    const CsgTree steps = box({0, 0, 0}, {3, 1, 1}) + cube(1, 0, 1);
    expect_stretches(steps, {-1, 0.5, 0.5}, {4, 0.5, 0.5},
                     {{0, 0.2, out}, {0.2, 0.8, in}, {0.8, 1, out}});
    expect_stretches(
        steps, {-1, 0.3, 1}, {4, 0.3, 1},
        {{0, 0.2, out}, {0.2, 0.4, on}, {0.4, 0.6, in}, {0.6, 0.8, on}, {0.8, 1, out}});
    expect_stretches(steps, {-1, 0, 1}, {4, 0, 1}, {{0, 0.2, out}, {0.2, 0.8, on}, {0.8, 1, out}});
    expect_stretches(steps, {1.5, 0.5, 0}, {1.5, 0.5, 2}, {{0, 1, in}});
}

TEST(Membership, touching_at_a_point_is_no_stretch) {
    expect_stretches(cube(0, 0, 0), {-1, 0.5, 0}, {1, 0.5, 2}, {{0, 1, out}});
    expect_stretches(cube(0, 0, 0) + cube(1, 1, 1), {0.5, 0.5, 0.5}, {1.5, 1.5, 1.5}, {{0, 1, in}});
    expect_stretches(cube(0, 0, 0), {1, 0.5, 0.5}, {1, 0.5, 0.5}, {{0, 1, on}});
}

TEST(Membership, what_is_not_finite_is_refused) {
    const Classifier classifier(cube(0, 0, 0));
    EXPECT_THROW(classifier.classify(Vec3(0, NAN, 0)), Error);
    EXPECT_THROW(classifier.classify(LineSegment{{0, 0, 0}, {INFINITY, 0, 0}}), Error);
}

TEST(Membership, a_deep_tree_is_answered_from_many_threads) {
    constexpr int depth = 20'000;
    CsgTree row;
    for (int i = 0; i < depth; ++i)
        row = i % 2 == 0 ? std::move(row) + box({2. * i, 0, 0}, {2. * i + 3, 1, 1})
                         : std::move(row) - box({2. * i, -1, -1}, {2. * i + 1, 2, 2});
    const Classifier classifier(row);
    std::vector<Membership> found(400);
    for_each_index(found.size(), 10, [&](std::size_t i) {
        found[i] = classifier.classify(Vec3(static_cast<double>(i) + 0.5, 0.5, 0.5));
    });
    for (std::size_t i = 0; i < found.size(); ++i) EXPECT_EQ(found[i], i % 4 < 2 ? in : out) << i;
}

TEST(Membership, agrees_with_counting_cubes_on_every_cell_and_line_of_a_lattice) {
    for (unsigned seed = 0; seed < 90; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        const Mat4 world = placements()[seed % 3];
        const auto [set, cells] = random_lattice_set(random, 1 + seed % 8, 0, world);
        for (const Classifier& classifier :
             {Classifier(set.solid), Classifier(evaluate(set.solid))})
            for (const Cell& cell : all_cells()) {
                const Vec3 point = transform_point(world, centre(cell));
                ASSERT_EQ(classifier.classify(point), membership(cells, cell));
                if (cell[0] != 0) continue;
                std::vector<Stretch> expected;
                for (int x = 0; x < lattice_size; ++x) {
                    const Membership next = membership(cells, {2 * x + 1, cell[1], cell[2]});
                    if (expected.empty() || expected.back().membership != next)
                        expected.push_back({0, 0, next});
                    expected.back().to = (x + 1.0) / lattice_size;
                }
                const Vec3 end = point + transform_vector(world, {lattice_size, 0, 0});
                expect_equal(classifier.classify(LineSegment{point, end}), expected, 1e-8);
            }
    }
}

TEST(Membership, a_tree_of_curved_leaves_agrees_with_its_boundary) {
    for (unsigned seed = 0; seed < 30; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        const auto node = [&] {
            return Vec3{1. * (random() % 3), 1. * (random() % 3), 1. * (random() % 3)};
        };
        CsgTree tree;
        std::vector<Vec3> points;
        const Mat4 world = placements()[seed % 3];
        for (int i = 0; i < 4; ++i) {
            const Vec3 at = node(), axis = Vec3::Unit(random() % 3);
            const std::array kinds{box(at, at + Vec3(2, 1, 2)), cylinder(at, 2 * axis, 1),
                                   sphere(at, 1), cone(at, axis, 1, 0), torus(at, axis, 1, 0.5)};
            const CsgTree leaf = moved(kinds[random() % kinds.size()], world);
            tree = i < 2 || random() % 2 == 0 ? tree + leaf : tree - leaf;
            points.push_back(transform_point(world, at));
        }
        const Boundary boundary = evaluate(tree, with_steps(8));
        const Classifier by_leaves(tree, with_steps(8)), by_faces(boundary);
        for (const Vec3& corner : boundary.points) ASSERT_EQ(by_leaves.classify(corner), on);
        for (int i = 0; i < 100; ++i)
            points.push_back(transform_point(world, (node() + node() + node()) / 2));
        for (const Vec3& point : points)
            ASSERT_EQ(by_leaves.classify(point), by_faces.classify(point)) << point.transpose();
        for (std::size_t i = 1; i < 30; ++i) {
            const LineSegment segment{points[i - 1], points[i]};
            expect_equal(by_leaves.classify(segment), by_faces.classify(segment), 0.01);
        }
    }
}

TEST(NullObject, is_one_without_volume) {
    for (const Mat4& world : placements()) {
        const auto is_empty = [&](const CsgTree& tree) { return is_null(moved(tree, world)); };
        EXPECT_TRUE(is_empty({}));
        EXPECT_TRUE(is_empty(cube(0, 0, 0) * cube(1, 0, 0)));
        EXPECT_TRUE(is_empty(box({0, 0, 0}, {2, 1, 1}) - cube(0, 0, 0) - cube(1, 0, 0)));
        EXPECT_TRUE(is_empty(cube(0, 0, 0) - half_space({0, 0, 1}, {0, 0, 1})));
        EXPECT_FALSE(is_empty(cube(0, 0, 0) * cube(1 - 10 * tolerance, 0, 0)));
        EXPECT_FALSE(is_empty(half_space({0, 0, 1}, {0, 0, 1}) - cube(0, 0, 0)));
        EXPECT_FALSE(is_empty(complement(cube(0, 0, 0))));
    }
}

TEST(SameObject, holds_however_a_solid_is_written) {
    const CsgTree a = box({0, 0, 0}, {2, 2, 2}), b = sphere({2, 2, 2}, 1), c = cube(1, 1, 0.5);
    const CsgTree rod = cylinder({0, 0, 0}, {0, 0, 2}, 1);
    for (const Mat4& world : placements()) {
        const auto same = [&](const CsgTree& x, const CsgTree& y) {
            return is_same(moved(x, world), moved(y, world));
        };
        EXPECT_TRUE(same(a - (b + c), a - c - b));
        EXPECT_TRUE(same(a * b, a - (a - b)));
        EXPECT_TRUE(
            same(rod, cylinder({0, 0, 1}, {0, 0, -1}, 1) + cylinder({0, 0, 1}, {0, 0, 1}, 1)));
        EXPECT_TRUE(
            same(half_space({0, 0, 1}, {0, 0, 1}), complement(half_space({0, 0, -1}, {0, 0, 1}))));
        EXPECT_FALSE(same(a - (b - c), a - b - c));
        EXPECT_FALSE(same(a, box({0, 0, 0}, {2, 2, 2 + 10 * tolerance})));
    }
}

} // namespace
} // namespace mortise::testing
