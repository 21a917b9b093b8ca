#include "boolean/random_trees.h"
#include "boolean/solids.h"
#include "math/error_of.h"
#include "mortise/nurbs/extent.h"
#include "nurbs/cad_solids.h"
#include "nurbs/mesh_checks.h"
#include "nurbs/simple_breps.h"

#include <gmock/gmock.h>
#include <tbb/global_control.h>

namespace mortise::breps {
namespace {

using namespace nurbs;

constexpr Tolerance coarsest{.relative = 0};
constexpr Tolerance fine{.relative = 0.0005};
constexpr Tolerance five_degrees{.relative = 0, .normal = 5};

BrepMesh mesh_of(const Brep& brep, const Tolerance& tolerance) {
    return Mesher(brep, {tolerance, diameter(brep)}).mesh();
}

void expect_good_meshes(const Brep& brep) {
    for (const Tolerance& tolerance : {coarsest, Tolerance(), five_degrees, fine})
        EXPECT_EQ(mesh_flaw(brep, mesh_of(brep, tolerance), {tolerance, diameter(brep)}), "")
            << "rel " << tolerance.relative << ", norm " << tolerance.normal;
}

/// After a trip through an archive, as it would be in a database.
void expect_good_meshes(const CadSolid& solid) {
    const Brep brep = read_archive(write_archive(solid.brep()));
    ASSERT_TRUE(is_closed(brep));
    expect_good_meshes(brep);
    const Boundary boundary = as_boundary(mesh_of(brep, fine));
    EXPECT_NEAR(volume(boundary), solid.volume(), area(boundary) * fine.relative * diameter(brep));
}

CadSolid cylinder(double radius, double height) {
    return CadSolid::cone(radius, radius, height);
}

CsgTree tree_of(PrimitivePtr primitive) {
    CsgTree tree = testing::sphere(Vec3::Zero(), 1);
    tree.leaves[0].primitive = std::move(primitive);
    return tree;
}

TEST(Mesher, cuts_a_cylinder_into_the_strips_that_the_normal_tolerance_asks_for) {
    for (const CadSolid& solid : {cylinder(2, 50), cylinder(2, 50).as_splines()}) {
        const BrepMesh mesh = mesh_of(solid.brep(), five_degrees);
        EXPECT_EQ(mesh.points.size(), 2 * 36);
        EXPECT_NEAR(volume(as_boundary(mesh)), 50 * 18 * 4 * std::sin(whole_turn / 36), 1e-6);
        EXPECT_EQ(mesh_of(solid.brep(), coarsest).points.size(), 2 * 6);
    }
}

TEST(Mesher, closes_seams_and_poles) {
    for (const CadSolid& solid :
         {CadSolid::sphere(3), CadSolid::cone(3, 0, 1), CadSolid::torus(30, 1),
          CadSolid::box({9, 8, 7}).rounded(1), CadSolid::vase(1)}) {
        expect_good_meshes(solid);
        expect_good_meshes(solid.as_splines());
    }
    expect_good_meshes(CadSolid::loft(1));
}

TEST(Mesher, keeps_thin_walls_and_narrow_faces_apart) {
    expect_good_meshes(cylinder(10, 5) - cylinder(9.98, 9).moved({0, 0, -2}, {0, 0, 0.3}));
    expect_good_meshes(CadSolid::sphere(10) - CadSolid::sphere(9.9).moved({0, 0, 0}, {1, 2, 3}));
    // A hole close to the rim, a crescent, and a crescent-shaped hole.
    expect_good_meshes(cylinder(10, 1) - cylinder(0.2, 3).moved({6.9, 6.9, -1}));
    const CadSolid crescent = cylinder(10, 3) - cylinder(10, 3).moved({0.2, 0.1, 0});
    expect_good_meshes(crescent);
    expect_good_meshes(CadSolid::box({30, 30, 1}).moved({0, 0, 1}) - crescent);
}

TEST(Mesher, is_right_at_2_mm_and_at_20_m) {
    for (const double size : {2.0, 20000.0})
        expect_good_meshes(
            (CadSolid::sphere(size / 2) - cylinder(size / 9, size).moved({size / 7, 0, 0}))
                .moved(Vec3::Constant(10 * size)));
}

TEST(Mesher, closes_the_gaps_between_edges_and_faces) {
    Brep brep = CadSolid::box({9, 8, 7}).rounded(1).brep();
    std::mt19937 random(1);
    std::uniform_real_distribution<double> gap(-0.002, 0.002);
    const auto jolt = [&] { return Vec3{gap(random), gap(random), gap(random)}; };
    for (Vec3& vertex : brep.vertices) vertex += jolt();
    for (Edge& edge : brep.edges)
        edge.curve = edge.curve.transformed(Eigen::Affine3d(Eigen::Translation3d(jolt())).matrix());
    expect_good_meshes(brep);
}

TEST(Mesher, follows_a_crease_within_a_face) {
    const Curve zigzag(Spline{{1, {0, 0, 1, 2, 2}},
                              {weighted({1, 0, 0}), weighted({3, 0, 1}), weighted({2, 0, 3})}});
    const Brep sheet = sheet_brep(Surface(Revolution{.profile = zigzag, .angles = {0, 3}}));
    expect_good_meshes(sheet);
    EXPECT_LT(mesh_of(sheet, five_degrees).triangles.size(), 400);
}

TEST(Mesher, names_faces_that_really_cross) {
    const Curve curl(Spline{
        {3, {0, 0, 0, 0, 1, 1, 1, 1}},
        {weighted({0, 0, 0}), weighted({9, 5, 0}), weighted({-5, 5, 0}), weighted({4, 0, 0})}});
    const Brep sheet =
        sheet_brep(Surface(SumSurface{{curl, Curve(Spline::line({0, 0, 0}, {0, 0, 3}))}}));
    EXPECT_THAT(mesh_of(sheet, {}).crossing_faces, ::testing::ElementsAre(0));
}

TEST(Mesher, refuses_faces_that_cross_all_over) {
    // Sheets fanned out about a line through their middles, so that each crosses all the others.
    Brep fan;
    for (Index k = 0; k < 100; ++k) {
        const Vec3 across(std::cos(0.03 * k), std::sin(0.03 * k), 0);
        Brep sheet = sheet_brep(Surface(PlaneSurface{-across / 2, across, Vec3::UnitZ()}));
        for (Edge& edge : sheet.edges)
            for (Index& vertex : edge.vertices) vertex += 4 * k;
        for (Trim& trim : sheet.faces[0].loops[0]) {
            trim.edge += 4 * k;
            trim.vertex += 4 * k;
        }
        fan.vertices.insert(fan.vertices.end(), sheet.vertices.begin(), sheet.vertices.end());
        fan.edges.insert(fan.edges.end(), sheet.edges.begin(), sheet.edges.end());
        fan.faces.push_back(sheet.faces[0]);
    }
    EXPECT_EQ(error_of([&] { mesh_of(fan, {}); }),
              "its faces cross all over; it is probably damaged");
}

TEST(Mesher, gives_good_meshes_of_random_solids) {
    for (const unsigned seed : testing::seeds(12)) {
        SCOPED_TRACE(seed);
        expect_good_meshes(CadSolid::random(seed));
    }
}

TEST(Mesher, turns_no_triangle_over_at_the_tip_of_a_trimmed_cone) {
    for (const unsigned seed : {35, 50, 58}) {
        SCOPED_TRACE(seed);
        expect_good_meshes(CadSolid::random(seed));
    }
}

TEST(Mesher, keeps_normals_on_a_trimmed_torus_and_on_a_ribbon) {
    for (const unsigned seed : {36, 96, 145}) {
        const Brep brep = CadSolid::random(seed).brep();
        EXPECT_EQ(mesh_flaw(brep, mesh_of(brep, five_degrees), {five_degrees, diameter(brep)}), "")
            << seed;
    }
}

TEST(Mesher, lets_no_diagonal_of_one_face_lie_along_an_edge_of_another) {
    const Brep brep = CadSolid::random(75).brep();
    EXPECT_EQ(mesh_flaw(brep, mesh_of(brep, coarsest), {coarsest, diameter(brep)}), "");
}

TEST(BrepSolid, whose_faces_cross_in_a_wide_gap_has_a_mesh_that_does_not) {
    const Brep brep = CadSolid::random(40).brep();
    ASSERT_THAT(mesh_of(brep, five_degrees).crossing_faces, ::testing::ElementsAre(1, 2));
    const Boundary boundary = evaluate(tree_of(primitive_of(brep)), {five_degrees});
    EXPECT_EQ(testing::flaw(boundary), "");
    EXPECT_EQ(testing::self_intersection(boundary), "");
}

TEST(BrepSolid, stops_meshing_when_it_is_cancelled) {
    Progress cancelled;
    cancelled.cancel();
    const PrimitivePtr block = primitive_of(CadSolid::box({9, 8, 7}).rounded(1).brep());
    EXPECT_THROW(block->watched_shape(fine, cancelled), Cancelled);
}

TEST(Mesher, says_where_each_point_is_and_refines_locally) {
    const Brep brep = CadSolid::box({9, 8, 7}).rounded(2).brep();
    const Accuracy accuracy({}, diameter(brep));
    Mesher mesher(brep, accuracy);
    const BrepMesh before = mesher.mesh();
    Index worst = 0;
    for (Index i = 0; i < before.triangles.size(); ++i)
        if (mesher.deviation(i) > mesher.deviation(worst)) worst = i;
    const Facet facet = before.facets[worst];
    EXPECT_TRUE(mesher.refine({&worst, 1}));
    const std::array<Site, 2> wanted{
        {{Site::Kind::face, facet.face, (facet.uv[0] + facet.uv[1] + 2 * facet.uv[2]) / 4},
         {Site::Kind::edge, 0, {brep.edges[0].curve.domain().at(0.123), 0}}}};
    EXPECT_TRUE(mesher.add_points(wanted));

    const BrepMesh after = mesher.mesh();
    EXPECT_EQ(mesh_flaw(brep, after, accuracy), "");
    EXPECT_LT(after.triangles.size(), before.triangles.size() + 40);
    for (const Site& site : wanted)
        EXPECT_EQ(std::ranges::count_if(after.sites,
                                        [&](const Site& each) {
                                            return each.index == site.index &&
                                                   each.parameters == site.parameters;
                                        }),
                  1);
    for (std::size_t i = 0; i < after.triangles.size(); ++i)
        for (int k = 0; k < 3; ++k)
            EXPECT_LT((brep.faces[after.facets[i].face].surface.at(after.facets[i].uv[k]).point -
                       after.points[after.triangles[i][k]])
                          .norm(),
                      1e-6);
}

TEST(Mesher, does_not_depend_on_the_number_of_threads) {
    const Brep brep = (CadSolid::box({9, 8, 7}).rounded(1) - CadSolid::sphere(4.2)).brep();
    const BrepMesh shared = mesh_of(brep, five_degrees);
    const tbb::global_control one(tbb::global_control::max_allowed_parallelism, 1);
    const BrepMesh alone = mesh_of(brep, five_degrees);
    EXPECT_EQ(alone.points, shared.points);
    EXPECT_EQ(alone.triangles, shared.triangles);
}

TEST(BrepSolid, takes_a_stretch_and_a_mirror) {
    const PrimitivePtr egg =
        primitive_of(ball_brep(1))->transformed(Eigen::Vector4d(1, -2, 3, 1).asDiagonal());
    const Brep& brep = static_cast<const BrepSolid&>(*egg).brep();
    expect_good_meshes(brep);
    EXPECT_NEAR(volume(as_boundary(mesh_of(brep, fine))), 4 * whole_turn, 0.1);
}

TEST(BrepSolid, welds_like_the_primitive_that_it_equals) {
    const std::pair<CadSolid, CsgTree> twins[] = {
        {cylinder(2, 5), testing::cylinder({0, 0, 0}, {0, 0, 5}, 2)},
        {CadSolid::cone(2, 0, 5), testing::cone({0, 0, 0}, {0, 0, 5}, 2, 0)},
        {CadSolid::sphere(2), testing::sphere({0, 0, 0}, 2)},
        {CadSolid::torus(5, 2), testing::torus({0, 0, 0}, {0, 0, 1}, 5, 2)},
        {CadSolid::box({2, 4, 6}), testing::box({-1, -2, -3}, {1, 2, 3})}};
    for (const auto& [solid, twin] : twins) {
        const CsgTree brep = tree_of(primitive_of(solid.as_splines().brep()));
        EXPECT_GT(volume(evaluate(brep)), 0.8 * solid.volume());
        EXPECT_EQ(evaluate(testing::moved(brep - twin, testing::askew())).triangles.size(), 0);
    }
}

TEST(BrepSolid, that_is_a_shaft_or_a_tube_is_a_lathe) {
    const CadSolid shaft = cylinder(3, 2) + CadSolid::cone(2, 0, 6).moved({0, 0, 2});
    const CadSolid tube = cylinder(3, 2) - cylinder(1, 2);
    for (const CadSolid& solid : {shaft, tube}) {
        const PrimitivePtr primitive = primitive_of(solid.moved({1, 2, 3}, {3, 2, 1}).brep());
        EXPECT_TRUE(std::holds_alternative<Lathe>(primitive->shape({})));
        const double polygon = 36 * std::sin(whole_turn / 36) / whole_turn;
        EXPECT_NEAR(volume(evaluate(tree_of(primitive), {five_degrees})), polygon * solid.volume(),
                    1e-6);
    }
    const CadSolid hollow = cylinder(3, 4) - cylinder(1, 1).moved({0, 0, 1});
    EXPECT_NEAR(volume(evaluate(tree_of(primitive_of(hollow.brep())), {fine})), hollow.volume(),
                0.4);
}

TEST(BrepSolid, joins_flush_along_its_planes) {
    const CadSolid block = CadSolid::box({10, 10, 4}) - cylinder(1, 9).moved({2, 1, -4});
    const CsgTree lid = testing::box({-5, -5, 2}, {5, 5, 3});
    const Boundary joined =
        evaluate(testing::moved(tree_of(primitive_of(block.brep())) + lid, testing::askew()),
                 testing::with_steps(12));
    EXPECT_EQ(testing::flaw(joined), "");
    EXPECT_NEAR(volume(joined), 500 - 3 * 4, 1e-6);
    EXPECT_NEAR(area(joined), 400 + 4 * 24 * std::sin(whole_turn / 24), 1e-6);
}

TEST(BrepSolid, keeps_small_holes_round_at_a_relative_tolerance) {
    const auto plate =
        primitive_of((CadSolid::box({100, 100, 2}) - cylinder(1, 9).moved({0, 0, -4})).brep());
    EXPECT_EQ(std::get<Mesh>(plate->shape({})).points.size(), 8 + 2 * 16);
}

TEST(BrepSolid, that_is_open_is_a_slab) {
    const Brep tube = cylinder(10, 20)
                          .faces([](const Vec3& middle) { return std::abs(middle.z() - 10) < 1; })
                          .brep();
    const auto plate = primitive_of(tube, {.thickness = 0.5});
    EXPECT_TRUE(plate->is_plate());
    const Boundary slab = evaluate(tree_of(plate), {five_degrees});
    EXPECT_EQ(testing::flaw(slab), "");
    EXPECT_NEAR(volume(slab), whole_turn * 10 * 20 * 0.5, 2);
    EXPECT_NEAR(area(evaluate(tree_of(primitive_of(tube)), {five_degrees})),
                2 * whole_turn * 10 * 20, 5);
}

} // namespace
} // namespace mortise::breps
