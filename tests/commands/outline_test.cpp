#include "commands/console_fixture.h"
#include "mortise/commands/property_sheet.h"
#include "mortise/edit/arrange.h"
#include "mortise/edit/moving.h"
#include "mortise/edit/pose.h"
#include "mortise/math/proximity.h"
#include "mortise/math/text.h"
#include "mortise/math/transform.h"
#include "mortise/model/hierarchy.h"
#include "mortise/primitives/forms.h"

#include <fmt/core.h>

#include <filesystem>
#include <numbers>
#include <random>
#include <set>

namespace mortise {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Outline : public ConsoleTest {
protected:
    const Database& database() { return editor.document.database(); }
    std::string formula(const std::string& name) {
        return format_expression(*database().at(name)->combination());
    }
    double number(const std::string& script) { return require_number(result_of(script)); }
    void make_balls(std::string_view names) {
        for (const char name : names) result_of(fmt::format("in {} sph {} 2 3 1", name, int(name)));
    }
    PropertySheet sheet_of(const std::vector<std::string>& paths) {
        const Progress& progress = Progress::unwatched();
        return property_sheet(database(), paths, Census(database(), {}, progress), progress);
    }
    static const Property& property(const PropertySheet& sheet, std::string_view id) {
        for (const PropertySection& section : sheet.sections)
            for (const Property& each : section.properties)
                if (each.id == id) return each;
        throw Error(fmt::format("there is no property {}", id));
    }
};

TEST_F(Outline, derived_values_change_what_they_name_and_nothing_else) {
    result_of("in box rpp 1 11 2 22 3 33; in rod rcc 1 2 3 0 3 4 2; in ball sph 1 2 3 4");
    EXPECT_EQ(result_of("param box size"), "10 20 30");
    result_of("param box size.y {2in + 3mm} corner.x -5");
    EXPECT_EQ(result_of("param box V1"), "5 2 3");
    EXPECT_EQ(result_of("param box V7"), "-5 55.8 33");

    result_of("param rod diameter 10 height 10");
    EXPECT_EQ(result_of("list [param rod H] [param rod top_radius]"), "{0 6 8} 5");
    result_of("param rod top_radius 0 radius 7 direction {0 0 -1}");
    EXPECT_EQ(result_of("list [param rod H] [param rod C] [param rod V]"),
              "{0 0 -10} {0 0 0} {1 2 3}");
    result_of("units in; param ball radius 1/4");
    EXPECT_EQ(result_of("get ball A"), "6.35 0 0");

    EXPECT_THAT(failure_of("param ball radius -1"), HasSubstr("more than zero"));
    EXPECT_THAT(failure_of("param ball A.y 5"), HasSubstr("no solid"));
    EXPECT_THAT(failure_of("param ball girth 5"), HasSubstr("radius diameter"));
}

TEST_F(Outline, a_turned_box_still_has_a_size) {
    result_of("in box box 0 0 0  0 0 7  4 3 0  -6 8 0; param box size.x 10");
    EXPECT_EQ(result_of("param box size"), "10 10 7");
    EXPECT_EQ(result_of("param box V2"), "8 6 0");
}

TEST_F(Outline, rows_of_a_list_are_set_added_and_removed) {
    result_of("put p pipe V0 {0 0 0} O0 2 R0 3 V1 {0 0 40} O1 2 R1 3; param p -add 0 V(1).x 9");
    EXPECT_EQ(result_of("list [param p V(1)] [param p V(2)] [param p O(1)]"),
              "{9 0 20} {0 0 40} 2");
    result_of("param p -remove 0");
    EXPECT_EQ(result_of("param p V(0)"), "9 0 20");
    EXPECT_THAT(failure_of("param p V(2).x 1"), HasSubstr("2 rows"));
    EXPECT_THAT(failure_of("param p -remove 0"), HasSubstr("no solid"));
}

TEST_F(Outline, each_number_of_each_type_of_primitive_can_be_entered) {
    for (const std::string_view type : example_names()) {
        const std::string name = fmt::format("{}.s", type);
        result_of(fmt::format("make {} {}", name, type));
        const Bounds before = database().at(name)->primitive()->bounds();
        std::set<std::string> shown;
        for (const PropertySection& section : sheet_of({name}).sections)
            for (const Property& each : section.properties) {
                shown.insert(each.id);
                for (std::size_t k = 0; k < each.numbers.size(); ++k)
                    result_of(each.command(k, format_number(*each.numbers[k].value)));
                for (std::size_t k = 0; each.table && k < each.table->columns.size(); ++k)
                    result_of(each.command(k, format_number(each.table->value(0, k))));
                if (each.kind == Property::Kind::choice || each.kind == Property::Kind::text)
                    result_of(each.command(0, *each.text));
            }
        const PrimitivePtr after = database().at(name)->primitive();
        for (const Parameter& parameter : after->type().parameters)
            EXPECT_TRUE(parameter.repeat != Repeat::once ||
                        shown.contains(std::string(parameter.key)))
                << name;
        EXPECT_TRUE(!before.finite() || after->bounds().max.isApprox(before.max, 1e-9)) << name;
    }
}

TEST(Pose, any_matrix_that_an_arc_may_have_is_taken_apart_and_put_together) {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> any(-1, 1);
    const auto vector = [&] { return Vec3(any(random), any(random), any(random)); };
    for (int i = 0; i < 500; ++i) {
        Vec3 turn = 180 * vector();
        if (i % 3 == 0) turn = (turn / 90).array().round() * 90;
        const Mat4 matrix = matrix_of({2 + any(random), turn, 3 * vector(), 100 * vector()});
        const Vec3 point = vector();
        EXPECT_TRUE(transform_point(matrix_of(pose_of(matrix)), point)
                        .isApprox(transform_point(matrix, point), 1e-9));
    }
    EXPECT_EQ(pose_of(rotation(Vec3(0, 120, 0))).turn, Vec3(0, 120, 0));
    EXPECT_EQ(pose_of(reflection(Vec3::UnitY())).stretch, Vec3(1, -1, 1));
}

TEST_F(Outline, a_turn_or_a_scale_keeps_the_middle_in_place) {
    result_of(
        "in box rpp 10 30 0 10 0 10; g all box; pose all/box turn.z 90; pose all/box scale 2");
    const Mat4 matrix = resolve_path(database(), "all/box").world_from_last();
    EXPECT_TRUE(transform_point(matrix, {20, 5, 5}).isApprox(Vec3(20, 5, 5)));
    EXPECT_TRUE(transform_point(matrix, {21, 5, 5}).isApprox(Vec3(20, 7, 5)));
    result_of("pose all/box turn.z 0 scale 1; pose all/box move.y 1in");
    EXPECT_EQ(result_of("pose all/box"), "move {0 25.4 0} turn {0 0 0} scale 1 stretch {1 1 1}");
    EXPECT_THAT(failure_of("pose all/box stretch.x 0"), HasSubstr("flatten"));
}

TEST_F(Outline, an_operator_changes_within_the_form_that_the_combination_has) {
    make_balls("abcd");
    result_of("g chain a b c d; operator chain/c -");
    EXPECT_EQ(formula("chain"), "((a u b) - c) u d");
    result_of("r list u a - b u c - d; operator list/d +");
    EXPECT_EQ(formula("list"), "(a - b) u (c + d)");
    result_of("c nested a - (b u c) - d; operator nested/b +; operator nested/c -");
    EXPECT_EQ(formula("nested"), "(a + (b - c)) - d");
    EXPECT_THAT(failure_of("operator list/a -"), HasSubstr("first member"));

    result_of("reparent -before c nested/d nested");
    EXPECT_EQ(formula("nested"), "a + (b - d - c)");
    result_of("reparent -before a list/c nested");
    EXPECT_EQ(formula("nested"), "(c u a) + (b - d - c)");
    result_of("reparent chain/c chain");
    EXPECT_EQ(formula("chain"), "(a u b u d) - c");
}

TEST_F(Outline, whatever_is_moved_in_the_tree_stays_where_it_is_in_the_world) {
    make_balls("abcdef");
    result_of("g g1 a b; g g2 c g1; g g3 d e; g all g2 g3 f");
    std::mt19937 random(3);
    const auto paths = [&] {
        std::vector<std::string> all;
        visit_paths(database(), "all",
                    [&](const PathVisit& visit) { return all.push_back(visit.path), true; });
        return all;
    };
    for (const std::string& path : paths())
        if (path != "/all")
            result_of(fmt::format("pose {} move {{{} 5 -7}} turn {{{} 20 {}}} scale 1.{}", path,
                                  random() % 50, random() % 180, random() % 180, random() % 9));
    const auto places = [&] {
        std::map<std::string, Vec3> found;
        for (const std::string& path : paths())
            if (const ResolvedPath place = resolve_path(database(), path);
                place.objects.back()->primitive())
                found[place.objects.back()->name()] =
                    transform_point(place.world_from_last(), {1, 2, 3});
        return found;
    };
    const std::map<std::string, Vec3> before = places();
    int moves = 0;
    for (int i = 0; i < 300; ++i) {
        const std::vector<std::string> all = paths();
        const std::string& from = all[random() % all.size()];
        const std::string& to = all[random() % all.size()];
        const bool possible = object_at(database(), to)->combination() && !is_within(to, from);
        ASSERT_EQ(interpreter.run(fmt::format("reparent {} {}", from, to)).ok, possible)
            << from << to;
        moves += possible;
        ASSERT_EQ(places().size(), before.size());
        for (const auto& [name, place] : places())
            ASSERT_TRUE(place.isApprox(before.at(name), 1e-9));
    }
    EXPECT_GT(moves, 50);

    result_of("reparent " + Census(database(), {}, Progress::unwatched()).path_to("a") + " /");
    EXPECT_EQ(result_of("tops -n"), "a all");
}

TEST_F(Outline, a_moved_member_stays_selected_and_a_namesake_stays_behind) {
    make_balls("ab");
    result_of(
        "g sub b; g all a a sub; pose all/a@1 move.x 9; select all/a@1; reparent all/a@1 all/sub");
    EXPECT_THAT(*editor.selection, ElementsAre("/all/sub/a"));
    EXPECT_EQ(result_of("list [pose all/a move.x] [pose sub/a move.x]"), "0 9");
    EXPECT_THAT(failure_of("reparent sub/a /"), HasSubstr("used elsewhere"));
}

TEST_F(Outline, the_census_counts_instances_and_finds_names) {
    make_balls("a");
    result_of("r Bolt.r u a; g row Bolt.r Bolt.r Bolt.r; g all row row Bolt.r; g other row");
    const Census census(database(), std::vector<std::string>{"other"}, Progress::unwatched());
    EXPECT_EQ(census.uses("a"), 1);
    EXPECT_EQ(census.instances("a"), 10);
    EXPECT_EQ(census.path_to("a"), "/other/row/Bolt.r/a");
    EXPECT_THAT(census.search(".R bol"), ElementsAre("Bolt.r"));
    EXPECT_THAT(census.search("*r"), ElementsAre("Bolt.r", "other"));
    EXPECT_THAT(*property(sheet_of({"/all/Bolt.r", "/other"}), "shared").text,
                HasSubstr("Shared: 1 of them"));

    result_of("param a radius 2; pose all/row move.x 1");
    EXPECT_FALSE(outline_differs(census.database(), database()));
    result_of("operator all/Bolt.r -");
    EXPECT_TRUE(outline_differs(census.database(), database()));
}

TEST_F(Outline, several_objects_are_changed_in_one_step_whatever_their_names) {
    result_of("in {a [b} sph 0 0 0 1; in {$c;} sph 5 0 0 2");
    const PropertySheet sheet = sheet_of({"/a [b", "/$c;"});
    EXPECT_EQ(property(sheet, "radius").numbers[0].value, std::nullopt);
    EXPECT_EQ(property(sheet, "centre").numbers[1].value, 0);
    result_of(property(sheet, "radius").command(0, "7"));
    EXPECT_EQ(result_of("list [param {a [b} radius] [param {$c;} radius]"), "7 7");
    result_of("undo");
    EXPECT_EQ(result_of("list [param {a [b} radius] [param {$c;} radius]"), "1 2");
}

TEST_F(Outline, a_shader_keeps_the_parameters_that_are_not_touched) {
    make_balls("a");
    result_of("r x u a; shader x {glass {transmit 0.5 ex 2}}");
    const PropertySheet sheet = sheet_of({"/x/a"});
    EXPECT_EQ(property(sheet, "transparency").numbers[0].value, 0.5);
    EXPECT_EQ(property(sheet, "refraction").numbers[0].value, 1.65);
    result_of(property(sheet, "transparency").command(0, "0.9"));
    EXPECT_EQ(result_of("shader x"), "glass {ex 2 tr 0.9}");
    EXPECT_THROW(property(sheet, "transparency").command(0, "2"), Error);
}

TEST_F(Outline, the_measured_error_of_a_hole_is_its_sagitta) {
    result_of("in box rpp -20 20 -20 20 0 5; in hole rcc 0 0 -1 0 0 9 8; r part u box - hole");
    result_of("g all part; pose all/part turn {20 30 40} move {100 0 0}; tol rel 0.5 norm 10");
    EXPECT_EQ(result_of("dict get [deviation -n all] governed"), "abs 0 rel 0 norm 1");
    EXPECT_NEAR(number("dict get [deviation all] distance"),
                8 * (1 - std::cos(std::numbers::pi / 18)), 1e-4);
    EXPECT_NEAR(number("dict get [deviation all] angle"), 10, 0.1);
    EXPECT_EQ(result_of("dict get [deviation all] worst"), "/all/part/hole");
    EXPECT_EQ(number("dict get [deviation box] distance"), 0);
}

TEST_F(Outline, the_measured_error_of_a_ball_is_that_of_its_deepest_facet) {
    result_of("in ball sph 0 0 0 50; tol rel 0 abs 0.4");
    Progress progress;
    const Scene scene = expand(database(), std::vector<std::string>{"ball"});
    const Boundary solid =
        *editor.evaluator.evaluate(scene, editor.evaluate_options(), progress)[0].boundary;
    double worst = 0;
    for (const auto& [a, b, c] : solid.triangles)
        worst =
            std::max(worst, 50 - distance_to({solid.points[a], solid.points[b], solid.points[c]},
                                             Vec3::Zero()));
    EXPECT_NEAR(number("dict get [deviation ball] distance"), worst, 0.005 * worst);
    EXPECT_EQ(result_of("dict get [deviation -n ball] governed"), "abs 1 rel 0 norm 0");
}

TEST_F(Outline, the_facet_limit_can_be_raised) {
    result_of("in ring tor 0 0 0 0 0 1 20 5; tol rel 0 norm 5 limit 1000");
    EXPECT_EQ(number("dict get [deviation -n ring] facets"), 1296);
    EXPECT_THAT(failure_of("deviation ring"), HasSubstr("limit of 1000"));
    result_of("tol limit 1296; deviation ring");
    EXPECT_THAT(failure_of("tol limit 0"), HasSubstr("from 1 to"));
}

TEST_F(Outline, an_edit_made_while_saving_is_still_unsaved) {
    const std::string path = testing::TempDir() + "saved_meanwhile.g";
    make_balls("a");
    editor.document.save(path, true, [&](const std::function<void()>& write) {
        make_balls("b");
        write();
    });
    EXPECT_TRUE(editor.document.modified());
    EXPECT_FALSE(read_database(path).database.contains("b"));
    std::filesystem::remove(path);
}

} // namespace
TEST_F(Outline, a_move_that_would_turn_a_cutter_into_material_is_refused) {
    make_balls("abcd");
    result_of("r part u a - b; c nested a - (b u c); g all d");
    for (const char* move : {"-before a part/b part", "part/a part", "part/a all", "nested/a all",
                             "-before a part/b nested"})
        EXPECT_THAT(failure_of(fmt::format("reparent {}", move)), HasSubstr("b would have nothing"))
            << move;
    result_of("reparent -before a all/d part; reparent part/a all");
    EXPECT_EQ(formula("part"), "d - b");
}

TEST_F(Outline, undo_and_redo_drop_from_the_selection_what_they_take_away) {
    make_balls("ab");
    result_of("select a b; undo");
    EXPECT_THAT(*editor.selection, ElementsAre("/a"));
    result_of("kill a; undo; select a; redo");
    EXPECT_THAT(*editor.selection, ElementsAre());
}

TEST_F(Outline, a_top_combination_is_placed_by_its_middle) {
    result_of("in box rpp 0 10 0 20 0 30; r part u box; units cm");
    const Property middle = property(sheet_of({"/part"}), "middle");
    EXPECT_EQ(middle.numbers[1].value, 10);
    // Twice, as when a field is stepped before the sheet has been read again.
    result_of(middle.command(1, "-3"));
    result_of(middle.command(1, "-4"));
    const Property moved = property(sheet_of({"/part"}), "middle");
    EXPECT_NEAR(*moved.numbers[0].value, 5, 1e-9);
    EXPECT_NEAR(*moved.numbers[1].value, -40, 1e-9);
}

TEST_F(Outline, a_familiar_shape_goes_by_its_usual_name) {
    for (const auto& [shape, kind] :
         {std::pair{"rpp 0 1 0 2 0 3", "Box ("},
          {"rcc 0 0 0 1 2 3 1", "Cylinder ("},
          {"trc 0 0 0 0 0 3 2 1", "Cone ("},
          {"sph 0 0 0 1", "Sphere ("},
          {"tor 0 0 0 0 0 1 3 1", "Torus ("},
          {"tgc 0 0 0 2 0 3 1 0 0 0 1 0 1 1", "Truncated general cone ("},
          {"ell 0 0 0 1 0 0 0 2 0 0 0 1", "Ellipsoid ("}}) {
        result_of(fmt::format("in it {}", shape));
        EXPECT_THAT(sheet_of({"/it"}).kind, HasSubstr(kind));
        result_of("kill it");
    }
}

TEST_F(Outline, copies_of_a_hole_in_a_bracket_start_within_the_leg_that_it_is_in) {
    result_of("in foot rpp 0 100 0 50 0 5; in wall rpp 0 10 0 50 5 60");
    result_of("in down rcc 85 20 5 0 0 -5 6; in through rcc 0 25 48 10 0 0 4");
    result_of("r part u foot - down u wall - through");
    for (const auto& [hole, axis, leg] : {std::tuple{"down", 2, "foot"}, {"through", 0, "wall"}}) {
        const std::string path = fmt::format("/part/{}", hole);
        const Arrangement found =
            suggest_arrangement(database(), {&path, 1}, {}, Progress::unwatched());
        EXPECT_EQ(found.ring_axis, axis);
        EXPECT_NE(found.mirror_axis, axis);
        std::vector<Mat4> motions =
            circular_motions(found.ring_centre, Vec3::Unit(axis), 360, usual_ring_count);
        motions.push_back(about(found.mirror_point, reflection(Vec3::Unit(found.mirror_axis))));
        const Vec3 middle = database().at(hole)->primitive()->bounds().centre();
        for (const Mat4& motion : motions) {
            const Vec3 copy = transform_point(motion, middle);
            EXPECT_TRUE(database().at(leg)->primitive()->bounds().overlaps({copy, copy})) << hole;
        }
    }
}

} // namespace mortise
