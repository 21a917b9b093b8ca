#include "analysis/analysis_fixture.h"

namespace mortise {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class FindingsTest : public AnalysisTest {
protected:
    /// A tetrahedron's corners, the last of them twice.
    std::vector<std::string> faults_of(const std::string& triangles) {
        open("put m bot mode volume orient rh V {{0 0 0} {9 0 0} {0 9 0} {0 0 9} {0 0 9}} F {" +
             triangles + '}');
        return rows_of("bot check m", 3);
    }
};

TEST_F(FindingsTest, each_fault_is_found_once_and_selects_its_object) {
    open(R"(put a ell V {0 0 0} A {5 0 0} B {0 5 0} C {0 0 5}
put flat ell V {0 0 0} A {5 0 0} B {5 0 0} C {0 0 5}
put ground half N {0 0 1} d -9
put good.r comb region yes tree {l a}
put lost.r comb region yes tree {u {l a} {u {l gone} {l flat}}}
put null.r comb region yes tree {- {l a} {l a}}
put outer.r comb region yes tree {l good.r}
put ground.r comb region yes tree {l ground}
put bare comb region no tree {}
put loop comb region no tree {u {l bare} {l loop}}
put all comb region no tree {u {u {u {l lost.r} {l lost.r}} {u {l null.r} {l outer.r}}} {u {l loop} {l ground.r}}}
)");
    EXPECT_THAT(rows_of("lint", 2),
                ElementsAre("missing member /all/lost.r", "cycle /all/loop",
                            "invalid primitive /all/lost.r/flat",
                            "empty combination /all/loop/bare", "empty region /all/null.r",
                            "nested region /all/outer.r/good.r", "unbounded region /all/ground.r"));
    const Report report = **editor.report;
    for (const Report::Row& row : report.rows) {
        result_of(row.command);
        EXPECT_THAT(*editor.selection, ElementsAre(std::get<std::string>(row.cells[1])));
    }
    EXPECT_EQ(result_of("lint good.r"), "No problems.\n");
}

TEST_F(FindingsTest, a_path_may_end_within_a_region_and_a_missing_name_may_hold_a_slash) {
    open(R"(put flat ell V {0 0 0} A {5 0 0} B {5 0 0} C {0 0 5}
put a.r comb region yes tree {u {l flat} {l parts/gone}}
)");
    EXPECT_THAT(rows_of("lint /a.r/flat", 2), ElementsAre("invalid primitive /a.r/flat"));
    EXPECT_THAT(rows_of("lint a.r", 3),
                Contains("missing member /a.r its member parts/gone does not exist"));
}

TEST_F(FindingsTest, a_subtraction_is_idle_if_it_misses_touches_or_repeats) {
    result_of("in a rpp 0 10 0 10 0 10; in far sph 30 0 0 2; in flush rpp 10 12 0 10 0 10;"
              "in corner sph 12 12 12 3; in hole rcc 5 5 0 0 0 10 2;"
              "in dimple ell 2 2 14.99  3 4 0  -2.4 1.8 4  3.2 -2.4 3;"
              "r a.r u a - far - flush - corner - hole - hole - dimple");
    EXPECT_THAT(rows_of("lint a.r", 2),
                ElementsAre("idle subtraction /a.r/far", "idle subtraction /a.r/flush",
                            "idle subtraction /a.r/corner", "idle subtraction /a.r/hole@1"));
}

TEST_F(FindingsTest, meshes_are_checked_as_they_are_stored) {
    EXPECT_THAT(faults_of("{0 2 1} {0 1 3} {1 2 3} {2 0 3}"), IsEmpty());
    EXPECT_THAT(faults_of("{0 2 1} {0 1 3} {1 2 3}"),
                ElementsAre("open mesh /m 3 edges are open, so it bounds no solid"));
    EXPECT_THAT(faults_of("{0 2 1} {0 1 3} {1 2 3} {2 0 4}"),
                ElementsAre(HasSubstr("4 edges are open, but can be closed")));
    EXPECT_THAT(faults_of("{0 1 2} {0 1 3} {1 2 3} {2 0 3}"),
                ElementsAre("flipped mesh /m neighbours face opposite ways at 3 edges"));
    EXPECT_THAT(faults_of("{0 1 2} {1 0 3} {2 1 3} {0 2 3}"),
                ElementsAre("flipped mesh /m it is inside out"));
    EXPECT_THAT(faults_of("{0 2 1} {0 1 3} {1 2 3} {2 0 3} {1 1 2}"),
                ElementsAre(HasSubstr("names a vertex twice")));
}

using FeaturesTest = AnalysisTest;

TEST_F(FeaturesTest, a_corner_reflector_has_one_trihedral_however_it_is_turned) {
    std::mt19937 random(3);
    result_of("in a rpp -1 10 -1 20 -1 30; in b rpp 0 10 0 20 0 30; r a.r u a - b; g all a.r");
    for (int trial = 0; trial < 4; ++trial) {
        EXPECT_EQ(report_of("features all").summary, "1 trihedral, 3 dihedrals and 9 plates.");
        EXPECT_NEAR(number(0, "Size 1") * number(0, "Size 2") * number(0, "Size 3"), 6000, 1e-6);
        for (const char* angle : {"Angle 1", "Angle 2", "Angle 3"})
            EXPECT_NEAR(number(0, angle), 90, 1e-9);
        for (int row = 1; row <= 3; ++row)
            EXPECT_NEAR(number(row, "Size 1") * number(row, "Size 2") * number(row, "Size 3"), 6000,
                        1e-6);
        EXPECT_EQ(report_of("features -min 11.5 all").summary,
                  "0 trihedrals, 0 dihedrals and 3 plates.");
        result_of("putmat all/a.r " + text_of(random_motion(random)));
    }
}

TEST_F(FeaturesTest, a_centre_on_an_axis_is_given_as_zero) {
    EXPECT_EQ(report_of("in post rcc 0 0 0 0 0 9 17.3; features post").rows.size(), 2);
    for (const int row : {0, 1})
        for (const char* column : {"X", "Y"}) EXPECT_EQ(number(row, column), 0);
}

TEST_F(FeaturesTest, corners_form_between_regions_and_curved_faces_make_none) {
    result_of("in floor rpp 0 40 0 10 -1 0; in ramp raw 10 0 0  3 0 0  0 0 3  0 10 0; in post rcc "
              "30 5 0 0 0 9 2");
    result_of("features floor ramp post");
    EXPECT_THAT((*editor.report)->summary, HasSubstr("0 trihedrals, 2 dihedrals"));
    EXPECT_NEAR(number(0, "Angle 1") + number(1, "Angle 1"), 90 + 135, 1e-9);
    EXPECT_THAT(report_of("features -square 5 floor ramp post").summary, HasSubstr("1 dihedral "));
    EXPECT_EQ(report_of("features post").rows.size(), 2);
    EXPECT_THAT(rows_of("features ramp", 4), Contains("plate /ramp 3 3"));
}

TEST_F(FeaturesTest, blocks_that_share_an_edge_make_a_dihedral_on_each_side) {
    result_of("in a rpp 0 1 0 1 0 5; in b rpp 1 2 1 2 0 5");
    EXPECT_THAT(report_of("features a b").summary, HasSubstr("2 dihedrals"));
    EXPECT_DOUBLE_EQ(number(0, "Facing x"), -number(1, "Facing x"));
}

} // namespace
} // namespace mortise
