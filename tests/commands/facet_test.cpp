#include "console_fixture.h"
#include "io/fixtures.h"
#include "mortise/edit/facet_edit.h"
#include "mortise/edit/facetize.h"
#include "mortise/nmg/geometry.h"
#include "mortise/nmg/survey.h"
#include "mortise/nmg/validate.h"

#include <fmt/core.h>

#include <random>

namespace mortise {
namespace {

using testing::HasSubstr;
using Verb = FacetEdit::Verb;

constexpr double rounding = 1e-6;

/// A cube of 10 at the origin. In scripts, `at X Y Z` gives the facet whose middle is there.
class FacetCommands : public ConsoleTest {
protected:
    FacetCommands() { result_of("in c rpp 0 10 0 10 0 10; proc at args {facets -at $args c}"); }

    const Database& database() const { return editor.document.database(); }
    FacetSolid solid() const { return {database().at("c")->primitive(), {}}; }
    /// By the boolean kernel, from what is stored.
    double volume_of(const std::string& path) const {
        return volume(evaluate(union_in_world(expand(database(), {&path, 1}))));
    }
    double volume_after(std::string_view script) {
        result_of(script);
        return volume_of("c");
    }
    std::array<Index, 3> counts() const {
        const nmg::Counts all = nmg::count(solid().model());
        return {all.vertices, all.edges, all.faces};
    }
    std::string refusal_of(std::string_view script) {
        const Database before = database();
        std::string message = failure_of(script);
        EXPECT_TRUE(database().is_same_snapshot(before)) << script;
        return message;
    }

    static constexpr std::array<Index, 3> cube_counts{8, 12, 6};
    static constexpr const char* halve_top = "facet_split c [at 5 0 10] [at 5 10 10];";
};

TEST_F(FacetCommands, an_arb_becomes_an_nmg_in_the_step_that_edits_it) {
    EXPECT_NEAR(volume_after("units cm; facet_push c [at .5 .5 1] 0.5"), 1500, rounding);
    EXPECT_EQ(result_of("get_type c"), "nmg");
    EXPECT_EQ(counts(), cube_counts);
    EXPECT_EQ(result_of("undo; get_type c"), "arb8");
}

TEST_F(FacetCommands, a_pushed_face_keeps_the_slope_of_its_neighbours) {
    result_of("kill c; in c arb8 0 0 0 20 0 0 20 20 0 0 20 0 5 5 5 15 5 5 15 15 5 5 15 5");
    EXPECT_NEAR(volume_after("facet_push c [at 10 10 5] 3"), (400 * 10 - 16 * 2) / 3.0, rounding);
    EXPECT_THAT(refusal_of("facet_push c [at 10 10 8] 2"), HasSubstr("shrink an edge"));
    EXPECT_THAT(refusal_of("facet_push c [at 10 10 8] 4"), HasSubstr("c: that would"));
    EXPECT_NEAR(volume_after("facet_delete c [at 10 10 8]"), 4000 / 3.0, rounding);
    EXPECT_THAT(refusal_of("facet_delete c [at 10 10 0]"), HasSubstr("open"));
}

TEST_F(FacetCommands, a_moved_corner_tilts_its_faces_or_folds_them) {
    // The top turns about its far corner, and so rises by half as much on average.
    EXPECT_NEAR(volume_after("facet_move c [at 10 10 10] 0 0 4"), 1200, rounding);
    EXPECT_EQ(counts(), cube_counts);
    EXPECT_EQ(result_of("at 10 10 14"), result_of("facet_move c [at 10 10 14] 1 2 0"));
    EXPECT_EQ(counts(), cube_counts);
    EXPECT_NEAR(volume_after("undo 2; facet_move -fold c [at 10 10 10] 0 0 6"), 1100, rounding);
    EXPECT_EQ(counts()[2], 7);
    EXPECT_NEAR(volume_after("undo; facet_move c [at 5 10 10] 0 0 -4"), 800, rounding);
}

TEST_F(FacetCommands, a_move_that_no_tilt_allows_is_constrained_or_refused) {
    // A corner of a face within a border is held by the border's own corners.
    result_of("facet_inset c [at 5 5 10] 2");
    EXPECT_THAT(refusal_of("facet_move c [at 8 8 10] 0 0 1"), HasSubstr("would bend face"));
    result_of("facet_move c [at 8 8 10] 1 0 1");
    EXPECT_THAT(result_of("get c V"), HasSubstr("{9 8 10}"));
    EXPECT_THAT(transcript.warned, HasSubstr("no face bends"));

    result_of("kill c; in c tor 0 0 0 0 0 1 10 3; make_faceted c");
    const double before = volume_of("c");
    EXPECT_THAT(refusal_of("facet_push c f5 0.1"), HasSubstr("let faces fold"));
    EXPECT_GT(volume_after("facet_push -fold c f5 0.1"), before);
}

TEST_F(FacetCommands, extruding_makes_bosses_pockets_steps_and_holes) {
    EXPECT_NEAR(volume_after("facet_extrude c [at 5 5 10] 5"), 1500, rounding);
    EXPECT_NEAR(volume_after("facet_extrude c [at 10 5 12.5] 4"), 1700, rounding);
    EXPECT_NEAR(volume_after("undo 2; facet_extrude c [at 5 5 10] -3"), 700, rounding);
    EXPECT_EQ(counts(), cube_counts);

    result_of(std::string("undo;") + halve_top);
    EXPECT_NEAR(volume_after("facet_extrude c [at 2.5 5 10] -4"), 800, rounding);
    EXPECT_EQ(counts()[2], 8);

    result_of("undo 2; set top [facet_inset c [at 5 5 10] 2]");
    EXPECT_NEAR(volume_after("facet_extrude c $top 3"), 1000 + 108, rounding);
    EXPECT_NEAR(volume_after("undo; facet_extrude c $top -3"), 1000 - 108, rounding);
    EXPECT_NEAR(volume_after("undo; facet_extrude c $top -99"), 1000 - 360, rounding);
    EXPECT_EQ(nmg::euler(solid().model()).value_or(nmg::Euler()).genus, 1);
    EXPECT_NEAR(volume_after("facet_delete c [at 2 5 5] [at 8 5 5] [at 5 2 5] [at 5 8 5]"), 1000,
                rounding);
}

TEST_F(FacetCommands, what_is_split_can_be_joined_again) {
    EXPECT_EQ(result_of("facet_split -at 0.25 c [at 5 0 10]"), "v8");
    EXPECT_EQ(counts(), (std::array<Index, 3>{9, 13, 6}));
    result_of("facet_delete c v8");
    EXPECT_EQ(counts(), cube_counts);

    result_of(halve_top);
    EXPECT_EQ(counts(), (std::array<Index, 3>{10, 15, 7}));
    result_of("facet_join c [at 2.5 5 10] [at 7.5 5 10]");
    EXPECT_EQ(counts(), cube_counts);
    result_of("facet_delete c [facet_split c [at 0 0 10] [at 10 10 10]]");
    EXPECT_EQ(counts(), cube_counts);

    EXPECT_NEAR(volume_after("facet_move c [facet_split c [at 5 5 10]] 0 0 3"), 1100, rounding);
    EXPECT_NEAR(volume_after("facet_delete c [at 5 5 13]"), 1000, rounding);
    EXPECT_EQ(counts(), cube_counts);
}

TEST_F(FacetCommands, corners_are_cut_off_and_grow_back) {
    EXPECT_NEAR(volume_after("facet_delete c [at 10 10 10]"), 1000 * 5 / 6.0, rounding);
    EXPECT_NEAR(volume_after("facet_delete c [at 6.7 6.7 6.7]"), 1000, rounding);
    EXPECT_NEAR(volume_after("facet_join c [at 10 10 10] [at 10 10 0]"), 1000 * 5 / 6.0, rounding);

    result_of("kill c; in c arbn 7 1 0 0 10 -1 0 0 0 0 1 0 10 0 -1 0 0 0 0 1 10 0 0 -1 0 "
              "0.6 0 0.8 12.8");
    EXPECT_NEAR(volume_of("c"), 1000 - 15, rounding);
    EXPECT_NEAR(volume_after("facet_delete c [at 9 5 9.25]"), 1000, rounding);
    EXPECT_EQ(counts(), cube_counts);
}

TEST_F(FacetCommands, edits_that_would_break_the_solid_are_refused_with_the_reason) {
    EXPECT_THAT(refusal_of("facet_push c [at 5 5 10] -15"), HasSubstr("inside out"));
    EXPECT_THAT(refusal_of("facet_delete c [at 5 5 10]"), HasSubstr("leave the solid open"));
    EXPECT_THAT(refusal_of("facet_delete c [at 5 0 10]"), HasSubstr("differ by 90°"));
    EXPECT_THAT(refusal_of("facet_inset c [at 5 5 10] 7"), HasSubstr("that would"));
    EXPECT_THAT(refusal_of("facet_split c [at 0 0 0] [at 10 10 10]"), HasSubstr("not on one face"));
    EXPECT_THAT(refusal_of("facet_join c [at 0 0 0] [at 10 10 10]"), HasSubstr("share an edge"));
    EXPECT_THAT(refusal_of("facet_push c v0 1"), HasSubstr("it takes faces"));
    EXPECT_THAT(refusal_of("facet_push c f6 1"), HasSubstr("there is no f6"));
    EXPECT_THAT(refusal_of("facet_move c e0-99 1 0 0"), HasSubstr("there is no e0-99"));
    EXPECT_THAT(refusal_of("facet_push c top 1"), HasSubstr("is not like v3"));
    EXPECT_THAT(refusal_of("facet_push c f0 1e300"), HasSubstr("too large"));
    result_of("set tip [facet_split c [at 5 5 10]]");
    EXPECT_THAT(refusal_of("facet_move c $tip 0 0 -12"), HasSubstr("pass through itself"));
}

TEST_F(FacetCommands, a_void_cannot_be_left_outside) {
    result_of("mv c box; in hollow rpp 4 6 4 6 6 8; r shell u box - hollow; facetize -n shell c");
    EXPECT_NEAR(volume_after("facet_push c [at 5 5 10] -1"), 892, rounding);
    EXPECT_THAT(refusal_of("facet_push c [at 5 5 9] -2"), HasSubstr("pass through itself"));
    EXPECT_THAT(refusal_of("facet_push c [at 5 5 9] -5"), HasSubstr("inside out"));
}

TEST_F(FacetCommands, a_bot_has_whole_faces_and_stays_a_bot_while_it_can) {
    result_of("mv c box; facetize box c");
    EXPECT_EQ(counts(), cube_counts);
    EXPECT_NEAR(volume_after("facet_push c [at 5 5 10] 2"), 1200, rounding);
    EXPECT_EQ(result_of("get_type c"), "bot");
    EXPECT_EQ(result_of("facet_inset c [at 5 5 12] 1; get_type c"), "nmg");
}

TEST_F(FacetCommands, lengths_are_in_the_world_and_booleans_follow) {
    result_of("in slab rpp -50 50 -50 50 0 4;"
              "put r comb region yes tree {- {l slab} {l c {0 -1 0 0 1 0 0 0 0 0 1 0 0 0 0 0.5}}}");
    result_of("facet_push r/c [facets -at -10 20 10 r/c] 5");
    EXPECT_NEAR(volume_of("r"), 4 * (10'000 - 20 * 25), rounding);
    result_of("facet_move r [facets -at 0 0 4 r] 0 0 1");
    EXPECT_NEAR(volume_of("r"), 5 * (10'000 - 20 * 25), rounding);
}

TEST_F(FacetCommands, curved_things_are_converted_on_request) {
    result_of("tol rel 0 norm 15; in rod rcc 5 5 -1 0 0 12 2; r part u c - rod");
    EXPECT_THAT(refusal_of("facets rod"), HasSubstr("make_faceted"));
    result_of("make_faceted part");
    EXPECT_EQ(result_of("join [search]"), "part part_facets.s");
    EXPECT_NEAR(volume_of("part"), 1000 - 10 * 12, rounding);
    result_of("in h half 0 0 1 0");
    EXPECT_THAT(refusal_of("make_faceted h"), HasSubstr("no bounds"));
}

Facet random_facet(const nmg::Model& model, Facet::Kind kind, nmg::EdgeUseId near) {
    if (kind == Facet::Kind::vertex) return Facet::of(model.start(near));
    if (kind == Facet::Kind::face) return Facet::of(model.face_of(near));
    return Facet::of(model.start(near), model.end(near));
}

FacetEdit random_edit(const nmg::Model& model, std::mt19937& random) {
    std::uniform_real_distribution<double> length(-3, 3);
    FacetEdit edit{Verb(random() % 7)};
    const std::vector<nmg::EdgeId> edges = nmg::collect(model.edges());
    nmg::EdgeUseId near = model.first_use(edges[random() % edges.size()]);
    const bool needs_faces = edit.verb >= Verb::push && edit.verb <= Verb::inset;
    const auto kind = needs_faces ? Facet::Kind::face : Facet::Kind(random() % 3);
    edit.facets.push_back(random_facet(model, kind, near));
    near = random() % 2 == 0 ? model.radial(near) : model.next(model.next(near));
    if (random() % 3 == 0) edit.facets.push_back(random_facet(model, kind, near));
    for (double& part : edit.offset) part = length(random);
    edit.distance = edit.verb == Verb::inset ? std::abs(length(random)) / 2 : length(random);
    edit.fold = random() % 2 == 0;
    return edit;
}

TEST_F(FacetCommands, random_edits_leave_a_solid_that_the_kernel_measures_alike) {
    const std::array starts{"in c rpp 0 10 0 10 0 10",
                            "in a rpp 0 10 0 10 0 6; in b rcc 5 5 -1 0 0 9 2; r r u a - b;"
                            "facetize -n r c",
                            "in a ell 1 2 3 4 4 0 -5 5 0 0 0 6; facetize a c",
                            "in c arb6 0 0 0 9 3 0 6 12 2 -3 9 2 4 0 9 1 9 11"};
    std::mt19937 random(11);
    std::array<int, 7> made{};
    for (int round = 0; round < 40; ++round) {
        open("");
        result_of(std::string("tol rel 0 norm 30;") + starts[round % starts.size()]);
        FacetSolid now = solid();
        for (int step = 0; step < 40; ++step) {
            const FacetEdit edit = random_edit(now.model(), random);
            SCOPED_TRACE(fmt::format("round {}: {}", round, edit.command("c", 1)));
            PrimitivePtr stored;
            try {
                stored = apply(edit, now, Mat4::Identity()).solid.primitive();
            } catch (const Error&) {
                continue;
            }
            ++made[std::size_t(edit.verb)];
            const FacetSolid next(stored, {});
            ASSERT_THAT(nmg::validate(next.model(), Tolerance().distance), testing::IsEmpty());
            ASSERT_TRUE(nmg::euler(next.model()));
            // The kernel counts what the surface winds around once, so a crossing would show.
            const double enclosed = volume(next.triangles());
            const double give = Tolerance().distance * area(next.triangles());
            ASSERT_NEAR(volume(evaluate(CsgTree::of(stored))), enclosed, give);
            double gain = enclosed - volume(now.triangles());
            if (edit.verb == Verb::extrude && edit.distance > 0)
                for (const Facet& face : edit.facets)
                    gain -= edit.distance * nmg::area(now.model(), {face.index});
            if (edit.verb == Verb::split || edit.verb == Verb::inset ||
                (edit.verb == Verb::extrude && edit.distance > 0)) {
                ASSERT_NEAR(gain, 0, give);
            }
            now = next;
        }
    }
    EXPECT_THAT(made, testing::Each(testing::Gt(40)));
}

} // namespace
} // namespace mortise
