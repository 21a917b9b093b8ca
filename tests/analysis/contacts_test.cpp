#include "analysis/analysis_fixture.h"
#include "mortise/analysis/contacts.h"
#include "mortise/raytrace/tracer.h"

#include <set>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class ContactsTest : public AnalysisTest {
protected:
    /// Each solid is a primitive, or two of which the second is subtracted. The answer must be the
    /// same in either order, wherever the pair stands, and however it has come to stand there.
    void expect_contact(const std::string& first, const std::string& second,
                        const std::string& kind, double size = -1, double slack = 1e-6) {
        std::mt19937 random(7);
        for (int trial = 0; trial < 6; ++trial) {
            SCOPED_TRACE(fmt::format("{} with {}, trial {}", first, second, trial));
            open("");
            add_region("a", first);
            add_region("b", second);
            result_of(trial % 2 == 0 ? "g pair a b" : "g pair b a");
            if (trial >= 2)
                result_of("g all pair; putmat all/pair " + text_of(random_motion(random)));
            if (trial >= 4) result_of("push all");
            const std::vector<std::string> rows = rows_of("contacts", 1);
            ASSERT_EQ(rows.empty() ? "none" : rows[0], kind);
            if (size >= 0) {
                EXPECT_NEAR(number(0, kind == "volume" ? "Volume"
                                      : kind == "face" ? "Area"
                                                       : "Length"),
                            size, slack * size);
            }
        }
    }

    void add_region(const std::string& name, const std::string& solid) {
        const std::size_t bar = solid.find('|');
        result_of(fmt::format("in {0}.s {1}; r {0} u {0}.s", name, solid.substr(0, bar)));
        if (bar != std::string::npos)
            result_of(fmt::format("in {0}.cut {1}; r {0} - {0}.cut", name, solid.substr(bar + 1)));
    }

    double volume_of(const std::string& path) {
        result_of("mass -air " + path);
        return number(0, "Volume");
    }

    const std::string block = "rpp -20 20 -20 20 -10 0";
    const std::string drilled = block + " | rcc 0 0 -10 0 0 10 5";
    const std::string cup = "rpp -20 20 -20 20 -20 0 | sph 0 0 0 10";
};

TEST_F(ContactsTest, blocks_meet_in_each_dimension) {
    expect_contact(block, "rpp 19 30 18 30 -3 5", "volume", 6);
    expect_contact(block, "rpp -1 1 -1 1 -3 -2", "volume", 4);
    expect_contact(block, "rpp 10 30 15 30 0 5", "face", 50);
    expect_contact(block, "rpp 20 30 10 30 0 5", "edge", 10);
    expect_contact(block, "rpp 20 30 20 30 0 5", "point");
    expect_contact(block, "arb4 1 2 0  0 0 5  5 0 5  0 5 5", "point");
    expect_contact(block, "rpp 10 30 15 30 0.0003 5", "face", 50);
    expect_contact(block, "rpp 10 30 15 30 0.005 5", "none");
    expect_contact(block, "rpp 10 30 15 30 -0.005 5", "volume", 0.25);
}

TEST_F(ContactsTest, faceting_makes_no_pin_overlap_its_hole) {
    expect_contact(drilled, "rec 0 0 -15 0 0 30 3 4 0 -4 3 0", "face", 100 * pi, 0.02);
    expect_contact(drilled, "rcc 0 0 -15 0 0 30 4.99", "none");
    expect_contact(drilled, "rcc 0.004 0.003 -10 0 0 10 4.99", "none");
    expect_contact(drilled, "rcc 0.006 0.008 -15 0 0 30 4.99", "edge");
    expect_contact(drilled, "rcc 0.6 0.8 -15 0 0 30 4", "edge");
    expect_contact(drilled, "rcc 0 0 0 0 0 30 5", "edge");
    expect_contact(drilled, "rcc 0 0 -15 0 0 30 5.01", "volume", 10 * pi * 0.1001, 0.1);
    expect_contact(drilled, "rpp -3 3 -4 4 -15 5", "edge");
    expect_contact(drilled, "rpp -3 3 -3.99 3.99 -15 5", "none");
}

TEST_F(ContactsTest, tangent_surfaces_touch_wherever_their_facets_fall) {
    const std::string askew = "  3 4 0  -2.4 1.8 4  3.2 -2.4 3";
    expect_contact(block, "ell 1 2 5" + askew, "point");
    expect_contact(block, "ell 1 2 5.003" + askew, "none");
    expect_contact(block, "rec -5 0 5  10 0 0  0 3 4  0 -4 3", "edge");
    expect_contact(block, "tor 0 0 2  0 0 1  10 2", "edge");
    expect_contact(block, "rec 0 0 3  0 -6 8  3 3.2 2.4  -4 2.4 1.8", "point");
    expect_contact(cup, "ell 0 0 -5" + askew, "point");
    expect_contact(cup, "sph 0.06 0 -0.08 9.9", "point");
    expect_contact(cup, "sph 0.03 0 -0.04 9.9", "none");
    expect_contact(cup, "sph 0 0 0 10", "face");
    expect_contact(drilled, "sph 0 0 12 13", "edge");
    expect_contact("sph 0 0 0 3", "sph 2 3 6 4", "point");
    expect_contact("rcc -9 0 0 18 0 0 2", "rec 1 -9 7  0 18 0  3 0 4  -4 0 3", "point");
}

TEST_F(ContactsTest, an_overlap_that_the_facets_miss_is_found_and_measured) {
    const double depth = 0.01, cap = pi * depth * depth * (5 - depth / 3);
    expect_contact(block, "ell 1 2 4.99  3 4 0  -2.4 1.8 4  3.2 -2.4 3", "volume", cap, 0.2);
    const double segment = 4.0 / 3 * depth * std::sqrt(2 * 5 * depth);
    expect_contact(block, "rec -5 0 4.99  10 0 0  0 3 4  0 -4 3", "volume", 10 * segment, 0.25);
}

TEST_F(ContactsTest, a_model_stands_on_an_unbounded_ground) {
    expect_contact("half 0 0 1 -10", block, "face", 1600);
    expect_contact("half 0 0 1 -9", block, "volume", 1600);
}

TEST_F(ContactsTest, air_counts_only_when_asked_for_and_then_gives_way) {
    add_region("air", "rpp 0 10 0 10 0 10");
    add_region("wall", "rpp 9 20 0 10 0 10");
    result_of("attr set air aircode 2; g all air wall");
    EXPECT_THAT(rows_of("rtcheck", 1), IsEmpty());
    EXPECT_THAT(rows_of("check overlaps -air", 3), ElementsAre("volume /all/air /all/wall"));
    result_of("unoverlap -all -air");
    EXPECT_DOUBLE_EQ(volume_of("air"), 900);
}

/// The pairs that rays find claiming one stretch.
std::set<std::pair<Index, Index>> overlaps_by_rays(const Scene& scene, std::mt19937& random) {
    const RayScene prepared(scene);
    Tracer tracer(prepared);
    Shotline shotline;
    std::uniform_real_distribution<double> any(-1, 1);
    std::set<std::pair<Index, Index>> pairs;
    for (int i = 0; i < 20'000; ++i) {
        const Vec3 way = Vec3{any(random), any(random), any(random)}.normalized();
        tracer.shoot({25 * Vec3{any(random), any(random), any(random)} - 100 * way, way}, shotline);
        for (const Partition& partition : shotline)
            for (const Index a : partition.regions)
                for (const Index b : partition.regions)
                    if (a < b && partition.length() > 0.05) pairs.emplace(a, b);
    }
    return pairs;
}

TEST_F(ContactsTest, random_scenes_agree_with_rays_and_are_mended_whole) {
    const std::array<std::string, 5> solids{
        "sph 0 0 0 7", "tor 0 0 0 0 0 1 8 3", "rpp -6 6 -4 4 -9 9 | sph 5 0 0 6",
        "trc 0 0 -8 0 0 16 7 3 | rcc 0 0 -8 0 0 16 2", "rpp -9 9 -9 9 0 2"};
    for (unsigned seed = 0; seed < 5; ++seed) {
        SCOPED_TRACE(seed);
        std::mt19937 random(seed);
        open("");
        for (std::size_t i = 0; i < solids.size(); ++i)
            add_region(fmt::format("r{}", i), solids[i]);
        for (int i = 0; i < 12; ++i)
            result_of(fmt::format("g g{0} r{1}; putmat g{0}/r{1} {2}; g all g{0}", i,
                                  random() % solids.size(), text_of(random_motion(random, 14))));
        Progress progress;
        std::set<std::pair<Index, Index>> missed = overlaps_by_rays(scene_of("all"), random);
        EXPECT_FALSE(missed.empty());
        for (const auto& [a, b, meeting] :
             find_contacts(solve_for_contacts(scene_of("all"), editor.evaluator, {}, progress),
                           progress)
                 .list) {
            EXPECT_TRUE(missed.erase({a, b}) == 1 || meeting->size < 2) << a << " with " << b;
        }
        EXPECT_THAT(missed, IsEmpty());
        EXPECT_THAT(rows_of("unoverlap -all all; contacts -overlaps all", 3), IsEmpty());
        EXPECT_THAT(overlaps_by_rays(scene_of("all"), random), IsEmpty());
    }
}

TEST_F(ContactsTest, the_fix_subtracts_only_what_reaches_and_is_one_step_back) {
    result_of("in a rpp 0 10 0 10 0 10; r a.r u a; in near rpp 8 20 0 10 0 10; in far rpp 30 40 0 "
              "10 0 10;"
              "in flush rpp 0 10 10 20 0 10; in hole rpp 0 30 4 6 4 6; in notch rpp 15 20 0 1 0 1;"
              "r b.r u near - hole - notch u far u flush; g all a.r b.r");
    const Database before = editor.document.database();
    const std::string fix = report_of("contacts").rows[0].actions[0].command;
    EXPECT_THAT(rows_of(fix, 1), ElementsAre("face"));
    EXPECT_EQ(result_of("get a.r tree"), "- {l a} {- {l near} {l hole}}");
    EXPECT_DOUBLE_EQ(volume_of("a.r"), 1000 - 2 * 96);
    EXPECT_THAT(result_of("unoverlap all/a.r all/b.r"), HasSubstr("do not overlap"));
    result_of("undo");
    EXPECT_THAT(editor.document.database().changes_since(before), IsEmpty());
    EXPECT_THAT(failure_of("unoverlap all all/b.r"), HasSubstr("not two regions"));
}

TEST_F(ContactsTest, the_fix_changes_one_instance_under_scales_and_mirrors) {
    result_of("in a rpp 0 10 0 10 0 10; r a.r u a; g sub a.r; in b rpp 0 1 0 1 0 1; r b.r u b;"
              "put all comb tree {u {u {l sub} {l sub {-1 0 0 -10 0 1 0 0 0 0 1 0 0 0 0 0.5}}}"
              "                     {l b.r {0 1 0 -6 1 0 0 0 0 0 1 0 0 0 0 0.25}}}");
    EXPECT_THAT(rows_of("contacts all", 4), ElementsAre("volume /all/sub@1/a.r /all/b.r 64"));
    EXPECT_THAT(result_of("unoverlap all/sub@1/a.r all/b.r"), HasSubstr("copy a2.r"));
    EXPECT_THAT(rows_of("contacts all", 3), ElementsAre("face /all/sub2/a2.r /all/b.r"));
    EXPECT_DOUBLE_EQ(volume_of("all/sub"), 1000);
    EXPECT_DOUBLE_EQ(volume_of("all/sub2"), 8000 - 64);
}

TEST_F(ContactsTest, an_overlap_within_a_subassembly_is_mended_once_for_all_its_instances) {
    result_of("in a rpp 0 10 0 10 0 10; in b rpp 9 20 0 10 0 10; r a.r u a; g sub a.r b;"
              "put all comb tree {u {l sub} {l sub {1 0 0 50 0 1 0 0 0 0 1 0 0 0 0 1}}}");
    EXPECT_EQ(report_of("contacts").rows.size(), 2);
    EXPECT_EQ(result_of("unoverlap -all"), "b is now in the region b.r.\n");
    EXPECT_THAT(rows_of("contacts", 3), ElementsAre("face /all/sub/a.r /all/sub/b.r",
                                                    "face /all/sub@1/a.r /all/sub@1/b.r"));
}

} // namespace
} // namespace mortise
