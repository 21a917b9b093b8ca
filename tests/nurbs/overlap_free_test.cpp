#include "commands/console_fixture.h"
#include "mortise/edit/overlap_free.h"
#include "mortise/primitives/bot.h"
#include "nurbs/cad_solids.h"
#include "nurbs/simple_breps.h"
#include "raytrace/oracles.h"

namespace mortise::breps {
namespace {

using namespace mortise::testing;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

CsgTree tree_of(const CadSolid& solid) {
    return CsgTree::of(primitive_of(solid.brep()));
}

/// Parts, of which the first holds the others, and their meshes.
struct Assembly {
    explicit Assembly(const std::vector<CsgTree>& trees) : scene(scene_of(trees)) {
        results = Evaluator().evaluate(scene, {}, progress);
    }

    Parting part(const PartingOptions& options = {}) {
        return part_meshes(scene, results, {}, options, progress);
    }

    std::size_t triangle_count() const {
        std::size_t count = 0;
        for (const RegionResult& result : results) count += result.boundary->triangles.size();
        return count;
    }

    double shared_volume() const {
        const auto mesh = [&](std::size_t i) {
            const Boundary& boundary = *results[i].boundary;
            return CsgTree::of(Bot(boundary.points, boundary.triangles)
                                   .transformed(scene.regions[i].world_from_region));
        };
        CsgTree others = mesh(1);
        for (std::size_t i = 2; i < results.size(); ++i) others = std::move(others) + mesh(i);
        return volume(evaluate(mesh(0) * others, {.tolerance = {.distance = 1e-9}}));
    }

    void expect_valid() const {
        for (const RegionResult& result : results) EXPECT_EQ(flaw(*result.boundary), "");
    }

    /// From meshes that overlap to valid ones that do not. Gives the growth in triangles.
    double expect_parted(const PartingOptions& options = {}) {
        const auto before = double(triangle_count());
        EXPECT_GT(shared_volume(), 1e-2);
        EXPECT_THAT(part(options).warnings(scene), IsEmpty());
        EXPECT_LT(shared_volume(), 1e-9);
        expect_valid();
        const double growth = double(triangle_count()) / before;
        ::testing::Test::RecordProperty("growth", std::to_string(growth));
        return growth;
    }

    Scene scene;
    Progress progress;
    std::vector<RegionResult> results;
};

/// A block with holes in a square of that many a side, and a tilted pin that fills each.
std::vector<CsgTree> pinned_block(int side, double play = 0) {
    std::mt19937 random(3);
    std::uniform_real_distribution tilt(-0.3, 0.3);
    CadSolid block = CadSolid::box({12.0 * side, 12.0 * side, 8});
    std::vector<CsgTree> trees(1);
    for (int i = 0; i < side * side; ++i) {
        const int row = i / side;
        const Vec3 place = 12 * Vec3(i % side - (side - 1) / 2.0, row - (side - 1) / 2.0, 0);
        const Vec3 turn{tilt(random), tilt(random), 3 * tilt(random)};
        const auto rod = [&](double radius) {
            return CadSolid::cone(radius, radius, 14).moved({0, 0, -7}).moved(place, turn);
        };
        block = block - rod(2);
        trees.push_back(tree_of(rod(2 - play)));
    }
    trees[0] = tree_of(block);
    return trees;
}

TEST(OverlapFree, a_block_with_100_tilted_pins_needs_at_most_twice_the_triangles) {
    EXPECT_LE(Assembly(pinned_block(10)).expect_parted(), 2);
}

TEST(OverlapFree, pins_with_a_little_play_are_cleared_too) {
    EXPECT_LE(Assembly(pinned_block(2, 0.01)).expect_parted(), 2);
}

TEST(OverlapFree, instances_are_parted_where_they_stand_even_if_mirrored) {
    const CadSolid pin = CadSolid::cone(2, 2, 14).moved({0, 0, -7});
    const CadSolid bush = CadSolid::cone(5, 5, 6).moved({0, 0, -3}) - pin;
    Assembly assembly(
        {tree_of(CadSolid::box({30, 30, 4}) - bush - pin), tree_of(bush), tree_of(pin)});
    for (int i = 0; i < 3; ++i)
        assembly.scene.regions[i].world_from_region =
            askew() * placement(0.2 * i, Vec3::UnitZ()) *
            Eigen::Vector4d(i == 1 ? 1 : -1, 1, 1, 1).asDiagonal();
    EXPECT_LE(assembly.expect_parted(), 2);
}

TEST(OverlapFree, a_cone_sits_in_its_seat) {
    const CadSolid plug = CadSolid::cone(2, 4, 12).moved({0, 0, -6}, {0.1, 0.2, 1});
    Assembly seat({tree_of(CadSolid::box({30, 30, 8}) - plug), tree_of(plug)});
    EXPECT_LE(seat.expect_parted(), 2);
}

TEST(OverlapFree, a_socket_is_refined_to_the_depth_and_its_ball_stays_whole) {
    const CadSolid socket =
        CadSolid::box({40, 40, 10}) - CadSolid::sphere(6).moved({0, 0, 3}, {1, 0.5, 0});
    const std::vector trees{tree_of(socket), sphere({0, 0, 3}, 6)};
    Assembly coarse(trees);
    Assembly fine(trees);
    const Boundary ball = *coarse.results[1].boundary;
    coarse.expect_parted();
    fine.expect_parted({.depth = 0.01});
    EXPECT_EQ(*fine.results[1].boundary, ball);
    const auto excess = [&](const Assembly& each) {
        return volume(*each.results[0].boundary) - socket.volume();
    };
    EXPECT_LT(excess(fine), excess(coarse));
}

TEST(OverlapFree, regions_of_other_primitives_are_parted_by_the_kernel) {
    Assembly({box({-9, -9, -2}, {9, 9, 2}) - cylinder({0, 0, -30}, {0, 0, 60}, 3),
              cylinder({0, 0, -3}, {0, 0, 6}, 3)})
        .expect_parted();
}

TEST(OverlapFree, a_true_overlap_is_reported_and_kept) {
    std::vector<CsgTree> trees = pinned_block(2);
    trees.push_back(tree_of(CadSolid::box({2, 2, 2}).moved({0, 0, 4})));
    Assembly assembly(trees);
    const Parting parting = assembly.part();
    ASSERT_EQ(parting.overlaps.size(), 1U);
    EXPECT_EQ(parting.overlaps[0].regions, (std::array<Index, 2>{0, 5}));
    EXPECT_NEAR(parting.overlaps[0].volume, 4, 1e-9);
    EXPECT_NEAR(assembly.shared_volume(), 4, 1e-9);
}

TEST(OverlapFree, a_press_fit_is_a_true_overlap_though_thinner_than_the_facets_stray) {
    EXPECT_EQ(Assembly(pinned_block(2, -0.01)).part().overlaps.size(), 4U);
}

TEST(OverlapFree, meshes_are_valid_when_time_runs_out) {
    Assembly assembly(pinned_block(2));
    EXPECT_TRUE(assembly.part({.seconds = 0}).timed_out);
    assembly.expect_valid();
}

class FacetizeParts : public ConsoleTest {};

TEST_F(FacetizeParts, makes_a_group_of_regions_in_one_step) {
    result_of("in a.s rpp 0 2 0 2 0 2; in b.s rpp 1 3 0 2 0 2; r a.r u a.s; r b.r u b.s\n"
              "g all a.r b.r; attr set a.r color 1/2/3");
    EXPECT_THAT(failure_of("facetize -t 1 all out"), HasSubstr("go with -B"));
    EXPECT_THAT(failure_of("facetize -B -t 0 all out"), HasSubstr("more than zero"));
    result_of("facetize -B -t 0.1 --max-time 1000 all out");
    EXPECT_THAT(transcript.warned, HasSubstr("/all/a.r and /all/b.r truly overlap"));
    const Scene scene = expand(editor.document.database(), std::array<std::string, 1>{"out"});
    ASSERT_EQ(scene.regions.size(), 2U);
    EXPECT_EQ(scene.regions[0].path, "/out/out_a.r");
    EXPECT_EQ(scene.regions[0].properties.colour, (Colour{1, 2, 3}));
    result_of("undo");
    EXPECT_FALSE(editor.document.database().contains("out_a.s"));
}

} // namespace
} // namespace mortise::breps
