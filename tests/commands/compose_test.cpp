#include "console_fixture.h"
#include "io/fixtures.h"
#include "mortise/edit/display_follower.h"
#include "mortise/edit/facetize.h"
#include "mortise/edit/places.h"
#include "mortise/model/scene.h"

#include <fmt/core.h>

#include <random>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Strings = std::vector<std::string>;

constexpr double rounding = 1e-6;

/// A plate of 40 × 20 × 2, and a bar of 2 × 2 that runs through it.
class Compose : public ConsoleTest {
protected:
    Compose() { result_of("in plate.s rpp 0 40 0 20 0 2; in bar.s rpp 4 6 4 6 -1 3"); }

    const Database& database() const { return editor.document.database(); }
    std::string names() { return result_of("join [search]"); }
    std::string tree(const std::string& name) {
        return format_expression(*database().at(name)->combination());
    }
    Scene scene_of(const Strings& paths) { return expand(database(), paths); }
    Boundary solid(const Strings& paths) { return evaluate(union_in_world(scene_of(paths))); }
    double volume_of(const std::string& path) { return volume(solid({path})); }
    Vec3 centre_of(const std::string& path) { return scene_of({path}).bounds.centre(); }

    /// Puts an object under a new group, with a matrix that turns it and one that turns it back.
    void bury(const std::string& name, const std::string& group) {
        result_of(fmt::format("put {1}_in comb tree {{l {0} {{0 1 0 0 -1 0 0 7 0 0 1 0 0 0 0 1}}}};"
                              "put {1} comb tree {{l {1}_in {{0 -1 0 7 1 0 0 0 0 0 1 0 0 0 0 1}}}}",
                              name, group));
    }

    std::string refusal_of(std::string_view script) {
        const Database before = database();
        std::string message = failure_of(script);
        EXPECT_TRUE(database().is_same_snapshot(before)) << script;
        return message;
    }
};

TEST_F(Compose, a_boolean_of_primitives_is_a_coloured_region_in_one_step) {
    const Database before = database();
    EXPECT_EQ(result_of("select plate.s bar.s; subtract"), "/plate.r");
    EXPECT_THAT(*editor.selection, ElementsAre("/plate.r"));
    EXPECT_NEAR(volume_of("plate.r"), 1600 - 8, rounding);
    EXPECT_TRUE(scene_of({"plate.r"}).regions.at(0).properties.colour);
    EXPECT_EQ(result_of("get plate.r id"), "1000");
    result_of("undo");
    EXPECT_TRUE(database().is_same_snapshot(before));

    EXPECT_NEAR(volume_of(result_of("subtract bar.s plate.s")), 8, rounding);
    EXPECT_NEAR(volume_of(result_of("undo; unite bar.s plate.s")), 1608, rounding);
    EXPECT_NEAR(volume_of(result_of("undo; intersect plate.s bar.s")), 8, rounding);
}

TEST_F(Compose, operands_stay_where_they_are_whatever_their_depth) {
    bury("plate.s", "one");
    bury("bar.s", "two");
    result_of("g all one two");
    EXPECT_EQ(result_of("subtract all/one/one_in/plate.s all/two/two_in/bar.s"),
              "/all/one/one_in/plate.r");
    EXPECT_NEAR(volume_of("all"), 1592, rounding);
    EXPECT_TRUE(centre_of("/all/one/one_in/plate.r/bar.s").isApprox(Vec3(5, 5, 1)));
    EXPECT_EQ(names(), "all bar.s one one_in plate.r plate.s");
}

TEST_F(Compose, a_region_gains_holes_and_regions_never_nest) {
    result_of("subtract plate.s bar.s; in a.s rpp 10 12 0 2 0 2; in b.s rpp 11 14 0 2 0 2;"
              "in c.s rpp 20 21 0 1 0 2; r tool.r u a.s u b.s; r pin.r u c.s; g kit tool.r pin.r");
    EXPECT_EQ(result_of("subtract plate.r kit/tool.r kit/pin.r"), "/plate.r");
    EXPECT_EQ(tree("plate.r"), "plate.s - bar.s - tool.c - c.s");
    EXPECT_EQ(names(), "a.s b.s bar.s c.s plate.r plate.s tool.c");
    EXPECT_FALSE(database().at("tool.c")->is_region());
    EXPECT_NEAR(volume_of("plate.r"), 1592 - 16 - 2, rounding);
}

TEST_F(Compose, a_part_of_a_region_is_changed_within_it) {
    result_of("subtract plate.s bar.s; in plug.s rpp 4 5 4 6 0 2; in notch.s rpp 0 1 0 1 0 2");
    EXPECT_EQ(result_of("subtract plate.r/plate.s notch.s"), "/plate.r");
    EXPECT_EQ(tree("plate.r"), "plate.s - bar.s - notch.s");
    result_of("unite plate.r/plate.s plug.s");
    EXPECT_NEAR(volume_of("plate.r"), 1592 - 2 + 4, rounding);
    result_of("undo; unite plate.r/notch.s plug.s");
    EXPECT_EQ(tree("plate.r"), "plate.s - bar.s - (notch.s u plug.s)");
    EXPECT_THAT(refusal_of("subtract plate.r plate.r/bar.s"), HasSubstr("a part of plate.r"));
    EXPECT_THAT(refusal_of("subtract plate.r/bar.s plate.r/plate.s"), HasSubstr("a part of"));
    EXPECT_THAT(refusal_of("unite plate.r plate.r"), HasSubstr("two objects"));
}

TEST_F(Compose, a_group_that_is_cut_keeps_its_regions) {
    result_of("in top.s rpp 0 40 0 20 2 3; make_region top.s; make_region plate.s;"
              "make_group top.r plate.r");
    EXPECT_EQ(result_of("subtract group bar.s"), "/group");
    EXPECT_EQ(scene_of({"group"}).regions.size(), 2);
    EXPECT_NEAR(volume_of("group"), 2400 - 12, rounding);
    EXPECT_NE(result_of("get top.r rgb"), result_of("get plate.r rgb"));

    EXPECT_EQ(result_of("make_region group"), "/group.r");
    EXPECT_THAT(scene_of({"group.r"}).warnings, testing::IsEmpty());
    EXPECT_NEAR(volume_of("group.r"), 2400 - 12, rounding);
    EXPECT_THAT(refusal_of("make_region group.r"), HasSubstr("is a region already"));
}

TEST_F(Compose, taking_from_one_instance_leaves_the_others_whole) {
    result_of("in far.s rpp 0 1 0 1 50 51; g pair bar.s far.s; g all plate.s pair;"
              "make_instance -t 0 0 100 all/pair; subtract all/plate.s all/pair/bar.s");
    EXPECT_NEAR(volume_of("all"), 1592 + 1 + 17, rounding);
}

TEST_F(Compose, grouping_and_ungrouping_move_nothing) {
    bury("plate.s", "one");
    result_of("g all one bar.s");
    EXPECT_EQ(result_of("make_group all/one/one_in/plate.s all/bar.s"), "/all/group");
    EXPECT_EQ(names(), "all bar.s group plate.s");
    EXPECT_NEAR(volume_of("all"), 1608, rounding);
    EXPECT_EQ(result_of("ungroup all/group"), "/all/plate.s /all/bar.s");
    result_of("make_instance -t 0 0 10 all/bar.s");
    EXPECT_EQ(result_of("ungroup all"), "/plate.s /bar2.s /bar3.s");
    EXPECT_NEAR(volume(solid(*editor.selection)), 1624, rounding);
    EXPECT_EQ(names(), "bar2.s bar3.s plate.s");
}

TEST_F(Compose, every_kind_of_copy_of_a_hole_is_a_hole) {
    result_of("subtract plate.s bar.s");
    for (const auto& [script, holes] : {std::pair{"duplicate", 2},
                                        {"make_instance", 2},
                                        {"reflect", 2},
                                        {"reflect -copy -p 0 10 0 -d 0 1 0", 2},
                                        {"linear_pattern", 4},
                                        {"linear_pattern -n 7 -t 5 0 0 -copy", 7},
                                        {"circular_pattern -n 4 -p 10 10 0", 4},
                                        {"circular_pattern -n 3 -a 180 -p 10 10 0", 3}}) {
        result_of(fmt::format("{} plate.r/bar.s", script));
        EXPECT_NEAR(volume_of("plate.r"), 1600 - 8 * holes, rounding) << script;
        EXPECT_EQ(editor.selection->size(), holes - 1) << script;
        EXPECT_TRUE(is_flat(*database().at("plate.r")->combination())) << script;
        EXPECT_EQ(result_of("llength [tops]"), "1");
        result_of("undo");
    }
    EXPECT_TRUE(centre_of(result_of("reflect plate.r/bar.s")).isApprox(Vec3(35, 5, 1)));
    result_of("undo; select plate.r/bar.s; for {set i 0} {$i < 9} {incr i} duplicate");
    EXPECT_NEAR(volume_of("plate.r"), 1600 - 80, rounding);
}

TEST_F(Compose, an_instance_follows_its_original_and_a_duplicate_does_not) {
    result_of("subtract plate.s bar.s; units cm");
    EXPECT_EQ(result_of("duplicate -t 0 0 1 plate.r"), "/plate2.r");
    EXPECT_EQ(tree("plate2.r"), "plate2.s - bar2.s");
    EXPECT_TRUE(centre_of("plate2.r").isApprox(Vec3(20, 10, 11)));
    EXPECT_EQ(result_of("make_instance plate.r"), "/plate_group/plate.r@1");
    result_of("delete plate_group/plate.r@1/bar.s");
    EXPECT_NEAR(volume_of("plate_group"), 3200, rounding);
    EXPECT_NEAR(volume_of("plate2.r"), 1592, rounding);
}

TEST_F(Compose, bad_patterns_are_refused) {
    EXPECT_THAT(refusal_of("linear_pattern -n 1 bar.s"), HasSubstr("from 2 to"));
    EXPECT_THAT(refusal_of("linear_pattern -n 1e99 bar.s"), HasSubstr("from 2 to"));
    EXPECT_THAT(refusal_of("linear_pattern -t 0 0 0 bar.s"), HasSubstr("one place"));
    EXPECT_THAT(refusal_of("linear_pattern -t 1e308 0 0 bar.s"), HasSubstr("not finite"));
    EXPECT_THAT(refusal_of("circular_pattern -d 0 0 0 bar.s"), HasSubstr("no length"));
    EXPECT_THAT(refusal_of("reflect -x bar.s"), HasSubstr("no option -x"));
    EXPECT_THAT(refusal_of("duplicate"), HasSubstr("nothing is selected"));
}

TEST_F(Compose, deleting_leaves_no_orphan_and_no_dangling_name) {
    result_of("subtract plate.s bar.s; in ball.s sph 0 0 9 1; g all plate.r ball.s");
    result_of("delete all/plate.r/bar.s");
    EXPECT_EQ(names(), "all ball.s plate.r plate.s");
    EXPECT_NEAR(volume_of("plate.r"), 1600, rounding);
    result_of("undo; delete all/plate.r/plate.s");
    EXPECT_EQ(names(), "all ball.s");
    result_of("undo; delete bar.s");
    EXPECT_EQ(tree("plate.r"), "plate.s");
    result_of("kill ball.s; delete all/ball.s");
    EXPECT_EQ(tree("all"), "plate.r");
    result_of("delete all");
    EXPECT_EQ(names(), "");
}

TEST_F(Compose, what_is_hidden_stays_hidden_when_its_number_changes) {
    const DisplayFollower follower(editor);
    result_of("linear_pattern -n 4 -t 5 0 0 bar.s; draw bar_group; erase bar_group/bar.s@2");
    result_of("delete bar_group/bar.s");
    EXPECT_THAT(editor.display->erased(), ElementsAre("/bar_group/bar.s@1"));
    result_of("undo; mvall bar.s rod.s");
    EXPECT_THAT(editor.display->erased(), ElementsAre("/bar_group/rod.s@2"));
    result_of("rm bar_group rod.s@2");
    EXPECT_THAT(editor.display->erased(), testing::IsEmpty());
    EXPECT_NEAR(volume_of("bar_group"), 48, rounding);
}

TEST_F(Compose, pasting_keeps_the_place_and_renames_what_clashes) {
    result_of("subtract plate.s bar.s");
    bury("plate.r", "one");
    EXPECT_THAT(refusal_of("paste_objects"), HasSubstr("holds no objects"));
    EXPECT_EQ(result_of("copy_objects one/one_in/plate.r; paste_objects"), "/plate2.r");
    EXPECT_EQ(result_of("same one plate2.r"), "1");
    EXPECT_EQ(result_of("paste_objects one/one_in/plate.r/bar.s"), "/one/one_in/plate3.r");
    EXPECT_EQ(result_of("same one/one_in/plate3.r plate2.r"), "1");

    result_of("copy_objects plate2.r/bar2.s; paste_objects plate2.r/bar2.s");
    EXPECT_EQ(tree("plate2.r"), "plate2.s - bar2.s - bar4.s");

    result_of("cut_objects plate2.r");
    EXPECT_FALSE(database().contains("bar4.s"));
    open("");
    EXPECT_EQ(result_of("paste_objects"), "/plate2.r");
    EXPECT_NEAR(volume_of("plate2.r"), 1592, rounding);
}

TEST_F(Compose, new_names_are_readable_and_fill_no_dangling_reference) {
    result_of("in pin07 sph 0 0 0 1; put g comb tree {l bar2.s}");
    EXPECT_EQ(result_of("duplicate pin07 bar.s"), "/pin08 /bar3.s");
}

TEST_F(Compose, random_actions_keep_the_model_sound_and_booleans_exact) {
    std::mt19937 random(5);
    const Strings verbs{"unite",
                        "subtract",
                        "intersect",
                        "make_group",
                        "ungroup",
                        "duplicate",
                        "make_instance",
                        "make_region",
                        "reflect",
                        "delete",
                        "subtract",
                        "cut_objects",
                        "circular_pattern -n 3 -a 180",
                        "paste_objects"};
    int made = 0;
    for (int round = 0; round < 1500; ++round) {
        if (round % 15 == 0) open("");
        result_of(fmt::format("in b{0}_{1}.s rpp {2} {3} 0 {4} 0 {3}", round, made, random() % 3,
                              3 + random() % 3, 1 + random() % 4));
        Strings paths;
        for (const std::string& top : tops(database()))
            visit_paths(database(), top, [&](const PathVisit& visit) {
                paths.push_back(visit.path);
                return true;
            });
        const std::string& verb = verbs[random() % verbs.size()];
        Strings chosen{paths[random() % paths.size()], paths[random() % paths.size()]};
        const bool is_boolean = verb == "unite" || verb == "subtract" || verb == "intersect";
        if (!is_boolean && (verb == "paste_objects" || random() % 2 == 0)) chosen.pop_back();
        const std::string script = verb + ' ' + join_list(chosen);
        SCOPED_TRACE(script);

        const Database before = database();
        if (!interpreter.run(script).ok) {
            ASSERT_TRUE(database().is_same_snapshot(before));
            continue;
        }
        ++made;
        for (const std::string& path : *editor.selection) ASSERT_TRUE(object_at(database(), path));
        for (const ObjectPtr& object : database().objects()) {
            ASSERT_FALSE(object->is_region() && is_below_region(database(), object->name()));
            for (const std::string& name : references(*object))
                ASSERT_TRUE(database().contains(name)) << name;
        }
        const auto is_whole = [&](const std::string& path) { return path.rfind('/') == 0; };
        if (!is_boolean || !std::ranges::all_of(chosen, is_whole)) continue;
        const Token op = verb == "unite"      ? Token::unite
                         : verb == "subtract" ? Token::subtract
                                              : Token::intersect;
        const auto tree_at = [&](std::size_t index) {
            return union_in_world(expand(before, {&chosen[index], 1}));
        };
        ASSERT_NEAR(volume(solid(*editor.selection)),
                    volume(evaluate(combine(tree_at(0), op, tree_at(1)))), rounding);
    }
    EXPECT_GT(made, 900);
}

} // namespace
} // namespace mortise
