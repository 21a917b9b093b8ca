#include "mortise/io/shot_text.h"
#include "oracles.h"

#include <gmock/gmock.h>

#include <cstdlib>
#include <sstream>

namespace {

thread_local std::size_t allocations = 0;

} // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations;
    if (void* memory = std::malloc(size)) return memory;
    throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

namespace mortise::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const Ray along_x{{0, 0.5, 0.5}, Vec3::UnitX()};

CsgTree bar(double from, double to) {
    return box({from, 0, 0}, {to, 1, 1});
}

/// A slab that is no thicker than the tolerance, which an arb8 cannot be.
CsgTree film(double at) {
    return cylinder({at, 0.5, 0.5}, {1e-4, 0, 0}, 3);
}

/// Such as "1..2:0 2..3:0,1".
std::string described(Scene scene, const Ray& ray = along_x, std::size_t count = all_partitions) {
    const RayScene prepared(std::move(scene));
    Shotline shotline;
    Tracer(prepared).shoot(ray, shotline, count);
    std::ostringstream text;
    for (const Partition& part : shotline) {
        text << (&part == &shotline[0] ? "" : " ") << part.in.distance << ".." << part.out.distance;
        for (const Index& region : part.regions)
            text << (&region == part.regions.data() ? ':' : ',') << region;
    }
    return text.str();
}

TEST(Partitions, flush_faces_fuse_within_the_tolerance) {
    EXPECT_EQ(described(scene_of({bar(1, 2) + bar(2.0003, 3)})), "1..3:0");
    EXPECT_EQ(described(scene_of({bar(1, 2) + bar(2.001, 3)})), "1..2:0 2.001..3:0");
    EXPECT_EQ(described(scene_of({bar(1, 4) - bar(1.0003, 2) - bar(2.0003, 3)})), "3..4:0");
    EXPECT_EQ(described(scene_of({bar(1, 2) * bar(1.9997, 3)})), "");
    EXPECT_EQ(described(scene_of({bar(1, 2), bar(1.9997, 3), bar(3.0003, 4)})),
              "1..2:0 2..3:1 3..4:2");
}

TEST(Partitions, a_thin_solid_is_kept_only_if_it_stands_clear_and_never_cuts) {
    EXPECT_EQ(described(scene_of({film(1), bar(2, 3)})), "1..1.0001:0 2..3:1");
    EXPECT_EQ(described(scene_of({film(1.9997), film(2.5), film(3.0002), bar(2, 3)})), "2..3:3");
    EXPECT_EQ(described(scene_of({bar(2, 3) - film(2.5)})), "2..3:0");
    EXPECT_EQ(described(scene_of({film(2.5) - bar(2, 3)})), "");
    EXPECT_EQ(described(scene_of({film(2.5) * bar(2, 3)})), "2.5..2.5001:0");
}

TEST(Partitions, the_earlier_region_wins_an_overlap_unless_it_is_air) {
    Scene scene = scene_of({bar(2, 4), bar(1, 3), bar(2, 5)});
    EXPECT_EQ(described(scene), "1..2:1 2..3:0,1,2 3..4:0,2 4..5:2");
    EXPECT_EQ(described(scene, {{6, 0.5, 0.5}, -Vec3::UnitX()}),
              "1..2:2 2..3:0,2 3..4:0,1,2 4..5:1");
    scene.regions[0].properties.air_code = 1;
    EXPECT_EQ(described(scene), "1..2:1 2..3:1,2,0 3..4:2,0 4..5:2");
}

TEST(Partitions, the_winner_of_flush_entries_is_the_first_hit_singly_and_in_packets) {
    Scene scene = scene_of({bar(1, 3), bar(1.0002, 2), bar(1, 2), bar(4, 5)});
    scene.regions[0].properties.air_code = 1;
    const RayScene prepared(std::move(scene));
    Tracer tracer(prepared);
    const std::vector rays(packet_size, along_x);
    std::vector<Hit> hits(packet_size);
    for (const auto& [skipped, winner] : {std::pair<std::vector<std::uint8_t>, Index>{{}, 1},
                                          {{0, 1, 1, 0}, 0},
                                          {{1, 1, 1, 0}, 3}}) {
        tracer.first_hits(rays, hits, skipped);
        EXPECT_EQ(hits[9].region, winner);
        EXPECT_EQ(tracer.first_hit(along_x, unreached, skipped).region, winner);
    }
}

TEST(Partitions, a_ray_that_starts_inside_keeps_the_entry_behind_it) {
    EXPECT_EQ(described(scene_of({bar(-9, -8) + bar(-5, -2) + bar(-2, 1)})), "-5..1:0");
    EXPECT_EQ(described(scene_of({bar(-9, 1) - bar(-5, -4) - bar(-8, -7)})), "-4..1:0");
    EXPECT_EQ(described(scene_of({bar(-1, 0.0003), bar(2, 3)})), "2..3:1");
    EXPECT_EQ(described(scene_of({bar(-0.0003, 1)})), "0..1:0");
}

TEST(Partitions, half_spaces_have_infinite_ends) {
    EXPECT_EQ(described(scene_of({half_space(-Vec3::UnitX(), {2, 0, 0}) - bar(3, 4)})),
              "2..3:0 4..inf:0");
    EXPECT_EQ(described(scene_of({half_space(Vec3::UnitZ(), {0, 0, 1}), bar(1, 2)})),
              "-inf..1:0 1..2:0,1 2..inf:0");
    EXPECT_EQ(described(scene_of({half_space(Vec3::UnitZ(), {0, 0, 0})})), "");
}

TEST(Partitions, the_first_few_are_whole) {
    const Scene scene = scene_of({bar(1, 2) + bar(3, 4) + bar(2, 3), bar(5, 6), bar(7, 8)});
    EXPECT_EQ(described(scene, along_x, 1), "1..4:0");
    EXPECT_EQ(described(scene, along_x, 2), "1..4:0 5..6:1");
}

TEST(Partitions, a_ray_in_a_shared_face_is_in_just_one_of_the_solids) {
    const CsgTree lower = box({1, 0, -1}, {2, 1, 0});
    const CsgTree upper = box({1, 0, 0}, {2, 1, 1});
    for (int turn = 0; turn < 20; ++turn) {
        const Mat4 place =
            placement(0.37 * turn, Vec3(1, turn, 3).normalized(), {100, 20.0 * turn, 0});
        const Ray ray{(place * Eigen::Vector4d(0, 0.5, 0, 1)).head<3>(), place.col(0).head<3>()};
        EXPECT_THAT(described(scene_of({moved(lower, place), moved(upper, place)}), ray),
                    ::testing::AnyOf("1..2:0", "1..2:1"));
        EXPECT_EQ(described(scene_of({moved(lower + upper, place)}), ray), "1..2:0");
        EXPECT_EQ(described(scene_of({moved(upper - box({0, 0, 0}, {3, 1, 2}), place)}), ray), "");
    }
}

TEST(Partitions, a_hit_names_its_leaf_and_a_cut_has_the_reversed_normal) {
    const RayScene scene(scene_of({bar(1, 9) - sphere({5, 0.5, -0.1}, 1)}));
    Shotline shotline;
    Tracer(scene).shoot(along_x, shotline);
    ASSERT_EQ(shotline.size(), 2U);
    EXPECT_EQ(scene.leaf(shotline[0].in).primitive->type().name, "arb8");
    EXPECT_EQ(shotline[0].out.leaf, 1U);
    EXPECT_TRUE(scene.normal(along_x, shotline[0].out).isApprox(Vec3(0.8, 0, -0.6), 1e-9));
    EXPECT_TRUE(scene.normal(along_x, shotline[1].in).isApprox(Vec3(-0.8, 0, -0.6), 1e-9));
}

TEST(Partitions, a_tree_may_be_of_any_depth) {
    // Each bar is cut by all that came before it.
    CsgTree tree = bar(1, 2);
    constexpr int depth = 20'000;
    for (int level = 0; level < depth; ++level) {
        tree.tokens.push_back(Token::complement);
        tree = std::move(tree) * bar(1, 3);
    }
    EXPECT_EQ(described(scene_of({tree})), "1..2:0");
}

TEST(Partitions, many_instances_of_a_large_region_share_its_hierarchy) {
    CsgTree comb = bar(1, 1.5);
    for (int tooth = 2; tooth <= 400; ++tooth) comb = std::move(comb) + bar(tooth, tooth + 0.5);
    Scene scene = scene_of({comb});
    for (int copy = 1; copy < 400; ++copy) {
        scene.regions.push_back(scene.regions[0]);
        scene.regions.back().world_from_region(1, 3) = 2 * copy;
    }
    EXPECT_EQ(described(scene, {{398.75, 20.5, 0.5}, Vec3::UnitX()}),
              "0.25..0.75:10 1.25..1.75:10");
}

TEST(Partitions, an_empty_scene_is_missed) {
    std::mt19937 random(1);
    const RayScene scene(scene_of({CsgTree{}, CsgTree::of(nullptr), bar(1, 2) * bar(3, 4)}));
    EXPECT_THAT(ends_along(scene, along_x.origin, along_x.direction), IsEmpty());
    EXPECT_EQ(query_fault(scene, coherent_rays({Vec3::Zero(), Vec3::Ones()}, 2, random)), "");
}

TEST(Partitions, shots_allocate_nothing_once_the_tracer_is_warm) {
    const CsgTree ring = torus({2, 0, 0}, Vec3::UnitZ(), 2, 1);
    const RayScene scene(
        scene_of({ring - bar(0, 1) - bar(3, 4), combine(ring, Token::exclusive_or, bar(0, 5))}));
    std::mt19937 random(1);
    const std::vector<Ray> rays = coherent_rays({{-1, -3, -1}, {5, 3, 1}}, 4, random);
    Tracer tracer(scene);
    std::vector<Shotline> shotlines(rays.size());
    std::vector<Hit> hits(rays.size());
    const auto allocations_of_a_round = [&] {
        const std::size_t before = allocations;
        tracer.shoot(rays, shotlines);
        tracer.first_hits(rays, hits);
        for (const Ray& ray : rays) {
            tracer.shoot(ray, shotlines[0], 2);
            if (const Hit hit = tracer.first_hit(ray)) scene.curvature(ray, hit);
        }
        return allocations - before;
    };
    EXPECT_GT(allocations_of_a_round(), 0U);
    EXPECT_EQ(allocations_of_a_round(), 0U);
}

TEST(ShotStream, answers_each_line_as_it_is_completed) {
    Scene scene = scene_of({half_space(-Vec3::UnitX(), {12.5, 0, 0})});
    scene.regions[0].path = "/a\"\\\t\xE9";
    const RayScene prepared(std::move(scene));
    ShotStream stream(prepared, all_partitions);
    EXPECT_EQ(stream.feed("\xEF\xBB\xBF# rays\r\n\r\n0 0 0 5 ").json, "");
    EXPECT_EQ(stream.feed("0 0\r\n0 0 0 -1").json,
              R"({"partitions": [{"in": 12.5, "out": 1e+30, "regions": ["/a\"\\\u0009é"], )"
              R"("in_normal": [-1,0,0], "out_normal": [1,0,0]}]})"
              "\n");
    EXPECT_EQ(stream.feed(" 0 0").json, "");
    EXPECT_EQ(stream.feed("").json, "{\"partitions\": []}\n");
}

TEST(ShotStream, a_bad_line_gets_an_error_with_its_number_and_the_rest_go_on) {
    const RayScene scene(scene_of({bar(1, 2)}));
    ShotStream stream(scene, all_partitions);
    EXPECT_THAT(stream.feed("\n0 0 0 0 0 0\n").errors,
                ElementsAre("line 2: the direction is zero"));
    const ShotStream::Answers answers = stream.feed("1 2 3\n0 0 0 nan 0 1\n0 .5 .5 1e-320 0 0\n");
    EXPECT_THAT(answers.errors, ElementsAre(HasSubstr("line 3: a ray is six numbers"),
                                            "line 4: \"nan\" is not a number"));
    EXPECT_EQ(std::ranges::count(answers.json, '\n'), 3);
    EXPECT_THAT(answers.json, HasSubstr(R"("in": 1, "out": 2)"));
}

} // namespace
} // namespace mortise::testing
