#include "boolean/solids.h"
#include "mortise/boolean/imprint.h"
#include "mortise/math/error.h"
#include "mortise/nmg/survey.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <set>

namespace mortise::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const Vec3 x = Vec3::UnitX(), y = Vec3::UnitY(), z = Vec3::UnitZ(), origin = Vec3::Zero();

CsgTree cube(double size, const Vec3& corner = Vec3::Zero()) {
    return box(corner, corner + Vec3::Constant(size));
}

/// Each case runs along the axes, where contacts are exact, and askew, where only welding finds
/// them.
class Contact : public ::testing::TestWithParam<bool> {
protected:
    /// Circles have 12 steps: such a polygon's area is 3r², which needs no slack.
    static Boundary solve(const CsgTree& tree, int steps = 12) {
        Boundary result = evaluate(GetParam() ? moved(tree, askew()) : tree, with_steps(steps));
        EXPECT_EQ(flaw(result), "");
        return result;
    }
    static nmg::Counts counts(const Boundary& boundary) { return nmg::count(nmg::Model(boundary)); }
    static nmg::Euler euler(const Boundary& boundary) {
        return nmg::euler(nmg::Model(boundary)).value();
    }
};

INSTANTIATE_TEST_SUITE_P(, Contact, ::testing::Bool(),
                         [](const auto& info) { return info.param ? "askew" : "aligned"; });

} // namespace

TEST_P(Contact, crossed_bars_have_fourteen_faces) {
    const Boundary cross = solve(box({-25, -5, -5}, {25, 5, 5}) + box({-5, -25, -5}, {5, 25, 5}));
    EXPECT_EQ(counts(cross), (nmg::Counts{.vertices = 24, .edges = 36, .faces = 14, .shells = 1}));
    EXPECT_NEAR(volume(cross), 9000, 1e-9);
}

TEST_P(Contact, block_cut_flush_has_six_faces) {
    const Boundary block = solve(cube(10) - box({0, 0, 6}, {10, 10, 10}));
    EXPECT_EQ(counts(block).faces, 6);
    EXPECT_EQ(block.triangles.size(), 12);
    EXPECT_NEAR(volume(block), 600, 1e-10);
}

TEST_P(Contact, stacked_blocks_become_one) {
    EXPECT_EQ(solve(cube(10) + cube(10, 10 * z) + cube(10, 20 * z)).points.size(), 8);
}

TEST_P(Contact, flush_hole_removes_exactly_its_prism) {
    const Boundary plate = solve(box({-2, -2, 0}, {2, 2, 1}) - cylinder(origin, z, 1));
    EXPECT_NEAR(volume(plate), 16 - 3, 1e-12);
    EXPECT_EQ(euler(plate), (nmg::Euler{32, 48, 18, 2, 1, 1}));
}

TEST_P(Contact, void_is_a_second_shell) {
    const Boundary hollow = solve(cube(4) - cube(1, {1, 1, 1}));
    EXPECT_EQ(euler(hollow).components, 2);
    EXPECT_NEAR(volume(hollow), 63, 1e-11);
}

TEST_P(Contact, one_surface_described_in_two_ways_cancels) {
    const Mat4 spin = placement(0.3, z);
    EXPECT_THAT(solve(cylinder(origin, z, 2) - moved(cylinder(z, -z, 2), spin)).triangles,
                ::testing::IsEmpty());
    EXPECT_THAT(solve(cone(origin, z, 2, 0) - moved(cone(origin, z, 2, 0), spin)).triangles,
                ::testing::IsEmpty());
    EXPECT_THAT(solve(sphere(origin, 2) - moved(sphere(origin, 2), placement(1, x + y))).triangles,
                ::testing::IsEmpty());
    EXPECT_THAT(solve(torus(origin, z, 3, 1) - moved(torus(origin, -z, 3, 1), spin)).triangles,
                ::testing::IsEmpty());
}

TEST_P(Contact, pieces_of_one_cone_join_without_a_seam) {
    const Boundary whole =
        solve(cone(origin, 2 * z, 3, 1) + moved(cone(2 * z, z, 1, 0), placement(0.3, z)));
    EXPECT_EQ(counts(whole).faces, 13);
    EXPECT_NEAR(volume(whole), 27, 1e-9);
}

TEST_P(Contact, plugged_hole_leaves_a_plain_plate) {
    const CsgTree plate = box({-3, -3, 0}, {3, 3, 1}) - cylinder(-z, 3 * z, 1);
    EXPECT_EQ(solve(plate + moved(cylinder(origin, z, 1), placement(0.3, z))).triangles.size(), 12);
}

TEST_P(Contact, walls_of_a_thin_tube_do_not_cross) {
    const Boundary tube =
        solve(cylinder(origin, z, 10) - moved(cylinder(origin, z, 9.99), placement(0.2, z)));
    EXPECT_EQ(euler(tube).genus, 1);
    EXPECT_NEAR(volume(tube), 3 * (100 - 9.99 * 9.99), 1e-9);
}

TEST_P(Contact, cone_on_a_cylinder_shares_its_rim) {
    const Boundary pencil =
        solve(cylinder(origin, z, 1) + moved(cone(z, z, 1, 0), placement(0.2, z)));
    EXPECT_EQ(counts(pencil), (nmg::Counts{.vertices = 25, .edges = 48, .faces = 25, .shells = 1}));
}

TEST_P(Contact, solids_on_one_edge_share_it) {
    const Boundary pair = solve(cube(2) + cube(2, {2, 2, 0}));
    EXPECT_EQ(pair.points.size(), 14);
    ASSERT_EQ(nmg::non_manifold(pair).edges.size(), 1);
    EXPECT_EQ(nmg::non_manifold(pair).edges[0].faces, 4);
}

TEST_P(Contact, solids_on_one_point_share_it) {
    EXPECT_EQ(nmg::non_manifold(solve(cube(2) + cube(2, {2, 2, 2}))).vertices.size(), 1);
}

TEST_P(Contact, plane_through_two_edges_leaves_a_wedge) {
    const Boundary wedge = solve(cube(4) * half_space(x - y, origin));
    EXPECT_EQ(counts(wedge), (nmg::Counts{.vertices = 6, .edges = 9, .faces = 5, .shells = 1}));
    EXPECT_NEAR(volume(wedge), 32, 1e-10);
}

TEST_P(Contact, gap_within_the_tolerance_closes_and_one_ten_times_it_stays) {
    EXPECT_EQ(euler(solve(cube(1) + cube(1, 1.0004 * z))).components, 1);
    EXPECT_EQ(euler(solve(cube(1) + cube(1, 1.005 * z))).components, 2);
    EXPECT_NEAR(volume(solve(cube(1) - cube(1, 0.005 * z))), 0.005, 1e-12);
    EXPECT_THAT(solve(cube(1) - cube(1, 0.0004 * z)).triangles, ::testing::IsEmpty());
}

TEST_P(Contact, torus_faces_follow_the_normal_tolerance) {
    EXPECT_EQ(counts(solve(torus(origin, z, 5, 2), 6)).faces, 36);
    EXPECT_EQ(counts(solve(torus(origin, z, 5, 2), 18)).faces, 324);
    EXPECT_EQ(euler(solve(torus(origin, z, 5, 2), 36)), (nmg::Euler{1296, 2592, 1296, 0, 1, 1}));
}

TEST_P(Contact, half_spaces_alone_can_enclose_a_solid) {
    CsgTree inside = half_space(x + y + z, x);
    for (const Vec3& axis : {x, y, z}) inside = inside - half_space(axis, origin);
    EXPECT_NEAR(volume(solve(inside)), 1.0 / 6, 1e-12);
}

TEST(Boolean, welds_do_not_chain) {
    CsgTree steps;
    for (int i = 0; i < 20; ++i) steps = steps + box({i * 1.0, 0, 0}, {i + 1.0, 1, 1 + 0.0004 * i});
    const Boundary stairs = evaluate(steps);
    for (const Vec3& point : stairs.points)
        if (point.z() > 0.5) {
            EXPECT_NEAR(point.z(), 1 + 0.0004 * (point.x() - 0.5), 0.0005 + 0.0002);
        }
}

TEST(Boolean, simple_coordinates_come_out_as_they_went_in) {
    const Boundary block =
        evaluate(box({0.1, 0.2, 0.3}, {1.1, 1.2, 1.3}) - box({0, 0, 0.7}, {2, 2, 2}));
    EXPECT_EQ(bounds(block).min, Vec3(0.1, 0.2, 0.3));
    EXPECT_EQ(bounds(block).max, Vec3(1.1, 1.2, 0.7));
}

TEST(Boolean, exclusive_or_and_complement_follow_their_truth_tables) {
    const CsgTree a = cube(2), b = cube(2, x);
    EXPECT_NEAR(volume(evaluate(combine(a, Token::exclusive_or, b))), 8, 1e-12);
    CsgTree not_b = b;
    not_b.tokens.push_back(Token::complement);
    EXPECT_NEAR(volume(evaluate(a * not_b)), 4, 1e-12);
}

TEST(Boolean, empty_leaves_are_the_empty_set) {
    const CsgTree nothing = CsgTree::of(nullptr);
    EXPECT_EQ(evaluate({}), Boundary());
    EXPECT_EQ(evaluate(nothing - cube(1)), Boundary());
    EXPECT_EQ(evaluate(cube(1) * nothing), Boundary());
    EXPECT_DOUBLE_EQ(volume(evaluate(cube(1) - nothing + nothing)), 1);
}

TEST(Boolean, unbounded_solid_is_clipped_to_the_given_box) {
    const CsgTree ground = half_space(z, origin);
    EXPECT_DOUBLE_EQ(volume(evaluate(ground, {.clip = {{-1, -1, -3}, {1, 1, 5}}})), 12);
    EXPECT_THAT([&] { evaluate(ground); }, ThrowsMessage<Error>(HasSubstr("unbounded")));
}

TEST(Boolean, lopsided_tree_needs_no_recursion) {
    const CsgTree a = cube(2), b = cube(2, x);
    CsgTree deep = a;
    for (int i = 0; i < 100'000; ++i) deep = std::move(deep) + b - a;
    EXPECT_DOUBLE_EQ(volume(evaluate(deep)), 4);
}

TEST(Boolean, too_many_facets_are_refused_before_any_is_made) {
    EXPECT_THAT([] { evaluate(sphere(origin, 1), {.tolerance = {.absolute = 1e-9}}); },
                ThrowsMessage<Error>(HasSubstr("limit of 50000000")));
}

TEST(Boolean, steps_taken_from_a_coaxial_neighbour_count_towards_the_facet_limit) {
    // The disc has 2,200 steps. The ball has 100 by 50 facets, but on that axis 2,200 by 50.
    const EvaluateOptions options{.tolerance = {.absolute = 0.01, .relative = 0},
                                  .facet_limit = 20'000};
    const CsgTree disc = cylinder(-20 * z, 40 * z, 10'000);
    EXPECT_NO_THROW(evaluate(disc - sphere(100 * x, 10), options));
    EXPECT_THAT([&] { evaluate(disc - sphere(origin, 10), options); },
                ThrowsMessage<Error>(HasSubstr("limit of 20000")));
}

TEST(Boolean, every_face_remembers_its_leaf_and_surface) {
    const Boundary plate =
        evaluate(box({-2, -2, 0}, {2, 2, 1}) - cylinder(origin, z, 1), with_steps(12));
    std::map<Index, std::set<Index>> surfaces;
    for (const FaceOrigin& face : plate.faces) surfaces[face.leaf].insert(face.surface);
    EXPECT_EQ(surfaces[0].size(), 6);
    EXPECT_EQ(surfaces[1].size(), 1);
}

TEST(Imprint, gives_each_piece_its_place_with_respect_to_both) {
    const Imprint pieces = imprint(cube(2), box({1, 0, 0}, {4, 2, 1}) + cube(1, 2 * z));
    std::map<std::array<Place, 2>, double> areas;
    for (std::size_t i = 0; i < pieces.boundary.triangles.size(); ++i)
        areas[pieces.places[pieces.boundary.face_of[i]]] +=
            area({pieces.boundary.points, {pieces.boundary.triangles[i]}, {}, {}});
    using enum Place;
    EXPECT_EQ(areas, (std::map<std::array<Place, 2>, double>{{{on_shared, out}, 17},
                                                             {{on_shared, in}, 2},
                                                             {{on_shared, on_shared}, 4},
                                                             {{on_shared, on_anti_shared}, 1},
                                                             {{in, on_shared}, 4},
                                                             {{out, on_shared}, 19}}));
}

} // namespace mortise::testing
